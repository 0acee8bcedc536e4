"""The columns of a window's two ends, read together: as dates, as times of day, or not at all."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, time, timedelta
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from capcover._reading.cells import time_codes
from capcover._reading.cells.column import EMPTY, Reasons, reasons_where, sample_of
from capcover._reading.cells.date_order import choose_order
from capcover._reading.cells.dates import ReadTimes, SpelledColumn, is_date, kind_of
from capcover._reading.cells.frame_column import FrameColumn
from capcover._reading.cells.numbers import read_numbers
from capcover._reading.options import DateOrder, ReadOptions
from capcover._reading.table import Cells, Table, as_text
from capcover._support.text import counted
from capcover._values.moments import CLOCK_DAY, Moments
from capcover._values.times import DAY, to_micros

_CELLS_SAMPLED = 200
_SERIALS = 18_264, 73_051  # 1950 to 2099
_NO_DATE = "a time of day without a date"


class End(NamedTuple):
    """Where the starts of the windows are written, or their ends."""

    column: int
    clock: int | None = None
    """A column of times of day that goes with a column of dates."""


class TimeColumns:
    """One or two ends, of which the first is the start."""

    def __init__(self, table: Table, ends: Sequence[End], options: ReadOptions) -> None:
        self._table, self._ends, self._options = _with_dated_serials(table, ends), ends, options
        self.reasons: list[tuple[int, Reasons]] = []
        """With the column that they are about."""
        self.warnings: list[str] = []
        self.same_as_cells: dict[int, Moments] = {}
        """By column, the times that say no more than its own cells do."""
        samples = {end.column: self._sample(end.column) for end in ends}
        self._votes = {column: _vote(sample, options) for column, sample in samples.items()}
        self._texts = [as_text(cell) for sample in samples.values() for cell in sample]
        self._unpack = time_codes.unpacker(self._texts, options.date_order)

    def read(self) -> list[Any] | None:
        """Give columns that a constructor takes and that `[rows]` indexes; None for numbers."""
        if not self._are_times():
            if doubt := time_codes.doubt(self._texts, adds_patience=len(self._ends) == 1):
                cell = self._table.cite(0, self._ends[0].column)
                self.warnings.append(
                    f"{self._table.name}: {cell} was read as a number, but {doubt}"
                )
            return None
        first, *others = self._ends
        start = self._clocks(first.column, None) if self._is_clock(first) else self._dates(first)
        if not others:
            return [start]
        (last,) = others
        end = self._clocks(last.column, start) if self._is_clock(last) else self._dates(last)
        if self._is_clock(last) or (last.column == first.column and last.clock is not None):
            self._pass_midnight(last, start, end)
        elif self._is_clock(first):
            self.reasons.append((first.column, dict.fromkeys(range(len(self._table)), _NO_DATE)))
        return [start, end]

    def _sample(self, column: int) -> Cells:
        cells = self._table.columns[column]
        if isinstance(cells, FrameColumn) and cells.kind == "M":
            return []  # its type says all
        return list(dict.fromkeys(sample_of(cells, _CELLS_SAMPLED)))

    def _are_times(self) -> bool:
        columns = [self._table.columns[end.column] for end in self._ends]
        kinds = {cells.kind for cells in columns if isinstance(cells, FrameColumn)}
        if "M" in kinds:
            return True
        if kinds and kinds <= set("iuf") and self._options.date_order is None:
            return False  # as a constructor takes them
        votes = sum(self._votes.values(), Counter[str]())
        if not votes["number"] and any(map(re.compile(r"\d\D+\d+\D+\d").search, self._texts)):
            return True  # so that the error speaks of dates
        return bool(self._unpack) or votes["date"] + votes["clock"] >= max(votes["number"], 1)

    def _is_clock(self, end: End) -> bool:
        return self._votes[end.column]["clock"] > self._votes[end.column]["date"]

    def _dates(self, end: End) -> Any:
        cells = self._table.columns[end.column]
        stands_alone = end.clock is None and not any(map(self._is_clock, self._ends))
        if isinstance(cells, FrameColumn) and stands_alone and cells.times is not None:
            self.reasons.append((end.column, reasons_where(cells.missing, EMPTY)))
            return cells.times
        days, is_clock, reasons = self._spelled(end.column).read(lambda: self._order, "not a date")
        no_dates = [row for row in np.flatnonzero(is_clock).tolist() if row not in reasons]
        reasons |= {row: _NO_DATE if kind_of(cells[row]) else "not a date" for row in no_dates}
        self.reasons.append((end.column, reasons))
        if end.clock is None:
            self.same_as_cells[end.column] = days
            return days
        clock, _, reasons = self._times_of_day(end.clock)
        self.reasons.append((end.clock, {r: why for r, why in reasons.items() if why != EMPTY}))
        is_given = np.ones(len(days), np.bool_)
        is_given[list(reasons)] = False
        return Moments(
            np.where(is_given, days.local // DAY * DAY + clock.local, days.local),
            np.where(clock.is_aware, clock.offsets, days.offsets),
            days.is_date & ~is_given,
            days.is_aware | clock.is_aware,
        )

    def _clocks(self, column: int, start: Moments | None) -> Moments:
        """Put times of day on the day of their window's start, or on one that stands for any."""
        moments, is_clock, reasons = self._times_of_day(column)
        dated = reasons_where(~is_clock, "a date among times of day")
        self.reasons.append((column, dated | reasons))
        if start is None or self._is_clock(self._ends[0]):
            moments.local += to_micros(CLOCK_DAY)
        else:
            moments.local += start.local // DAY * DAY
        return moments

    def _times_of_day(self, column: int) -> ReadTimes:
        """Drop any date, as a time of day may come with one that means nothing: 1899-12-30."""
        read = self._spelled(column).read(lambda: self._order, "not a time of day")
        read.moments.local[~read.is_clock] %= DAY
        days = reasons_where(read.moments.is_date, "not a time of day")
        return read._replace(reasons=days | read.reasons)

    def _pass_midnight(self, last: End, start: Moments, end: Moments) -> None:
        """Move to the next day each end that is earlier on the clock than its start."""
        is_early = (end.micros < start.micros) & ~end.is_date
        is_early[[row for _, reasons in self.reasons for row in reasons]] = False
        if is_early.any():
            end.local[is_early] += DAY
            column = last.column if last.clock is None else last.clock
            self.warnings.append(
                f"{self._table.name}: {self._table.cite(int(is_early.argmax()), column)} is before "
                f"its ready time, so it was taken to be on the next day "
                f"({counted(int(is_early.sum()), 'row')} in all); to settle it, write its date"
            )

    def _spelled(self, column: int) -> SpelledColumn:
        has_dates = column in self._votes
        return SpelledColumn(self._table.columns[column], self._unpack if has_dates else None)

    @cached_property
    def _order(self) -> DateOrder:
        if self._options.date_order:
            return self._options.date_order
        order, warnings = choose_order(self._table, {c: self._spelled(c) for c in self._votes})
        self.warnings += warnings
        return order


