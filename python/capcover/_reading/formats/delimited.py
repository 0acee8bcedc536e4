"""CSV and its relatives, down to lists that were printed with ruled lines."""

import re
from array import array
from collections.abc import Sequence
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from capcover import _core
from capcover._reading.cells.column import take
from capcover._reading.cells.decimal_mark import prevailing_mark
from capcover._reading.cells.text_column import TextColumn
from capcover._reading.columns.header import ROWS_SEARCHED, Roles
from capcover._reading.formats import limits, lined_up, outline
from capcover._reading.formats.outline import Line
from capcover._reading.table import PassedOver, Table, name_columns
from capcover._support.text import counted, quote
from capcover.errors import InputError

_DELIMITERS = ",;\t|│"
_SAMPLE_CHARACTERS = 1_000_000
_SPLIT_THOUSANDS = r"(?:^|,) *-?[1-9]\d{0,2},\d{3}(?:\.\d+)? *(?:,|$)"
_LINE_END = r"\r\n?|\n"
_DECLARED = r'(?i)"?sep=([^"\r\n])"?[\r\n]'
_RULE_SIGN = "[-=_+|:─═━│║┼┬┴├┤┌┐└┘`]"


class _Top(NamedTuple):
    """One way to split the first lines, and the header that it gives."""

    header: outline.Header
    lines: list[Line]
    delimiter: str
    cuts: Sequence[int] = ()


