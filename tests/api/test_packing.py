"""Small inputs that break packing tools, through every problem that counts groups."""

from itertools import permutations

import numpy as np
import pytest

import capcover as cc

BEAM = cc.FixedBeam(60)


def tower(demand, **limits):
    zeros = np.zeros(len(demand))
    return cc.AntennaProblem(azimuth=zeros, distance=zeros + 1, beam=BEAM, demand=demand, **limits)


def network(demand, **limits):
    lat = np.full(len(demand), 0.01)
    sites = {"site_lat": [0], "site_lon": [0]}
    return cc.NetworkProblem(lat=lat, lon=lat, **sites, beam=BEAM, demand=demand, **limits)


def orders(demand, **limits):
    return cc.ShipmentProblem(ready=[0] * len(demand), patience=0, weight=demand, **limits)


def one_set(demand, **limits):
    return cc.SetCoverProblem(sets=[limits.get("ids", range(len(demand)))], demand=demand, **limits)


def machines(demand, count):
    return cc.LoadProblem(position=[0] * len(demand), demand=demand, count=count, width=60)


@pytest.fixture(params=[tower, network, orders, one_set])
def packing(request):
    return request.param


@pytest.mark.parametrize(
    ("demand", "limits", "groups"),
    [
        pytest.param([0.1, 0.2], {"capacity": 0.3}, 1, id="float sums"),
        pytest.param([1 / 6] * 6, {"capacity": 1}, 1, id="sixths"),
        pytest.param([0.6, 0.6], {"capacity": 1}, 2, id="no truncation"),
        pytest.param([0.5, 0.5000001], {"capacity": 1}, 2, id="just over"),
        pytest.param([1, 1, 1], {"capacity": 2.5}, 2, id="integers in a float capacity"),
        pytest.param([4, 4, 3, 3, 3, 3], {"capacity": 10}, 2, id="greedy one too many"),
        pytest.param([34] * 30, {"capacity": 100}, 15, id="symmetry"),
        pytest.param([3] * 40_000, {"capacity": 10}, 13_334, id="many equal items"),
        pytest.param([1] * 5, {"capacity": 100, "max_items": 2}, 3, id="count limit"),
        pytest.param([0, 0], {"capacity": 1}, 1, id="zeros"),
        pytest.param([], {"capacity": 1}, 0, id="nothing to do"),
    ],
)
def test_the_right_answer_is_proved(packing, demand, limits, groups):
    plan = cc.solve(packing(demand, **limits))
    assert (plan.objective, len(plan.groups), plan.status) == (groups, groups, "optimal")


def test_verify_agrees_with_the_solver_just_over_the_capacity(packing):
    (fault,) = cc.verify(packing([0.5, 0.5000001], capacity=1), [0, 0])
    assert "1.0000001" in fault


def test_oversize_items_are_named(packing):
    with pytest.raises(cc.InfeasibleError, match=r"'a' is 12: too heavy.*10") as caught:
        packing([12, 10, 11], capacity=10, ids=["a", "b", "c"])
    assert caught.value.items == ["a", "c"]


def test_a_huge_capacity_is_no_harder(packing):
    first = np.random.default_rng(0).integers(1, 10**9, 100)
    plan = cc.solve(packing(np.concatenate([first, 10**9 - first]), capacity=10**9))
    assert (plan.objective, plan.status) == (100, "optimal")


@pytest.mark.parametrize("demand", [[0, 0], [0.0, 0.0], []])
def test_zeros_and_spare_groups_have_no_peak(demand):
    plan = cc.solve(machines(demand, 3))
    assert (plan.objective, plan.gap, plan.status) == (0, 0, "optimal")


def test_repeated_values_balance_in_any_order():
    peaks = {cc.solve(machines(order, 2)).objective for order in set(permutations([5, 5, 4, 3, 3]))}
    assert peaks == {10}


def test_a_decimal_peak_is_exact():
    plan = cc.solve(machines([0.1, 0.2, 0.3], 2))
    assert (plan.objective, plan.lower_bound) == (0.3, 0.3)


@pytest.mark.parametrize("method", ["auto", "ptas"])
def test_a_peak_off_the_grid_is_the_true_sum(method):
    plan = cc.solve(machines(np.sqrt([2, 3, 5, 7, 11]), 2), method=method)
    assert plan.objective == max(group.load for group in plan.groups)
    assert plan.lower_bound <= plan.objective
    assert cc.verify(plan.problem, plan) == []


def test_a_huge_integer_peak_is_exact():
    assert cc.solve(machines([2**61 + 1, 2**61 + 2, 2**61], 1)).objective == 3 * 2**61 + 3
    assert cc.solve(machines([2**62] * 5, 1)).objective == 5 * 2**62


def test_a_name_in_apart_that_is_no_category_is_pointed_out():
    with pytest.warns(UserWarning, match="apart names 'fule'.*are 'food', 'fuel'") as heard:
        cc.PackingProblem(demand=[1, 1], category=["food", "fuel"], apart=[("food", "fule")])
    assert [warning.filename for warning in heard] == [__file__]
