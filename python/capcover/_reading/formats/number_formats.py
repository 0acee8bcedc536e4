"""What a workbook's number is, by its format: a date, a time, a duration, a code or a measure."""

import re
from datetime import date, datetime, timedelta
from typing import Any

import numpy as np
from numpy.typing import NDArray

from capcover._reading.cells.units import KILOMETRES, MEASURE_OF, unit_name
from capcover._reading.formats.sheets import DAY_ZERO
from capcover._reading.table import Formatted, Unusable, as_text
from capcover._support.types import Floats
from capcover._values.columns import objects

_MILLISECONDS = 86_400_000
_LAST_SERIAL = 2_958_465  # 9999-12-31
_FALSE_LEAP_DAY = 60
"""Excel counts a 29 February 1900. Up to there, a number shown as a time is a duration."""
_LITERAL = r'"[^"]*"|\\.|_.|\*.'


def built_in_format(number: int) -> str:
    """Give a format that reads like the one with this number in ECMA-376, 18.8.30."""
    if number in (18, 19, 20, 21, 32, 33, 34, 35, 45, 47, 55, 56, 75, 76, 78, 80):
        return "h:mm"
    if number in (22, 77):
        return "y-m-d h:mm"
    if number in (46, 79):
        return "[h]:mm"
    is_date = 14 <= number <= 17 or 27 <= number <= 36 or 50 <= number <= 58 or 71 <= number <= 81
    return "y-m-d" if is_date else "General"


def typed(numbers: Floats, code: str, day_zero: date) -> NDArray[np.object_]:
    """Give the cells that these numbers are under the format `code`."""
    section = re.match(rf"(?:{_LITERAL}|[^;])*", code)[0]  # type: ignore[index]
    bare = re.sub(rf"(?i){_LITERAL}|\[(?![hms]+\])[^]]*\]|general|e[+-]", "", section).lower()
    has_time = bool(re.search(r"[hs]|\[m+\]|am/pm", bare))
    has_date = bool(re.search("[yd]", bare)) or ("m" in bare and not has_time)
    if not (has_time or has_date):
        if shown := _unit_shown(section, bare):
            return objects(measured(number, shown) for number in numbers.tolist())
        return _codes(numbers, section, bare)

    is_held = np.abs(numbers) <= _LAST_SERIAL
    ticks = np.rint(np.where(is_held, numbers, 0) * _MILLISECONDS).astype(np.int64)
    cells: NDArray[Any] = ticks.view("m8[ms]").astype(object)
    if "[" not in bare:
        is_clock = (ticks >= 0) & (ticks < _MILLISECONDS) & has_time
        is_moment = ~is_clock & (has_date | (numbers > _FALSE_LEAP_DAY))
        from_1904 = day_zero != DAY_ZERO
        epoch = np.datetime64(day_zero, "ms")
        is_early = (numbers < _FALSE_LEAP_DAY) & (not from_1904)
        moments = epoch + (ticks + is_early * _MILLISECONDS).view("m8[ms]")
        is_day = is_moment & (ticks % _MILLISECONDS == 0) & (not has_time)
        is_held &= ~is_moment | ((numbers >= (not from_1904)) & (moments < np.datetime64("10000")))
        cells[is_clock] = [_clock(duration) for duration in cells[is_clock]]
        cells[is_moment] = moments[is_moment].astype(object)
        cells[is_day] = moments[is_day].astype("M8[D]").astype(object)
    reason = "a date that lies outside the calendar"
    cells[~is_held] = objects(Unusable.of(f"{number:.15g}", reason) for number in numbers[~is_held])
    return cells


def is_unit(shown: str) -> bool:
    return unit_name(shown) in MEASURE_OF or unit_name(shown) in KILOMETRES


def measured(number: float, shown: str) -> object:
    """Give a number the unit that is shown after it."""
    if not abs(number) < 2**53:
        return number
    return Formatted.of(f"{as_text(number)} {shown}", number, unit_name(shown))


def _unit_shown(section: str, bare: str) -> str:
    """Give the unit of a format such as 0.0 "kg", unless it scales the number, as 0.0, "t" does."""
    if re.search(r"%|,(?![0#?])", bare) or re.search(r"\[[<>=]", section):
        return ""
    pieces = _pieces(re.sub("(?i)general", "0", section))
    last = max((place for place, piece in enumerate(pieces) if piece in "0#?"), default=len(pieces))
    shown = "".join(map(_shown, pieces[last + 1 :])).strip()
    return shown if is_unit(shown) else ""


def _pieces(section: str) -> list[str]:
    return re.findall(rf"{_LITERAL}|\[[^]]*\]|.", section)


def _shown(piece: str) -> str:
    return "" if piece[0] in "[_*" else piece[1:-1] if piece[0] == '"' else piece[-1]


def _clock(since_midnight: timedelta) -> object:
    return (datetime.min + since_midnight).time()


def _codes(numbers: Floats, section: str, bare: str) -> NDArray[np.object_]:
    """Show whole numbers under a format such as 00000 or "PO-"0000 as their owner sees them."""
    cells = numbers.astype(object)
    if bare.count("0") < 2 or not re.fullmatch(r"[0 ()/:-]+", bare):
        return cells
    pieces = _pieces(section)
    places = [place for place, piece in enumerate(pieces) if piece == "0"]
    shown = list(map(_shown, pieces))
    is_whole = (
        np.isfinite(numbers) & (numbers >= 0) & (numbers < 1e15) & (numbers == np.rint(numbers))
    )
    for row in np.flatnonzero(is_whole).tolist():
        number = int(numbers[row])
        digits = str(number).zfill(len(places))
        extra = len(digits) - len(places) + 1
        for place, text in zip(places, [digits[:extra], *digits[extra:]], strict=True):
            shown[place] = text
        cells[row] = Formatted.of("".join(shown).strip(), number)
    return cells
