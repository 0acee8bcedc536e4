"""However short the time, a plan is no worse than the textbook's greedy one."""

import numpy as np
import pytest

import capcover as cc

RNG = np.random.default_rng(0)
LIMITS = [0, 0.001, 0.02]
CUTS = {"demand": [3500, 2300, 700, 150], "quantity": [1000] * 4}
PROBLEMS = {
    "a few lengths": cc.PackingProblem(**CUTS, capacity=6000),
    "many lengths": cc.PackingProblem(demand=range(400, 1200), quantity=[25] * 800, capacity=2048),
    "very many pieces": cc.PackingProblem(
        demand=CUTS["demand"], quantity=[100_000] * 4, capacity=6000
    ),
    "orders": cc.ShipmentProblem(
        ready=RNG.integers(0, 50, 20_000),
        patience=RNG.integers(0, 9, 20_000),
        weight=RNG.integers(1, 700, 20_000),
        capacity=1000,
    ),
    "customers": cc.AntennaProblem(
        azimuth=RNG.uniform(0, 360, 5000),
        distance=RNG.uniform(0, 8, 5000),
        beam=cc.Catalog({30: 8, 90: 4}),
        demand=RNG.integers(1, 700, 5000),
        capacity=1000,
    ),
}


@pytest.mark.parametrize("limit", LIMITS)
@pytest.mark.parametrize("name", PROBLEMS)
def test_no_limit_gives_a_plan_worse_than_first_fit_decreasing(name, limit):
    problem = PROBLEMS[name]
    assert (
        cc.solve(problem, time_limit=limit).objective <= cc.solve(problem, method="ffd").objective
    )


@pytest.mark.parametrize("limit", LIMITS)
def test_nor_does_it_with_types_or_penalties(limit):
    cuts = CUTS | {"quantity": [100_000] * 4}
    bars = cc.solve(cc.PackingProblem(**cuts, capacity=6000), method="ffd").objective
    types = [cc.GroupType(capacity=6000, cost=10), cc.GroupType(capacity=3000, cost=7)]
    for priced in ({"types": types}, {"types": types[:1], "penalty": 50}):
        assert (
            cc.solve(cc.PackingProblem(**cuts, **priced), time_limit=limit).objective <= 10 * bars
        )


def test_many_machines_start_within_a_third_of_the_bound():
    demand = np.random.default_rng(0).integers(1, 1000, 300_000)
    plan = cc.solve(cc.LoadProblem(demand=demand, count=120_000), time_limit=0)
    assert plan.objective <= 4 / 3 * plan.lower_bound
