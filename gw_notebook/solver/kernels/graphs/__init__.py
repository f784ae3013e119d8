"""Kernels that only sparse or heavy-tailed networks need, so they compile apart from the rest."""
