"""The fast way through a CSV in which every line is one complete row. Others go to `csv`."""

import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from capcover._types import Ints

_NEWLINE, _QUOTE = b'\n"'
_MOST_COLUMNS = 255


class TextColumn(Sequence[str]):
    """A column that becomes a string for each cell only when that is needed."""

    def __init__(self, data: NDArray[np.uint8], owner: NDArray[np.uint8], column: int, rows: int):
        self._data, self._owner, self._column, self._rows = data, owner, column, rows

    @cached_property
    def text(self) -> str:
        """The cells, one to a line."""
        return str(self._data[self._owner == self._column][:-1].data, "utf-8")

    @cached_property
    def _cells(self) -> list[str]:
        return self.text.split("\n")

    def __len__(self) -> int:
        return self._rows

    def __iter__(self) -> Iterator[str]:
        return iter(self._cells)

    def __getitem__(self, index: Any) -> Any:
        # The first and last cells of most columns are looked at, for units and totals.
        if index == 0:
            return self.text.partition("\n")[0]
        if index == -1:
            return self.text[self.text.rfind("\n") + 1 :]
        return self._cells[index]


def split_regular(body: str, delimiter: str, width: int) -> tuple[list[TextColumn], Ints] | None:
    """Give the columns and each row's line, from 0; or None if a row is ragged or oddly quoted."""
    if not delimiter.isascii() or not 0 < width <= _MOST_COLUMNS:
        return None
    body = body.replace("\r\n", "\n").replace("\r", "\n") if "\r" in body else body
    body, lines = _drop_blank_lines(body, delimiter)
    if not body:
        return None
    data = np.frombuffer(bytearray(body, "utf-8", "replace"), np.uint8)
    is_end = (data == ord(delimiter)) | (data == _NEWLINE)
    if '"' in body:
        is_quote = data == _QUOTE
        is_quoted = np.logical_xor.accumulate(is_quote)
        is_end &= ~is_quoted
        if (data[is_quoted] == _NEWLINE).any() or not _enclose_cells(is_quote, is_end):
            return None
        data, is_end = data[~is_quote], is_end[~is_quote]

    ends = np.flatnonzero(is_end)
    rows = len(ends) // width
    cells_per_line = np.diff(np.flatnonzero(data[ends] == _NEWLINE), prepend=-1)
    if (cells_per_line != width).any():
        return None
    data[ends] = _NEWLINE
    owner = np.repeat(np.tile(np.arange(width, dtype=np.uint8), rows), np.diff(ends, prepend=-1))
    return [TextColumn(data, owner, column, rows) for column in range(width)], lines


def _drop_blank_lines(body: str, delimiter: str) -> tuple[str, Ints]:
    """Give the other lines, each with its end, and their numbers."""
    mark = re.escape(delimiter)
    cell = rf'(?:" *"|[^\S\n{mark}]*+)'
    stretches = re.split(rf"\n(?!\w){cell}(?:{mark}{cell})*+(?=\n)", f"\n{body}\n")
    sizes = [stretch.count("\n") for stretch in stretches]
    sizes[-1] -= 1
    blanks_above = np.repeat(np.arange(len(sizes)), sizes)
    return "".join(stretches)[1:], np.arange(len(blanks_above)) + blanks_above


def _enclose_cells(is_quote: NDArray[np.bool_], is_end: NDArray[np.bool_]) -> bool:
    """Whether every pair of quotes is the two ends of one cell."""
    quotes = np.flatnonzero(is_quote)
    return bool(is_end[quotes[0::2] - 1].all() and is_end[quotes[1::2] + 1].all())