def _with_dated_serials(table: Table, ends: Sequence[End]) -> Table:
    """Among a workbook's dates, a number such as 45720 is a date that has lost its format."""
    samples = (sample_of(table.columns[end.column], _CELLS_SAMPLED) for end in ends)
    cells = (cell for sample in samples for cell in sample if not isinstance(cell, float))
    if table.day_zero is None or not any(map(is_date, cells)):
        return table
    zero = datetime.combine(table.day_zero, time())

    def dated(cell: object) -> object:
        if not (isinstance(cell, float) and _SERIALS[0] <= cell < _SERIALS[1]):
            return cell
        moment = zero + timedelta(seconds=round(cell * 86_400))
        return moment.date() if cell.is_integer() else moment

    columns = list(table.columns)
    for end in ends:
        columns[end.column] = list(map(dated, columns[end.column]))
    return replace(table, columns=columns)


def _vote(sample: Cells, options: ReadOptions) -> Counter[str]:
    """Count the dates, the times of day and the numbers."""
    kinds = list(map(kind_of, sample))
    others = [cell for cell, kind in zip(sample, kinds, strict=True) if kind is None]
    numbers = len(others) - len(read_numbers(others, options.decimal or ".").reasons)
    dates = kinds.count("date") + kinds.count("moment")
    return Counter(date=dates, clock=kinds.count("clock"), number=numbers)
