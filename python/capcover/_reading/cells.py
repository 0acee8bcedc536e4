"""Reading a column cell by cell, keeping the reason for each that cannot be read."""

from collections.abc import Callable, Sequence
from typing import TypeAlias, TypeVar

from capcover._reading.regular import TextColumn
from capcover._reading.table import Cells

Reasons: TypeAlias = dict[int, str]
"""By row, what is wrong with the cell."""

_T = TypeVar("_T")

# Typographic and full-width signs. Python reads the digits of every script by itself.
PLAIN_SIGNS = str.maketrans("−–－＋．，：／’′″”\xa0\u202f\u2009", "---+.,:/''\"\"   ")


class UnreadableError(Exception):
    """A cell does not hold what its column should. The argument says why."""


def read_cells(
    cells: Cells, read: Callable[[object], _T], filler: _T, rows: Sequence[int] | None = None
) -> tuple[list[_T], Reasons]:
    """Apply `read` once to each distinct cell of these rows; `filler` stands in where it fails."""
    if rows is None:
        rows = range(len(cells))
    else:
        cells = [cells[row] for row in rows]
    values: dict[object, _T] = dict.fromkeys(cells, filler)
    failures: dict[object, str] = {}
    for cell in values:
        try:
            if isinstance(cell, str) and not cell.strip():
                raise UnreadableError("the cell is empty")
            values[cell] = read(cell)
        except UnreadableError as error:
            failures[cell] = str(error)
    reasons = {}
    if failures:
        reasons = {
            row: failures[cell] for row, cell in zip(rows, cells, strict=True) if cell in failures
        }
    return list(map(values.__getitem__, cells)), reasons


def joined_text(cells: Cells) -> str:
    """Put each text cell on a line, so that one pattern can search them all at C speed."""
    if isinstance(cells, TextColumn):
        return cells.text
    try:
        return "\n".join(cells)  # type: ignore[arg-type]
    except TypeError:
        return "\n".join(cell for cell in cells if isinstance(cell, str))


def kinds_in(cells: Cells) -> set[type]:
    return {str} if isinstance(cells, TextColumn) else set(map(type, cells))
