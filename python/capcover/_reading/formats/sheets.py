"""What every kind of workbook is read into: the cells that hold something, and where they lie."""

from collections.abc import Callable, Collection, Sequence
from datetime import date
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from capcover._reading.table import Unusable
from capcover._values.columns import objects

Corner: TypeAlias = tuple[int, int]
"""A row and a column, from 1."""
DAY_ZERO, DAY_ZERO_OF_1904 = date(1899, 12, 30), date(1904, 1, 1)


class Sheet(NamedTuple):
    rows: NDArray[Any]
    columns: NDArray[Any]
    cells: NDArray[np.object_]
    hidden_rows: Collection[int] = ()
    merged: Sequence[Sequence[Corner]] = ()
    """The first and last corner of each block of merged cells."""
    warnings: Sequence[str] = ()
    day_zero: date = DAY_ZERO

    @classmethod
    def of(cls, entries: Sequence[tuple[int, int, object]], **others: Any) -> "Sheet":
        """Gather (row, column, cell)."""
        rows, columns, cells = zip(*entries, strict=True) if entries else ((), (), ())
        return cls(np.array(rows, np.int64), np.array(columns, np.int64), objects(cells), **others)


class Tab(NamedTuple):
    """A sheet that has not been read yet."""

    title: str
    is_visible: bool
    read: Callable[[], Sheet]


def error_value(text: str) -> Unusable:
    return Unusable.of(text, "an error value")


def uncalculated(formula: str) -> Unusable:
    reason = (
        "a formula with no stored value; open the workbook in a spreadsheet program and save it"
    )
    return Unusable.of(formula, reason)
