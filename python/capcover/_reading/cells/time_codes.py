"""Times that are written as one number: 31012025, 250131, 0830, or Unix time.

These functions judge a sample of a column's cells. 20250131 needs none of them: it is ISO 8601.
"""

import re
from collections.abc import Callable, Sequence
from typing import get_args

from capcover._reading.cells.dates import is_date, is_likely_day, unpack
from capcover._reading.options import DateOrder, setting

_NEARLY_ALL = 0.9
_BEYOND_CHANCE = 10
_PADDED = r"0\d|\d+\.[1-5]0"
_UNIX_SECONDS = (1e9, 2.5e9)  # 2001 to 2049


def unpacker(texts: Sequence[str], stated: DateOrder | None) -> Callable[[str], str] | None:
    """Give what spells 31012025 or 20250131.0 as a date; also 310125, once its order is stated."""
    stamps = [_as_stamp(text) for text in texts if text]
    if stamps != list(filter(None, texts)) and sum(map(is_date, stamps)) >= _NEARLY_ALL * len(
        stamps
    ):
        return _as_stamp
    width, orders = _width(texts), _orders(texts)
    if not orders or ("ymd" in orders if width == 8 else stated not in orders):
        return None

    def with_marks(text: str) -> str:
        is_packed = text.isdecimal() and width - 1 <= len(text) <= width
        return "/".join(unpack(text.zfill(width), orders[0])) if is_packed else text

    return with_marks


def doubt(texts: Sequence[str], *, adds_patience: bool) -> str | None:
    """Say what else these numbers may be, if that could change the plan."""
    orders = _orders(texts)
    if orders and (adds_patience or "ymd" not in orders):
        return f"could be a date; if it is, set {setting('date_order', orders[0])}"
    if any(re.fullmatch(r"2[.,]0\d{1,4}E\+1[13]", text) for text in texts):
        return "could be a date and time whose digits a spreadsheet has cut; export it as text"
    numbers = [text for text in texts if re.fullmatch(r"\d+(?:\.\d+)?", text)]
    if not (adds_patience and numbers):
        return None  # the other codes keep times in their order
    if all(map(is_date, numbers)):
        return f"could be a date; if it is, set {setting('date_order', 'ymd')}"
    for unit, scale in (("seconds", 1), ("milliseconds", 1000)):
        if all(_UNIX_SECONDS[0] <= float(text) / scale <= _UNIX_SECONDS[1] for text in numbers):
            return f"looks like Unix time, so the patience counts in {unit}; or else write dates"
    is_clock = all(re.fullmatch(r"(?:[01]?\d|2[0-4])\.?[0-5]\d", text) for text in numbers)
    if is_clock and (len(numbers) >= _BEYOND_CHANCE or any(re.match(_PADDED, t) for t in numbers)):
        return "could be a time of day; if it is, write it with a colon"
    return None


def are_packed_clocks(texts: Sequence[str]) -> bool:
    """Whether all are like 830, 1430 or 143000."""
    filled = list(filter(None, texts))
    pattern = r"(?:[01]?\d|2[0-4])[0-5]\d|(?:[01]\d|2[0-4])[0-5]\d[0-5]\d"
    return any(len(text) > 3 for text in filled) and all(re.fullmatch(pattern, t) for t in filled)


def _as_stamp(text: str) -> str:
    """Drop the .0 of a column of floats, and set milliseconds apart."""
    stamp = re.fullmatch(r"(\d{8}|\d{12}|\d{14})\.0+|(\d{8})(\d{6})(\d{3})", text)
    return text if stamp is None else stamp[1] or stamp.expand(r"\2T\3.\4")


def _width(texts: Sequence[str]) -> int:
    """Give 6 or 8, allowing for a leading zero that was lost."""
    return 8 if max((len(text) for text in texts if text.isdecimal()), default=0) > 6 else 6


def _orders(texts: Sequence[str]) -> list[DateOrder]:
    """List the orders in which the numbers are nearly all dates."""
    numbers, width = [text for text in texts if text.isdecimal()], _width(texts)
    if not any(len(text) >= 6 for text in numbers) or 2 * len(numbers) < len(texts):
        return []
    days = [text.zfill(width) for text in numbers if width - 1 <= len(text) <= width]
    least = _NEARLY_ALL * len(numbers)
    orders = reversed(get_args(DateOrder))
    return [order for order in orders if sum(is_likely_day(day, order) for day in days) >= least]
