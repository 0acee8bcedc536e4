"""CSV and its relatives, down to lists that were printed with ruled lines."""

import re
from array import array
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from capcover import _core
from capcover._reading.cells.decimal_mark import prevailing_mark
from capcover._reading.cells.text_column import TextColumn
from capcover._reading.columns.header import ROWS_SEARCHED, Roles
from capcover._reading.formats import limits
from capcover._reading.table import Table, name_columns
from capcover._support.text import counted, quote
from capcover.errors import InputError

_DELIMITERS = ",;\t|│"
_SAMPLE_CHARACTERS = 1_000_000
_SPLIT_THOUSANDS = r"(?:^|,) *-?[1-9]\d{0,2},\d{3}(?:\.\d+)? *(?:,|$)"
_CUT = "\x1f"  # ASCII's unit separator


def read_delimited(text: str, name: str, roles: Roles, delimiter: str | None) -> Table:
    text = _trimmed(text)
    if not text or text.isspace():
        raise InputError(f"{name} is empty: it needs at least a header")
    sample = text[:_SAMPLE_CHARACTERS]
    if delimiter is None and (declared := re.match(r'(?i)"?sep=([^"\r\n])"?[\r\n]', sample)):
        delimiter = declared[1]
    if delimiter is None and (cuts := _cuts_of_ruled_line(sample)):
        text, delimiter = _cut(text, cuts), _CUT
        sample = text[:_SAMPLE_CHARACTERS]
    delimiter, header_row, header = _find_header(sample, delimiter or _DELIMITERS, roles, name)
    most_cells = min(limits.MAX_CELLS, limits.most_cells(len(text)))
    try:
        split = _core.split_table(text, delimiter, header_row, limits.MAX_ROWS, most_cells)
    except ValueError as error:
        raise InputError(
            f"{name}, line {error}: a quote is never closed. A cell that begins with a quote must "
            "end with one, and have any other doubled"
        ) from None
    filled = [place for place, cells in enumerate(split["columns"]) if cells is not None]
    height = len(split["lines"])
    limits.check_shape(name, height, height * len(filled))
    limits.check_density(name, height * len(filled), len(text))

    rows = _Rows(
        name, header, delimiter, split, {c: TextColumn(split["columns"][c]) for c in filled}
    )
    rows.check_lengths()
    rows.check_spans()
    if repeated := split["repeated_headers"]:
        rows.notes.append(f"{name} repeats its header, first on line {repeated[0]}")
    names, columns = name_columns(header), list(rows.columns.values())
    return Table(
        name=name,
        header=[names[place] for place in filled],
        columns=columns,
        lines=rows.lines,
        delimiter="\t" if delimiter == _CUT else delimiter,
        decimal=prevailing_mark(columns, delimiter),
        has_decimal_points=delimiter == ",",
        faults=rows.faults,
        no_items={height - 1: "a count of rows"} if _ends_with_count(columns) else {},
        notes=rows.notes,
        warnings=rows.warnings,
    )


def _trimmed(text: str) -> str:
    """Drop NULs, the closing fence of text from a chat, and the Ctrl-Z of old DOS exports."""
    tail = text[-100:]
    kept = tail.rstrip(" \r\n\x1a").removesuffix("```")
    if tail[len(kept) :].strip():  # spares a large file the copy
        text = text[: len(text) - len(tail)] + kept
    return text.replace("\0", "") if "\0" in text else text


def _cuts_of_ruled_line(sample: str) -> list[int]:
    """Find where the columns of a list begin that has only spaces between them, and dashes."""
    for above, line in pairwise(sample[:10_000].splitlines()[:ROWS_SEARCHED]):
        if re.fullmatch(r" *[-=]{2,}(?: +[-=]{2,})+ *", line) and not set(above) & set("|│\t"):
            return [dashes.start() for dashes in re.finditer(r"[-=]+", line)][1:]
    return []


def _cut(text: str, cuts: Sequence[int]) -> str:
    """Leave whole a line that runs across a cut, so that it is refused and not misread."""
    spans = list(pairwise([0, *cuts, None]))
    return "\n".join(
        _CUT.join(line[start:end].strip() for start, end in spans)
        if all(" " in line[cut - 1 : cut + 1].ljust(2) for cut in cuts)
        else line
        for line in re.split(r"\r\n?|\n", text)
    )


