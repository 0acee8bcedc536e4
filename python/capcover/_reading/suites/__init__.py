"""A test suite: the list of what runs, and how long each entry took before."""
