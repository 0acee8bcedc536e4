"""Where a table lies among the lines of a file or a sheet, and what the other lines are.

Names only rank the rows that could be a header. Whether a row could be is told by its cells:
one that goes on with the table above it is data, whatever words it holds.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from capcover._reading.columns.evidence import Evidence, is_count_of, is_value
from capcover._reading.columns.header import Roles
from capcover._reading.table import Cells, PassedOver, as_text
from capcover._support.types import Ints

COMMENT, REPEATED_HEADER = "a comment", "the header again"
_TITLE = "a title above the header"
_ONE_NAME = 2
"""The first part of the rank of a header with one known name."""
_COMMENT_SIGNS = ("# ", "##", "//")
_ROWS_INSPECTED = 20_000
"""In a longer table only gaps and short rows are looked at. Other strays are faulty rows there."""
_MOST_ODD_ROWS = 1000
"""More gaps or short rows than this are the file's habit, and tell nothing."""


class Line:
    """A row that holds something, with its cells in their columns."""

    def __init__(self, number: int, cells: Cells, last: int | None = None) -> None:
        self.number, self.cells = number, cells
        self.last = last or number
        """A cell in quotes may span lines."""
        self.texts = list(map(as_text, cells))
        self.filled = {place for place, text in enumerate(self.texts) if text}
        self.width = max(self.filled, default=-1) + 1

    @cached_property
    def values(self) -> set[int]:
        """The places of its numbers and times."""
        return {p for p in self.filled if is_value(self.cells[p]) or is_count_of(self.texts[p])}

    @property
    def first(self) -> str:
        return self.texts[min(self.filled)] if self.filled else ""

    @property
    def is_comment(self) -> bool:
        return f"{self.first} ".startswith(_COMMENT_SIGNS)

    def follows_gap(self, before: "Line") -> bool:
        return self.number > before.last + 1

    def labels(self, below: "Line | None") -> set[int]:
        """Give the places where it has words above the values of another."""
        return set() if below is None else (self.filled - self.values) & below.values


class Header(NamedTuple):
    rank: tuple[int, ...]
    place: int
    """Among the lines."""


def find_header(lines: Sequence[Line], roles: Roles) -> Header:
    """Choose the best named of the lines that begin something. Of two like tables, the upper."""
    starts = [Header(roles.rank_as_header(lines[p].cells), p) for p in _starts(lines, roles)]
    ends = [*(start.place for start in starts[1:]), len(lines)]
    blocks = {start: lines[start.place : end] for start, end in zip(starts, ends, strict=True)}
    tables = [start for start in starts if len(starts) > 1 and _is_table(blocks[start], roles)]

    def is_title(start: Header) -> bool:
        """One word such as "Order" does not outrank a wider table whose names are unknown."""
        line = lines[start.place]
        below = (lines[table.place] for table in tables if table.place > start.place)
        is_weak = start.rank[0] <= _ONE_NAME and not any(map(roles.names_values, line.texts))
        return is_weak and start not in tables and any(t.width > line.width for t in below)

    best = max(starts, key=lambda start: (not is_title(start), start.rank))
    alike = (table for table in tables if table.rank[0] == best.rank[0] > 0)
    return min([best, *alike], key=lambda start: start.place)


def above_header(
    lines: Sequence[Line], place: int, roles: Roles, written: Callable[[Line], str]
) -> list[PassedOver]:
    """Account for the lines above the header, which is at this place."""
    header, rows = lines[place], lines[place + 1 :]
    reasons: dict[Line, tuple[str, bool]] = {}
    for start, end in pairwise([*_starts(lines[: place + 1], roles), place]):
        block = [line for line in lines[start:end] if not line.is_comment]
        if _is_table(block, roles):
            reasons |= dict.fromkeys(block, ("another table, above the header", True))
    is_list = header.width == 1 and place > 2 and not any(row.values for row in rows)
    for line in lines[:place]:
        if line.is_comment:
            reasons[line] = COMMENT, False
        elif _fits(line, header, rows) or (is_list and not header.follows_gap(lines[place - 1])):
            reasons.setdefault(line, ("a row above the header", True))
        else:
            is_title = len(line.filled) == 1
            reasons.setdefault(line, (_TITLE if is_title else "details above the header", False))
    return _gathered(((line, *reasons[line]) for line in lines[:place]), written)


