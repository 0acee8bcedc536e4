"""A column of text that stays in the core, since a string for each cell is slow to make."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

from capcover._core import TextCells
from capcover._support.types import Ints


class TextColumn(Sequence[str]):
    def __init__(self, cells: TextCells | Sequence[str]) -> None:
        self.native = cells if isinstance(cells, TextCells) else TextCells(cells)
        self._rows = range(len(cells))

    @cached_property
    def distinct(self) -> tuple[list[str], Ints]:
        return self.native.distinct()

    @cached_property
    def shapes(self) -> tuple[list[str], Ints]:
        """The few ways in which the cells are spelled, as "9.99", and each row's way."""
        return self.native.shapes()

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[str]:
        return iter(self.native.cells())

    def __getitem__(self, index: Any) -> Any:
        rows = self._rows[index]
        if isinstance(rows, range):
            return list(map(self.native.cell, rows))
        return self.native.cell(rows)
