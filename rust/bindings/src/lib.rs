//! The Python module `capcover._core`.