def _find_header(
    sample: str, delimiters: str, roles: Roles, name: str
) -> tuple[str, int, list[str]]:
    """Give the delimiter that makes the best header, and that header's row and cells."""
    present = [delimiter for delimiter in delimiters if delimiter in sample]
    candidates = [
        (delimiter, number, row)
        for delimiter in dict.fromkeys([delimiters[0], *present])
        for number, row in enumerate(_core.first_rows(sample, delimiter, ROWS_SEARCHED))
    ]
    if not candidates:
        raise InputError(f"{name} does not begin like a table")
    return max(candidates, key=lambda candidate: roles.rank_as_header(candidate[2]))


def _ends_with_count(columns: Sequence[TextColumn]) -> bool:
    """Whether the last row is a database's "(12 rows)" or "12 rows selected"."""
    last = "".join(cells[-1] for cells in columns if len(cells)).strip()
    count = " row" in last and re.fullmatch(r"\(?(\d+) rows?(?: \w+)?[.)]", last)
    return bool(count and int(count[1]) == len(columns[0]) - 1)


class _Rows:
    """Finds the rows whose cells may have slipped, and those that a quote may have swallowed."""

    def __init__(
        self,
        name: str,
        header: list[str],
        delimiter: str,
        split: dict[str, Any],
        columns: dict[int, TextColumn],
    ) -> None:
        self._name, self._header, self._delimiter, self._split = name, header, delimiter, split
        self.columns = columns
        self.lines = array("I", split["lines"].tobytes())
        self.faults: dict[int, str] = {}
        self.notes: list[str] = []
        self.warnings: list[str] = []

    def check_lengths(self) -> None:
        """Rows may all end in a separator. One that is longer than the rest has one too many."""
        for row, cell in self._split["surplus"]:
            self.faults[row] = f"a cell beyond the last column, {quote(cell)}: is a quote missing?"
        width, lengths = len(self._header), self._split["lengths"]
        named = max(
            (place for place, name in enumerate(self._header, 1) if name.strip()), default=0
        )
        whole = lengths[lengths >= named]
        usual = int(whole.min(initial=width if named < width else lengths.max(initial=0)))
        unnamed = [cells for place, cells in self.columns.items() if place >= named]
        doubtful = []
        for row in np.flatnonzero(lengths > usual).tolist():
            is_long = lengths[row] > width or any(cells[row].strip() for cells in unnamed)
            if row in self.faults or not is_long:
                continue
            text = ",".join(cells[row] for cells in self.columns.values())
            if self._delimiter == "," and re.search(_SPLIT_THOUSANDS, text):
                self.faults[row] = (
                    f"{lengths[row]} cells where {usual} are usual: is a quote missing around a "
                    "number with a comma?"
                )
            else:
                doubtful.append(row)
        if doubtful:
            self.warnings.append(
                f"{self._name}, line {self.lines[doubtful[0]]} has more cells than is usual "
                f"({counted(len(doubtful), 'row')} in all); if one holds a "
                f"{quote(self._delimiter)}, put quotes around it, or else delete the last one"
            )

    def check_spans(self) -> None:
        """Tell of every cell that spans lines, and warn if those lines look like rows."""
        spanning, width = self._split["spanning"], len(self._header)
        suspect = [
            (row, last)
            for row, last in spanning
            if self._split["lengths"][row] < len(self.columns)
            or any(
                cell.count(self._delimiter) >= min(len(self.columns), width) - 1
                for cells in self.columns.values()
                if "\n" in (cell := cells[row]) or "\r" in cell
            )
        ]
        for row, last in (suspect or spanning)[:1]:
            fact = f"{self._name}: a cell in quotes spans lines {self.lines[row]} to {last}"
            if len(suspect or spanning) > 1:
                fact += f" ({counted(len(suspect or spanning), 'row')} in all have one)"
            if suspect:
                advice = "if they are rows of their own, delete the quote that opens it"
                self.warnings.append(f"{fact}, so they were read as one row; {advice}")
            else:
                self.notes.append(fact)
