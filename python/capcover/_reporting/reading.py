"""What a plan did to the columns that it knew nothing of. Only their cells are asked."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from capcover._describing.tally import Shares
from capcover._reading.columns import contents
from capcover._reading.fields import Fields


class Mixed(NamedTuple):
    column: int
    groups: int
    """How many hold two of its values."""


class Reading:
    """The records of all the tables, and the items' unused columns beside the plan."""

    def __init__(self, tables: Sequence[Fields], shares: Callable[[], Shares]) -> None:
        """`shares` gives the pieces that are served. A table without spare columns never asks."""
        self.tables, self.items, self._shares = tables, tables[0], shares
        choice, unused = self.items.choice, self.items.unused()
        telling = [column for column in unused if column not in self.items.outranked]
        matter = self.items.distinctions
        self.unlimited = [
            column
            for column in telling
            if contents.holds_amounts(choice.headings[column], choice.filled(column))
        ]
        # What a header says matters comes first, where the summary is sure to show it.
        self.unlimited.sort(key=lambda column: column not in self.items.doubts)
        found = map(self._mixed, sorted({*telling, *self.items.unheeded()}))
        self.mixed = sorted(
            filter(None, found), key=lambda m: (m.column not in matter, m.column in self.unlimited)
        )
        shown = {*self.unlimited, *(mixed.column for mixed in self.mixed), *self.items.selecting}
        self.unused = [column for column in unused if column not in shown]

    def names(self, columns: Sequence[int]) -> list[str]:
        return [self.items.whole.header[column] for column in columns]

    def most_in_a_group(self, column: int) -> float | None:
        """Add up a column as a limit on it would, for each piece. None if it cannot be read."""
        peeked = self.items.peek(column)
        if peeked is None or peeked[0].other_units:
            return None
        rows, groups, pieces = self._shares()
        return float(np.bincount(groups, peeked[0].values[rows] * 1.0 * pieces).max(initial=0))

    def _mixed(self, column: int) -> Mixed | None:
        choice, cells = self.items.choice, self.items.table.columns[column]
        evidence = choice.filled(column)
        if column in self.items.distinctions:
            values = contents.values_of(cells)
        elif (
            evidence.kind in ("date", "clock", "empty")
            or (evidence.kind == "number" and contents.is_money(choice.headings[column], evidence))
            or (few := contents.few_repeated(cells)) is None
        ):
            return None
        else:
            values = few
        rows, groups, _ = self._shares()
        numbers = values.numbers[rows]
        if not (is_filled := numbers != contents.NO_VALUE).all():
            numbers, groups = numbers[is_filled], groups[is_filled]
        any_one = np.zeros(groups.max(initial=0) + 1, dtype=np.int64)
        any_one[groups] = numbers
        is_mixed = np.zeros(len(any_one), dtype=np.bool_)
        is_mixed[groups[numbers != any_one[groups]]] = True
        return Mixed(column, int(is_mixed.sum())) if is_mixed.any() else None
