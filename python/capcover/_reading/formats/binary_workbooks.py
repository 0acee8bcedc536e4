"""Excel's binary formats: xls through xlrd, and xlsb through calamine."""

import io
import struct
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime
from functools import partial
from typing import Any

import numpy as np

from capcover._reading.formats import limits
from capcover._reading.formats.archives import Archive, refusing_damage
from capcover._reading.formats.number_formats import built_in_format, typed
from capcover._reading.formats.sheets import DAY_ZERO, DAY_ZERO_OF_1904, Sheet, Tab, error_value

_ROW_RECORD, _CELL_RECORDS, _ERROR_RECORDS = 0, range(2, 12), (3, 11)
_HIDDEN_ROW = 0x10
_SETTINGS_RECORD, _FROM_1904 = 153, 0x01
_DENSE_COST = 8
"""Calamine needs some eight times what a cell costs here, as it fills the whole rectangle."""


def read_xls(data: bytes, name: str) -> list[Tab]:
    import xlrd

    # xlrd checks a file by assertions, and by running into whatever is wrong with it.
    with refusing_damage(name, "workbook", Exception):
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    return [Tab(s.name, not s.visibility, partial(_xls_sheet, book, s)) for s in book.sheets()]


def _xls_sheet(book: Any, sheet: Any) -> Sheet:
    import xlrd

    day_zero = DAY_ZERO_OF_1904 if book.datemode else DAY_ZERO
    entries: list[tuple[int, int, object]] = []
    by_style: dict[int, list[tuple[int, int, float]]] = defaultdict(list)
    for row in range(sheet.nrows):
        for column, cell in enumerate(sheet.row(row), 1):
            if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
                by_style[cell.xf_index].append((row + 1, column, cell.value))
            elif cell.ctype == xlrd.XL_CELL_ERROR:
                entries.append(
                    (row + 1, column, error_value(xlrd.error_text_from_code[cell.value]))
                )
            elif cell.ctype == xlrd.XL_CELL_BOOLEAN:
                entries.append((row + 1, column, bool(cell.value)))
            elif cell.value.strip():
                entries.append((row + 1, column, cell.value))
    for style, numbers in by_style.items():
        key = book.xf_list[style].format_key
        code = getattr(book.format_map.get(key), "format_str", None) or built_in_format(key)
        rows, columns, values = zip(*numbers, strict=True)
        cells = typed(np.array(values, np.float64), code, day_zero)
        entries += zip(rows, columns, cells, strict=True)
    return Sheet.of(
        entries,
        day_zero=day_zero,
        hidden_rows=[row + 1 for row, info in sheet.rowinfo_map.items() if info.hidden],
        merged=[
            ((top + 1, left + 1), (end, right)) for top, end, left, right in sheet.merged_cells
        ],
    )


def read_xlsb(data: bytes, archive: Archive, name: str) -> list[Tab]:
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    parts = [part for part in archive.names if "worksheets/" in part and part.endswith(".bin")]
    doubts = [doubt for part in parts for doubt in _survey(archive.read(part), name)]
    with refusing_damage(name, "workbook", CalamineError):
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    records = _records(archive.read("xl/workbook.bin"))
    from_1904 = any(kind == _SETTINGS_RECORD and body[0] & _FROM_1904 for kind, body in records)

    def read(title: str) -> Sheet:
        with refusing_damage(name, "workbook", CalamineError):
            sheet = book.get_sheet_by_name(title)
            rows, (top, left) = sheet.to_python(), sheet.start or (0, 0)
        entries = [
            (row, column, cell)
            for row, cells in enumerate(rows, top + 1)
            for column, cell in enumerate(cells, left + 1)
            if not isinstance(cell, str) or cell.strip()
        ]
        found = list(dict.fromkeys(doubts))
        if {date, datetime} <= {type(cell) for *_, cell in entries}:
            found.append("dates beside times, where a midnight was taken as its whole day")
        advice = "save it as xlsx, of which more can be read"
        return Sheet.of(
            entries,
            warnings=[f"{name} has {doubt}; {advice}" for doubt in found],
            day_zero=DAY_ZERO_OF_1904 if from_1904 else DAY_ZERO,
        )

    return [
        Tab(entry.name, entry.visible == SheetVisibleEnum.Visible, partial(read, entry.name))
        for entry in book.sheets_metadata
        if entry.typ == SheetTypeEnum.WorkSheet
    ]


def _survey(part: bytes, name: str) -> Iterator[str]:
    """Refuse a sheet whose rectangle is too large, and tell of what calamine passes over."""
    row, count, rows, columns = 0, 0, set[int](), set[int]()
    for kind, body in _records(part):
        if kind == _ROW_RECORD and len(body) > 11:
            (row,) = struct.unpack_from("<I", body)
            if body[11] & _HIDDEN_ROW:
                yield "hidden rows, which were planned like the others"
        elif kind in _CELL_RECORDS and len(body) >= 4:
            rows.add(row)
            columns.update(struct.unpack_from("<I", body))
            count += 1
            if kind in _ERROR_RECORDS:
                yield "error values, which were taken as empty cells"
    if count:
        rectangle = (max(rows) - min(rows) + 1) * (max(columns) - min(columns) + 1)
        limits.check_density(name, _DENSE_COST * rectangle, count)


def _records(part: bytes) -> Iterator[tuple[int, bytes]]:
    """Yield each record's type, and the start of its body."""
    at = 0
    while at < len(part):
        kind, at = _seven_bit_number(part, at)
        length, at = _seven_bit_number(part, at)
        yield kind, part[at : at + min(length, 12)]
        at += length


def _seven_bit_number(part: bytes, at: int) -> tuple[int, int]:
    value = 0
    for place in range(4):
        value |= (part[at + place] & 0x7F) << 7 * place
        if part[at + place] < 0x80:
            break
    return value, at + place + 1
