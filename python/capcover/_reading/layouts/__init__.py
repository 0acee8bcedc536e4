"""The columns of each of the five problems. Every `read_` function here gives a `Draft`."""
