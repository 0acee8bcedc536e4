"""From a workbook of any kind to its table: the sheet, the header, and the cells below."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from capcover._reading.columns.header import ROWS_SEARCHED, Roles
from capcover._reading.formats import limits
from capcover._reading.formats.archives import Archive, refusing_damage
from capcover._reading.formats.sheets import Sheet, Tab
from capcover._reading.options import setting
from capcover._reading.table import Table, as_text
from capcover._support.text import counted, quote
from capcover._support.types import Ints
from capcover.errors import InputError


def read_workbook(
    data: bytes, archive: Archive | None, name: str, roles: Roles, sheet: str | None
) -> Table:
    with refusing_damage(name, "workbook"):
        sheets = {
            tab.title: tab.read() for tab in _candidates(_tabs(data, archive, name), name, sheet)
        }
    headers = {title: _header(read, roles) for title, read in sheets.items() if len(read.cells)}
    if not headers:
        raise InputError(f"{name} is empty: it needs at least a header")
    title = best_of(name, "sheets", {title: rank[0] for title, (rank, _) in headers.items()})
    return _tabulate(f"{name}, sheet {title!r}", sheets[title], headers[title][1])


def best_of(name: str, places: str, known_columns: dict[str, int]) -> str:
    """Choose the one place in a file whose table has the most known columns."""
    most = max(known_columns.values())
    best = [title for title, known in known_columns.items() if known == most]
    if len(best) > 1:
        raise InputError(
            f"{name}: the table could be on any of the {places} {', '.join(map(repr, best))}. "
            f"Choose one, for instance {setting('sheet', best[0])}"
        )
    return best[0]


def _tabs(data: bytes, archive: Archive | None, name: str) -> list[Tab]:
    if archive is None:
        from capcover._reading.formats.binary_workbooks import read_xls

        return read_xls(data, name)
    if "xl/workbook.bin" in archive.names:
        from capcover._reading.formats.binary_workbooks import read_xlsb

        return read_xlsb(data, archive, name)
    if "content.xml" in archive.names:
        from capcover._reading.formats.ods import read_tabs

        return read_tabs(archive.read("content.xml"), name)
    from capcover._reading.formats.xlsx import Workbook

    return Workbook(archive, name).tabs


def _candidates(tabs: Sequence[Tab], name: str, sheet: str | None) -> list[Tab]:
    if sheet is None:
        return [tab for tab in tabs if tab.is_visible]
    named = [tab for tab in tabs if tab.title.strip().casefold() == sheet.strip().casefold()]
    if named:
        return named[:1]
    if sheet.isdecimal() and 1 <= int(sheet) <= len(tabs):
        return [tabs[int(sheet) - 1]]
    titles = ", ".join(repr(tab.title) for tab in tabs)
    raise InputError(f"{name} has no sheet {sheet!r}. It has {titles}")


def _header(sheet: Sheet, roles: Roles) -> tuple[tuple[int, ...], int]:
    """Give the rank of the most convincing header, and its row."""
    rows = np.unique(sheet.rows)[:ROWS_SEARCHED].tolist()
    top = np.flatnonzero(sheet.rows <= rows[-1])
    ranks = [roles.rank_as_header(sheet.cells[top[sheet.rows[top] == r]].tolist()) for r in rows]
    return max(ranks), rows[ranks.index(max(ranks))]


def _tabulate(name: str, sheet: Sheet, header_row: int) -> Table:
    """Only the rows and columns that hold something take up room."""
    is_below = sheet.rows >= header_row
    rows, row_of = np.unique(sheet.rows[is_below], return_inverse=True)
    columns, column_of = np.unique(sheet.columns[is_below], return_inverse=True)
    limits.check_shape(name, len(rows) - 1, (len(rows) - 1) * len(columns))
    limits.check_density(name, len(rows) * len(columns), len(row_of))
    grid = np.full((len(columns), len(rows)), "", dtype=object)
    grid[column_of, row_of] = sheet.cells[is_below]
    first_merged = _spread_merged(name, sheet, grid, rows, columns)
    limits.check_text(name, grid.flat)

    header = [as_text(cell) or f"column {place}" for place, cell in enumerate(grid[:, 0], 1)]
    warnings = list(sheet.warnings)
    if len(hidden := np.intersect1d(rows[1:], np.array(sheet.hidden_rows, np.int64))):
        warnings.append(
            f"{name} has {counted(len(hidden), 'hidden row')}, from row {hidden[0]} on, planned "
            "like the others; show them, or leave them out with --where COLUMN=VALUE"
        )
    return Table(
        name=name,
        header=header,
        columns=grid[:, 1:].tolist(),
        lines=rows[1:].tolist(),
        line_word="row",
        doubtful_amounts={
            column: f"{name}, row {row}, column {quote(header[column])} is merged with other "
            "cells, and each was given its value; if that is their total, unmerge and divide it"
            for column, row in first_merged.items()
        },
        warnings=warnings,
    )


def _spread_merged(
    name: str, sheet: Sheet, grid: NDArray[Any], rows: Ints, columns: Ints
) -> dict[int, int]:
    """Give each cell of a merged block its value. Tell, by column, the first row that got one."""
    first_merged: dict[int, int] = {}
    is_above = sheet.rows < rows[0]
    corners = zip(sheet.rows[is_above].tolist(), sheet.columns[is_above].tolist(), strict=True)
    above = dict(zip(corners, sheet.cells[is_above], strict=True))
    spread = 0
    for (top, left), (bottom, right) in sorted(map(tuple, sheet.merged)):
        first, end = np.searchsorted(rows, [top, bottom + 1]).tolist()
        start, stop = np.searchsorted(columns, [left, right + 1]).tolist()
        if first >= end or start >= stop or columns[start] != left:
            continue
        if first == 0:  # a name that is merged down into the header
            grid[start, 0] = above.get((top, left), grid[start, 0])
        elif rows[first] == top:
            spread += (end - first) * (stop - start)
            limits.check_shape(name, 0, spread)
            grid[start:stop, first:end] = grid[start : start + 1, first : first + 1].copy()
            for column in range(start, stop) if end - first > 1 else ():
                first_merged.setdefault(column, top)
    return first_merged
