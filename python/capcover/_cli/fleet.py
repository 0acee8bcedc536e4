"""Equal vehicles solve as one type with a count, and get their own names back in the plan.

As separate types they can be swapped in every way, which hides the optimum and weakens the bound.
"""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np

from capcover._values.columns import objects
from capcover.plan import Plan
from capcover.problems import Problem, model_of


class Fleet:
    def __init__(self, problem: Problem[Any]) -> None:
        self._problem, self._kinds = problem, _equal_types(problem)
        self.merged = problem
        """The problem to solve."""
        if len(self._kinds) < len(problem.types or ()):
            self.merged = self._merge()

    def named(self, plan: Plan[Any]) -> Plan[Any]:
        """Restate a plan of the merged problem, taking the vehicles in the order of their rows."""
        if self.merged is self._problem:
            return plan
        assert plan._choices is not None  # as with any stock
        kinds, spots = plan._choices
        stock = np.array([kind.available for kind in self._problem.types or ()], dtype=object)
        vehicles = np.empty_like(kinds)
        for number, alike in enumerate(self._kinds):
            groups = np.flatnonzero(kinds == number)
            counts = [len(groups) if n is None else min(n, len(groups)) for n in stock[alike]]
            vehicles[groups] = np.repeat(alike, counts)[: len(groups)]
        # A bound's reason is told in terms of the types, so it would not fit.
        return replace(plan, problem=self._problem, _choices=(vehicles, spots), _core_bound=None)

    def _merge(self) -> Problem[Any]:
        problem, types = self._problem, self._problem.types or ()
        merged, name_of = [], dict[Hashable, Hashable]()
        for alike in ([types[place] for place in places] for places in self._kinds):
            kind = alike[0]
            if len(alike) > 1:  # The name is for errors, as when the vehicles run out.
                name = f"{kind.name} and {len(alike) - 1:,} like it"
                kind = replace(kind, name=name, available=sum(own.available or 0 for own in alike))
            merged.append(kind)
            name_of |= {own.name: kind.name for own in alike}
        arguments = model_of(problem).arguments() | {"types": merged}
        if problem.allowed is not None:
            renamed = {
                names: names and tuple(dict.fromkeys(map(name_of.get, names)))
                for names in set(problem.allowed.tolist())
            }
            arguments["allowed"] = objects(map(renamed.get, problem.allowed.tolist()))
        build: Any = getattr(problem, "from_coordinates", None) if "site" in arguments else None
        built: Problem[Any] = (build or type(problem))(**arguments)
        return built


def _equal_types(problem: Problem[Any]) -> list[list[int]]:
    """Sort the types' places into those that differ in nothing but their name and their stock."""
    if len(problem.types or ()) < 2:
        return [[0]]
    lists = (
        []
        if problem.allowed is None
        else [set(own) for own in set(problem.allowed.tolist()) if own]
    )
    kinds: dict[object, list[int]] = {}
    for place, kind in enumerate(problem.types or ()):
        terms = repr(replace(kind, name=None, available=None)), *(kind.name in own for own in lists)
        kinds.setdefault(place if kind.available is None else terms, []).append(place)
    return list(kinds.values())
