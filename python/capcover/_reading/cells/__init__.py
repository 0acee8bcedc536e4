"""From cells to values: numbers, units, times and coordinates, a column at a time."""
