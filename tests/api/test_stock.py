"""What is said of plans whose stock binds."""

import numpy as np
import pytest

import capcover as cc

BEAM = cc.FixedBeam(60)
OPPOSITE = {"azimuth": [0, 180], "distance": [1, 1], "beam": BEAM}


def tight_network(seed, customers=300, sites=30):
    """Types of unequal reach, whose stock and the room on the sites are both used up."""
    rng = np.random.default_rng(seed)
    lat, lon = rng.uniform(0, 0.22, (2, customers))
    site_lat, site_lon = rng.uniform(0, 0.22, (2, sites))
    beams = [cc.FixedBeam(120, 2.5), cc.FixedBeam(60, 4), cc.FixedBeam(30, 7)]
    return cc.NetworkProblem(
        lat=lat,
        lon=lon,
        site_lat=site_lat,
        site_lon=site_lon,
        types=[cc.GroupType(beam=b, cost=1 + k, available=sites) for k, b in enumerate(beams)],
        max_items=3,
        max_per_site=3,
        penalty=100,
    )


@pytest.mark.parametrize("seed", range(30))
def test_a_plans_own_assignment_holds_under_stock_of_types_and_sites(seed):
    problem = tight_network(seed)
    assert cc.verify(problem, cc.solve(problem, time_limit=0).assignment) == []


def test_an_item_is_told_that_the_stock_ran_out(tmp_path):
    free = [cc.GroupType(cost=0, available=1)]
    plan = cc.solve(cc.AntennaProblem(**OPPOSITE, types=free, penalty=1000))
    assert list(plan.unserved_reasons.values()) == ["the stock ran out"]
    assert "Unserved, as the stock ran out" in str(plan)
    plan.save(tmp_path / "plan.json")
    assert cc.load_plan(tmp_path / "plan.json").unserved_reasons == plan.unserved_reasons


@pytest.mark.parametrize(
    ("types", "reason"),
    [
        ([(5, 1), (2000, None)], "the stock ran out"),  # one more cheap one would pay
        ([(2000, 1)], "serving it costs more"),  # none is used
        ([(2000, 0), (3000, None)], "serving it costs more"),
    ],
)
def test_stock_is_blamed_only_where_more_of_it_would_pay(types, reason):
    types = [cc.GroupType(cost=cost, available=available) for cost, available in types]
    plan = cc.solve(cc.AntennaProblem(**OPPOSITE, types=types, penalty=1000))
    assert set(plan.unserved_reasons.values()) == {reason}


def test_items_that_would_pay_only_together_are_short_of_stock_too():
    van = cc.GroupType(capacity=2, cost=15, available=1)
    plan = cc.solve(cc.PackingProblem(demand=[1] * 4, types=[van], penalty=10))
    assert list(plan.unserved_reasons.values()) == ["the stock ran out"] * 2


def test_a_customer_is_told_that_its_sites_are_full():
    problem = cc.NetworkProblem(
        lat=[0.01, -0.01],
        lon=[0, 0],
        site_lat=[0],
        site_lon=[0],
        beam=BEAM,
        max_per_site=1,
        penalty=9,
    )
    assert list(cc.solve(problem).unserved_reasons.values()) == ["its sites are full"]
