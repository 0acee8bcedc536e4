"""A column of a pandas or polars frame, whose values reach a problem as the frame holds them."""

from collections.abc import Hashable, Iterator, Sequence
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from capcover._reading.cells.nested import as_one_cell
from capcover._support.types import Mask
from capcover._values.columns import objects, to_array
from capcover._values.decimals import widen

_FEW_LOOKUPS = 100
"""The frame is slow to give one cell, so past this many it pays to convert them all."""


class FrameColumn(Sequence[Any]):
    """Makes an object of a cell only when that cell is asked for."""

    def __init__(self, series: Any) -> None:
        self._series = series
        self._is_pandas = hasattr(series, "iloc")
        self._lookups = 0

    @cached_property
    def holds_only_text(self) -> bool:
        if not self._is_pandas:
            return str(self._series.dtype) == "String" and not self._series.null_count()
        from pandas.api.types import infer_dtype

        is_object = self._series.dtype.kind == "O"
        return is_object and infer_dtype(to_array(self._series), skipna=False) == "string"

    @cached_property
    def missing(self) -> Mask:
        if self._is_pandas and not self.holds_only_text:
            return np.asarray(self._series.isna())
        if self._is_pandas or not self._series.null_count():
            return np.zeros(len(self), np.bool_)
        return np.asarray(self._series.is_null())

    @cached_property
    def array(self) -> NDArray[Any]:
        """The values as a constructor takes them, with a filler for each that is missing."""
        if self._is_nested:
            return objects(self._cells_of(self._series.to_list()))
        if not self.missing.any():
            return to_array(self._series)
        present = to_array(self._series.dropna() if self._is_pandas else self._series.drop_nulls())
        values = np.full(len(self), "" if present.dtype.kind in "OU" else 0, present.dtype)
        values[~self.missing] = present
        return values

    @cached_property
    def kind(self) -> str:
        """NumPy's letter for the type of `array`, found without converting a column of text."""
        if self._is_pandas and self._series.dtype.kind in "iufmM":
            return str(self._series.dtype.kind)
        head = FrameColumn(self._part(slice(1)))
        return (self if head.missing.all() else head).array.dtype.kind

    @cached_property
    def times(self) -> Any:
        """A column for a constructor, which `[rows]` indexes; None unless all cells are times."""
        if self.kind == "M" and not self._is_pandas:
            return self._series
        if self.kind == "M" and not hasattr(self._series.dtype, "pyarrow_dtype"):
            import pandas as pd

            return pd.DatetimeIndex(self._series)
        if self.kind not in "MO" or not len(self) or (isinstance(self[0], str) and self[0]):
            return None
        cells = objects(self)
        kinds = set(map(type, cells[~self.missing]))
        return cells if kinds and all(issubclass(k, date | np.datetime64) for k in kinds) else None

    def take(self, rows: list[int]) -> "FrameColumn":
        return FrameColumn(self._part(rows))

    def __len__(self) -> int:
        return len(self._series)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._cells)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return FrameColumn(self._part(index))._cells
        row = range(len(self))[index]
        self._lookups += 1
        return self._cells[row] if self._lookups > _FEW_LOOKUPS else self[row : row + 1][0]

    def _part(self, rows: slice | list[int]) -> Any:
        return self._series.iloc[rows] if self._is_pandas else self._series[rows]

    @cached_property
    def _cells(self) -> list[Any]:
        is_real = self.kind == "f"
        return self._cells_of(widen(self.array).tolist() if is_real else self._series.to_list())

    @cached_property
    def _is_nested(self) -> bool:
        if not self._is_pandas:
            return bool(self._series.dtype.is_nested())
        if self._series.dtype.kind != "O" or self.holds_only_text:
            return False
        return not all(issubclass(kind, Hashable) for kind in set(map(type, self._series)))

    def _cells_of(self, cells: list[Any]) -> list[Any]:
        cells = _hashable(cells)
        for row in np.flatnonzero(self.missing).tolist():
            cells[row] = ""
        return cells


def _hashable(cells: list[Any]) -> list[Any]:
    """Put each list or mapping in one cell of text."""
    if all(issubclass(kind, Hashable) for kind in set(map(type, cells))):
        return cells
    return [cell if isinstance(cell, Hashable) else as_one_cell(cell) for cell in cells]
