"""Lengths of time in several parts: 6:00, 1h30, 2 days 03:00:00, PT1H30M."""

import re

from capcover._reading.cells.column import UnreadableError

_SECONDS = {"w": 604_800, "d": 86_400, "h": 3600, "m": 60, "s": 1}
_CLOCK = r"(?:(\d+) ?(?:d|days?),? )?(\d+):([0-5]\d)(?::([0-5]\d))?([.,]\d+)?(?: ?(h|hrs?|min))?"
_UNIT = r"w(?:eeks?)?|d(?:ays?)?|h(?:ours?|rs?)?|m(?:inutes?|ins?)?|s(?:ecs?|econds?)?"
_PART = rf"(\d+(?:[.,]\d+)?) ?({_UNIT})"
_ISO = r"p(?=.*\d)(?:\d+w)?(?:\d+d)?(?:t(?:[\d.,]+[hms])+)?"


def unit_of_two_parts(shapes: str, header_unit: str) -> str | None:
    """Tell whether 1:30 begins with hours or with minutes. Beside 1:30:00, nothing can."""
    if header_unit in ("min", "mins", "minutes", "s", "sec", "seconds", "mm:ss", "m:ss"):
        return "min"
    return None if not header_unit and re.search(r":\d\d:", shapes) else "h"


def read_duration(text: str, two_parts: str | None) -> tuple[float, str] | None:
    """Give the length and its unit, or None if the text is no duration."""
    text = text.lower()
    if clock := re.fullmatch(_CLOCK, text):
        days, first, second, third, fraction, stated = clock.groups("")
        unit = "h" if third or days else "min" if fraction else stated or two_parts
        if unit is None:
            raise UnreadableError("could be hours or minutes; write it as h:mm:ss like the others")
        parts = [first, second, third or "0"] if unit != "min" else ["0", first, second]
        seconds = 86_400 * float(days or 0) + 3600 * float(parts[0]) + 60 * float(parts[1])
        seconds += float(parts[2] + fraction.replace(",", "."))
        return (seconds / 60, "min") if two_parts == "min" else (seconds / 3600, "h")

    if re.fullmatch(_ISO, text):
        text = text[1:].replace("t", "")
    elif re.fullmatch(r"\d+ ?h ?[0-5]\d", text):
        text += "m"
    elif not re.fullmatch(rf"(?:{_PART},? ?){{2,}}", text):
        return None
    amounts = re.findall(_PART, text)
    return sum(float(n.replace(",", ".")) * _SECONDS[u[0]] for n, u in amounts) / 3600, "h"
