"""Excel's xlsx. Libraries either fill a sheet's whole rectangle or hide its formats and filters."""

import posixpath
import re
from collections.abc import Callable
from datetime import date
from functools import cached_property, partial
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
from numpy.typing import NDArray

from capcover import _core
from capcover._reading.formats import limits
from capcover._reading.formats.archives import Archive
from capcover._reading.formats.decoding import declared_encoding, decode
from capcover._reading.formats.markup import elements
from capcover._reading.formats.number_formats import built_in_format, typed
from capcover._reading.formats.sheets import (
    DAY_ZERO,
    DAY_ZERO_OF_1904,
    Sheet,
    Tab,
    error_value,
    uncalculated,
)
from capcover._support.types import Floats
from capcover._values.columns import objects

_NUMBER, _SHARED, _BOOLEAN, _CALCULATED, _TEXT, _ERROR, _ISO_DATE, _UNCALCULATED = range(8)
_FROM_TEXT: dict[int, Callable[[str], str]] = {
    _TEXT: str,
    _ERROR: error_value,
    _ISO_DATE: str,
    _UNCALCULATED: uncalculated,
}
_TRUE, _VISIBLE = ("1", "true"), (None, "visible")
_ESCAPE = r"_x(?![dD][89a-fA-F])([0-9a-fA-F]{4})_"  # but for surrogates


class Workbook:
    def __init__(self, archive: Archive, name: str) -> None:
        self._archive, self._name = archive, name
        self._main = self._linked("", "officeDocument", "xl/workbook.xml")
        found = self._elements(self._main, "sheet", "workbookPr", "calcPr")
        settings = {key: value for element in found for key, value in element.items()}
        self._day_zero = DAY_ZERO_OF_1904 if settings.get("date1904") in _TRUE else DAY_ZERO
        self._awaits_calculation = settings.get("fullCalcOnLoad") in _TRUE
        parts = self._links(self._main, "worksheet")
        self.tabs = [
            Tab(sheet.attrib["name"], sheet.get("state") in _VISIBLE, partial(self._read, part))
            for sheet in found
            for key, link in sheet.items()
            if key.endswith(":id") and (part := parts.get(link))
        ]

    def _read(self, part: str) -> Sheet:
        read = _core.xlsx_cells(self._text(part), limits.MAX_CELLS)
        kinds, values, styles = read["kinds"], read["values"], read["styles"]
        limits.check_shape(self._name, 0, len(kinds))
        rows, columns = read["rows"].astype(np.int64), read["columns"].astype(np.int64)
        texts = objects(map(_unescaped, read["texts"]))
        cells = np.full(len(kinds), "", dtype=object)
        for kind, convert in _FROM_TEXT.items():
            chosen = texts[values[kinds == kind].astype(np.int64)]
            cells[kinds == kind] = objects(map(convert, chosen))
        if (is_shared := kinds == _SHARED).any():
            cells[is_shared] = self._strings[values[is_shared].astype(np.int64)]
        cells[kinds == _BOOLEAN] = (values[kinds == _BOOLEAN] != 0).astype(object)

        is_calculated = kinds == _CALCULATED
        numbers = np.flatnonzero(is_calculated | (kinds == _NUMBER))
        cells[numbers] = self._typed(values[numbers], styles[numbers])
        for place in np.flatnonzero(kinds == _ISO_DATE).tolist():
            cells[place] = _iso_date(cells[place], self._format(styles[place]))
        if self._awaits_calculation:
            # Programs that cannot calculate store 0 for a formula, and ask Excel to do it.
            with_values = columns[is_calculated & (values != 0)]
            cells[is_calculated & ~np.isin(columns, with_values)] = objects([uncalculated("=")])
        kept = cells != ""
        return Sheet(
            rows[kept],
            columns[kept],
            cells[kept],
            read["hidden_rows"],
            read["merged"],
            day_zero=self._day_zero,
        )

    def _typed(self, numbers: Floats, styles: NDArray[Any]) -> NDArray[np.object_]:
        used, style_of = np.unique(styles, return_inverse=True)
        codes, code_of_style = np.unique(list(map(self._format, used)), return_inverse=True)
        cells, code_of = np.empty(len(numbers), dtype=object), code_of_style[style_of]
        for place, code in enumerate(codes):
            chosen = code_of == place
            cells[chosen] = typed(numbers[chosen], code, self._day_zero)
        return cells

    @cached_property
    def _strings(self) -> NDArray[np.object_]:
        part = self._linked(self._main, "sharedStrings", "xl/sharedStrings.xml")
        strings = _core.xlsx_strings(self._text(part))
        return objects(_unescaped(text) if text.strip() else "" for text in strings)

    def _format(self, style: int) -> str:
        return self._formats[style] if style < len(self._formats) else "General"

    @cached_property
    def _formats(self) -> list[str]:
        """By style."""
        part = self._linked(self._main, "styles", "xl/styles.xml")
        if part not in self._archive.names:
            return []
        groups = {group.tag: group for group in self._elements(part, "numFmts", "cellXfs")}
        codes = {own.get("numFmtId"): own.get("formatCode") for own in groups.get("numFmts", ())}
        numbers = [style.get("numFmtId", "0") for style in groups.get("cellXfs", ())]
        return [codes.get(number) or built_in_format(int(number)) for number in numbers]

    def _linked(self, part: str, kind: str, usual: str) -> str:
        return next(iter(self._links(part, kind).values()), usual)

    def _links(self, part: str, kind: str) -> dict[str, str]:
        """By their ids, the parts of this kind that `part` refers to."""
        folder, file = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{file}.rels")
        links = self._elements(listing, "Relationship") if listing in self._archive.names else []
        targets = {
            link.attrib["Id"]: posixpath.join("/", folder, link.attrib["Target"])
            for link in links
            if link.get("Type", "").endswith(f"/{kind}")
        }
        return {key: posixpath.normpath(path)[1:].lower() for key, path in targets.items()}

    def _elements(self, part: str, *tags: str) -> list[Element]:
        return [element for element, _ in elements(self._text(part), self._name, tags)]

    def _text(self, part: str) -> str:
        data = self._archive.read(part)
        return decode(data, self._name, declared_encoding(data) or "utf-8")[0]


def _iso_date(text: str, code: str) -> str:
    """Drop a midnight that the format `code` does not show."""
    shows_day_alone = type(typed(np.ones(1), code, DAY_ZERO)[0]) is date
    return re.sub(r"T00:00(:00(\.0+)?)?Z?$", "", text) if shows_day_alone else text.rstrip("Z")


def _unescaped(text: str) -> str:
    """Excel writes a control character as _x000D_."""
    return re.sub(_ESCAPE, lambda code: chr(int(code[1], 16)), text) if "_x" in text else text
