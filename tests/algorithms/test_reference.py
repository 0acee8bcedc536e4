"""The reference implementation against brute force, so that it can judge the core."""

from fractions import Fraction
from math import inf

import pytest
from hypothesis import given
from hypothesis import strategies as st

import strategies
from reference import brute_force, checker, covers, fptas, ptas, reduction
from reference.instances import Antennas, Load


@given(strategies.antennas(capacity=False, max_items=False))
def test_the_table_is_optimal(case):
    cover = covers.table_cover(case.instance)
    assert len(cover) == brute_force.optimum(case.instance)
    assert set().union(*cover) == set(case.instance.items)
    assert all(map(case.instance.may_share, cover))


@given(strategies.shipments(capacity=False, max_items=False))
def test_stabbing_is_optimal(case):
    assert len(covers.stabbing_cover(case.instance)) == brute_force.optimum(case.instance)


@pytest.mark.parametrize("method", reduction.ADDED_RATIO)
@given(case=strategies.coverings(capacity=True, max_items=False))
def test_reductions_are_valid_and_within_their_ratio(method, case):
    cover = covers.greedy_cover(case.instance)
    count = checker.objective(case.instance, getattr(reduction, method)(case.instance, cover))
    assert count <= len(cover) + reduction.ADDED_RATIO[method] * brute_force.optimum(case.instance)


@given(st.lists(st.tuples(st.integers(0, 30), st.integers(0, 1000)), max_size=8))
def test_the_fptas_is_within_epsilon(items):
    weights, values = [w for w, _ in items], [v for _, v in items]
    chosen = fptas.knapsack(weights, values, 40, Fraction(1, 4))
    assert sum(weights[i] for i in chosen) <= 40
    best = brute_force.best_knapsack_value(weights, values, 40)
    assert sum(values[i] for i in chosen) >= Fraction(3, 4) * best


@given(strategies.loads(most=6), st.sampled_from([Fraction(1, 10), Fraction(1, 2), 2]))
def test_the_ptas_is_within_epsilon_of_a_true_bound(case, epsilon):
    best, result = brute_force.optimum(case.instance), ptas.ptas(case.instance, epsilon)
    if best == inf:
        assert result is None
    else:
        groups, bound = result
        assert bound <= best
        assert checker.objective(case.instance, groups) <= (1 + epsilon) * bound


def test_the_ptas_solves_the_ring_that_no_single_cut_solves():
    ring = Load(position=[0, 10, 120, 130, 240, 250], demand=[1, 7, 2, 9, 3, 8], count=3, width=130)
    groups, _ = ptas.ptas(ring, Fraction(9, 100))
    assert checker.objective(ring, groups) == 10


@pytest.mark.parametrize("groups", [[[0, 1]], [[0, 1], [1, 2]], [[0, 2], [1]], [[0], [1, 2]]])
def test_the_checker_rejects_a_broken_rule(groups):
    tower = Antennas(azimuth=[0, 10, 40], width=[30, 30, 30], demand=[1, 5, 6], capacity=10)
    with pytest.raises(ValueError, match="group"):
        checker.objective(tower, groups)
