"""Which row is the header, and which column the user means by a name."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from capcover._reading.columns.evidence import is_value
from capcover._reading.columns.names import Match, RoleTable
from capcover._reading.columns.words import heading
from capcover._reading.table import Cells, Table, as_text, name_columns
from capcover._support.text import quote
from capcover.errors import InputError

ROWS_SEARCHED = 50
"""How far down a header may lie, below titles and export details."""

_LONGEST_NAME = 80
_SERIAL = re.compile(r"\d\d\d|\d[.,:]\d")
_NAMED = Match(0, is_loose=False, other_words=0, place=0)


class Roles(NamedTuple):
    """The columns that a problem can use."""

    known: RoleTable
    chosen: Mapping[str, str]
    """The user's own choices. An empty name means that no column plays the role."""
    reserved: Sequence[str] = ()
    """Columns that split the table, and so play no role unless they are chosen."""

    def rank_as_header(self, cells: Cells) -> tuple[int, ...]:
        """Order rows by the roles that they name, then by how plainly, then by their width."""
        texts = list(map(as_text, cells))
        filled = [text for text in texts if text]
        chosen = {heading(name).key for name in (*self.chosen.values(), *self.reserved) if name}
        # "Order list" and "Label, 50" are no headers, though they hold known words.
        has_values = any(is_value(text) or text in "xX" for text in filled)
        may_be_loose = len(filled) > 1 and not has_values
        named: dict[str, Match] = {}
        for text in dict.fromkeys(filled):
            if len(text) > _LONGEST_NAME or (_SERIAL.search(text) and not chosen):
                continue
            header = heading(text)
            if header.key in chosen:
                named[f"={text}"] = _NAMED
            elif suited := [(m, name) for name, r in self.known.items() if (m := r.match(header))]:
                match, role = min(suited)
                if may_be_loose or not match.is_loose:
                    named[role] = min(match, named.get(role, match))
        if has_values and len(named) == 1 and not chosen:
            named.clear()
        return (
            sum(1 if match.is_loose else 2 for match in named.values()),
            sum(match[:3] == _NAMED[:3] for match in named.values()),
            len(filled),
            max((place for place, text in enumerate(texts, 1) if text), default=0),
        )

    def names_values(self, text: str) -> bool:
        """Whether a cell plainly names a column of numbers or times, or a chosen one."""
        if not text or len(text) > _LONGEST_NAME:
            return False
        header = heading(text)
        if any(heading(name).key == header.key for name in self.chosen.values() if name):
            return True
        roles = (role for role in self.known.values() if role.holds != "text")
        matches = () if _SERIAL.search(text) else (role.match(header) for role in roles)
        return any(match and not match.is_loose for match in matches)


def without_header(table: Table) -> Table:
    """Take what passed for the header as the first row, for a bare list of numbers."""
    return replace(
        table,
        header=name_columns([""] * len(table.header)),
        columns=[[name, *cells] for name, cells in zip(table.header, table.columns, strict=True)],
        lines=[table.header_line or 1, *table.lines],
        header_line=None,
        faults={row + 1: reason for row, reason in table.faults.items()},
        no_items={row + 1: reason for row, reason in table.no_items.items()},
        notes=[*table.notes, f"{table.name} has no header"],
    )


def list_columns(table: Table) -> str:
    return f"Its columns are {', '.join(map(quote, table.header[:ROWS_SEARCHED]))}"


def look_up(table: Table, name: str) -> int | None:
    """Find a column by name, forgiving case, and then punctuation and a unit."""
    ways: list[Callable[[str], str]] = [str.strip, str.casefold, lambda text: heading(text).key]
    for simplify in ways:
        wanted = simplify(name)
        matches = [column for column, found in enumerate(table.header) if simplify(found) == wanted]
        if len(matches) > 1 and wanted:
            raise both(table, matches, f"answer to {name!r}; rename one")
        if matches and wanted:
            return matches[0]
    return None


def find_column(table: Table, name: str) -> int:
    column = look_up(table, name)
    if column is None:
        raise InputError(f"{table.name} has no column {name!r}. {list_columns(table)}")
    return column


def both(table: Table, columns: Sequence[int], complaint: str) -> InputError:
    first, second = (f"{column + 1} ({quote(table.header[column])})" for column in columns[:2])
    return InputError(f"{table.name}: columns {first} and {second} both {complaint}")
