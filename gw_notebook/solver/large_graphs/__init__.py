"""One-to-one matching of large sparse graphs, in memory linear in their edges."""
