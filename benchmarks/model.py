"""One compact integer programme for all the problems, given to both CP-SAT and HiGHS.

A 0-1 variable says that an item joins a leader; the leader's own variable opens the group, as one
of its types. An integer counts the groups of each type, within its stock.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from benchmarks.instances import Instance
from benchmarks.leaders import Leader, leaders
from benchmarks.warm_start import warm_start

LEFT_OUT = -1


@dataclass(frozen=True)
class Constraint:
    """The sum of coefficient times variable is at most `limit`, or equal to it if `exact`."""

    terms: dict[int, int]
    limit: int = 0
    exact: bool = False


class Model:
    """Minimise variable 0 over integers from 0 to `upper`. Demands must be positive.

    `start` is a feasible point, unless first fit ran out of stock and `has_start` is false.
    """

    def __init__(self, instance: Instance) -> None:
        self.upper: list[int] = []
        self.start: list[int] = []
        self.constraints: list[Constraint] = []
        self._demands, heads = instance.demands, leaders(instance)
        self._choices: list[dict[int, int]] = [{} for _ in self._demands[0]]  # variable: leader
        self._costs: dict[int, int] = {}
        self._balances = instance.kind == "Load"
        groups, objective = warm_start(instance, heads), self._variable(0, 0)
        if self._balances:
            loads = (sum(self._demands[0][i] for i in members) for _, members in groups.values())
            only = {"capacity": max(loads), "available": instance["count"], "cost": 0}
            instance = instance.with_(types=[only])
        self._limits = [instance.limits(kind) for kind in instance.types]

        opened: list[list[int]] = [[] for _ in instance.types]
        by_place: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for number, leader in enumerate(heads):
            for kind, variable in self._add_group(number, leader, *groups.get(number, (None, []))):
                opened[kind].append(variable)
                by_place[leader.place].append((kind, variable))
        for day in by_place.values() if "departures" in instance.arguments else ():
            self._add_departure(instance, day)
        self._add_sites(instance.arguments.get("site_cost", ()), heads)
        counts = [self._add_count(*pair) for pair in zip(instance.types, opened, strict=True)]
        left_out = self._add_penalties(instance)
        self.constraints += [Constraint(dict.fromkeys(c, 1), 1, exact=True) for c in self._choices]
        self.has_start = all(any(self.start[v] for v in choices) for choices in self._choices)

        for demand, limits in zip(self._demands, zip(*self._limits, strict=True), strict=True):
            room = {count: -most for count, most in zip(counts, limits, strict=True)}
            room = {objective: -instance["count"]} if self._balances else room
            self._require(room | {v: -demand[item] for item, v in left_out.items()}, -sum(demand))
        self._require(self._costs | {objective: -1})
        self.start[objective] = self._limits[0][0] if self._balances else self.cost(self.start)
        self.upper[objective] = self.start[objective] if self.has_start else self.cost(self.upper)

    def assignment(self, values: Sequence[float]) -> list[int]:
        """Read each item's group from a solver's values."""
        return [choices[max(choices, key=values.__getitem__)] for choices in self._choices]

    def cost(self, values: Sequence[float]) -> int:
        """Add up the costs and penalties of a solver's values."""
        return sum(cost * round(values[variable]) for variable, cost in self._costs.items())

    def _add_group(
        self, number: int, leader: Leader, kind: int | None, members: list[int]
    ) -> list[tuple[int, int]]:
        """Add the variable by which each item joins this leader, and return one for each type."""
        joins = {item: self._variable(1, item in members) for item in leader.items}
        for item, variable in joins.items():
            self._choices[item][variable] = number
        opens = self._variable(1, bool(members)) if leader.item is None else joins[leader.item]
        as_type = {leader.types[0]: opens}
        if len(leader.types) > 1:
            as_type = {own: self._variable(1, own == kind) for own in leader.types}
            one_type = dict.fromkeys(as_type.values(), 1) | {opens: -1}
            self.constraints.append(Constraint(one_type, exact=True))
        if leader.cost:
            self._costs[opens] = leader.cost
        for resource, demand in enumerate(self._demands):
            load = {variable: demand[item] for item, variable in joins.items()}
            room = {v: load.get(v, 0) - self._limits[own][resource] for own, v in as_type.items()}
            self._require(load | room)
            if self._balances:
                self._require(load | {0: -1})
        if leader.offsets:
            left, right = (self._variable(leader.width, at) for at in leader.extents(members))
            self._require({left: 1, right: 1, opens: -leader.width})
            for item, offset in leader.offsets.items():
                self._require({joins[item]: abs(offset), left if offset < 0 else right: -1})
        return list(as_type.items())

    def _add_departure(self, instance: Instance, groups: list[tuple[int, int]]) -> None:
        """Limit the groups of one day, which come as (type, variable)."""
        self._require({variable: 1 for _, variable in groups}, instance["max_per_departure"])
        for number, kind in enumerate(instance.types):
            if "per_departure" in kind:
                self._require({v: 1 for own, v in groups if own == number}, kind["per_departure"])

    def _add_sites(self, costs: Sequence[int], heads: list[Leader]) -> None:
        """Link each item to the opening of each site."""
        for site, cost in enumerate(costs):
            links = [
                [v for v, at in own.items() if heads[at].place == site] for own in self._choices
            ]
            opens = self._variable(1, any(self.start[v] for link in links for v in link))
            self._costs[opens] = int(cost)
            for link in filter(None, links):
                self._require(dict.fromkeys(link, 1) | {opens: -1})

    def _add_count(self, kind: dict[str, int], opened: list[int]) -> int:
        used = sum(self.start[variable] for variable in opened)
        count = self._variable(kind.get("available", len(opened)), used)
        self.constraints.append(Constraint(dict.fromkeys(opened, 1) | {count: -1}, exact=True))
        self._costs[count] = kind["cost"]
        return count

    def _add_penalties(self, instance: Instance) -> dict[int, int]:
        """Return the variable by which each item is left out, if it may be."""
        left_out = {}
        for item, penalty in enumerate(instance.penalties):
            is_served = any(self.start[variable] for variable in self._choices[item])
            left_out[item] = variable = self._variable(1, not is_served)
            self._choices[item][variable], self._costs[variable] = LEFT_OUT, penalty
        return left_out

    def _variable(self, upper: int, start: int) -> int:
        self.upper.append(upper)
        self.start.append(int(start))
        return len(self.upper) - 1

    def _require(self, terms: dict[int, int], limit: int = 0) -> None:
        self.constraints.append(Constraint(terms, limit))
