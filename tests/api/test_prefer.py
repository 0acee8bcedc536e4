"""Choosing among equal plans, stopping early, and what holds a plan up."""

import pickle

import pytest

import capcover as cc
from samples import hard_problem


def test_even_loads():
    plan = cc.solve(cc.PackingProblem(demand=[1] * 12, capacity=10), prefer="even")
    assert [group.load for group in plan.groups] == [6, 6]


def test_early_departures():
    problem = cc.ShipmentProblem(ready=[0, 1, 8, 9], deadline=[20] * 4, max_items=3)
    plan = cc.solve(problem, prefer="early")
    assert [group.members for group in plan.groups] == [(0, 1), (2, 3)]


@pytest.mark.parametrize(
    ("beam", "width"),
    [
        (cc.Catalog({10: 9, 20: 0.5, 30: 8, 90: 4}), 30),
        (cc.PowerLaw(width=90, reach=4), 14),
        (cc.PowerLaw(width=90, reach=4, min_width=25), 25),
        (cc.FixedBeam(90), 90),
    ],
)
def test_tight_antennas_have_the_narrowest_beam_that_will_do(beam, width):
    problem = cc.AntennaProblem(azimuth=[353, 7], distance=[1, 4], beam=beam)
    plan = pickle.loads(pickle.dumps(cc.solve(problem, prefer="tight")))
    assert [group.width for group in plan.groups] == [width]
    assert cc.verify(problem, plan) == []
    assert cc.solve(problem).groups[0].width == 90


def test_tight_antennas_stand_on_the_nearest_site():
    problem = cc.NetworkProblem(
        lat=[0.09], lon=[0], site_lat=[0, 0.1, 0.3], site_lon=[0] * 3, beam=cc.FixedBeam(60)
    )
    assert cc.solve(problem, prefer="tight").groups[0].site == 1


@pytest.mark.parametrize("prefer", ["early", "tight", "neat", 1])
def test_a_preference_that_does_not_apply_is_refused(prefer):
    with pytest.raises(cc.InputError) as caught:
        cc.solve(cc.PackingProblem(demand=[1]), prefer=prefer)
    assert caught.value.field == "prefer"


def test_epsilon_ends_a_count_of_groups_too():
    plan = cc.solve(hard_problem(), epsilon=0.25)
    assert plan.stopped_by == "epsilon"
    assert 0 < plan.gap <= 0.25


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (cc.PackingProblem(demand=[4, 4, 4], capacity=10), "12 in all, at 10 to each bin"),
        (
            cc.PackingProblem(demand={"kg": [1] * 3, "m3": [0.4] * 3}, capacity={"kg": 9, "m3": 1}),
            "m3 is the limit: 1.2 in all",
        ),
        (cc.PackingProblem(ids=list("abc"), max_items=2), "3 items, at 2 to each bin"),
        (cc.ShipmentProblem(ready=[0, 0, 5], deadline=[1, 9, 6], ids=list("abc")), "'a', 'c'"),
        (cc.LoadProblem(demand=[9, 1, 1], count=2, ids=list("abc")), "'a' sets the peak"),
        (cc.LoadProblem(demand=[3, 3, 2, 2], count=2), "total of 10"),
    ],
)
def test_a_plan_says_what_holds_it_up(problem, words):
    assert words in cc.solve(problem).bottleneck


def test_nothing_is_said_where_the_bound_has_no_plain_reason():
    plan = cc.solve(cc.PackingProblem(demand=[4] * 5, capacity=10))
    assert (plan.objective, plan.bottleneck) == (3, None)


@pytest.mark.parametrize("prefer", [None, "even"])
def test_jobs_that_take_no_time_are_shared_out_too(prefer):
    plan = cc.solve(cc.LoadProblem(demand=[5] * 3 + [0] * 12, count=3), prefer=prefer)
    assert [(group.load, len(group.members)) for group in plan.groups] == [(5, 5)] * 3


def test_items_without_demand_are_spread_only_where_they_may_go():
    sectors = cc.LoadProblem(
        position=[0, 0, 180] + [0] * 6 + [180] * 2, demand=[5] * 3 + [0] * 8, count=3, width=10
    )
    assert [len(group.members) for group in cc.solve(sectors).groups] == [4, 4, 3]
    bins = cc.PackingProblem(demand=[5] * 3 + [0] * 12, capacity=5)
    assert [len(group.members) for group in cc.solve(bins, prefer="even").groups] == [5] * 3
