"""One compact integer programme for all five problems, given to both CP-SAT and HiGHS.

A 0-1 variable says that an item joins a leader; the leader's own variable opens the group.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from benchmarks.instances import Instance
from benchmarks.leaders import Leader, leaders
from benchmarks.warm_start import warm_start


@dataclass(frozen=True)
class Constraint:
    """The sum of coefficient times variable is at most `limit`, or equal to it if `exact`."""

    terms: dict[int, int]
    limit: int = 0
    exact: bool = False


class Model:
    """Minimise variable 0 over integers from 0 to `upper`. `start` is a feasible point."""

    def __init__(self, instance: Instance) -> None:
        self.upper: list[int] = []
        self.start: list[int] = []
        self.constraints: list[Constraint] = []
        demand, heads = instance.demand, leaders(instance)
        groups = warm_start(instance, heads)
        self._choices: list[dict[int, int]] = [{} for _ in demand]  # variable: leader's number

        balances = instance.kind == "Load"
        peak = max(sum(demand[item] for item in members) for members in groups.values())
        capacity, value = (peak, peak) if balances else (instance["capacity"], len(groups))
        objective = self._variable(value, value)
        opened = {}
        for number, leader in enumerate(heads):
            joins = self._add_group(number, leader, groups.get(number, []))
            opens = joins[leader.item]
            opened[opens] = 1
            load = {variable: demand[item] for item, variable in joins.items()}
            self._require(load | {opens: load[opens] - capacity})
            if balances:
                self._require(load | {objective: -1})
        self.constraints += [Constraint(dict.fromkeys(c, 1), 1, exact=True) for c in self._choices]
        if balances:
            self._require(opened, instance["count"])
        else:
            self._require(opened | {objective: -1})
        self._require({objective: -(instance["count"] if balances else capacity)}, -sum(demand))

    def assignment(self, values: Sequence[float]) -> list[int]:
        """Read each item's group from a solver's values."""
        return [choices[max(choices, key=values.__getitem__)] for choices in self._choices]

    def _add_group(self, number: int, leader: Leader, members: list[int]) -> dict[int, int]:
        """Add the variable by which each item joins this leader. Demands must be positive."""
        joins = {i: self._variable(1, i in members) for i in [leader.item, *leader.followers]}
        for item, variable in joins.items():
            self._choices[item][variable] = number
        if leader.offsets:
            left, right = (self._variable(leader.width, at) for at in leader.extents(members))
            self._require({left: 1, right: 1, joins[leader.item]: -leader.width})
            for item, offset in leader.offsets.items():
                self._require({joins[item]: abs(offset), left if offset < 0 else right: -1})
        return joins

    def _variable(self, upper: int, start: int) -> int:
        self.upper.append(upper)
        self.start.append(int(start))
        return len(self.upper) - 1

    def _require(self, terms: dict[int, int], limit: int = 0) -> None:
        self.constraints.append(Constraint(terms, limit))
