"""What a column holds, at a glance. This only chooses columns: their readers are far stricter."""

import re
from collections import Counter
from contextlib import suppress
from datetime import date, time, timedelta
from typing import Literal, TypeAlias

from capcover._reading.cells.column import UnreadableError
from capcover._reading.cells.coordinates import read_degrees, read_pair
from capcover._reading.cells.units import MEASURE_OF
from capcover._reading.columns.names import Holds
from capcover._reading.table import Cells, as_text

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
        found = (re.fullmatch(_LOOKS, text) for text in self.texts)
        return next((match["suffix"] for match in found if match and match["number"]), "")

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
    if any(map(str.isdecimal, text)) and (match := re.fullmatch(_LOOKS, text)):
        return "date" if match["date"] else "clock" if match["clock"] else "number"
    return "unit" if text in MEASURE_OF else "flag" if text in YES or text in NO else "text"


def _is_point(cell: object) -> bool:
    with suppress(UnreadableError):
        return bool(read_pair(cell))
    return False
