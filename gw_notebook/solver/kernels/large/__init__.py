"""Kernels that only large networks need, so they compile apart from the rest."""
