"""The solver's inner loops, compiled by Numba when their module is first imported.

They are plain loops because array expressions allocate, and multiply the time to compile.
"""
