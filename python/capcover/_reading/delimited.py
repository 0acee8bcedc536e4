"""CSV and its relatives."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from capcover._reading.header import ROWS_SEARCHED, Roles
from capcover._reading.limits import check_cells
from capcover._reading.table import Table, name_columns
from capcover.errors import InputError

_DELIMITERS = ",;\t|"
_EXCEL_DELIMITER_LINE = re.compile(r'"?sep=([^"\r\n])"?[\r\n]', re.IGNORECASE)
_SAMPLE_CHARACTERS = 1_000_000
_ROWS_BETWEEN_CHECKS = 1000


def read_delimited(
    text: str, name: str, roles: Roles, delimiter: str | None, notes: list[str]
) -> Table:
    # A closing code fence comes with text copied from a chat, and Ctrl-Z with old DOS exports.
    text = text.rstrip().removesuffix("```").removesuffix("\x1a").replace("\0", "")
    if not text:
        raise InputError(f"{name} is empty: it needs at least a header")
    if delimiter is None and (declared := _EXCEL_DELIMITER_LINE.match(text)):
        delimiter = declared[1]
    delimiter, rows_above = _find_header(text[:_SAMPLE_CHARACTERS], delimiter or _DELIMITERS, roles)

    rows = _split(text, name, delimiter)
    _, header = next(islice(rows, rows_above, None))
    width = len(header)
    cells: list[str] = []
    lines: list[int] = []
    surplus = {}
    for line, row in rows:
        if not (row and row[0].strip()) and not "".join(row).strip():
            continue
        if len(row) != width:
            if "".join(row[width:]).strip():
                surplus[len(lines)] = row[width:]
            row = (row + [""] * width)[:width]
        cells += row
        lines.append(line)
        if len(lines) % _ROWS_BETWEEN_CHECKS == 0:
            check_cells(name, len(cells))

    columns = [cells[column::width] for column in range(width)]
    while columns and not header[-1].strip() and not "".join(columns[-1]).strip():
        del header[-1], columns[-1]
    return Table(
        name=name,
        header=name_columns(header),
        columns=columns,
        lines=lines,
        delimiter=delimiter,
        surplus=dict(surplus),
        notes=notes,
    )


def _find_header(sample: str, delimiters: str, roles: Roles) -> tuple[str, int]:
    """Return the delimiter and row number that give the most convincing header."""
    ranks = {(delimiters[0], 0): (0, 0)}
    for delimiter in delimiters:
        rows = csv.reader(
            io.StringIO(sample, newline=""), delimiter=delimiter, skipinitialspace=True
        )
        try:
            for number, row in enumerate(islice(rows, ROWS_SEARCHED)):
                ranks[delimiter, number] = roles.rank_as_header(row)
        except csv.Error:
            continue  # If this is the right delimiter, the full reading reports the fault.
    return max(ranks, key=ranks.__getitem__)


def _split(text: str, name: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Yield each row with the line on which it starts."""
    source = io.StringIO(text, newline="").readlines()
    # Lenient parsing would let one stray quote swallow the rows below it.
    rows = csv.reader(source, delimiter=delimiter, skipinitialspace=True, strict=True)
    line = 1
    while True:
        try:
            for row in rows:
                yield line, row
                line = rows.line_num + 1
            return
        except csv.Error as error:
            faulty = source[line - 1]
            if rows.line_num != line or faulty.count('"') % 2 or "limit" in str(error):
                raise InputError(
                    f"{name}, line {line}: a quote is never closed, or a cell is too long ({error})"
                ) from None
            # Text after a closing quote, all on one line, is harmless.
            yield line, next(csv.reader([faulty], delimiter=delimiter, skipinitialspace=True))
            line += 1
