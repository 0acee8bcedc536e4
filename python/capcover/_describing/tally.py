"""A plan counted up, in arrays: what each group holds, and how much it could."""

from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple, Protocol

import numpy as np

from capcover._describing.earlier import Changes
from capcover._support.types import Floats, Ints, Number
from capcover.groups import Group
from capcover.problems import Layout, Problem, model_of

UNSERVED = -1


class Outcome(Protocol):
    """What is read of a `Plan`, which in turn describes itself with this folder's modules."""

    @property
    def problem(self) -> Problem[Any]: ...
    @property
    def assignment(self) -> Ints: ...
    @property
    def objective(self) -> Number: ...
    @property
    def lower_bound(self) -> Number: ...
    @property
    def groups(self) -> tuple[Group, ...]: ...
    @property
    def _layout(self) -> Layout | None: ...
    @property
    def _changes(self) -> Changes | None: ...
    @property
    def unserved_reasons(self) -> Mapping[Hashable, str]: ...
    @property
    def bottleneck(self) -> str | None: ...


class Shares(NamedTuple):
    """So many pieces of a row in a group, or `UNSERVED`; in order of row, then group."""

    rows: Ints
    groups: Ints
    pieces: Ints

    def where(self, chosen: Any) -> "Shares":
        return Shares(self.rows[chosen], self.groups[chosen], self.pieces[chosen])

    @property
    def served(self) -> "Shares":
        return self.where(self.groups != UNSERVED)

    @property
    def unserved(self) -> "Shares":
        return self.where(self.groups == UNSERVED)


class Unserved(NamedTuple):
    row: int
    id: Hashable
    pieces: int
    reason: str


class Tally:
    """Nothing here makes an object for each piece or each group."""

    def __init__(self, plan: Outcome) -> None:
        self.plan, self.problem, self.model = plan, plan.problem, model_of(plan.problem)
        self.group_count = int(plan.assignment.max(initial=UNSERVED)) + 1
        self.unserved_count = int(np.count_nonzero(plan.assignment == UNSERVED))
        self.has_quantities = self.problem.quantity is not None
        self.has_types = bool(self.problem.types)

    @cached_property
    def is_sound(self) -> bool:
        """Whether it can be counted up. A plan from a file is as the file states it."""
        assignment = self.plan.assignment
        if len(assignment) != len(self.model.piece_rows) or self.group_count > len(assignment):
            return False
        names = {kind.name for kind in self.problem.types or ()} or {None}
        is_typed = len(self.type_names) == self.group_count and names.issuperset(self.type_names)
        return is_typed and assignment.min(initial=0) >= UNSERVED

    @cached_property
    def shares(self) -> Shares:
        rows, groups = self.model.piece_rows, self.plan.assignment
        if not self.has_quantities:
            return Shares(rows, groups, np.ones(len(rows), dtype=np.int64))
        span = self.group_count + 1
        pairs, pieces = np.unique(rows * span + groups + 1, return_counts=True)
        return Shares(pairs // span, pairs % span - 1, pieces)

    @cached_property
    def unserved(self) -> list[Unserved]:
        left = self.model.piece_rows[self.plan.assignment == UNSERVED]
        rows, pieces = np.unique(left, return_counts=True)
        ids, reasons = self.problem.ids, self.plan.unserved_reasons if len(rows) else {}
        return [
            Unserved(row, ids[row], count, reasons[ids[row]])
            for row, count in zip(rows.tolist(), pieces.tolist(), strict=True)
        ]

    @cached_property
    def type_names(self) -> list[Any]:
        """Each group's type, or None."""
        if not self.has_types:
            return [None] * self.group_count
        if (layout := self.plan._layout) is None:
            return [group.type for group in self.plan.groups]
        return self.model.type_names(layout)

    @cached_property
    def costs(self) -> list[Number]:
        """Each group's cost."""
        if (layout := self.plan._layout) is None:
            return [group.cost or 0 for group in self.plan.groups]
        return self.model.costs(layout)

    @cached_property
    def spots(self) -> Ints:
        """Each group's place among the sites, sets or departures, or -1."""
        if (layout := self.plan._layout) is None:
            return self.model.choices_of(self.plan.groups)[1]
        return np.asarray(layout.facts["spot"])

    @property
    def by_departure(self) -> list[int]:
        """The groups in the order in which they leave, which a stable plan's numbers are not."""
        return list(np.argsort(self.spots, kind="stable").tolist())

    @property
    def listed_count(self) -> int:
        """How many groups the plan lists, which in a file need not agree with its assignment."""
        return len(self.plan.groups) if self.plan._layout is None else self.group_count

    def some_groups(self, numbers: Sequence[int]) -> Sequence[Group]:
        """Give these groups, without making all the others."""
        if (layout := self.plan._layout) is None:
            return [self.plan.groups[number] for number in numbers]
        return self.model.groups(layout.only(numbers))

    @cached_property
    def existing(self) -> set[Any]:
        """The names of the types that stand for an antenna which is already there."""
        types = self.problem.types or ()
        return {kind.name for kind in types if kind.azimuth is not None and not kind.cost}

    def status_of(self, type_name: object) -> str:
        return "existing" if type_name in self.existing else "new"

    @cached_property
    def sizes(self) -> Floats:
        """How many pieces each group holds."""
        return self._totals(None)

    @cached_property
    def loads(self) -> dict[str, Floats]:
        rows = self.model.piece_rows
        return {name: self._totals(demand[rows]) for name, demand in self.model.resources.items()}

    @cached_property
    def capacities(self) -> dict[str, Floats]:
        """Each group's limit on each resource, or infinity."""
        limits = {name: self.model.capacity_of(name) for name in set(self.type_names)}
        return {
            resource: self._by_group({name: of.get(resource) for name, of in limits.items()})
            for resource in self.model.resources
        }

    @cached_property
    def max_items(self) -> Floats:
        return self._by_group({n: self.model.max_items_of(n) for n in set(self.type_names)})

    @cached_property
    def limited(self) -> dict[str, tuple[Floats, Floats]]:
        """Each group's use and limit, of all that has a limit: resources, and "items"."""
        measures = {name: (self.loads[name], self.capacities[name]) for name in self.loads}
        measures.setdefault("items", (self.sizes, self.max_items))
        return {name: pair for name, pair in measures.items() if np.isfinite(pair[1]).any()}

    def _totals(self, weights: Any) -> Floats:
        totals = np.bincount(self.plan.assignment + 1, weights, self.group_count + 1)
        return totals[1:].astype(np.float64)

    def _by_group(self, limits: Mapping[Any, Number | None]) -> Floats:
        finite = {name: np.inf if limit is None else limit for name, limit in limits.items()}
        if len(finite) == 1:
            return np.full(self.group_count, next(iter(finite.values())), dtype=np.float64)
        return np.array([finite[name] for name in self.type_names], dtype=np.float64)


def fullness(used: Floats, limits: Floats) -> Floats:
    """Give each group's use as a fraction of its limit; 0 where that is 0 or infinite."""
    return np.divide(used, limits, out=np.zeros(len(used)), where=limits > 0)
