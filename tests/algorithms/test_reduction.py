"""The three strengths of the capacitated reduction."""

from dataclasses import replace

import pytest
from hypothesis import given

import capcover as cc
import strategies
from reference import brute_force, covers, reduction

METHODS = pytest.mark.parametrize("method", reduction.ADDED_RATIO)
CAPACITY_ONLY = {"capacity": True, "max_items": False}
EXACT_COVERS = [
    (strategies.antennas, covers.table_cover),
    (strategies.shipments, covers.stabbing_cover),
]


@METHODS
@given(case=strategies.coverings())
def test_plans_are_valid_and_keep_their_guarantee(method, case):
    plan, best = case.solve(method=method), brute_force.optimum(case.instance)
    assert plan.lower_bound <= best <= plan.objective <= plan.guarantee * best


@METHODS
@pytest.mark.parametrize(("strategy", "exact_cover"), EXACT_COVERS)
def test_the_sharp_inequalities(method, strategy, exact_cover):
    @given(strategy(**CAPACITY_ONLY))
    def within_the_added_ratio(case):
        added = reduction.ADDED_RATIO[method] * brute_force.optimum(case.instance)
        assert case.solve(method=method).objective <= len(exact_cover(case.instance)) + added

    within_the_added_ratio()


@pytest.mark.parametrize(("strategy", "exact_cover"), EXACT_COVERS)
def test_ffd_opens_no_more_groups_than_the_cover_and_the_values(strategy, exact_cover):
    @given(strategy(**CAPACITY_ONLY, most=24))
    def holds(case):
        values = reduction.value(case.instance, case.instance.items)
        assert case.solve(method="ffd").objective <= len(exact_cover(case.instance)) + values

    holds()


@given(strategies.set_covers(**CAPACITY_ONLY, most=30))
def test_ffd_matches_the_reference_on_a_partition(case):
    parts = [list(case.instance.items[start::3]) for start in range(3)]
    instance = replace(case.instance, sets=parts)
    problem = cc.SetCoverProblem(**case.arguments | {"sets": parts, "cover": [0, 1, 2]})
    assert cc.solve(problem, method="ffd").objective == len(reduction.ffd(instance, parts))


def hard_family(denominators, copies):
    """`copies` full groups, and a cover that puts equal demands together."""
    demand = [10**6 // p + 1 for p in denominators for _ in range(copies)]
    sets = [[i for i, d in enumerate(demand) if d == size] for size in sorted(set(demand))]
    return cc.SetCoverProblem(
        sets=[*sets, range(len(demand))], demand=demand, capacity=10**6, cover=range(len(sets))
    )


def test_the_family_that_defeats_ffd():
    problem = hard_family([2, 3, 7, 43], 420)
    assert cc.solve(problem, method="ffd").objective == 710
    assert cc.solve(problem, method="knapsack").objective <= 4 + 1.424 * 420
    assert cc.solve(problem, method="pairs").objective <= 4 + 1.358 * 420


def test_the_family_that_defeats_knapsack():
    problem = hard_family([3, 3, 4, 13], 156)
    assert cc.solve(problem, method="ffd").objective == 221
    assert cc.solve(problem, method="knapsack").objective == 221
    assert cc.solve(problem, method="pairs").objective <= 3 + 1.358 * 156


@METHODS
def test_the_guarantee_adds_to_the_ratio_of_the_cover(method):
    added, loads = reduction.ADDED_RATIO[method], [4, 4, 3, 3, 3, 3]
    orders = cc.ShipmentProblem(ready=[0] * 6, patience=0, weight=loads, capacity=10)
    assert cc.solve(orders, method=method).guarantee == pytest.approx(1 + added)

    sets = [[0, 1, 2], [2, 3, 4], [4, 5, 0]]
    greedy = cc.SetCoverProblem(sets=sets, demand=loads, capacity=10)
    assert (
        1 + added <= cc.solve(greedy, method=method).guarantee <= 1 + 1 / 2 + 1 / 3 + added + 1e-9
    )


def test_the_guarantee_allows_for_a_poor_cover():
    singletons = [[item] for item in range(10)]
    problem = cc.SetCoverProblem(
        sets=[*singletons, range(10)], demand=[1] * 10, capacity=10, cover=range(10)
    )
    plan = cc.solve(problem, method="ffd")
    assert plan.objective == 10
    assert plan.guarantee >= 10


def test_the_greedy_cover_drops_a_redundant_set():
    sets = [[0, 1, 2, 3], [0, 1, 4], [2, 3, 5]]
    plan = cc.solve(cc.SetCoverProblem(sets=sets), method="ffd")
    assert [group.set for group in plan.groups] == [1, 2]
