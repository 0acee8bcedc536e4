"""What the options do to a table before any column has a role."""
