"""From a workbook of any kind to its table: the sheet, the header, and the cells below."""

from collections.abc import Sequence

import numpy as np

from capcover._reading.columns.header import ROWS_SEARCHED, Roles
from capcover._reading.formats import limits, merged, outline
from capcover._reading.formats.archives import Archive, refusing_damage
from capcover._reading.formats.outline import Line
from capcover._reading.formats.several_tables import choose_place
from capcover._reading.formats.sheets import Sheet, Tab
from capcover._reading.table import Origin, PassedOver, Table, name_columns
from capcover._support.text import counted, quote
from capcover.errors import InputError

_SAVED = ["rows", "groups"]
"""The first sheets of a workbook that we wrote."""


def read_workbook(
    data: bytes,
    archive: Archive | None,
    name: str,
    roles: Roles,
    sheet: str | None,
    taken: str | None,
) -> Table:
    """Read the `sheet`, or else the best one, which is not that `taken` by the items if need be."""
    with refusing_damage(name, "workbook"):
        tabs = _candidates(_tabs(data, archive, name), name, sheet)
        if [tab.title for tab in tabs[:2]] == _SAVED and "id" in roles.known:
            tabs = tabs[:1]
        elif [tab.title for tab in tabs[:2]] == _SAVED and "type_length" in roles.known:
            tabs = [tab for tab in tabs if tab.title == "stock"] or tabs
        sheets = {tab.title: tab.read() for tab in tabs}
    tops = {title: _first_lines(read) for title, read in sheets.items() if len(read.cells)}
    if not tops:
        raise InputError(f"{name} is empty: it needs at least a header")
    headers = {title: outline.find_header(lines, roles) for title, lines in tops.items()}
    ranks = {title: header.rank[0] for title, header in headers.items()}
    title, doubts = choose_place(name, "on any of the sheets", ranks, roles, taken)
    read = sheets[title]._replace(warnings=[*sheets[title].warnings, *doubts])
    return _tabulate(Origin(name, title), read, tops[title], headers[title].place, roles)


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


def _first_lines(sheet: Sheet) -> list[Line]:
    rows = np.unique(sheet.rows)[:ROWS_SEARCHED]
    is_top = sheet.rows <= rows[-1]
    columns, column_of = np.unique(sheet.columns[is_top], return_inverse=True)
    grid = np.full((len(rows), len(columns)), "", dtype=object)
    grid[np.searchsorted(rows, sheet.rows[is_top]), column_of] = sheet.cells[is_top]
    return list(map(Line, rows.tolist(), grid.tolist()))


def _written(line: Line) -> str:
    return ", ".join(filter(None, line.texts))


def _tabulate(origin: Origin, sheet: Sheet, top: Sequence[Line], place: int, roles: Roles) -> Table:
    """Only the rows and columns that hold something take up room."""
    name = f"{origin.path}, sheet {origin.sheet!r}"
    is_below = sheet.rows >= top[place].number
    rows, row_of = np.unique(sheet.rows[is_below], return_inverse=True)
    columns, column_of = np.unique(sheet.columns[is_below], return_inverse=True)
    limits.check_shape(name, len(rows) - 1, (len(rows) - 1) * len(columns))
    limits.check_density(name, len(rows) * len(columns), len(row_of))
    grid = np.full((len(columns), len(rows)), "", dtype=object)
    grid[column_of, row_of] = sheet.cells[is_below]

    def line_at(row: int) -> Line:
        return Line(int(rows[row]), grid[:, row].tolist())

    body = outline.Body(
        line_at(0), list(grid[:, 1:]), rows[1:].tolist(), lambda row: line_at(row + 1), roles
    )
    body.survey({line.first for line in top[:place]})
    passed_over = outline.above_header(top, place, roles, _written) + body.passed_over(_written)
    if (kept := body.kept) is not None:
        chosen = [0, *(row + 1 for row in kept)]
        is_filled = (grid[:, chosen] != "").any(axis=1)
        grid, rows, columns = grid[is_filled][:, chosen], rows[chosen], columns[is_filled]

    is_from_above = merged.spread(name, sheet, grid, rows, columns)
    limits.check_text(name, grid.flat)
    if continued := merged.continued_rows(grid, is_from_above, roles):
        reason, text = "merged with the row above", _written(line_at(continued[0]))
        passed_over.append(PassedOver(rows[continued].tolist(), reason, text))
        grid, is_from_above = (np.delete(cells, continued, 1) for cells in (grid, is_from_above))
        rows = np.delete(rows, continued)

    header, warnings = name_columns(grid[:, 0].tolist()), list(sheet.warnings)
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
        header_line=int(rows[0]),
        line_word="row",
        origin=origin,
        day_zero=sheet.day_zero,
        passed_over=sorted(passed_over, key=lambda entry: entry.lines[0]),
        doubtful_amounts={
            column: f"{name}, row {rows[is_shared.argmax() - 1]}, column {quote(header[column])} "
            "is merged with other cells, and each was given its value; if that is their total, "
            "unmerge and divide it"
            for column, is_shared in enumerate(is_from_above)
            if is_shared.any()
        },
        warnings=warnings,
    )
