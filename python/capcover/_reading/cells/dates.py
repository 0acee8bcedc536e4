"""Cells to dates and times of day, a whole column at once."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date, datetime, time, timedelta
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from capcover._reading.cells.column import Reasons, reasons_where, why_void
from capcover._reading.cells.text_column import TextColumn
from capcover._reading.cells.time_spellings import FIELDS, Kind, Spelling, spelling_of
from capcover._reading.options import DateOrder
from capcover._reading.table import Cells, as_text
from capcover._support.types import Ints, Mask
from capcover._values.moments import Moments
from capcover._values.times import DAY, to_micros

_FIRST_TWO_DIGIT_YEAR = 1969  # as POSIX has it
_LAST = to_micros(datetime.max)
_GREATEST_OFFSET = 14 * 60
_NINES = str.maketrans("012345678", "9" * 9)
_UNREAD = Spelling("date", ((0, 0),) * len(FIELDS))
_YEAR, _FRACTION = FIELDS.index("year"), FIELDS.index("fraction")
# Where the year, month and day lie, of a date that was parsed as if its day came first.
_REORDERED = {"dmy": (0, 1, 2), "mdy": (0, 2, 1), "ymd": (2, 1, 0)}


class ReadTimes(NamedTuple):
    moments: Moments
    is_clock: Mask
    """A time of day alone is given as that time on the first day of 1970."""
    reasons: Reasons


def kind_of(cell: object) -> Kind | None:
    """Tell what a cell is spelled as. A bare number counts only if it is a likely date."""
    text = as_written(cell)
    spelling = spelling_of(text.translate(_NINES))
    if spelling is None or not spelling.is_also_number:
        return spelling and spelling.kind
    is_day = spelling.kind != "clock" and text.isdecimal() and is_likely_day(text[:8], "ymd")
    return spelling.kind if is_day and int(text[8:10] or 0) <= 24 else None


def is_date(cell: object) -> bool:
    return kind_of(cell) in ("date", "moment")


def is_likely_day(digits: str, order: DateOrder) -> bool:
    """Whether six or eight digits are a day of this century or the last."""
    year, month, day = (unpack(digits, order)[order.index(part)] for part in "ymd")
    try:
        return 1900 <= date(int(f"20{year}"[-4:]), int(month), int(day)).year < 2100
    except ValueError:
        return False


def unpack(digits: str, order: DateOrder) -> tuple[str, str, str]:
    """Cut six or eight digits into the three parts of a date, as they stand."""
    first = len(digits) - 4 if order == "ymd" else 2
    return digits[:first], digits[first : first + 2], digits[first + 2 :]


def as_written(cell: object) -> str:
    """Spell a typed cell as text, so that one grammar serves every source."""
    if isinstance(cell, date | time):
        return cell.isoformat()
    if isinstance(cell, timedelta) and cell >= timedelta(0):
        hours, rest = divmod(cell, timedelta(hours=1))
        return f"{hours}{(datetime.min + rest).time().isoformat()[2:]}"
    return as_text(cell)


class SpelledColumn:
    """A column, with the spelling of each of its shapes."""

    def __init__(self, cells: Cells, respell: Callable[[str], str] | None = None) -> None:
        self._cells = cells
        if isinstance(cells, TextColumn) and respell is None:
            self._text = cells
        else:
            self._text = TextColumn(list(map(respell or str, map(as_written, cells))))
        shapes = "".join(self._text.shapes[0])
        if not shapes.isascii() and any(c.isdecimal() and not c.isascii() for c in set(shapes)):
            digits = {ord(c): str(int(c)) for c in set(shapes) if c.isdecimal()}
            self._text = TextColumn([cell.translate(digits) for cell in self._text])
        self._places = self._text.shapes[1]
        self._spellings = [spelling_of(shape) or _UNREAD for shape in self._text.shapes[0]]

    def open_dates(self) -> tuple[Ints, NDArray[np.int32]]:
        """Give the rows that are written like 01/02/03, and their three numbers from the left."""
        if not any(spelling.has_open_order for spelling in self._spellings):
            return np.zeros(0, np.int64), np.zeros((3, 0), np.int32)
        rows = np.flatnonzero(self._by_row(s.has_open_order for s in self._spellings))
        return rows, self._digits([s.spans[2::-1] for s in self._spellings])[:, rows]

    def read(self, order: Callable[[], DateOrder], unread: str) -> ReadTimes:
        """Ask for the `order` only if it matters. `unread` is said of a cell that is no time."""
        spellings = self._spellings
        spans = [_in_order(s.spans, order()) if s.has_open_order else s.spans for s in spellings]
        year, month, day, hour, minute, second, fraction, east, east_minutes = self._digits(spans)
        is_clock = self._by_row(s.kind == "clock" for s in spellings)
        is_date = self._by_row(s.kind == "date" for s in spellings)

        is_short = self._by_row(_length(own[_YEAR]) <= 2 for own in spans)
        if is_short.any():
            full = _FIRST_TWO_DIGIT_YEAR + (year - _FIRST_TWO_DIGIT_YEAR) % 100
            year = np.where(is_short, full, year)
        days, is_day = _days(year, month + self._by_row(s.named_month for s in spellings), day)
        days[is_clock] = 0
        local, is_time = days * DAY, np.ones_like(is_date)
        if not is_date.all():
            tick = self._by_row(10 ** (6 - _length(own[_FRACTION])) for own in spans)
            half = self._by_row(s.half_day for s in spellings)
            may_run_on = is_clock & ~self._by_row(s.is_also_number for s in spellings)
            micros, is_time = _time_of_day(hour, minute, second, fraction * tick, half, may_run_on)
            local += micros
        sign = self._by_row(s.zone_sign for s in spellings)
        offsets = (sign * (60 * east + east_minutes)).astype(np.int16)

        reasons: Reasons = {}
        if sign.any():
            is_far = (np.abs(offsets) > _GREATEST_OFFSET) | (east_minutes >= 60)
            reasons |= reasons_where(is_far, "no such offset from UTC")
            reasons |= self._ranges(is_clock, -offsets > 60 * hour + minute)
        reasons |= reasons_where(~is_time, "no such time of day")
        reasons |= reasons_where(~(is_day | is_clock) | (local > _LAST), "no such date")
        is_unread = self._by_row(s is _UNREAD or bool(s.objection) for s in spellings)
        for row in np.flatnonzero(is_unread).tolist():
            reasons[row] = spellings[self._places[row]].objection or unread
        reasons = {row: why_void(self._cells[row]) or why for row, why in reasons.items()}
        local[list(reasons)] = offsets[list(reasons)] = 0
        return ReadTimes(Moments(local, offsets, is_date, sign != 0), is_clock, reasons)

    def _ranges(self, is_clock: Mask, ends_later: Mask) -> Reasons:
        """Tell 08:00-10:00 from a time in Hawaii: a range nearly always ends after its start."""
        could_be = self._by_row(spelling.is_also_range for spelling in self._spellings)
        mostly_later = 2 * (could_be & ends_later).sum() > could_be.sum()
        reason = "a range of times; give its two ends a column each"
        return reasons_where(could_be & (is_clock | mostly_later), reason)

    def _by_row(self, by_shape: Iterable[int]) -> NDArray[Any]:
        values = np.array(list(by_shape) or [False])
        values = values.astype(np.int32) if values.dtype.kind == "i" else values
        if (values == values[0]).all():
            return np.full(len(self._places), values[0])
        return np.asarray(values[self._places])

    def _digits(self, spans: Sequence[Sequence[tuple[int, int]]]) -> NDArray[np.int32]:
        table = np.array(spans or [_UNREAD.spans], np.int64)
        return self._text.native.digits(self._places, table)


def _in_order(spans: tuple[tuple[int, int], ...], order: DateOrder) -> tuple[tuple[int, int], ...]:
    return (*(spans[place] for place in _REORDERED[order]), *spans[3:])


def _length(span: tuple[int, int]) -> int:
    return span[1] - span[0]


def _days(year: NDArray[Any], month: NDArray[Any], day: NDArray[Any]) -> tuple[Ints, Mask]:
    """Count the days since 1970, and tell which dates exist."""
    months = 12 * (year - 1970) + month - 1
    first, last = int(months.min(initial=0)), int(months.max(initial=0))
    starts = np.arange(first, last + 2, dtype=np.int64).view("M8[M]").astype("M8[D]").view(np.int64)
    months = (months - first).astype(np.intp)
    exists = (year > 0) & (month > 0) & (month <= 12) & (day > 0) & (day <= np.diff(starts)[months])
    return starts[months] + (day - 1), exists


def _time_of_day(
    hour: NDArray[Any],
    minute: NDArray[Any],
    second: NDArray[Any],
    micros: NDArray[Any],
    half_day: NDArray[Any],
    may_run_on: Mask,
) -> tuple[Ints, Mask]:
    """Count microseconds since midnight, and tell which times exist.

    After a date the last is 24:00. Alone, 26:00 is two o'clock the next morning, as in timetables.
    """
    exists = (minute < 60) & (second < 60)
    if half_day.any():
        exists &= (half_day == 0) | (hour <= np.where(half_day == 1, 12, 23))
        exists &= (half_day != 2) | (hour > 0)
        hour = np.where(half_day == 0, hour, hour % 12 + 12 * (half_day == 2))
    total = ((hour * 60 + minute) * 60 + second).astype(np.int64) * 10**6 + micros
    return total, exists & ((total <= DAY) | may_run_on)
