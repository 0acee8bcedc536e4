"""From an elevation model to the pairs that are in sight."""
