"""Statistics on collections of networks."""
