"""A catalogue's columns, added to each row by a key that both tables have."""

from dataclasses import replace
from pathlib import PurePath

import numpy as np

from capcover._reading.advice import option
from capcover._reading.cells.column import distinct_cells, sample_of
from capcover._reading.cells.spelling import same_text
from capcover._reading.columns.choice import columns_called
from capcover._reading.columns.header import Roles, find_column, list_columns
from capcover._reading.formats.sources import as_source, read_table
from capcover._reading.options import ReadOptions
from capcover._reading.table import Table
from capcover._support.text import quote, quote_some
from capcover._support.types import Ints
from capcover._values.columns import objects
from capcover.errors import InputError

_ABSENT = -1
_KEYS_SAMPLED = 200


class Catalogue:
    def __init__(self, items: Table, roles: Roles, options: ReadOptions) -> None:
        self.source, self._items = as_source(options.lookup), items
        named = (options.lookup_key or "").split("=")
        roles = roles._replace(reserved=[*items.header, *filter(None, named)])
        self.table = read_table(self.source, roles, replace(options, sheet=None, beside=items))
        self.key, self._own_key = self._keys(options)
        """The items' column, and the catalogue's."""
        added = [c for c in range(len(self.table.header)) if c != self._own_key]
        self.origins = dict(enumerate(added, len(items.header)))
        """By a column of the joined table, the catalogue's own."""
        self._rows = self._rows_by_key(self._own_key)

    def joined(self) -> Table:
        items, rows = self._items, self._rows_for(self._items)
        added = self.origins.values()
        return replace(
            items,
            header=[*items.header, *map(self._header, added)],
            columns=[
                *items.columns,
                *(objects([*self.table.columns[c], ""])[rows].tolist() for c in added),
            ],
        )

    def with_faults(self, items: Table) -> Table:
        """Refuse a key that the catalogue repeats, and fault the rows whose key it lacks."""
        keys, rows, catalogue = items.columns[self.key], self._rows_for(items), self.table
        for key in map(same_text, distinct_cells(keys)[0]):
            if len(found := self._rows.get(key, [])) > 1:
                raise InputError(
                    f"{catalogue.name}: {catalogue.cite(found[1], self._own_key)} repeats the key "
                    f"of {catalogue.locate(found[0])}, so it is unclear which row is meant",
                    field="lookup",
                )
        name = quote(items.header[self.key])
        faults = {
            row: f"column {name} is {quote(keys[row])}: {catalogue.name} has no such key"
            for row in np.flatnonzero(rows == _ABSENT).tolist()
        }
        for own, reason in catalogue.faults.items():
            told = f"{catalogue.name}, {catalogue.locate(own)}: {reason}"
            faults |= dict.fromkeys(np.flatnonzero(rows == own).tolist(), told)
        return replace(items, faults={**faults, **items.faults})

    def _rows_for(self, items: Table) -> Ints:
        distinct, places = distinct_cells(items.columns[self.key])
        rows = [self._rows.get(same_text(cell), [_ABSENT])[0] for cell in distinct]
        return np.array(rows, dtype=np.int64)[places]

    def _rows_by_key(self, column: int) -> dict[str, list[int]]:
        rows: dict[str, list[int]] = {}
        for row, key in enumerate(map(same_text, self.table.columns[column])):
            if key and row not in self.table.no_items:
                rows.setdefault(key, []).append(row)
        return rows

    def _header(self, column: int) -> str:
        name = self.table.header[column]
        is_taken = name.casefold() in map(str.casefold, self._items.header)
        return f"{PurePath(self.table.name).stem} {name}" if is_taken else name

    def _keys(self, options: ReadOptions) -> tuple[int, int]:
        items, catalogue, given = self._items, self.table, options.lookup_key
        if given is not None:
            theirs, _, own = ("", "", given) if given in items.header else given.rpartition("=")
            return find_column(items, theirs or own), find_column(catalogue, own)
        ignored = {c for name in options.ignored for c in columns_called(items, name)}
        shared = [
            (column, own)
            for own, name in enumerate(catalogue.header)
            for column in columns_called(items, name)
            if column not in ignored
        ]
        keys = shared if len(shared) == 1 else [pair for pair in shared if self._is_key(*pair)]
        if len(keys) == 1:
            return keys[0]
        both = f"{items.name} and {catalogue.name}"
        if shared:
            names = [items.header[column] for column, _ in keys or shared]
            raise InputError(
                f"{both} share the columns {quote_some(names)}; name the key, as in "
                f"{option('lookup-key', names[0])}",
                field="lookup_key",
            )
        pairs = ((c, own) for own in range(len(catalogue.header)) for c in range(len(items.header)))
        likely = (
            f"{items.header[c]}={catalogue.header[own]}" for c, own in pairs if self._is_key(c, own)
        )
        example = option("lookup-key", next(likely, "ITEMS_COLUMN=ITS_COLUMN"))
        raise InputError(
            f"{both} share no column; name the key of each, as in {example}\n"
            f"{catalogue.name}: {list_columns(catalogue)}",
            field="lookup_key",
        )

    def _is_key(self, column: int, own: int) -> bool:
        """Whether the catalogue's column tells its rows apart, and has most of the items' keys."""
        rows = self._rows_by_key(own)
        wanted = set(map(same_text, sample_of(self._items.columns[column], _KEYS_SAMPLED)))
        is_distinct = all(len(found) == 1 for found in rows.values())
        return is_distinct and 2 * len(wanted & rows.keys()) > len(wanted)
