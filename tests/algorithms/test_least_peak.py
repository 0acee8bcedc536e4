"""Load problems on lines, circles and listed intervals."""

from dataclasses import replace
from math import inf

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import capcover as cc
import strategies
from reference import brute_force, checker, ptas
from reference.instances import Load

RING = {"position": [0, 10, 120, 130, 240, 250], "demand": [1, 7, 2, 9, 3, 8], "width": 130}
EPSILONS = st.sampled_from([0.05, 0.25, 1.0, 3.0])
MORE = settings(max_examples=4 * settings().max_examples)


@pytest.mark.parametrize("method", ["ptas", "auto"])
@given(case=strategies.feasible_loads(), epsilon=EPSILONS)
def test_the_peak_is_within_epsilon_and_the_bound_is_true(method, case, epsilon):
    plan, best = case.solve(method=method, epsilon=epsilon), brute_force.optimum(case.instance)
    assert plan.lower_bound <= best
    assert plan.objective <= plan.guarantee * best * (1 + 1e-12)
    assert plan.guarantee <= 1 + epsilon


@given(
    strategies.column(st.integers(5, 30), 8), st.integers(2, 3), st.sampled_from([150, 240, 360])
)
def test_a_tiny_epsilon_proves_the_optimum_of_a_tight_packing(demand, count, width):
    arguments = {"position": range(0, 240, 30), "demand": demand, "count": count, "width": width}
    plan = cc.solve(cc.LoadProblem(**arguments), method="ptas", epsilon=0.001)
    assert plan.lower_bound == plan.objective == brute_force.optimum(Load(**arguments))


@given(strategies.feasible_loads(most=6), EPSILONS)
def test_the_core_and_the_reference_respect_each_others_bounds(case, epsilon):
    plan = case.solve(method="ptas", epsilon=epsilon)
    groups, bound = ptas.ptas(case.instance, epsilon)
    assert bound <= plan.objective
    assert plan.lower_bound <= max(map(case.instance.load, groups), default=0)


@given(strategies.loads())
def test_a_problem_is_refused_exactly_when_it_has_no_plan(case):
    if brute_force.optimum(case.instance) < inf:
        assert len(case.problem()) == len(case.instance.items)
        return
    counts = range(1, len(case.instance.items) + 1)
    enough = (k for k in counts if brute_force.optimum(replace(case.instance, count=k)) < inf)
    needed = next(enough, None)
    with pytest.raises(cc.InfeasibleError, match=f"least {needed} " if needed else "no interval"):
        case.problem()


@MORE
@given(strategies.feasible_limited_loads(), st.sampled_from([None, "even"]))
def test_the_least_peak_within_max_items_is_found_and_proved(case, prefer):
    plan = case.solve(prefer=prefer)
    assert plan.lower_bound == plan.objective == brute_force.optimum(case.instance)
    assert cc.verify(plan.problem, plan) == []


@given(strategies.feasible_limited_loads(), EPSILONS)
def test_epsilon_keeps_its_promise_within_max_items(case, epsilon):
    plan, best = case.solve(epsilon=epsilon), brute_force.optimum(case.instance)
    assert plan.lower_bound <= best
    assert plan.objective <= plan.guarantee * best * (1 + 1e-12)
    assert plan.guarantee <= 1 + epsilon


@MORE
@given(strategies.limited_loads())
def test_max_items_is_refused_exactly_when_it_leaves_no_plan(case):
    if brute_force.optimum(case.instance) < inf:
        case.solve(time_limit=0)
        return
    counts = range(1, len(case.instance.items) + 1)
    enough = (k for k in counts if brute_force.optimum(replace(case.instance, count=k)) < inf)
    needed = next(enough, None)
    message = f"(least|count to) {needed}[ ,]" if needed else "bundle: .* but max_items is"
    with pytest.raises(cc.InfeasibleError, match=message):
        case.problem()


@MORE
@given(strategies.feasible_limited_loads(), st.data())
def test_verify_judges_max_items_as_the_reference_does(case, data):
    labels = st.integers(0, case.instance.count - 1)
    assignment = data.draw(strategies.column(labels, len(case.instance.items)))
    groups = checker.groups_of(assignment)
    faults = cc.verify(case.problem(), assignment)
    assert (faults == []) == all(map(case.instance.allows, groups))
    crowded = sum(len(group) > case.instance.max_items for group in groups)
    assert sum("but max_items is" in fault for fault in faults) == crowded


def test_the_ring_that_no_single_cut_solves():
    plan = cc.solve(cc.LoadProblem(**RING, count=3), method="ptas", epsilon=0.09)
    assert plan.objective == 10


def test_a_line_does_not_wrap_around():
    plan = cc.solve(cc.LoadProblem(**RING, count=3, period=None), method="ptas", epsilon=0.05)
    assert plan.objective == 11
