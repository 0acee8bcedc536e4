"""What a column holds, at a glance. This only chooses columns: their readers are far stricter."""

import re
from collections import Counter
from contextlib import suppress
from datetime import date, time, timedelta
from typing import Literal, TypeAlias

from capcover._reading.cells.column import UnreadableError
from capcover._reading.cells.coordinates import read_degrees, read_pair
from capcover._reading.cells.dates import is_date
from capcover._reading.cells.inches import unit_on_tape
from capcover._reading.cells.units import CURRENCY, CURRENCY_CODES, MEASURE_OF, is_known
from capcover._reading.columns.names import Holds
from capcover._reading.table import Cells, Formatted, as_text

Kind: TypeAlias = Literal["empty", "date", "clock", "number", "flag", "unit", "text"]

_FLAGS = (
    "1 true t yes y x ja j oui si sí sim wahr vrai ✓ ✔",
    "0 false f no n - nein non nee não falsch faux",
)
YES, NO = frozenset(_FLAGS[0].split()), frozenset(["", *_FLAGS[1].split()])

_CELLS_SAMPLED = 40
_LONGEST_CELL = 100
_LOOKS = (
    r"(?P<date>.*?(?:\d[-/.年] ?\d\d?[-/.月] ?\d|\d[-/. ]*[^\W\d]{3,9}[-/., ]+\d\d|\d[a-z]{3}\d\d"
    r"|[a-z]{3}\.? \d\d?\w*,? \d\d).*|(?:19|20)\d\d[01]\d[0-3]\d(?:[t ]?\d{4,6}z?)?)"
    r"|(?P<clock>\d\d?(?:[:h]\d\d| ?[ap]\.?m).*)"
    r"|(?P<number>[-+−(]? ?[.,]?\d[\d.,'\s]*(?:e[-+]?\d+)?(?P<suffix>[^\s\d$€£¥]*[23]?)[-)]?)"
)
_IN_VALUES = frozenset(("e", "z", "n", "am", "pm", "utc", *CURRENCY_CODES.lower().split()))
_SUITED: dict[Holds, tuple[Kind, ...]] = {
    "numbers": ("number", "clock"),
    "times": ("date", "clock", "number"),
    "text": ("date", "clock", "number", "flag", "unit", "text"),
}


class Evidence:
    """A sample of one column, spread over its rows."""

    def __init__(self, cells: Cells) -> None:
        self.cells = list(cells[:: len(cells) // _CELLS_SAMPLED + 1])
        self.texts = [as_text(cell)[:_LONGEST_CELL].casefold() for cell in self.cells]
        self._kinds = Counter(map(_kind, self.cells, self.texts))

    @property
    def kind(self) -> Kind:
        """What most of the cells that hold anything are."""
        return next((kind for kind, _ in self._kinds.most_common() if kind != "empty"), "empty")

    @property
    def unit(self) -> str:
        """The unit that the first number states."""
        for cell, text in zip(self.cells, self.texts, strict=True):
            if isinstance(cell, Formatted):
                return cell.unit
            if unit := unit_on_tape(text):
                return unit
            if (match := re.fullmatch(_LOOKS, text)) and match["number"]:
                return "ft" if text.endswith("'") else match["suffix"].rstrip(".")
        return ""

    def share(self, holds: Holds) -> float:
        """Give the share of the cells that look like such values."""
        if not self.cells:
            return 1
        if holds == "degrees":
            values, reasons = read_degrees(self.cells, "latitude")
            if reasons:
                values, reasons = min(
                    (values, reasons),
                    read_degrees(self.cells, "longitude"),
                    key=lambda read: len(read[1]),
                )
            suited = int((abs(values) <= 360).sum()) - len(reasons)
        elif holds == "points":
            suited = sum(map(_is_point, self.cells))
        else:
            suited = sum(self._kinds[kind] for kind in _SUITED[holds])
        return suited / len(self.cells)


def is_value(cell: object) -> bool:
    """Whether a cell is a number, with any unit, or a time: what a header is not."""
    if not isinstance(cell, str) or isinstance(cell, Formatted):
        return True
    text = cell.strip()[:_LONGEST_CELL]
    if text.replace(".", "", 1).isdecimal():
        return True
    if not any(map(str.isdecimal, text)):
        return False
    if text[:3].isupper() and (currency := re.match(CURRENCY, text)):
        text = text[currency.end() :]
    words = re.findall(r"[^\W\d_]+(?:/s)?", text.casefold())
    if words and text[0].isalpha():
        return len(words[0]) == 3 and len(words) < 4 and is_date(text)  # Oct 20, 2023
    return all(is_known(word) or word in _IN_VALUES for word in words) or is_date(text)


def is_count_of(text: str) -> bool:
    """Whether a text is a number and one word, as "600 Stk" is, whose unit we may not know."""
    return text[:1].isdecimal() and bool(re.fullmatch(r"[\d.,]+ ?[^\W\d_]+\.?", text))


def _kind(cell: object, text: str) -> Kind:
    if isinstance(cell, date):
        return "date"
    if isinstance(cell, time | timedelta):
        return "clock"
    if not text:
        return "empty"
    # The commonest forms come first, which spares most runs the compiling of the pattern.
    if len(text) < len("yyyymmdd") and text.replace(".", "", 1).isdecimal():
        return "number"
    if text[4:8:3] == "--" and text[:4].isdecimal():
        return "date"
    if text[0].isdecimal() and unit_on_tape(text) is not None:
        return "number"
    if any(map(str.isdecimal, text)) and (match := re.fullmatch(_LOOKS, text)):
        return "date" if match["date"] else "clock" if match["clock"] else "number"
    return "unit" if text in MEASURE_OF else "flag" if text in YES or text in NO else "text"


def _is_point(cell: object) -> bool:
    with suppress(UnreadableError):
        return bool(read_pair(cell))
    return False
