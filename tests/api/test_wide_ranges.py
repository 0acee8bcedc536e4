"""Amounts of very different sizes: no overload, no false bound and no false proof."""

import math
from fractions import Fraction
from itertools import product

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given, reject
from hypothesis import strategies as st

import capcover as cc
from capcover import GroupType as T
from reference.priced import Offer, Priced

DIGITS = st.integers(0, 9_999_999) | st.sampled_from([1_000_000, 1_000_001, 2_000_001, 2_000_009])


@st.composite
def amounts(draw):
    """Give a strategy for amounts of two sizes, up to twenty orders of magnitude apart."""
    powers = draw(st.lists(st.integers(-14, 6), min_size=2, max_size=2))
    return st.builds(
        lambda digits, power: digits * Fraction(10) ** power, DIGITS, st.sampled_from(powers)
    )


def at_most(value, limit, tolerance):
    return value <= limit * (1 + Fraction(tolerance))


@given(amounts(), amounts(), st.data())
def test_a_priced_plan_holds_for_the_amounts_as_given(sizes, prices, data):
    demand = data.draw(st.lists(sizes, min_size=1, max_size=5))
    types = data.draw(st.lists(st.tuples(sizes.filter(bool), prices), min_size=1, max_size=3))
    penalty = data.draw(st.lists(prices, min_size=len(demand), max_size=len(demand)))
    try:
        problem = cc.PackingProblem(
            demand=list(map(float, demand)),
            types=[T(capacity=float(most), cost=float(cost)) for most, cost in types],
            penalty=list(map(float, penalty)),
        )
    except cc.InputError as error:
        if "too small" in str(error):
            reject()
        raise
    plan, nothing = cc.solve(problem), [None] * len(demand)
    offers = [
        Offer(type=k, spot=None, cost=cost, capacity={"": most}, max_items=None, may_share=bool)
        for k, (most, cost) in enumerate(types)
    ]
    optimum = Priced(
        **dict.fromkeys(["together", "pinned", "category", "allowed"], nothing),
        demand={"": demand},
        quantity=[1] * len(demand),
        penalty=penalty,
        apart=[],
        separate=[],
        offers=offers,
        stock={},
    ).optimum()
    paid = sum(penalty[item] for item in plan.unserved)
    for group in plan.groups:
        assert at_most(sum(demand[item] for item in group.members), types[group.type][0], 1e-9)
        paid += types[group.type][1]
    assert math.isclose(plan.objective, paid, rel_tol=1e-14)
    assert at_most(plan.lower_bound, optimum, 2e-12)
    assert plan.status == "feasible" or at_most(paid, optimum, 1e-12)
    assert cc.verify(problem, plan) == []


@given(amounts(), st.data())
def test_a_peak_holds_for_the_amounts_as_given(sizes, data):
    demand = data.draw(st.lists(sizes, min_size=1, max_size=6))

    def peak(machines):
        return max(sum(d for d, m in zip(demand, machines, strict=True) if m == k) for k in (0, 1))

    plan = cc.solve(cc.LoadProblem(demand=list(map(float, demand)), count=2))
    optimum = min(map(peak, product((0, 1), repeat=len(demand))))
    assert at_most(plan.lower_bound, optimum, 2e-12)
    assert plan.status == "feasible" or at_most(peak(plan.assignment), optimum, 1e-12)


def test_many_members_cannot_each_lose_a_step():
    problem = cc.PackingProblem(
        demand=[0.0010009, 1e6],
        quantity=[1000, 2],
        types=[T(capacity=1), T(capacity=1e6, cost=100)],
    )
    plan = cc.solve(problem)
    assert (plan.objective, plan.status) == (202, "optimal")
    overfull = cc.PackingProblem(demand=[1.0000009e-6], quantity=[10**6], capacity=1)
    assert "above the capacity" in cc.verify(overfull, np.zeros(10**6, dtype=int))[0]


def test_small_costs_count_beside_large_ones():
    sets = cc.SetCoverProblem(sets=[[0]] * 11, cost=[0.9, 0] + [1e15 + k for k in range(9)])
    bins = cc.PackingProblem(demand=[1], penalty=1e12, types=[T(cost=20000.019), T(cost=20000.011)])
    found = [(plan.objective, plan.status) for plan in map(cc.solve, [sets, bins])]
    assert found == [(0, "optimal"), (20000.011, "optimal")]


def test_a_proof_for_rounded_costs_is_no_proof():
    problem = cc.SetCoverProblem(
        sets=[[0]] * 20, cost=[0.9, 0.5] + [1e20 * k for k in range(1, 19)]
    )
    with pytest.raises(cc.InputError, match="too small"):
        cc.SetCoverProblem(sets=[[0]] * 2, cost=[0.9, 1e20])
    plan = cc.solve(problem)
    assert (plan.status, plan.lower_bound, plan.stopped_by) == ("feasible", 0, "finished")
    assert plan.objective in (0.9, 0.5)
    assert cc.verify(problem, plan) == []


def test_costs_that_are_no_decimals_are_still_proved():
    types = [T(capacity=10, cost=1 / 3), T(capacity=20, cost=math.pi / 6)]
    plan = cc.solve(cc.PackingProblem(demand=[9, 9, 9], types=types))
    assert (plan.objective, plan.status) == (pytest.approx(1 / 3 + math.pi / 6, 1e-14), "optimal")


def test_a_cost_beyond_the_floats_is_refused():
    types = [T(capacity=1, cost=1e308)]
    assert cc.solve(cc.PackingProblem(demand=[1], types=types)).objective == 1e308
    with pytest.raises(cc.InputError, match="largest float"):
        cc.solve(cc.PackingProblem(demand=[1, 1], types=types))
    with pytest.raises(cc.InputError, match="largest float"):
        cc.solve(cc.PackingProblem(demand=[2, 2], types=types, penalty=1e308))


LABELS = [2**60, 2**60 + 1, None]


@pytest.mark.parametrize(
    "labels",
    [
        pd.Series(LABELS, dtype="Int64"),
        pd.array(LABELS, dtype="UInt64"),
        pd.Series(LABELS, dtype="Int64").astype("category"),
        pl.Series(LABELS),
    ],
)
def test_large_labels_beside_a_missing_one_stay_distinct(labels):
    problem = cc.PackingProblem(demand=[6, 6, 1], capacity=10, together=labels)
    assert problem.together.tolist() == LABELS
    assert cc.solve(problem).objective == 2