class Body:
    """The rows below a header, among which there may be comments and further tables."""

    def __init__(
        self,
        header: Line,
        columns: Sequence[Cells],
        numbers: Sequence[int],
        line_at: Callable[[int], Line],
        roles: Roles,
    ) -> None:
        self._header, self._columns, self._numbers = header, columns, numbers
        self._line_at, self._roles = line_at, roles
        self.end = len(numbers)
        """The row at which another table begins."""
        self.strays: dict[int, str] = {}
        """By row before that, what it is in place of a row of this table."""

    def survey(self, titles: Collection[str], short_rows: Sequence[int] | Ints = ()) -> None:
        """Find the end and the strays. `titles` stand above the header, and may do on each page."""
        names = [text.casefold() for text in self._header.texts]
        for row in self._suspects(short_rows):
            line = self._line_at(row)
            is_wide = len(self._header.filled) > 1
            if line.is_comment and not line.values and (is_wide or self._key is not None):
                if len(line.filled) == 1 or self._key is not None:
                    self.strays[row] = COMMENT
            elif is_wide and [text.casefold() for text in line.texts] == names:
                self.strays[row] = REPEATED_HEADER
            elif is_wide and len(line.filled) == 1 and line.first in titles:
                self.strays[row] = _TITLE
            elif (start := self._start_of_table(row, line)) is not None:
                self.end = start
                self.strays = {r: reason for r, reason in self.strays.items() if r < start}
                return

    @property
    def kept(self) -> list[int] | None:
        """The rows of the table, or None if all are."""
        if self.end == len(self._numbers) and not self.strays:
            return None
        return [row for row in range(self.end) if row not in self.strays]

    def passed_over(self, written: Callable[[Line], str]) -> list[PassedOver]:
        strays = ((self._line_at(row), reason, False) for row, reason in self.strays.items())
        found = _gathered(strays, written)
        if self.end < len(self._numbers):
            lines, text = list(self._numbers[self.end :]), written(self._line_at(self.end))
            found.append(PassedOver(lines, "another table, below the first", text, True))
        return found

    @cached_property
    def _key(self) -> Cells | None:
        """A column of values, in which a row that is no data shows."""
        tops = [cells[:5] for cells in self._columns]
        shares = [sum(map(is_value, top)) for top in tops]
        return self._columns[shares.index(max(shares))] if any(shares) else None

    def _suspects(self, short_rows: Sequence[int] | Ints) -> list[int]:
        """List the rows that are worth a close look."""
        size, key = len(self._numbers), self._key
        if key is not None and size <= _ROWS_INSPECTED:
            return [row for row, cell in enumerate(key) if _lacks_value(cell)]
        after_gaps = np.flatnonzero(np.diff(self._numbers) > 1) + 1
        rows: set[int] = set()
        for odd in (short_rows, after_gaps, after_gaps[after_gaps < size - 1] + 1):
            rows.update(map(int, odd if len(odd) <= _MOST_ODD_ROWS else ()))
        if size <= _ROWS_INSPECTED and self._columns:
            starts = (*_COMMENT_SIGNS, self._header.first)
            rows |= {r for r, cell in enumerate(self._columns[0]) if str(cell).startswith(starts)}
        return sorted(row for row in rows if key is None or _lacks_value(key[row]))

    def _start_of_table(self, row: int, line: Line) -> int | None:
        """Tell a header from a faulty row. In doubt it is a row, since that is refused."""
        if line.values or len(line.filled) < 2 or not 0 < row < len(self._numbers) - 1:
            return None
        start, before = row, self._line_at(row - 1)
        if row > 1 and len(before.filled) == 1 and not before.values:
            earlier = self._line_at(row - 2)
            if before.follows_gap(earlier):
                start, before = row - 1, earlier
        is_titled = start < row
        is_apart = is_titled or line.follows_gap(before)
        labels = line.labels(self._line_at(row + 1))
        own = {text.casefold() for text in self._header.texts}
        if any(
            self._roles.names_values(line.texts[place]) or line.texts[place].casefold() in own
            for place in labels
        ):
            return start if is_apart or before.values else None
        if not is_apart:
            return None
        if not labels:
            return start if self._roles.rank_as_header(line.cells)[1] > 1 else None
        if any(place < line.width and place not in line.filled for place in before.values):
            return None
        # Words of their own above values are no "n/a".
        has_names = bool(before.values) and len({line.texts[place] for place in labels}) > 1
        is_habit = row > 1 and before.follows_gap(self._line_at(start - 2 if start > 1 else 0))
        is_reshaped = line.width > self._header.width or labels.isdisjoint(before.values or labels)
        return start if is_titled or (not is_habit and (has_names or is_reshaped)) else None


