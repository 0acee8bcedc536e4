"""Numbers as people write them: either decimal mark, grouped digits, and a unit."""

import math
import re
from collections import Counter
from dataclasses import dataclass, field
from datetime import time, timedelta
from functools import cache, partial
from typing import Any

import numpy as np

from capcover._reading.cells import inches
from capcover._reading.cells.column import (
    EMPTY,
    PLAIN_SIGNS,
    Reasons,
    UnreadableError,
    read_cells,
    reasons_where,
    shapes_with,
    text_cells,
)
from capcover._reading.cells.durations import read_duration, unit_of_two_parts
from capcover._reading.cells.frame_column import FrameColumn
from capcover._reading.cells.text_column import TextColumn
from capcover._reading.cells.units import CURRENCY, CURRENCY_SIGNS, is_known, unit_name, why_unlike
from capcover._reading.options import DecimalMark
from capcover._reading.table import Cells, Formatted
from capcover._support.types import Floats, Number, Numbers
from capcover._values.decimals import widen
from capcover._values.lengths import PER_FOOT
from capcover._values.scalars import to_number

OTHER_MARK: dict[DecimalMark, DecimalMark] = {".": ",", ",": "."}
_EXACT_IN_FLOAT = 2**53
_LONGEST_NUMBER = 400
_INCHES = ("in", "inch", "inches")
_FEET = ("ft", "feet", "foot")
_UNIT = (
    rf"""''|["'{CURRENCY_SIGNS}]|""" r"(?:[^\W\d_²³¼½¾]|[°%])(?:[^\W\d_]|[/.])*(?:(?<=[mtd])[23])?"
)


def digits_pattern(mark: DecimalMark) -> str:
    """Match an unsigned number with this decimal mark, grouped in threes, or the Indian way."""
    point, grouping = re.escape(mark), f"[{OTHER_MARK[mark]} '\xa0\u202f]"
    whole = rf"[1-9]\d{{0,2}}(?:{grouping}\d{{2,3}})*{grouping}\d{{3}}|\d+"
    return rf"(?:(?:{whole})(?:{point}\d*)?|{point}\d+)(?:[eE][+-]?\d+)?"


@cache
def _number(mark: DecimalMark) -> re.Pattern[str]:
    return re.compile(rf"([+-]?) ?({digits_pattern(mark)}) ?({_UNIT})?")


@dataclass(frozen=True)
class NumberColumn:
    values: Numbers
    reasons: Reasons
    unit: str = ""
    """The unit that most of the cells themselves state."""
    other_units: dict[int, str] = field(default_factory=dict)
    """By row, a unit that is not that one. Such a row must be converted or refused."""

    @property
    def mixed(self) -> Reasons:
        others = f"are in {self.unit}" if self.unit else "have no unit"
        return dict.fromkeys(self.other_units, f"mixed units: other cells {others}")


def read_numbers(cells: Cells, mark: DecimalMark, header_unit: str = "") -> NumberColumn:
    if isinstance(cells, FrameColumn) and cells.kind in "iufm":
        return _own_numbers(cells)
    plain = read_plain_numbers(cells, mark)
    rest = np.flatnonzero(np.isnan(plain)).tolist()
    nothing: tuple[Number, str] = (0, "")
    shapes = shapes_with(cells, ":/'′’f") if rest else ""
    read = partial(
        _read_quantity,
        mark=mark,
        two_parts=unit_of_two_parts(shapes, header_unit),
        # Alone, 3/4 may be a date.
        has_fractions=header_unit in _INCHES or bool(re.search(r'\d[ -]\d+/\d|"|/\d+ ?in', shapes)),
    )
    quantities, reasons = read_cells(cells, read, nothing, rest)
    if shapes and inches.are_beside_feet(shapes):
        # Such a column is one measurement, of which 4' merely has no inches.
        for place, (value, unit) in enumerate(quantities):
            if unit in _FEET:
                quantities[place] = round(value * PER_FOOT, 9), "in"
    values = _merge(plain, rest, [value for value, _ in quantities])
    units = {row: unit for row, (_, unit) in zip(rest, quantities, strict=True) if unit}
    if not units:
        return NumberColumn(values, reasons)
    if len(set(units.values())) == 1 and all(isinstance(cells[row], Formatted) for row in units):
        header_unit = header_unit or units[min(units)]  # a format is easily left off a new row

    # Nothing is the same in every unit, and an unreadable cell stands as nothing.
    stated = dict.fromkeys(np.flatnonzero(values).tolist(), header_unit) | units
    usual = Counter(stated.values()).most_common(1)[0][0]
    others = {row: unit for row, unit in stated.items() if unit.rstrip("s") != usual.rstrip("s")}
    if is_known(usual):
        unknown = {u: why_unlike(u, usual) for u in set(others.values()) if u and not is_known(u)}
        reasons |= {row: unknown[unit] for row, unit in others.items() if unit in unknown}
    return NumberColumn(values, reasons, usual, others)


