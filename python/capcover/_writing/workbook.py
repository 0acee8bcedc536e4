"""An xlsx workbook, in which text stays text."""

from __future__ import annotations

import io
import math
from collections.abc import Callable, Sequence
from datetime import date, datetime
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from capcover._reading.table import Table
from capcover._reporting.report import Report
from capcover._support.text import quote
from capcover._values.moments import clock_text
from capcover._values.times import iso_text
from capcover._writing import cutting, tables
from capcover._writing.tables import Column, group_columns, pattern_columns, row_columns
from capcover.errors import InputError

if TYPE_CHECKING:
    from xlsxwriter import Workbook

_MOST_ROWS, _MOST_COLUMNS, _LONGEST_TEXT = 1_048_575, 16_000, 32_767
_EXACT_DIGITS = 15
_FIRST_YEAR = 1901
_WIDEST_COLUMN = 50
_ROWS_MEASURED = 100
_PLAIN_CELLS = str, int, float, date, np.generic, type(None)


def check_fits(table: Table) -> None:
    if len(table) > _MOST_ROWS or len(table.header) > _MOST_COLUMNS:
        raise InputError(
            f"a sheet holds {_MOST_ROWS:,} rows and {_MOST_COLUMNS:,} columns, "
            f"and {table.name} has more; write a CSV"
        )


def render(report: Report) -> bytes:
    from xlsxwriter import Workbook

    check_fits(report.table)
    buffer = io.BytesIO()
    with Workbook(buffer, {"in_memory": True}) as workbook:
        workbook.set_properties({"created": datetime(2000, 1, 1)})  # equal plans, equal files
        rows = row_columns(report, _typed_cells(report))
        if rows[0].height > _MOST_ROWS:
            raise InputError(
                f"a sheet holds {_MOST_ROWS:,} rows, and the plan has more; write a CSV"
            )
        sources = report.shares.rows
        _Sheet(workbook, "rows").fill(rows, lambda line: report.table.locate(int(sources[line])))
        _Sheet(workbook, "groups").fill(group_columns(report), "group {}".format)
        if sites := tables.site_columns(report):
            _Sheet(workbook, "sites").fill(sites, "site {}".format)
        if departures := tables.departure_columns(report):
            _Sheet(workbook, "departures").fill(departures, "sheet departures, line {}".format)
        if patterns := pattern_columns(report):
            _Sheet(workbook, "patterns").fill(patterns, "pattern {}".format)
        for title, columns in cutting.sheets(report).items() if report.cutting_plans else ():
            _Sheet(workbook, title).fill(columns, partial("sheet {}, line {}".format, title))
    return buffer.getvalue()


def _typed_cells(report: Report) -> list[Sequence[Any]]:
    """Put the numbers and dates that were read in place of their text, so that sums work."""
    columns = list(report.table.columns)
    is_planned = np.zeros(len(report.table), dtype=bool)
    for part in report.solved:
        is_planned[part.rows] = True
    for column, values in report.values.items():
        rows = zip(values.tolist(), columns[column], is_planned.tolist(), strict=True)
        columns[column] = [value if planned else cell for value, cell, planned in rows]
    return columns


def _fits_a_cell(time: date) -> bool:
    """Whether a sheet's dates, which have no zone and end at milliseconds, can hold it."""
    is_finer = getattr(time, "microsecond", 0) % 1000
    return time.year >= _FIRST_YEAR and not getattr(time, "tzinfo", None) and not is_finer


class _InFull(float):
    """XlsxWriter formats a number to 16 digits, and some floats need 17 to be read back."""

    def __format__(self, specification: str) -> str:
        return repr(float(self)).removesuffix(".0").upper()


class _Sheet:
    def __init__(self, workbook: Workbook, title: str) -> None:
        self._sheet = workbook.add_worksheet(title)
        self._bold = workbook.add_format({"bold": True})
        self._date = workbook.add_format({"num_format": "yyyy-mm-dd"})
        self._datetime = workbook.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"})

    def fill(self, columns: Sequence[Column], locate: Callable[[int], str]) -> None:
        self._sheet.set_row(0, None, self._bold)
        self._sheet.freeze_panes(1, 0)
        for column, entry in enumerate(columns):
            heading, cells = entry.heading, entry.cells()
            longest = max(len(str(cell)) for cell in (heading, *cells[:_ROWS_MEASURED]))
            self._sheet.set_column(column, column, min(longest + 3, _WIDEST_COLUMN))
            for row, cell in enumerate((heading, *cells)):
                if not isinstance(cell, _PLAIN_CELLS):
                    cell = str(cell)
                if isinstance(cell, str) and len(cell) > _LONGEST_TEXT:
                    raise InputError(
                        f"{locate(row - 1) if row else 'the header'}, column {quote(heading)}: "
                        f"{quote(cell)} is too long for a workbook's cell, which holds "
                        f"{_LONGEST_TEXT:,} characters; write a CSV"
                    )
                self._write(row, column, cell)
        self._sheet.autofilter(0, 0, columns[0].height, len(columns) - 1)

    def _write(self, row: int, column: int, cell: object) -> None:
        if isinstance(cell, np.datetime64):
            cell = cell.astype("M8[us]")
        if isinstance(cell, np.generic):
            cell = cell.item()
        match cell:
            case None | "":
                pass
            case bool():
                self._sheet.write_boolean(row, column, cell)
            case float() if not math.isfinite(cell):
                pass
            case float():
                self._sheet.write_number(row, column, _InFull(cell))
            case int() if abs(cell) < 10**_EXACT_DIGITS:
                self._sheet.write_number(row, column, cell)
            case date() if _fits_a_cell(cell):
                style = self._datetime if isinstance(cell, datetime) else self._date
                self._sheet.write_datetime(row, column, cell, style)
            case date():
                self._write_text(row, column, clock_text(cell) or iso_text(cell))
            case _:
                self._write_text(row, column, str(cell))

    def _write_text(self, row: int, column: int, text: str) -> None:
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would copy such a string into the file as XML.
            self._sheet.write_rich_string(row, column, text[0], text[1], text[2:])
        else:
            self._sheet.write_string(row, column, text)
