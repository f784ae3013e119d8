"""The solver's inner loops, compiled by Numba on first use.

They are plain loops on purpose: array expressions and sorts multiply the time to compile.
"""
