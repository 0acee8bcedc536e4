"""What the rest of the package may ask of a problem."""

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any, Generic

import numpy as np

from capcover import _core
from capcover._support.types import Ids, Ints, Number, Numbers
from capcover._values.columns import by_label, objects
from capcover._values.resources import ByResource
from capcover._values.times import comparable
from capcover.group_types import GroupType
from capcover.groups import G_co
from capcover.problems._base import Choices, Kind, Layout, Problem
from capcover.problems._cutting import CuttingProblem
from capcover.problems._native import Grid
from capcover.problems._network import NetworkProblem
from capcover.problems._pins import pinned_type, pins_of
from capcover.problems._sets import SetCoverProblem
from capcover.problems._terms import limits_of, mixed_labels, resources_of, separating, types_of

_REASONS = {
    "unservable": "nothing can serve it",
    "out_of_stock": "the stock ran out",
    "site_full": "its sites are full",
    "departure_full": "its departures are full",
    "too_costly": "serving it costs more",
}


class Model(Generic[G_co]):
    """A view of any problem as items, resources and types. It holds nothing of its own."""

    def __init__(self, problem: Problem[G_co]) -> None:
        self._problem = problem

    @property
    def kind(self) -> Kind:
        return self._problem._kind

    @property
    def balances(self) -> bool:
        """Whether the objective is a peak load."""
        return self.kind.name == "load"

    @property
    def priced(self) -> bool:
        """Whether the objective is a cost."""
        problem = self._problem
        costs = self._set_costs, getattr(problem, "site_cost", None)
        return any(v is not None for v in (problem.types, problem.penalty, *costs))

    @property
    def has_stock(self) -> bool:
        """Whether a group's type, site or departure depends on those of the others."""
        if self.is_by_departure:
            return True
        limits = [kind.available for kind in self._problem.types or ()]
        return any(v is not None for v in (*limits, getattr(self._problem, "max_per_site", None)))

    @property
    def is_by_departure(self) -> bool:
        """Whether each departure has only so much room, so that a group has its own."""
        return self._problem._is_by_departure

    @property
    def _set_costs(self) -> Any:
        return self._problem.cost if isinstance(self._problem, SetCoverProblem) else None

    @property
    def spots(self) -> Ids:
        """The names of the sites, sets or departures that groups stand at."""
        return self._problem._spots

    @property
    def spot_field(self) -> str:
        """What a group calls its spot."""
        return {"sets": "set", "shipments": "departure"}.get(self.kind.name, "site")

    @property
    def resources(self) -> Mapping[str, Numbers]:
        """Each resource's demands. A plain column is named after the kind's `demand_field`."""
        return resources_of(self._problem, self.kind.demand_field)

    @property
    def separating(self) -> Mapping[str, Any]:
        """Each column of labels that are kept separate."""
        return separating(self._problem)

    def mixed_labels(self, rows: Sequence[int]) -> str | None:
        return mixed_labels(self._problem, rows)

    def pins_of(self, rows: Sequence[int]) -> list[Hashable]:
        return pins_of(self._problem, rows)

    def pinned_type(self, row: int) -> Hashable:
        return pinned_type(self._problem, row)

    @property
    def piece_rows(self) -> Ints:
        """The row of each entry of an assignment."""
        return self._problem._piece_rows

    @property
    def fact_names(self) -> list[str]:
        """The keys of `Group.facts` in this problem's plans."""
        if self.balances and getattr(self._problem, "position", None) is None:
            return ["load"]
        price = ["type"] * bool(self._problem.types) + ["cost"] * self.priced
        return [*price, *self.kind.group.fact_names(), *["departure"] * self.is_by_departure]

    @property
    def format(self) -> int:
        """The first format of saved plans that can hold the problem."""
        return max(self._problem._formats())

    @property
    def files(self) -> tuple[str, ...]:
        """What the problem was read from, which a plan must not overwrite."""
        return self._problem._files

    def was_read_from(self, paths: Iterable[Any]) -> None:
        vars(self._problem)["_files"] = tuple(str(Path(path).resolve()) for path in paths)

    def type_named(self, name: Hashable) -> GroupType:
        """Give a group's type. Without types there is one, which has the problem's limits."""
        return self._problem._types_by_name[name]

    def capacity_of(self, name: Hashable) -> dict[str, Number]:
        """Give a type's limit for each resource that has one."""
        return limits_of(self._problem, self.type_named(name), self.resources)

    def max_items_of(self, name: Hashable) -> int | None:
        return self.type_named(name).max_items or self._problem.max_items

    def item_columns(self) -> dict[str, Any]:
        """Give what the problem knows of each row, by a heading."""
        problem = self._problem
        columns = {"id": problem.ids} | {n: getattr(problem, n) for n in self.kind.item_columns}
        for resource, demands in self.resources.items():
            columns[f"{resource} (demand)" if resource in columns else resource] = demands
        for name, labels in self.separating.items():
            columns[f"{name} (argument)" if name in columns else name] = labels
        for name, argument in problem._shared.items():
            value = getattr(problem, name)
            if argument.cells == "labels" and value is not None:
                value = [None if names is None else ", ".join(map(str, names)) for names in value]
            elif argument.cells in (None, "id", "amount", "lanes") or not isinstance(
                value, np.ndarray
            ):
                continue
            columns[f"{name} (argument)" if name in columns else name] = value
        return {name: column for name, column in columns.items() if column is not None}

    def arguments(self) -> dict[str, Any]:
        """Give constructor arguments that build an equal problem."""
        return self._problem._arguments()

    @property
    def native(self) -> _core.Model:
        return self._problem._native

    def translated(self) -> AbstractContextManager[None]:
        """Retell the core's errors in this block in the caller's terms."""
        return self._problem._translated()

    def layout(self, assignment: Ints, choices: Choices | None, *, tight: bool = False) -> Layout:
        """Place the groups of a valid assignment, which numbers them from 0 without gaps."""
        facts, rows = self.native.groups(assignment, choices), self.piece_rows
        served = assignment >= 0
        return Layout(rows[served], assignment[served], rows[~served], facts, tight)

    def choices_of(self, groups: Sequence[Any]) -> Choices:
        """Give the types, and the spots, that groups state. The types must exist."""
        types = {kind.name: number for number, kind in enumerate(self._problem.types or ())}
        spots = {comparable(name): number for number, name in enumerate(self.spots)}
        stated = [comparable(getattr(group, self.spot_field, None)) for group in groups]
        return (
            np.array([types.get(group.type, 0) for group in groups], dtype=np.int64),
            np.array([spots.get(name, -1) for name in stated], dtype=np.int64),
        )

    def rows_by_group(self, assignment: Ints) -> dict[int, list[int]]:
        return by_label(self.piece_rows, assignment)

    def groups(self, layout: Layout) -> tuple[G_co, ...]:
        problem, ids = self._problem, self._problem.ids
        rows = by_label(layout.rows, layout.group).values()
        members = [tuple([ids[i] for i in group]) for group in rows]
        each = {
            name: self.loads(name, rows, units)
            for name, units in zip(self.resources, layout.facts["loads"], strict=True)
        }
        loads: Iterable[Any] = next(iter(each.values()), [0] * len(members))
        if isinstance(problem.demand, Mapping):
            loads = (
                ByResource(zip(each, n, strict=True)) for n in zip(*each.values(), strict=True)
            )
        build: Any = self.kind.group
        columns = members, loads, *problem._describe(layout)
        if not self.priced:
            return tuple(map(build, *columns))
        names = self.type_names(layout)
        return tuple(
            build(*fields, type=name, cost=cost)
            for name, cost, *fields in zip(names, self.costs(layout), *columns, strict=True)
        )

    def type_names(self, layout: Layout) -> list[Any]:
        names = objects(kind.name for kind in types_of(self._problem))
        return list(names[layout.facts["type"]].tolist())

    def misstated(self, layout: Layout, groups: Sequence[Any]) -> Iterator[tuple[int, str]]:
        """Yield (group, what is wrong) where a stated place does not suit the members."""
        return self._problem._misstated(layout, groups)

    def unserved(self, assignment: Ints) -> tuple[Hashable, ...]:
        return tuple(self._problem.ids[row] for row in self._rows_left(assignment))

    def reasons(self, assignment: Ints, choices: Choices | None) -> dict[Hashable, str]:
        """Say why each item that an assignment leaves out is not served."""
        left = self.native.omissions(assignment, choices) if self._rows_left(assignment) else []
        ids, plainer = self._problem.ids, self._problem._why_unservable
        return {ids[row]: plainer(row) or _REASONS[reason] for row, reason in left}

    def _rows_left(self, assignment: Ints) -> list[int]:
        rows = self.piece_rows
        return rows[assignment < 0].tolist() if len(rows) == len(assignment) else []

    @property
    def objective_grid(self) -> Grid:
        if self.balances:
            return self._grid("demand")
        exponent, lossless = self.native.cost_grid
        return Grid(exponent, lossless, lossless and exponent >= 0)

    def objective(self, layout: Layout) -> Number:
        if (grid := self.objective_grid).is_exact:
            return grid.amount(layout.facts["objective"])
        if self.balances:
            rows = by_label(layout.rows, layout.group).values()
            return max(self.loads("demand", rows, layout.facts["loads"][0]), default=0)
        penalty = self._problem.penalty
        paid = np.full(len(self._problem), 0 if penalty is None else penalty)[layout.left_out]
        return _sum([*self.costs(layout), *self._site_costs(layout), *paid.tolist()])

    def _site_costs(self, layout: Layout) -> Iterable[Number]:
        if not isinstance(self._problem, NetworkProblem):
            return ()
        used = {self.spots[site] for site in layout.facts["spot"].tolist()}
        return self._problem._site_costs(used).values()

    def loads(self, resource: str, groups: Iterable[list[int]], units: list[int]) -> list[Number]:
        """Add up the demands of each group of rows, given what they make on the grid."""
        if isinstance(self._problem, CuttingProblem):  # whose loads on the grid have kerfs
            return self._problem._totals(groups)
        if (grid := self._grid(resource)).is_exact:
            return list(units if grid.is_whole else map(grid.amount, units))
        demands = self.resources[resource].tolist()
        return [_sum([demands[row] for row in rows]) for rows in groups]

    def total(self, resource: str) -> Number:
        return _sum(self.resources[resource][self.piece_rows].tolist())

    def _grid(self, resource: str) -> Grid:
        exponent, lossless = self.native.resource_grids[list(self.resources).index(resource)]
        return Grid(exponent, lossless, self.resources[resource].dtype.kind == "i")

    def costs(self, layout: Layout) -> list[Number]:
        if self._set_costs is not None:
            return list(self._set_costs[layout.facts["spot"]].tolist())
        costs = objects(kind.cost for kind in types_of(self._problem))
        return list(costs[layout.facts["type"]].tolist())


def _sum(amounts: list[Any]) -> Number:
    """Add up exactly: Python's integers cannot overflow, and `fsum` rounds only once."""
    total: Number = sum(amounts)
    return total if isinstance(total, int) or math.isinf(total) else math.fsum(amounts)


def model_of(problem: Problem[G_co]) -> Model[G_co]:
    """Look inside a problem."""
    return Model(problem)
