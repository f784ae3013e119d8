"""Permutation tests of a linear model, on networks that are aligned to their mean."""
