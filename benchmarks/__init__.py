"""Measures capcover as size grows, alone and beside other solvers. Run with `make bench`."""