def read_delimited(written: str, name: str, roles: Roles, delimiter: str | None) -> Table:
    text = _trimmed(written)
    if not text or text.isspace():
        raise InputError(f"{name} is empty: it needs at least a header")
    declared = re.match(_DECLARED, text)
    top = _best_top(text[:_SAMPLE_CHARACTERS], delimiter or (declared and declared[1]), roles, name)
    if top.cuts:
        text = lined_up.cut(text, top.cuts)
    rows = _Rows(name, text, top)
    passed_over = rows.set_apart(written, roles, is_declared=bool(declared))
    rows.check_lengths()
    rows.check_spans()
    names, columns = name_columns(rows.header.cells), list(rows.columns.values())
    return Table(
        name=name,
        header=[names[place] for place in rows.columns],
        columns=columns,
        lines=rows.lines,
        header_line=rows.header.number,
        delimiter="\t" if top.cuts else top.delimiter,
        decimal=prevailing_mark(columns, top.delimiter),
        has_decimal_points=top.delimiter == ",",
        faults=rows.faults,
        no_items={len(rows.lines) - 1: "a count of rows"} if _ends_with_count(columns) else {},
        passed_over=sorted(passed_over, key=lambda entry: entry.lines[0]),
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


def _best_top(sample: str, delimiter: str | None, roles: Roles, name: str) -> _Top:
    """Choose the delimiter that makes the best header, or the spaces that make a better one."""

    def split(text: str, sign: str, cuts: Sequence[int] = ()) -> list[_Top]:
        lines = _first_lines(lined_up.cut(text, cuts) if cuts else text, sign)
        return [_Top(outline.find_header(lines, roles), lines, sign, cuts)] if lines else []

    if delimiter is not None:
        tops = split(sample, delimiter)
    elif cuts := lined_up.cuts_of_ruled_line(sample):
        tops = split(sample, lined_up.CUT, cuts)
    else:
        signs = [sign for sign in _DELIMITERS if sign == "," or sign in sample]
        tops = [top for sign in signs for top in split(sample, sign)]
        # Spaces are only the padding of a header that a delimiter parts into known names.
        if not any(top.header.rank[0] > 2 for top in tops):
            for cuts in lined_up.cuts_of_gutters(sample):
                spaced = split(sample[: lined_up.SAMPLE_CHARACTERS], lined_up.CUT, cuts)
                tops += [top for top in spaced if not _is_delimited(top, signs)]
    if not tops:
        raise InputError(f"{name} does not begin like a table")
    return max(tops, key=lambda top: top.header.rank)


def _is_delimited(top: _Top, signs: Sequence[str]) -> bool:
    """Whether the header and the rows below it all have some delimiter."""
    lines = top.lines[top.header.place :]
    return any(all(sign in "".join(line.texts) for line in lines) for sign in signs)


def _first_lines(sample: str, delimiter: str) -> list[Line]:
    rows = _core.first_rows(sample, delimiter, ROWS_SEARCHED)
    try:
        # Below a header of our own, each of the file's rows is told with its lines.
        split = _core.split_table(f"header\n{sample}", delimiter, 0, len(rows), limits.MAX_CELLS)
    except ValueError:  # an open quote, which is refused if this is the delimiter
        return [Line(number, cells) for number, cells in enumerate(rows, 1)]
    numbers = split["lines"].tolist()
    lasts = {row: last - 1 for row, last in split["spanning"]}
    return [
        Line(number - 1, cells, lasts.get(row))
        for row, (number, cells) in enumerate(zip(numbers, rows, strict=False))
    ]


def _line_of(text: str, number: int) -> str:
    ends = re.finditer(_LINE_END, text)
    start = 0 if number == 1 else next(islice(ends, number - 2, None)).end()
    end = next(ends, None)
    return text[start : end.start() if end else None].strip()


def _ends_with_count(columns: Sequence[TextColumn]) -> bool:
    """Whether the last row is a database's "(12 rows)" or "12 rows selected"."""
    last = "".join(cells[-1] for cells in columns if len(cells)).strip()
    count = " row" in last and re.fullmatch(r"\(?(\d+) rows?(?: \w+)?[.)]", last)
    return bool(count and int(count[1]) == len(columns[0]) - 1)


class _Rows:
    """The rows below the header, with those whose cells may have slipped or been swallowed."""

    def __init__(self, name: str, text: str, top: _Top) -> None:
        self._name, self._top, self._delimiter = name, top, top.delimiter
        most_cells = min(limits.MAX_CELLS, limits.most_cells(len(text)))
        try:
            split: dict[str, Any] = _core.split_table(
                text, top.delimiter, top.header.place, limits.MAX_ROWS, most_cells
            )
        except ValueError as error:
            raise InputError(
                f"{name}, line {error}: a quote is never closed. A cell that begins with a quote "
                "must end with one, and have any other doubled"
            ) from None
        filled = {place: cells for place, cells in enumerate(split["columns"]) if cells is not None}
        height = len(split["lines"])
        limits.check_shape(name, height, height * len(filled))
        limits.check_density(name, height * len(filled), len(text))

        self.header = top.lines[top.header.place]
        self.columns = {place: TextColumn(cells) for place, cells in filled.items()}
        self.lines = array("I", split["lines"].tobytes())
        self._lengths, self._repeated = split["lengths"], split["repeated_headers"]
        self._surplus: dict[int, str] = dict(split["surplus"])
        self._spanning: dict[int, int] = dict(split["spanning"])
        self.faults: dict[int, str] = {}
        self.notes: list[str] = []
        self.warnings: list[str] = []

    def set_apart(self, text: str, roles: Roles, *, is_declared: bool) -> list[PassedOver]:
        """Account for each line of the text that is no row of this table, and drop such rows."""

        def written(line: Line) -> str:
            return _line_of(text, line.number)

        first = int(is_declared and self._top.header.place > 0)
        lines, place = self._top.lines[first:], self._top.header.place - first
        found = [PassedOver([1], "a line that names the delimiter", _line_of(text, 1))] * first
        found += outline.above_header(lines, place, roles, written)
        if repeated := self._repeated:
            found.append(PassedOver(repeated, outline.REPEATED_HEADER, _line_of(text, repeated[0])))
        found += self._ruled(text)

        columns = list(self.columns.values())
        header = Line(self.header.number, [self.header.cells[place] for place in self.columns])
        body = outline.Body(header, columns, self.lines, self._line_at, roles)
        short_rows = np.flatnonzero(self._lengths < self.header.width)
        body.survey({line.first for line in lines[:place]}, short_rows)
        found += body.passed_over(written)
        if (kept := body.kept) is not None:
            self._keep(kept)
        return found

    def _line_at(self, row: int) -> Line:
        cells = [column[row] for column in self.columns.values()]
        beyond = [self._surplus[row]] if row in self._surplus else []
        return Line(self.lines[row], cells + beyond, self._spanning.get(row))

    def _ruled(self, text: str) -> list[PassedOver]:
        """Find the lines that hold something, but in which the parser saw no row."""
        top = self._top.lines[: self._top.header.place + 1]
        spans = [(line.number, line.last) for line in top]
        spans += [(self.lines[row], last) for row, last in self._spanning.items()]
        spans += [
            (first, first + self.header.last - self.header.number) for first in self._repeated
        ]
        taken = [number for first, last in spans for number in range(first, last + 1)]
        last = max(*taken, *self.lines[-1:], 0)
        has_gaps = len(taken) + len(self.lines) - len(self._spanning) < last
        ending = re.split(_LINE_END, text[-10_000:].rstrip())[-1]
        if not has_gaps and any(map(str.isalnum, ending)):
            return []
        rule = rf'(?:[^\S\r\n]|["{re.escape(self._delimiter)}])*+{_RULE_SIGN}'
        if not (re.match(rule, text) or re.search(rf"[\r\n]{rule}", text)):
            return []
        lines = re.split(_LINE_END, text)
        is_free = np.ones(len(lines) + 1, np.bool_)
        is_free[[0, *taken]] = is_free[self.lines] = False
        blank = str.maketrans("", "", f'{self._delimiter}"\0\x1a')
        free = np.flatnonzero(is_free).tolist()
        ruled = [number for number in free if lines[number - 1].translate(blank).strip()]
        return [PassedOver(ruled, "a ruled line", lines[ruled[0] - 1].strip())] if ruled else []

    def _keep(self, rows: list[int]) -> None:
        columns = {place: take(cells, rows) for place, cells in self.columns.items()}
        self.columns = {
            place: TextColumn(list(map(str, cells)))
            for place, cells in columns.items()
            if place in self.header.filled or any(cells)
        }
        self.lines, self._lengths = array("I", (self.lines[r] for r in rows)), self._lengths[rows]
        self._surplus = {n: self._surplus[r] for n, r in enumerate(rows) if r in self._surplus}
        self._spanning = {n: self._spanning[r] for n, r in enumerate(rows) if r in self._spanning}

    def check_lengths(self) -> None:
        """Rows may all end in a separator. One that is longer than the rest has one too many."""
        for row, cell in self._surplus.items():
            self.faults[row] = f"a cell beyond the last column, {quote(cell)}: is a quote missing?"
        width, named, lengths = len(self.header.cells), self.header.width, self._lengths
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
        spanning, width = list(self._spanning.items()), len(self.header.cells)
        suspect = [
            (row, last)
            for row, last in spanning
            if self._lengths[row] < len(self.columns)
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
