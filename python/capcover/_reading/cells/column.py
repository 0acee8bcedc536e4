"""Reading a column cell by cell, keeping the reason for each that cannot be read."""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from capcover._reading.cells.frame_column import FrameColumn
from capcover._reading.cells.text_column import TextColumn
from capcover._reading.table import Cells, Unusable, as_text
from capcover._support.types import Ints, Mask
from capcover._values.columns import DistinctNames, hash_apart, objects

Reasons: TypeAlias = dict[int, str]
"""By row, what is wrong with the cell."""

_T = TypeVar("_T")

EMPTY = "the cell is empty"
# Typographic and full-width signs. Python reads the digits of every script by itself.
PLAIN_SIGNS = str.maketrans("−–－＋．，：／’′″”\xa0\u202f\u2009\u3000", "---+.,:/''\"\"    ")


class UnreadableError(Exception):
    """A cell does not hold what its column should. The argument says why."""


def read_cells(
    cells: Cells, read: Callable[[object], _T], filler: _T, rows: Sequence[int] | None = None
) -> tuple[NDArray[np.object_], Reasons]:
    """Apply `read` once to each distinct cell of these rows; `filler` stands in where it fails."""
    if rows is None or len(rows) == len(cells):
        rows = range(len(cells))
    else:
        cells = [cells[row] for row in rows]
    distinct, places = distinct_cells(cells)
    values = [filler] * len(distinct)
    failures: dict[int, str] = {}
    for place, cell in enumerate(distinct):
        try:
            if reason := why_void(cell):
                raise UnreadableError(reason)
            values[place] = read(cell)
        except UnreadableError as error:
            failures[place] = str(error)
    failed = [i for i, place in enumerate(places.tolist()) if place in failures] if failures else []
    return objects(values)[places], {rows[i]: failures[places[i]] for i in failed}


def read_labels(cells: Cells) -> tuple[NDArray[Any], Reasons]:
    """Read names as they were written. A frame's values stay as they are."""
    if isinstance(cells, TextColumn):
        labels, empty = cells.native.labels()
        return labels, dict.fromkeys(empty, EMPTY)
    if isinstance(cells, FrameColumn):
        return cells.array, reasons_where(cells.missing, EMPTY)
    reasons = {row: reason for row, cell in enumerate(cells) if (reason := why_void(cell))}
    return objects(map(as_text, cells)), reasons


def distinct_labels(cells: Cells, labels: NDArray[Any]) -> NDArray[Any] | None:
    """Give the labels of a whole column as ids, if a quick test shows that none repeats."""
    if isinstance(cells, TextColumn):
        are_distinct = cells.native.has_distinct_labels()
    elif labels.dtype.kind in "iu":
        are_distinct = bool(np.diff(np.sort(labels)).all())
    else:
        is_plain = cells.holds_only_text if isinstance(cells, FrameColumn) else True
        are_distinct = is_plain and hash_apart(labels.tolist())
    return labels.view(DistinctNames) if are_distinct else None


def why_void(cell: object) -> str | None:
    """Say why a cell holds no value of any kind."""
    if isinstance(cell, Unusable):
        return cell.reason
    return EMPTY if isinstance(cell, str) and not cell.strip() else None


def reasons_where(is_faulty: Mask, reason: str) -> Reasons:
    return dict.fromkeys(np.flatnonzero(is_faulty).tolist(), reason)


def distinct_cells(cells: Cells) -> tuple[Cells, Ints]:
    """Give the distinct cells, and each row's place among them."""
    if isinstance(cells, TextColumn):
        return cells.distinct
    place_of = {cell: place for place, cell in enumerate(dict.fromkeys(cells))}
    return list(place_of), np.fromiter(map(place_of.__getitem__, cells), np.int64, len(cells))


def text_cells(cells: Cells) -> TextColumn:
    """Keep the cells that were typed as text, and leave the others empty."""
    if isinstance(cells, TextColumn):
        return cells
    return TextColumn([cell if type(cell) is str else "" for cell in cells])


def shapes_with(cells: Cells, signs: str) -> str:
    """Put each way in which the text cells are spelled on a line, if any has one of these signs."""
    if isinstance(cells, FrameColumn) and cells.kind not in "OU":
        return ""
    column = text_cells(cells)
    return "\n".join(column.shapes[0]) if any(map(column.native.holds, signs)) else ""


def take(cells: Cells, rows: list[int]) -> Cells:
    if isinstance(cells, FrameColumn):
        return cells.take(rows)
    return list(map(list(cells).__getitem__, rows))


def sample_of(cells: Cells, size: int) -> Cells:
    """Take about so many cells, from all over the column."""
    return cells[:: len(cells) // size + 1]
