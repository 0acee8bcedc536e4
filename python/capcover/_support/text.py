"""Values as text for messages and summaries."""

import math
import reprlib
from collections.abc import Sequence
from datetime import date, timedelta

import numpy as np

_LISTED = 5
_CELL_WIDTH = 40
_brief = reprlib.Repr()
_brief.maxstring = _brief.maxother = 80


def printable(text: str) -> str:
    """Escape the characters that could move a terminal's cursor or reorder its text."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def quote(value: object) -> str:
    """Show a caller's value in a message: short, on one line, and text in quotes."""
    if isinstance(value, date | timedelta | np.datetime64 | np.timedelta64):
        return str(value)
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, int) and value.bit_length() > 1024:
        return f"a number of {value.bit_length():,} bits"
    return printable(_brief.repr(value))


def quote_some(values: Sequence[object]) -> str:
    """Quote the first few values and count the rest."""
    listed = ", ".join(map(quote, values[:_LISTED]))
    return listed if len(values) <= _LISTED else f"{listed} and {len(values) - _LISTED:,} more"


def amount(value: float) -> str:
    """Write a load in full, with thousands separators."""
    return f"{value:,}".removesuffix(".0")


def counted(count: float, noun: str) -> str:
    """Write "1 antenna" or "12 antennas"."""
    return f"{amount(count)} {noun}{'' if count == 1 else 's'}"


def clipped(value: object, width: int = _CELL_WIDTH) -> str:
    """Show a caller's value in a table or a list: short and on one line."""
    text = printable(str(value))
    head = width // 3  # Long names, such as paths, differ most at their ends.
    return text if len(text) <= width else f"{text[:head]}...{text[head + 3 - width :]}"


def percent(fraction: float) -> str:
    """Write a share so that only a full one reads 100%."""
    tenths = math.floor(round(1000 * fraction, 6))
    return f"{tenths / 10:g}%" if tenths >= 990 else f"{fraction:.0%}"


def listed(entries: Sequence[str], most: int = 8) -> str:
    """Join the first few entries, and count the rest."""
    more = f" and {len(entries) - most:,} more" if len(entries) > most else ""
    return ", ".join(entries[:most]) + more


def fresh_name(name: str, taken: dict[object, int]) -> str:
    """Give "rail", and then "rail #2". `taken` counts the uses of each name."""
    fresh = name
    while fresh in taken:
        taken[name] += 1
        fresh = f"{name} #{taken[name]}"
    taken[fresh] = 1
    return fresh
