"""Re-planning against brute force, for every kind of problem."""

from collections import Counter
from math import inf

import pytest
from hypothesis import given
from hypothesis import strategies as st

import capcover as cc
import strategies
from priced_strategies import any_case, exact, feasible_case
from reference import checker

pytestmark = pytest.mark.filterwarnings("ignore:the items have no ids")
PREFERENCES = st.sampled_from([None, "stable"])


def any_grouping(data, quantity):
    """A plan for the same rows that knows none of the rules."""
    labels = data.draw(strategies.column(st.integers(0, 3), len(quantity)))
    return cc.solve(cc.PackingProblem(pinned=labels, quantity=quantity))


def groups_of(plan):
    groups = checker.groups_of(plan.assignment.tolist())
    return [group for group in groups if plan.assignment[group[0]] >= 0]


@given(any_case(), PREFERENCES, st.data())
def test_any_start_is_mended_into_the_optimum(case, prefer, data):
    start, best = any_grouping(data, case.instance.quantity), case.instance.optimum()
    if best == inf:
        with pytest.raises(cc.InfeasibleError):
            case.solve(start=start, prefer=prefer)
        return
    plan = case.solve(start=start, prefer=prefer)
    assert exact(plan.objective) == best
    assert cc.verify(plan.problem, plan) == []
    assert len(plan.changes["moved"]) == case.instance.moved(groups_of(start), groups_of(plan))


@given(feasible_case(), st.data())
def test_a_start_that_holds_is_not_made_worse_even_without_time(case, data):
    start = case.solve()
    order = data.draw(st.permutations(range(len(case.instance.quantity))))
    problem = case.reordered(order).problem()
    plan = cc.solve(problem, start=start, time_limit=0)
    assert plan.objective == start.objective
    assert cc.verify(problem, plan) == []


@given(feasible_case())
def test_a_stable_plan_of_the_same_problem_is_its_start(case):
    start = case.solve()
    plan = case.solve(start=start, prefer="stable", seed=1)
    assert plan.changes == {"new": (), "gone": (), "moved": ()}
    for old, new in zip(start.groups, plan.groups, strict=False):
        assert Counter(old.members) <= Counter(new.members)


@given(feasible_case(), st.data())
def test_a_stable_plan_moves_the_fewest(case, data):
    instance, start = case.instance, any_grouping(data, case.instance.quantity)
    plan = case.solve(start=start, prefer="stable")
    others = instance.groupings(exact(plan.objective))
    assert len(plan.changes["moved"]) == min(instance.moved(groups_of(start), g) for g in others)


@given(strategies.feasible_loads() | strategies.feasible_limited_loads(), PREFERENCES, st.data())
def test_a_start_does_no_harm_to_a_peak_load(case, prefer, data):
    first = case.solve()
    start = any_grouping(data, [1] * len(first.problem))
    assert case.solve(start=start, prefer=prefer).objective == first.objective
    assert case.solve(start=first, prefer=prefer, time_limit=0).objective <= first.objective
