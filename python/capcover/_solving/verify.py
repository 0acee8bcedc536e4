"""Checks of an assignment against its problem, and of all that a plan states about it."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from capcover._solving.violations import explained
from capcover._support.text import amount, counted, printable, quote, quote_some
from capcover._support.types import Column, Ints, Number
from capcover._values.columns import Rows
from capcover.errors import InputError
from capcover.plan import Plan
from capcover.problems import Layout, Problem, model_of


def verify(problem: Problem[Any], plan_or_assignment: Plan[Any] | Column) -> list[str]:
    """List the rules that a plan breaks; none, for a valid plan.

    Parameters
    ----------
    problem
        The problem to check against.
    plan_or_assignment
        Each item's group as any integer from 0, or -1 to leave it out; or a `Plan`. An assignment
        holds if its groups can be given types and departures that are in stock. Once a plan's
        assignment holds, what it states is checked too: members, loads, types, costs, beams,
        departures, sets, objective and status. The proof behind its lower bound is not repeated.
    """
    if not isinstance(problem, Problem):
        raise InputError.of_value("problem", problem, "must be one of capcover's problems")
    plan, model = plan_or_assignment, model_of(problem)
    column = plan.assignment if isinstance(plan, Plan) else plan
    assignment = Rows.of("assignment", column, None).labels("assignment", column)
    choices = None
    if isinstance(plan, Plan) and (model.priced or model.has_stock):
        with suppress(ValueError):  # a plan has no groups if its assignment does not hold
            if not any(_unusable_groups(problem, plan, assignment)):
                choices = model.choices_of(plan.groups)
    if violations := model.native.verify(assignment, choices):
        return list(explained(problem, assignment, choices, violations))
    if not isinstance(plan, Plan):
        return []
    faults = list(_unusable_groups(problem, plan, assignment))
    layout = model.layout(_without_gaps(assignment), choices)
    return [
        *(faults or _false_groups(problem, plan, layout)),
        *_false_claims(problem, plan, layout),
    ]


def _without_gaps(assignment: Ints) -> Ints:
    served, labels = assignment >= 0, np.full(len(assignment), -1, dtype=np.int64)
    labels[served] = np.unique(assignment[served], return_inverse=True)[1]
    return labels


def _unusable_groups(problem: Problem[Any], plan: Plan[Any], assignment: Ints) -> Iterator[str]:
    """Say why a plan's groups cannot be compared with its assignment."""
    groups, labels = plan.groups, np.unique(assignment[assignment >= 0]).tolist()
    if labels != list(range(len(groups))):
        yield (
            f"the plan lists {counted(len(groups), 'group')}, "
            f"but the assignment uses the groups {quote_some(labels)}"
        )
    elif not all(isinstance(group, model_of(problem).kind.group) for group in groups):
        yield f"the plan's groups are not those of a {type(problem).__name__}"
    else:
        yield from _unknown_choices(problem, groups)


def _unknown_choices(problem: Problem[Any], groups: Sequence[Any]) -> Iterator[str]:
    names, model = {kind.name for kind in problem.types or ()}, model_of(problem)
    for g, group in enumerate(groups if names else ()):
        if group.type not in names:
            yield f"group {g}: there is no type {quote(group.type)}"
    if model.is_by_departure:
        for g in np.flatnonzero(model.choices_of(groups)[1] < 0).tolist():
            yield f"group {g}: there is no departure {quote(groups[g].departure)}"


def _false_groups(problem: Problem[Any], plan: Plan[Any], layout: Layout) -> Iterator[str]:
    model = model_of(problem)
    for g, (stated, actual) in enumerate(zip(plan.groups, model.groups(layout), strict=True)):
        yield from (f"group {g}: {f}" for f in _mislisted(stated.members, actual.members))
        yield from (f"group {g}: {f}" for f in _false_loads(stated.load, actual.load))
        if actual.cost is not None and stated.cost != actual.cost:
            yield f"group {g}: the cost is {amount(actual.cost)}, not {quote(stated.cost)}"
    for g, fault in model.misstated(layout, plan.groups):
        yield f"group {g}: {fault}"
    yield from (
        f"unserved: {f}" for f in _mislisted(plan.unserved, model.unserved(plan.assignment))
    )


def _mislisted(stated: tuple[Any, ...], assigned: tuple[Any, ...]) -> Iterator[str]:
    if stated != assigned:
        listed, expected = Counter(stated), Counter(assigned)
        if extra := list(listed - expected):
            yield f"lists {quote_some(extra)}, which the assignment does not"
        if missing := list(expected - listed):
            yield f"does not list {quote_some(missing)}, which the assignment does"


def _false_loads(stated: Any, actual: Any) -> Iterator[str]:
    given, true = (load if isinstance(load, Mapping) else {"": load} for load in (stated, actual))
    for name, load in true.items():
        if name not in given or not _same(given[name], load):
            claim = amount(given[name]) if name in given else quote(stated)
            yield f"the load is {f'{amount(load)} {printable(name)}'.strip()}, not {claim}"


def _false_claims(problem: Problem[Any], plan: Plan[Any], layout: Layout) -> Iterator[str]:
    objective = model_of(problem).objective(layout)
    stated, bound = amount(plan.objective), amount(plan.lower_bound)
    if not _same(plan.objective, objective):
        yield f"the objective is {amount(objective)}, not {stated}"
    if plan.lower_bound > plan.objective:
        yield f"the lower bound of {bound} is above the objective of {stated}"
    if (plan.status == "optimal") != (plan.objective == plan.lower_bound):
        yield f"the status is {plan.status} with an objective of {stated} and a bound of {bound}"


def _same(stated: Number, actual: Number) -> bool:
    if isinstance(actual, int):
        return stated == actual
    return math.isclose(stated, actual, rel_tol=1e-12)
