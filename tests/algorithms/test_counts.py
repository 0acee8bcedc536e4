"""Large quantities, which the core solves as counts, against a table over all counts."""

from itertools import product

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

import capcover as cc

DEMANDS = st.integers(3, 12)
BINS = st.tuples(st.integers(12, 30), st.integers(1, 9))


def least_cost(demand, quantity, bins):
    patterns = [
        (a, b, cost)
        for (capacity, cost), a, b in product(bins, range(11), range(quantity[1] + 1))
        if 0 < a * demand[0] + b * demand[1] <= capacity
    ]
    least = {(0, 0): 0}
    for x, y in list(product(range(quantity[0] + 1), range(quantity[1] + 1)))[1:]:
        least[x, y] = min(
            cost + least[x - a, y - b] for a, b, cost in patterns if a <= x and b <= y
        )
    return least[tuple(quantity)]


@settings(max_examples=12)
@given(st.tuples(DEMANDS, DEMANDS), st.integers(4000, 4010), st.integers(1, 3), BINS, BINS)
def test_counts_get_the_optimum_and_its_proof(demand, many, few, first, second):
    types = [cc.GroupType(capacity=capacity, cost=cost) for capacity, cost in (first, second)]
    problem = cc.PackingProblem(demand=demand, quantity=[many, few], types=types)
    plan = cc.solve(problem)
    assert plan.objective == plan.lower_bound == least_cost(demand, [many, few], [first, second])
    assert cc.verify(problem, plan) == []
    assert sum(group.cost for group in plan.groups) == plan.objective


def test_equal_rows_are_counted_as_a_quantity_is():
    lengths, quantity = [3500, 2300, 700, 150], [1001, 1002, 1003, 1004]
    counted = cc.solve(cc.PackingProblem(demand=lengths, quantity=quantity, capacity=6000))
    rows = np.random.default_rng(0).permutation(np.repeat(lengths, quantity))
    listed = cc.solve(cc.PackingProblem(demand=rows, capacity=6000))
    assert listed.objective == counted.objective == listed.lower_bound
    assert np.bincount(listed.assignment, rows).max() <= 6000


def test_millions_of_pieces_are_each_placed():
    plan = cc.solve(cc.PackingProblem(demand=[3, 5], quantity=[2_000_000] * 2, capacity=11))
    assert (plan.objective, plan.status) == (1_500_000, "optimal")
    assert np.bincount(plan.assignment, np.repeat([3, 5], 2_000_000)).max() == 11
