"""Kernels that match large sparse graphs, in memory linear in their edges."""
