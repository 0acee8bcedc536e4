"""Lists and mappings as one cell of text."""

from collections.abc import Mapping

import numpy as np


def point_as_text(geometry: Mapping[str, object]) -> str | None:
    """Spell a GeoJSON point as WKT, which also says that the longitude comes first."""
    position = geometry.get("coordinates")
    if str(geometry.get("type")).lower() != "point":
        return None
    if not isinstance(position, list | tuple | np.ndarray) or len(position) < 2:
        return None
    return f"POINT ({position[0]} {position[1]})"


def as_one_cell(cell: object) -> str:
    if isinstance(cell, Mapping):
        return point_as_text(cell) or str(cell)
    if isinstance(cell, list | set) or (isinstance(cell, np.ndarray) and cell.ndim):
        return ", ".join(map(str, cell))
    return str(cell)