def read_amount(text: str) -> tuple[Number, str] | None:
    """Read an option's number and unit, such as 1.5t, 1/8in or 7' 6"; None if it is no such thing.

    A comma could be either mark, so it is none.
    """
    if "," in text or ":" in text:
        return None
    try:
        return _read_quantity(text, ".", None, has_fractions=True)
    except UnreadableError:
        return None


def read_plain_numbers(cells: Cells, mark: DecimalMark) -> Floats:
    """Read the bare numbers, which is fast, and give NaN for each cell that needs more thought."""
    if isinstance(cells, TextColumn):
        values = cells.native.numbers(mark)
    elif isinstance(cells, FrameColumn) and cells.kind in "iuf":
        values = np.where(cells.missing, math.nan, _own_numbers(cells).values)
    else:
        values = np.fromiter(map(_typed_or_nan, cells), np.float64, len(cells))
        if np.isnan(values).any():
            values = np.fmin(values, text_cells(cells).native.numbers(mark))
    values[~(np.abs(values) < _EXACT_IN_FLOAT)] = math.nan
    return values


def _own_numbers(cells: FrameColumn) -> NumberColumn:
    """Take a frame's numbers as they are, and its durations in hours."""
    values, reasons = cells.array, reasons_where(cells.missing, EMPTY)
    if values.dtype.kind == "m":
        return NumberColumn(values / np.timedelta64(1, "h"), reasons, "h")
    if values.dtype.kind == "f":
        values = values if values.dtype == np.float64 else widen(values)
        if not (is_finite := np.isfinite(values)).all():
            reasons |= reasons_where(~is_finite, "not a finite number")
            values = np.where(is_finite, values, 0)
    return NumberColumn(values, reasons)


def _typed_or_nan(cell: Any) -> float:
    is_plain = type(cell) is float or (type(cell) is int and abs(cell) < _EXACT_IN_FLOAT)
    return cell if is_plain else math.nan


def with_leading_sign(text: str) -> str:
    """Rewrite an accountant's (3.5) and 3.5- as -3.5."""
    if text.startswith("(") and text.endswith(")"):
        return "-" + text[1:-1].strip()
    return "-" + text[:-1] if text.endswith("-") else text


def typed_number(cell: object) -> Number:
    """Read a cell that a workbook or a frame holds as something other than text."""
    number = None if isinstance(cell, bool) else to_number(cell)
    if number is None:
        raise UnreadableError("not a number")
    return _finite(number)


def _read_quantity(
    cell: object, mark: DecimalMark, two_parts: str | None, has_fractions: bool
) -> tuple[Number, str]:
    if isinstance(cell, Formatted):
        return cell.number, cell.unit
    if isinstance(cell, timedelta):
        return cell / timedelta(hours=1), "h"
    if isinstance(cell, time):
        return read_duration(cell.replace(tzinfo=None).isoformat(), None) or (0, "h")
    if not isinstance(cell, str):
        return typed_number(cell), ""
    text = with_leading_sign(cell.translate(PLAIN_SIGNS).strip())
    if len(text) > _LONGEST_NUMBER:
        raise UnreadableError("not a number")
    if has_fractions or not text.isascii():
        text = inches.without_fraction(text, mark)
    if price := (not text[:1].isdecimal() and re.match(rf"([+-]?) ?({CURRENCY}) ?(.*)", text)):
        text = price[1] + price[3] + ("$" if "$" in price[2] else f" {price[2]}")
    match = _number(mark).fullmatch(text)
    if match is None:
        if (length := inches.read_feet_and_inches(text)) is not None:
            return _finite(length), "in"
        if duration := read_duration(text, two_parts):
            return duration
        fits_other = _number(OTHER_MARK[mark]).fullmatch(text)
        raise UnreadableError(f"the decimal mark is {mark!r}" if fits_other else "not a number")
    sign, digits, unit = match.groups("")
    digits = digits.replace(OTHER_MARK[mark], "").replace(" ", "").replace("'", "")
    value = int(sign + digits) if digits.isdecimal() else float(sign + digits.replace(",", "."))
    return _finite(value), unit_name(unit)


def _finite(value: Number) -> Number:
    if isinstance(value, int) and abs(value) >= 2**63:
        raise UnreadableError("too large")
    if not math.isfinite(value):
        raise UnreadableError("not a finite number")
    return value


def _merge(plain: Floats, rows: list[int], others: list[Number]) -> Numbers:
    """Put `others` in their rows. Whole numbers become exact: spreadsheets write 12 as 12.0."""
    plain[rows] = others
    fits = all(isinstance(value, int) or abs(value) < _EXACT_IN_FLOAT for value in others)
    if not fits or (plain != np.rint(plain)).any():
        return plain
    plain[rows] = 0
    whole = plain.astype(np.int64)
    whole[rows] = [int(value) for value in others]
    return whole