def _lacks_value(cell: object) -> bool:
    return isinstance(cell, str) and not cell[:1].isdecimal() and not is_value(cell)


def _starts(lines: Sequence[Line], roles: Roles) -> Iterator[int]:
    """Yield the places of the lines that do not go on with a table above them."""
    head: Line | None = None
    for place, line in enumerate(lines):
        below = lines[place + 1] if place + 1 < len(lines) else None
        if head is None or not _goes_on(head, lines[place - 1], line, below, roles):
            yield place
            if head is None or len(line.filled) >= min(2, len(head.filled)):
                head = line


def _goes_on(head: Line, before: Line, line: Line, below: Line | None, roles: Roles) -> bool:
    """Whether a line is a row of the table that begins with `head`."""
    labels = line.labels(below)
    is_under = head.width > 1 or line.width == 1
    if line.values and not labels:
        return is_under and max(line.values) < head.width
    if len(head.filled) < 2 or line.width > head.width or head.is_comment:
        return False
    # A header may leave a column without a name, but a title leaves most.
    if len(line.filled - head.filled - {0}) > (0 if labels else 1):
        return False
    is_among_values = bool(before.values and (below is None or below.values))
    if is_among_values and not labels:
        return True
    if not line.values and (line.follows_gap(before) or (before is head and head.values)):
        return False
    named = (line.texts[place] for place in labels or line.filled)
    return (
        not any(map(roles.names_values, named)) and roles.rank_as_header(line.cells)[0] <= _ONE_NAME
    )


def _is_table(block: Sequence[Line], roles: Roles) -> bool:
    """Tell a table from a title, and from details such as "Customer, Mill" and "Job, 12"."""
    if len(block) < 2 or len(block[0].filled) < 2 or block[0].first.endswith(":"):
        return False
    head, *rows = block
    shared = set.intersection(*(row.values for row in rows if len(row.filled) > 1), head.filled)
    if not any(row.values for row in rows):
        return len(rows) > 1 and len(head.filled) > 2
    is_named = any(roles.names_values(head.texts[place]) for place in head.labels(rows[0]))
    return is_named or (bool(shared) and (len(rows) > 1 or len(shared) > 1 or len(head.filled) > 2))


def _fits(line: Line, header: Line, rows: Sequence[Line]) -> bool:
    """Whether a line would pass for one of these rows."""
    usual = set.intersection(*(row.values for row in rows[:3])) if rows else set()
    if line.first.endswith(":") or 2 * len(line.filled) <= len(header.filled):
        return False
    if not usual:
        return len(line.filled) >= max(2, len(header.filled))
    return usual <= line.values and all(
        Evidence([line.cells[place]]).kind == Evidence([rows[0].cells[place]]).kind
        for place in usual
    )


def _gathered(
    judged: Iterable[tuple[Line, str, bool]], written: Callable[[Line], str]
) -> list[PassedOver]:
    """Make one entry of the lines that have the same reason."""
    found = []
    for (reason, is_data), entries in groupby(sorted(judged, key=_verdict), _verdict):
        lines = [entry[0] for entry in entries]
        found.append(
            PassedOver([line.number for line in lines], reason, written(lines[0]), is_data)
        )
    return found


def _verdict(entry: tuple[Line, str, bool]) -> tuple[str, bool]:
    return entry[1:]
