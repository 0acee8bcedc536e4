"""Spreadsheets: xlsx, and the other formats that calamine knows."""

import io
import re
import zipfile
import zlib
from collections import Counter
from collections.abc import Sequence
from datetime import date, datetime, time

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from capcover._reading.header import ROWS_SEARCHED, Roles
from capcover._reading.limits import check_bytes, check_shape
from capcover._reading.options import setting
from capcover._reading.table import Cells, Table, as_text, name_columns
from capcover.errors import InputError

_CELL_ADDRESS = re.compile(rb"""\br=["']([A-Z]{1,7})(\d{1,10})["']""")
_CHUNK_BYTES = 2**22


def read_workbook(data: bytes, name: str, roles: Roles, sheet: str | None) -> Table:
    try:
        if zipfile.is_zipfile(io.BytesIO(data)):
            _check_unpacked_size(data, name)
        with CalamineWorkbook.from_filelike(io.BytesIO(data)) as workbook:
            sheets = {
                title: workbook.get_sheet_by_name(title).to_python(skip_empty_area=False)
                for title in _candidates(workbook, name, sheet)
            }
    except InputError:
        raise
    except (
        CalamineError,
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        OSError,
        RuntimeError,
        ValueError,
    ) as error:
        raise InputError(f"{name} is not a readable workbook: {error}") from None

    ranks = {
        title: [roles.rank_as_header(row) for row in rows[:ROWS_SEARCHED]]
        for title, rows in sheets.items()
        if rows
    }
    if not ranks:
        raise InputError(f"{name} is empty: it needs at least a header")
    title = _best_sheet(name, {title: max(ranked)[0] for title, ranked in ranks.items()})
    header_row = ranks[title].index(max(ranks[title]))
    return _tabulate(f"{name}, sheet {title!r}", sheets[title], header_row)


def _check_unpacked_size(data: bytes, name: str) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_bytes(f"{name}, unpacked,", sum(part.file_size for part in archive.infolist()))
        for part in archive.infolist():
            if "worksheets/" in part.filename:
                height, width = _extent(archive, part)
                check_shape(name, height, height * width)


def _extent(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> tuple[int, int]:
    """Calamine allocates a sheet's whole rectangle, so one far-off cell can take all memory."""
    height = width = 0
    tail = b""
    with archive.open(part) as stream:
        while chunk := stream.read(_CHUNK_BYTES):
            if addresses := _CELL_ADDRESS.findall(tail + chunk):
                letters, digits = map(set, zip(*addresses, strict=True))
                height = max(height, *map(int, digits))
                width = max(width, *map(_column_number, letters))
            tail = chunk[-32:]
    return height, width


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(letters[::-1]))


def _candidates(workbook: CalamineWorkbook, name: str, sheet: str | None) -> list[str]:
    sheets = [entry for entry in workbook.sheets_metadata if entry.typ == SheetTypeEnum.WorkSheet]
    if sheet is None:
        return [entry.name for entry in sheets if entry.visible == SheetVisibleEnum.Visible]
    titles = [entry.name for entry in sheets]
    named = [title for title in titles if title.strip().casefold() == sheet.strip().casefold()]
    if named:
        return named[:1]
    if sheet.isdecimal() and 1 <= int(sheet) <= len(titles):
        return [titles[int(sheet) - 1]]
    raise InputError(f"{name} has no sheet {sheet!r}. It has {', '.join(map(repr, titles))}")


def _best_sheet(name: str, known_columns: dict[str, int]) -> str:
    most = max(known_columns.values())
    best = [title for title, known in known_columns.items() if known == most]
    if len(best) > 1:
        raise InputError(
            f"{name}: the table could be on any of the sheets {', '.join(map(repr, best))}. "
            f"Choose one, for instance {setting('sheet', best[0])}"
        )
    return best[0]


def _tabulate(name: str, rows: Sequence[Cells], header_row: int) -> Table:
    kept = [row for row in range(header_row, len(rows)) if any(map(as_text, rows[row]))]
    columns = [
        column
        for column in zip(*(rows[row] for row in kept), strict=True)
        if any(map(as_text, column))
    ]
    return Table(
        name=name,
        header=name_columns([column[0] for column in columns]),
        columns=[_restore_midnights(column[1:]) for column in columns],
        lines=[row + 1 for row in kept[1:]],
        line_word="row",
    )


def _restore_midnights(cells: Cells) -> Cells:
    """Calamine gives midnight as a date, which as a deadline would grant a whole day more."""
    kinds = Counter(map(type, cells))
    if not kinds[date] or kinds[date] > kinds[datetime]:
        return cells
    return [datetime.combine(cell, time()) if type(cell) is date else cell for cell in cells]
