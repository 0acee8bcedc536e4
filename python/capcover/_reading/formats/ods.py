"""OpenDocument spreadsheets, whose rows and cells may each stand for many alike."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime, timedelta
from xml.etree.ElementTree import Element

import numpy as np

from capcover._reading.formats import limits
from capcover._reading.formats.markup import elements
from capcover._reading.formats.number_formats import is_unit, measured
from capcover._reading.formats.sheets import DAY_ZERO, Corner, Sheet, Tab, error_value, uncalculated
from capcover._reading.table import Formatted
from capcover._values.columns import objects

_MOST_SPACES = 1000
_BYTES_PER_CELL = 50
"""Less than any cell would take if it were written out."""


def read_tabs(content: bytes, name: str) -> list[Tab]:
    hidden_styles: set[str | None] = set()
    sheets: dict[Element, _Runs] = {}
    day_zero = DAY_ZERO
    tags = ("table-row", "table-properties", "null-date")
    for element, ancestors in elements(content, name, tags):
        if element.tag == "null-date":
            day_zero = date.fromisoformat(element.get("table:date-value", str(DAY_ZERO))[:10])
        elif element.tag == "table-properties":
            if element.get("table:display") == "false":
                hidden_styles.add(ancestors[-1].get("style:name"))
        elif table := [above for above in ancestors if above.tag == "table"]:
            if table[0] not in sheets:
                sheets[table[0]] = _Runs(name, day_zero)
            sheets[table[0]].add(element)
    return [
        Tab(
            table.get("table:name", ""),
            table.get("table:style-name", "") not in hidden_styles,
            runs.sheet,
        )
        for table, runs in sheets.items()
    ]


class _Runs:
    """A sheet's blocks of equal cells, which are spelled out only once they are known to fit."""

    def __init__(self, name: str, day_zero: date) -> None:
        self._name, self._day_zero, self._row = name, day_zero, 1
        self._blocks: list[tuple[int, int, int, int]] = []
        self._cells: list[object] = []
        self._hidden: list[range] = []
        self._merged: list[tuple[Corner, Corner]] = []
        self._rows_filled = self._cells_filled = 0

    def add(self, row: Element) -> None:
        height, column, blocks = _count(row, "table:number-rows-repeated"), 1, len(self._blocks)
        for element in row:
            width = _count(element, "table:number-columns-repeated")
            if element.tag == "table-cell" and (cell := _cell(element)) != "":
                self._blocks.append((self._row, column, height, width))
                self._cells.append(cell)
                self._cells_filled += height * width
                down, across = (
                    _count(element, f"table:number-{s}-spanned") for s in ("rows", "columns")
                )
                if down * across > 1:
                    last = self._row + down - 1, column + across - 1
                    self._merged.append(((self._row, column), last))
            column += width
        if len(self._blocks) > blocks:
            self._rows_filled += height
            if row.get("table:visibility", "visible") != "visible":
                self._hidden.append(range(self._row, self._row + height))
        self._row += height

    def sheet(self) -> Sheet:
        limits.check_shape(self._name, self._rows_filled - 1, self._cells_filled)
        limits.check_bytes(f"{self._name}, unpacked,", _BYTES_PER_CELL * self._cells_filled)
        row, column, height, width = np.array(self._blocks, np.int64).reshape(-1, 4).T
        sizes = height * width
        block = np.repeat(np.arange(len(sizes)), sizes)
        down, across = np.divmod(
            np.arange(len(block)) - (sizes.cumsum() - sizes)[block], width[block]
        )
        hidden = [row for rows in self._hidden for row in rows]
        cells = objects(self._cells)[block]
        return Sheet(
            row[block] + down,
            column[block] + across,
            cells,
            hidden,
            self._merged,
            day_zero=self._day_zero,
        )


def _count(element: Element, attribute: str) -> int:
    return max(int(element.get(attribute, 1)), 1)


def _cell(element: Element) -> object:
    kind, formula = element.get("office:value-type"), element.get("table:formula")
    shown = "\n".join("".join(_pieces(line)) for line in element if line.tag == "p")
    if element.get("calcext:value-type") == "error" or (
        formula and shown.startswith(("#", "Err:"))
    ):
        return error_value(shown)
    if formula and kind is None and not len(element):
        return uncalculated("=" + formula.partition("=")[2])
    with suppress(ValueError, KeyError, OverflowError):
        if kind in ("float", "percentage", "currency"):
            return _number(float(element.attrib["office:value"]), shown)
        if kind == "date":
            return _date(element.attrib["office:date-value"], shown)
        if kind == "time":
            return _duration(element.attrib["office:time-value"])
        if kind == "boolean":
            return element.attrib["office:boolean-value"].lower() == "true"
    text = element.get("office:string-value") or shown
    return text if text.strip() else ""


def _pieces(element: Element) -> Iterator[str]:
    yield {"tab": "\t", "line-break": "\n"}.get(element.tag, element.text or "")
    if element.tag == "s":
        yield " " * min(_count(element, "text:c"), _MOST_SPACES)
    for child in element:
        yield from _pieces(child)
        yield child.tail or ""


def _number(value: float, shown: str) -> object:
    if (parts := re.fullmatch(r"-?(\d[\d.,'\s]*)(\D.*)", shown)) and is_unit(parts[2]):
        digits = float(re.sub(r"\D", "", parts[1]))
        # A format may scale what it shows, and then its unit is not the number's.
        if any(abs(abs(value) * 10**decimals - digits) <= 0.5 for decimals in range(10)):
            return measured(value, parts[2])
    code = re.fullmatch(r"[^\d.,]*(0\d+)", shown)
    return Formatted.of(shown, int(value)) if code and int(code[1]) == value else value


def _date(value: str, shown: str) -> object:
    """Tell a midnight by what the cell shows, as it is stored as a bare date."""
    moment = datetime.fromisoformat(value)
    shows_time = re.search(r"\d:\d\d", shown or value)
    return moment if shows_time or moment.time() != datetime.min.time() else moment.date()


def _duration(value: str) -> object:
    parts = re.fullmatch(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?", value)
    if parts is None:
        raise ValueError(value)
    days, hours, minutes, seconds = (float(part or 0) for part in parts.groups()[1:])
    length = timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
    if parts[1]:
        return -length
    return length if length.days else (datetime.min + length).time()
