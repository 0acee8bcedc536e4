"""Problems of the size that people bring are proved at the default settings."""

import itertools

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

import capcover as cc
from capcover.problems import model_of

# As (width, reach, capacity, cost).
ANTENNAS = [(30, 8.0, 200, 450), (60, 6.0, 300, 560), (90, 4.0, 500, 800)]
TRUCKS = [
    cc.GroupType(name=name, capacity={"kg": kg, "pallets": pallets}, cost=cost)
    for name, kg, pallets, cost in [
        ("van", 1200, 5, 190),
        ("rigid", 9000, 18, 430),
        ("artic", 24000, 33, 690),
    ]
]


def customers(seed, n, most_demand=60):
    rng = np.random.default_rng(seed)
    azimuth = rng.normal(rng.choice(rng.uniform(0, 360, 6), n), 15) % 360
    return azimuth, rng.uniform(0.1, 8, n), rng.integers(5, most_demand + 1, n)


def tower(azimuth, distance, demand, **more):
    types = [
        cc.GroupType(name=str(width), beam=cc.Catalog({width: reach}), capacity=most, cost=cost)
        for width, reach, most, cost in ANTENNAS
    ]
    return cc.AntennaProblem(azimuth=azimuth, distance=distance, demand=demand, types=types, **more)


def tower_by_highs(azimuth, distance, demand, penalty):
    """Each customer may name one antenna of each type, as the first that it serves."""
    n = len(demand)
    antennas = list(itertools.product(range(n), ANTENNAS))
    links = [
        (antenna, item)
        for antenna, (first, (width, reach, _, _)) in enumerate(antennas)
        for item in range(n)
        if (azimuth[item] - azimuth[first]) % 360 <= width
        and max(distance[item], distance[first]) <= reach
    ]
    cost = [kind[3] for _, kind in antennas] + [penalty] * n + [0] * len(links)
    served, loads = np.zeros((n, len(cost))), np.zeros((len(antennas), len(cost)))
    linked = np.zeros((len(links), len(cost)))
    served[range(n), range(len(antennas), len(antennas) + n)] = 1
    loads[range(len(antennas)), range(len(antennas))] = [-kind[2] for _, kind in antennas]
    for index, (antenna, item) in enumerate(links):
        column = len(antennas) + n + index
        served[item, column], loads[antenna, column] = 1, demand[item]
        linked[index, [column, antenna]] = 1, -1
    rows = [LinearConstraint(served, lb=1), LinearConstraint(np.vstack([loads, linked]), ub=0)]
    options = {"mip_rel_gap": 0}
    result = milp(cost, constraints=rows, integrality=1, bounds=Bounds(0, 1), options=options)
    return round(result.fun)


@pytest.mark.parametrize("seed", range(8))
def test_the_tree_alone_proves_what_highs_does(seed):
    columns, penalty = customers(seed, 16, most_demand=150), [150, 10_000][seed % 2]
    model = model_of(tower(*columns, penalty=penalty))
    bound = model.objective_grid.amount(model.native.bounds()["tree"])
    assert bound == tower_by_highs(*columns, penalty)


def test_most_priced_towers():
    plans = [cc.solve(tower(*customers(n, n))) for n in range(60, 160, 10)]
    assert sum(plan.status == "optimal" for plan in plans) >= 8


@pytest.mark.parametrize(("cost", "penalty"), [(1, 100), (10, 100), (1, 10**9)])
def test_short_stock(cost, penalty):
    for seed in range(15):
        rng = np.random.default_rng(seed)
        demand = rng.integers(20, 61, rng.integers(20, 39))
        bins = cc.GroupType(capacity=100, cost=cost, available=int(demand.sum() - 1) // 100)
        plan = cc.solve(cc.PackingProblem(demand=demand, types=[bins], penalty=penalty))
        assert plan.status == "optimal"
        assert plan.objective > penalty


def test_sets_of_like_costs():
    for seed in range(20):
        rng = np.random.default_rng(seed)
        n, count = rng.integers(12, 37), rng.integers(3, 9)
        sets = [range(n), *(np.flatnonzero(rng.random(n) < 0.7) for _ in range(count - 1))]
        problem = cc.SetCoverProblem(
            sets=[list(members) for members in sets],
            demand=rng.integers(10, 61, n),
            capacity=100,
            cost=rng.integers(100, 111, count),
        )
        assert cc.solve(problem).status == "optimal"


def orders(day, pallets, kg, days_to_wait=0):
    demand = {"kg": kg, "pallets": pallets}
    return cc.ShipmentProblem(ready=day, deadline=day + days_to_wait, demand=demand, types=TRUCKS)


@pytest.mark.parametrize("seed", range(5))
def test_days_that_share_nothing_cost_what_they_do_apart(seed):
    rng = np.random.default_rng(seed)
    day, pallets = np.repeat(np.arange(12), 6), rng.integers(1, 20, 72)
    kg = pallets * rng.integers(150, 900, 72)
    plan = cc.solve(orders(day, pallets, kg))
    apart = [cc.solve(orders(day[day == d], pallets[day == d], kg[day == d])) for d in range(12)]
    assert (plan.status, plan.objective) == ("optimal", sum(one.objective for one in apart))


def test_regions_give_the_same_plan_on_any_number_of_threads():
    rng = np.random.default_rng(0)
    day, pallets = rng.integers(2000, size=16_000), rng.integers(1, 20, 16_000)
    problem = orders(day, pallets, pallets * rng.integers(150, 900, 16_000), days_to_wait=2)
    alone, together = (cc.solve(problem, threads=threads) for threads in (1, 2))
    assert alone.assignment.tolist() == together.assignment.tolist()
    assert alone.objective < cc.solve(problem, time_limit=0).objective
