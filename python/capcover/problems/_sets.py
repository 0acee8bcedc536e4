"""Capacitated set cover: section 4 of the paper in full generality."""

import re
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import compress
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from capcover._support.text import quote
from capcover._support.types import Column, Ids, Ints, Numbers
from capcover._values.columns import Rows, by_label, is_hashable
from capcover.errors import InputError
from capcover.groups import SetGroup
from capcover.problems._base import Kind, Layout, Problem
from capcover.problems._family import Family
from capcover.problems._shared import BundlesAndLimits, takes_shared

if TYPE_CHECKING:
    from scipy.sparse import sparray, spmatrix


@takes_shared
class SetCoverProblem(Problem[SetGroup]):
    """Split items into the fewest or cheapest groups, each within a set. A set may serve many.

    Parameters
    ----------
    sets
        A sequence of collections of items, a mapping of them by name, or a SciPy sparse matrix
        with a row for each set and a column for each item. It names items by their `ids`. Without
        those they are 0 to n - 1, where n is the length of `demand`, or the largest item plus one.
    cost
        What each group in a set costs: a value for each set, or a mapping by their names. Sets
        take either this or `types`.
    cover
        The names or numbers of sets that together hold every item. The paper's reduction starts
        from them in place of the greedy cover.
    {shared}

    Raises
    ------
    InputError
        If an argument cannot be used.
    InfeasibleError
        If an item that must be served is in no set, or needs more than the capacity.
    """

    cover: tuple[Hashable, ...] | None = None
    cost: Numbers | None = None
    _cover: Ints | None = None
    _kind = Kind("sets", "set", SetGroup, "no one set holds them all")

    def __init__(
        self,
        *,
        sets: "Collection[Iterable[Any]] | Mapping[Any, Iterable[Any]] | sparray | spmatrix",
        cost: Column | Mapping[Any, float] | None = None,
        cover: Iterable[Hashable] | None = None,
        **shared: Unpack[BundlesAndLimits],
    ) -> None:
        ids = shared.get("ids")
        rows = self._rows_of(shared) if ids is None else Rows.of("ids", ids, ids)
        self._family = Family.read(sets, None if rows is None else rows.ids)
        if rows is None:
            rows = Rows(range(self._family.item_count), "sets")
        self._read_shared(rows, shared)
        if cost is not None:
            self.cost = self._read_cost(cost)
        if cover is not None:
            self._cover = self._read_cover(rows, cover)
            self.cover = tuple(self._family.names[number] for number in self._cover.tolist())
        self._finish()

    @property
    def sets(self) -> Sequence[Ids] | Mapping[Hashable, Ids]:
        """Each set's items in input order: a mapping if the sets have names, else a sequence."""
        sets = self._sets
        return MappingProxyType(sets) if isinstance(sets, dict) else sets

    @cached_property
    def _sets(self) -> tuple[Ids, ...] | dict[Hashable, Ids]:
        names = self._family.names
        sets = tuple(
            tuple(self.ids[i] for i in self._family.items_of(number).tolist())
            for number in range(len(names))
        )
        return sets if isinstance(names, range) else dict(zip(names, sets, strict=True))

    def _read_cost(self, cost: Any) -> Numbers:
        names = self._family.names
        if self.types:
            raise InputError("give sets either a cost or types, and not both", field="cost")
        if isinstance(cost, Mapping):
            if unknown := [quote(name) for name in cost.keys() - set(names)]:
                raise InputError(f"cost: there is no set {min(unknown)}", field="cost")
            cost = [cost.get(name) for name in names]
        elif hasattr(cost, "iloc") and not isinstance(names, range):
            index = list(cost.index)
            if index != list(names) and set(index) == set(names):
                raise InputError(
                    "cost is a series that names the sets in another order: pass dict(cost) to go "
                    "by name, or list(cost) to go by position",
                    field="cost",
                )
        try:
            return Rows(names, "sets").prices("cost", cost)
        except InputError as error:  # its faults would be taken for items'
            raise InputError(
                re.sub(r"(of|for) item ", r"\1 set ", str(error)), field="cost"
            ) from None

    def _read_cover(self, rows: Rows, cover: Iterable[Hashable]) -> Ints:
        if isinstance(cover, str | bytes) or not isinstance(cover, Iterable):
            raise InputError.of_value("cover", cover, "must list the names or numbers of sets")
        numbers, names = self._family.numbers(), list(cover)
        if unknown := [quote(n) for n in names if not is_hashable(n) or n not in numbers]:
            raise InputError(f"cover: there is no set {min(unknown)}", field="cover")
        chosen = list(dict.fromkeys(numbers[name] for name in names))
        if isinstance(cover, set | frozenset):
            chosen.sort()  # their own order changes from run to run
        left_out = np.ones(len(rows), dtype=np.bool_)
        for number in chosen:
            left_out[self._family.items_of(number)] = False
        if left_out.any():
            with self._translated():  # an item that is in no set at all is the plainer fault
                self._build_native()
        rows.reject("cover", [names] * len(rows), left_out, "none of these sets holds the item")
        return np.array(chosen, dtype=np.int64)

    def _sharing(self) -> dict[str, Any]:
        sets = {"offsets": self._family.offsets, "members": self._family.members}
        costs = None if self.cost is None else self.cost.astype(np.float64)
        return {"rule": "sets", "costs": costs, "cover": self._cover} | sets

    def _native_types(self) -> list[dict[str, Any]]:
        free = {} if self.cost is None else {"cost": 0}  # a set's cost is added to the type's
        return [kind | free for kind in super()._native_types()]

    @property
    def _spots(self) -> Ids:
        return self._family.names

    def _formats(self) -> Iterator[int]:
        yield from super()._formats()
        if self.cost is not None:
            yield 2

    def _arguments(self) -> dict[str, Any]:
        cost = {} if self.cost is None else {"cost": self.cost}
        return super()._arguments() | {"sets": self._sets, "cover": self.cover} | cost

    def _describe(self, layout: Layout) -> Sequence[Sequence[Any]]:
        return ([self._family.names[number] for number in layout.facts["spot"].tolist()],)

    def _misstated(self, layout: Layout, groups: Sequence[SetGroup]) -> Iterator[tuple[int, str]]:
        numbers = self._family.numbers()
        for g, items in by_label(layout.rows, layout.group).items():
            group = groups[g]
            if group.set not in numbers:
                yield g, f"there is no set {quote(group.set)}"
                continue
            held = self._family.items_of(numbers[group.set])
            absent = np.searchsorted(held, items) == np.searchsorted(held, items, side="right")
            for i in compress(items, absent):
                yield g, f"item {quote(self.ids[i])} is not in set {quote(group.set)}"
