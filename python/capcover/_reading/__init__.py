"""From a file or a data frame to a problem: bytes, then a table, typed fields, and the problem."""
