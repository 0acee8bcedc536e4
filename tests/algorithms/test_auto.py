"""The default method: quality, and the same answer every time."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import capcover as cc
import strategies
from reference import brute_force

STRATEGIES = pytest.mark.parametrize("strategy", [*strategies.COVERINGS, strategies.feasible_loads])


@STRATEGIES
def test_small_problems_are_solved_to_optimality(strategy):
    @given(strategy())
    def holds(case):
        plan = case.solve()
        assert plan.lower_bound <= plan.objective == brute_force.optimum(case.instance)
        assert cc.verify(plan.problem, plan) == []

    holds()


@given(strategies.coverings(most=14))
def test_it_is_no_worse_than_the_papers_algorithm(case):
    assert case.solve().objective <= case.solve(method="pairs").objective


@STRATEGIES
def test_threads_do_not_change_the_plan_nor_row_order_the_objective(strategy):
    @settings(max_examples=settings().max_examples // 4)
    @given(strategy(most=24), st.data())
    def holds(case, data):
        plan = case.solve(threads=1, seed=7)
        assert case.solve(threads=3, seed=7) == plan
        order = data.draw(st.permutations(case.instance.items))
        assert cc.solve(case.reordered(order), seed=7).objective == plan.objective

    holds()


@given(strategies.networks().filter(lambda case: len(case.instance.sites) == 1))
def test_a_network_of_one_site_agrees_with_the_tower(case):
    arguments = dict(case.arguments)
    site = arguments.pop("site_lat")[0], arguments.pop("site_lon")[0]
    tower = cc.AntennaProblem.from_coordinates(site=site, **arguments)
    assert case.solve().objective == cc.solve(tower).objective


def test_a_planted_packing_is_found_and_proved():
    rng = np.random.default_rng(1)
    groups, size = 12, 6
    weight = rng.multinomial(980, np.ones(size) / size, groups).ravel()
    day = np.repeat(rng.integers(0, groups, groups), size)
    problem = cc.ShipmentProblem(
        ready=day - rng.integers(0, 4, len(day)),
        deadline=day + rng.integers(0, 4, len(day)),
        weight=weight,
        capacity=1000,
    )
    plan = cc.solve(problem)
    assert (plan.objective, plan.status, plan.stopped_by) == (groups, "optimal", "proof")
