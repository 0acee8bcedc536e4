"""From headers to roles: which row is the header, and which column plays which part."""
