"""CSV and its relatives."""

import csv
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from io import StringIO
from itertools import islice

from capcover import _core
from capcover._reading.cells import joined_text
from capcover._reading.header import ROWS_SEARCHED, Roles
from capcover._reading.limits import check_shape
from capcover._reading.table import Cells, Table, name_columns
from capcover._reading.text_column import TextColumn
from capcover.errors import InputError

_DELIMITERS = ",;\t|"
_EXCEL_DELIMITER_LINE = re.compile(r'"?sep=([^"\r\n])"?[\r\n]', re.IGNORECASE)
_SAMPLE_CHARACTERS = 1_000_000


def read_delimited(
    text: str, name: str, roles: Roles, delimiter: str | None, notes: list[str]
) -> Table:
    # A closing code fence comes with text copied from a chat, and Ctrl-Z with old DOS exports.
    text = text.rstrip(" \r\n\x1a").removesuffix("```").replace("\0", "")
    if not text.strip():
        raise InputError(f"{name} is empty: it needs at least a header")
    if delimiter is None and (declared := _EXCEL_DELIMITER_LINE.match(text)):
        delimiter = declared[1]
    sample = StringIO(text[:_SAMPLE_CHARACTERS], newline="").readlines()
    delimiter, header, lines_above = _find_header(sample, delimiter or _DELIMITERS, roles, name)
    head = "".join(sample[:lines_above])
    list(_rows(head, name, delimiter, 0))  # refuses a quote that the header leaves open
    body = text[len(head) :]
    height = max(body.count("\n"), body.count("\r") if "\r" in body else 0)
    check_shape(name, height, max(len(header) * height, body.count(delimiter)))

    columns: list[Cells]
    lines: Sequence[int]
    surplus: dict[int, Sequence[str]] = {}
    if regular := _core.split_regular(body, delimiter, len(header), lines_above + 1):
        columns, lines = [TextColumn(cells) for cells in regular[0]], regular[1]
    else:
        columns, lines, surplus = _tabulate(_rows(body, name, delimiter, lines_above), len(header))
    while columns and not header[-1].strip() and not joined_text(columns[-1]).strip():
        del header[-1], columns[-1]
    return Table(
        name=name,
        header=name_columns(header),
        columns=columns,
        lines=lines,
        delimiter=delimiter,
        surplus=surplus,
        notes=notes,
    )


def _find_header(
    sample: list[str], delimiters: str, roles: Roles, name: str
) -> tuple[str, list[str], int]:
    """Give the delimiter that makes the most convincing header, that header, and its last line."""
    candidates: list[tuple[str, list[str], int]] = []
    for delimiter in delimiters:
        rows = csv.reader(sample, delimiter=delimiter, skipinitialspace=True)
        with suppress(csv.Error):  # If this is the right delimiter, `_rows` reports the fault.
            candidates.extend(
                (delimiter, row, rows.line_num) for row in islice(rows, ROWS_SEARCHED)
            )
    if not candidates:
        raise InputError(f"{name} does not begin like a table")
    return max(candidates, key=lambda candidate: roles.rank_as_header(candidate[1]))


def _rows(
    body: str, name: str, delimiter: str, lines_above: int
) -> Iterator[tuple[int, list[str]]]:
    """Yield each row with the line of the file on which it starts."""
    source = StringIO(body, newline="").readlines()
    # Lenient parsing would let one stray quote swallow the rows below it.
    rows = csv.reader(source, delimiter=delimiter, skipinitialspace=True, strict=True)
    done = 0
    while True:
        try:
            for row in rows:
                yield lines_above + done + 1, row
                done = rows.line_num
            return
        except csv.Error as error:
            line, faulty = lines_above + done + 1, source[done]
            if rows.line_num != done + 1 or faulty.count('"') % 2 or "limit" in str(error):
                raise InputError(
                    f"{name}, line {line}: a quote is never closed, or a cell is too long ({error})"
                ) from None
            # Text after a closing quote, all on one line, is harmless.
            yield line, next(csv.reader([faulty], delimiter=delimiter, skipinitialspace=True))
            done += 1


def _tabulate(
    rows: Iterator[tuple[int, list[str]]], width: int
) -> tuple[list[Cells], list[int], dict[int, Sequence[str]]]:
    """Give the columns, each row's line, and the cells beyond the last column."""
    cells: list[str] = []
    lines: list[int] = []
    surplus: dict[int, Sequence[str]] = {}
    for line, row in rows:
        if not (row and row[0].strip()) and not "".join(row).strip():
            continue
        if len(row) != width:
            if "".join(row[width:]).strip():
                surplus[len(lines)] = row[width:]
            row = (row + [""] * width)[:width]
        cells += row
        lines.append(line)
    return [cells[column::width] for column in range(width)], lines, surplus
