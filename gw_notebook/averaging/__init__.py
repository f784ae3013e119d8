"""The search for a mean, which the analyses in `stats` build on."""
