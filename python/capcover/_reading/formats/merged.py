"""Merged cells: a value that several rows share, or one item that takes up several rows."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from capcover._reading.columns.evidence import is_value
from capcover._reading.columns.header import Roles
from capcover._reading.formats import limits
from capcover._reading.formats.sheets import Sheet
from capcover._reading.table import as_text
from capcover._support.types import Ints, Mask


def spread(name: str, sheet: Sheet, grid: NDArray[Any], rows: Ints, columns: Ints) -> Mask:
    """Give each cell of a merged block its value. Mark those that got it from a row above.

    The grid is by column and then row, and its first row is the header.
    """
    is_from_above = np.zeros(grid.shape, np.bool_)
    is_above = sheet.rows < rows[0]
    corners = zip(sheet.rows[is_above].tolist(), sheet.columns[is_above].tolist(), strict=True)
    above = dict(zip(corners, sheet.cells[is_above], strict=True))
    size = 0
    for (top, left), (bottom, right) in sorted(map(tuple, sheet.merged)):
        first, end = np.searchsorted(rows, [top, bottom + 1]).tolist()
        start, stop = np.searchsorted(columns, [left, right + 1]).tolist()
        if first >= end or start >= stop or columns[start] != left:
            continue
        if first == 0:  # a name that is merged down into the header
            grid[start, 0] = above.get((top, left), grid[start, 0])
        elif rows[first] == top:
            size += (end - first) * (stop - start)
            limits.check_shape(name, 0, size)
            grid[start:stop, first:end] = grid[start : start + 1, first : first + 1].copy()
            is_from_above[start:stop, first + 1 : end] = True
    return is_from_above


def continued_rows(grid: NDArray[Any], is_from_above: Mask, roles: Roles) -> list[int]:
    """List the rows that share their name and amounts with the one above, and add only remarks."""
    rows = np.flatnonzero(is_from_above.any(axis=0)).tolist()
    names = list(map(as_text, grid[:, 0])) if rows else []
    known = {c for c, name in enumerate(names) if roles.rank_as_header([name, "-"])[0]}
    continued = []
    for row in rows:
        filled = [column for column, cell in enumerate(grid[:, row]) if cell != ""]
        own = {column for column in filled if not is_from_above[column, row]}
        values = {column for column in filled if is_value(grid[column, row])}
        shared = values - own
        # What stands to the left of an amount tells the rows apart, unless it is merged too.
        if (
            not shared
            or own & known
            or min(own, default=len(names)) < max(shared & known or shared)
        ):
            continue
        if len(filled) - len(own) > 1 and (shared & known or not own & values):
            continued.append(row)
    return continued
