"""The paper's algorithms and brute-force optima in plain Python, written for clarity.

Nothing here imports capcover. Numbers are ints or Fractions, so every comparison is exact.
"""
