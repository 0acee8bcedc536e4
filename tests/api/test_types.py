"""Several resources, priced types, limited stock, and items left out."""

import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import capcover as cc
from samples import hard_problem

VAN = cc.GroupType(name="van", capacity={"kg": 1200, "m3": 5}, cost=190)
LORRY = cc.GroupType(name="lorry", capacity={"kg": 9000}, cost=430)
ORDERS = {"ids": list("abc"), "demand": {"kg": [500, 600, 8000], "m3": [0.1, 0.2, 29.9]}}
HORN = cc.GroupType(name="horn", beam=cc.FixedBeam(30, reach=8), cost=450)
PANEL = cc.GroupType(name="panel", beam=cc.FixedBeam(90, reach=4), cost=500)


def solved(problem, **options):
    plan = cc.solve(problem, **options)
    assert (cc.verify(problem, plan), plan.status) == ([], "optimal")
    return plan


def mix(plan):
    return sorted((group.type, *group.members) for group in plan.groups)


def test_each_resource_has_its_limit_and_its_load():
    problem = cc.PackingProblem(capacity={"kg": 9100, "m3": 29.9}, **ORDERS)
    loads = {group.members: group.load for group in solved(problem).groups}
    assert loads == {("a", "b"): {"kg": 1100, "m3": 0.3}, ("c",): {"kg": 8000, "m3": 29.9}}
    assert cc.verify(problem, [0, 0, 0]) == [
        "group 0 ('a', 'b', 'c') has a load of 30.2 m3, above the capacity of 29.9"
    ]
    assert list(solved(problem).to_frame()) == ["id", "group", "load_kg", "load_m3"]
    with pytest.raises(TypeError, match="read-only"):
        problem.capacity["kg"] = 1


def test_a_type_takes_the_limits_that_it_leaves_out_from_the_problem():
    plan = solved(cc.PackingProblem(types=[VAN, LORRY], capacity={"m3": 29.9}, **ORDERS))
    assert (plan.objective, mix(plan)) == (620, [("lorry", "c"), ("van", "a", "b")])
    assert sorted(group.cost for group in plan.groups) == [190, 430]
    assert type(plan.objective) is type(plan.lower_bound) is int
    assert plan.guarantee is None


def test_costs_are_exact_for_decimals():
    types = [cc.GroupType(capacity=1, cost=0.1), cc.GroupType(capacity=2, cost=0.25)]
    plan = solved(cc.PackingProblem(demand=[1, 1, 1], types=types))
    assert (plan.objective, plan.lower_bound, plan.groups[0].type) == (0.3, 0.3, 0)


def test_only_allowed_types_take_an_item():
    allowed = [["lorry"], None, "lorry"]
    plan = solved(
        cc.ShipmentProblem(
            ready=[0, 5, 9], patience=1, types=[VAN, LORRY], allowed=allowed, **ORDERS
        )
    )
    assert mix(plan) == [("lorry", "a"), ("lorry", "c"), ("van", "b")]


def test_a_sets_cost_is_paid_for_each_group_in_it():
    sets = {"all": [0, 1, 2], "left": [0], "right": [1, 2]}
    plan = solved(cc.SetCoverProblem(sets=sets, cost={"right": 4, "left": 3, "all": 8}))
    assert [(g.set, g.cost, g.type) for g in plan.groups] == [("left", 3, None), ("right", 4, None)]
    assert solved(cc.SetCoverProblem(sets=sets, cost=[8, 3, 4], max_items=1)).objective == 11


def test_each_type_of_antenna_has_its_beam():
    problem = cc.AntennaProblem(azimuth=[0, 80, 180], distance=[3, 3, 7], types=[HORN, PANEL])
    found = [(g.type, g.azimuth, g.width, g.reach) for g in solved(problem).groups]
    assert found == [("panel", 40, 90, 4), ("horn", 180, 30, 8)]
    with pytest.raises(cc.InfeasibleError, match="out of reach by 1 "):
        cc.AntennaProblem(azimuth=[0], distance=[9], types=[HORN, PANEL])


def test_an_existing_antenna_points_one_way():
    old = replace(PANEL, name="old", azimuth=350, cost=0, available=1)
    plan = solved(cc.AntennaProblem(azimuth=[20, 30, 70], distance=[3] * 3, types=[old, HORN]))
    assert [(g.type, g.azimuth, g.members) for g in plan.groups if not g.cost] == [
        ("old", 350, (0, 1))
    ]
    assert plan.objective == 450


def network(**arguments):
    sites = {"site_lat": [0, 0], "site_lon": [0, 0.1], "site_ids": ["west", "east"]}
    points = {"lat": [0.05, -0.05], "lon": [0.01, 0.01]}
    return cc.NetworkProblem(beam=cc.FixedBeam(10, reach=50), **sites, **points, **arguments)


def test_a_site_holds_only_so_many_antennas():
    plan = solved(network(max_per_site=1))
    assert sorted(group.site for group in plan.groups) == ["east", "west"]
    assert {g.site for g in solved(network(types=[cc.GroupType(site="east")])).groups} == {"east"}
    with pytest.raises(cc.InfeasibleError, match="max_per_site"):
        cc.solve(network(max_per_site=1, types=[cc.GroupType(site="east")]))


BINS = [
    cc.GroupType("small", capacity=5, available=1),
    cc.GroupType("big", capacity=7, available=1),
]


def test_too_little_stock_is_proved_and_explained():
    with pytest.raises(cc.InfeasibleError, match=r"'small'.*'big'.*penalty") as caught:
        cc.solve(cc.PackingProblem(demand=[4, 4, 4], types=BINS))
    assert (len(caught.value.items), caught.value.types) == (1, ["small", "big"])


def test_without_a_proof_there_is_only_no_plan():
    weight = hard_problem().weight  # these fill the stock exactly
    stock = cc.GroupType("lorry", capacity=10**9, available=len(weight) // 3)
    with pytest.raises(cc.NoPlanError, match=r"there may be one.*'lorry'.*penalty") as caught:
        cc.solve(cc.PackingProblem(demand=weight, types=[stock]), time_limit=0)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.types, bool(error.items)) == (["lorry"], True)
    assert not isinstance(error, cc.InfeasibleError)


def test_progress_is_told_in_the_callers_costs():
    told = []
    problem = cc.PackingProblem(demand=[1, 1], types=[cc.GroupType(capacity=1, cost=0.25)])
    cc.solve(problem, progress=lambda *standing: told.append(standing[:2]))
    assert told[-1] == (0.5, 0.5)


def test_items_are_left_out_at_their_penalty():
    problem = cc.PackingProblem(
        ids=list("abcd"), demand=[4, 4, 4, 8], types=BINS, penalty=[None, 3, 2, 50]
    )
    plan = solved(problem)
    assert (plan.objective, plan.unserved, plan.assignment[2:].tolist()) == (
        54,
        ("c", "d"),
        [-1, -1],
    )
    assert plan.unserved_reasons == {"c": "the stock ran out", "d": "nothing can serve it"}
    assert plan.to_frame()["reason"].tolist()[2:] == list(plan.unserved_reasons.values())
    assert cc.verify(problem, [-1, 0, 1, -1]) == ["item 'a' is in no group"]


def test_the_most_are_served_with_few_antennas():
    problem = cc.AntennaProblem(
        azimuth=[0, 5, 10, 100, 200, 205, 0],
        distance=[1] * 6 + [99],
        beam=cc.FixedBeam(20, reach=5),
        types=[cc.GroupType(available=2, cost=0)],
        penalty=1,
    )
    plan = solved(problem)
    assert plan.unserved_reasons == {3: "the stock ran out", 6: "nothing can serve it"}
    assert plan.objective == 2


def test_an_item_in_no_set_or_out_of_reach_may_be_left_out():
    assert solved(cc.SetCoverProblem(sets=[[0]], ids=[0, 1], penalty=2)).unserved == (1,)
    far = cc.NetworkProblem(
        lat=[9], lon=[9], site_lat=[0], site_lon=[0], beam=cc.FixedBeam(9, reach=1), penalty=2
    )
    plan = solved(far)
    assert (plan.objective, plan.groups, plan.unserved) == (2, (), (0,))


def test_an_item_must_fit_every_limit_of_one_type():
    types = [VAN, cc.GroupType("bulk", capacity={"kg": 100, "m3": 50})]
    with pytest.raises(cc.InfeasibleError, match=r"item 0 .*1,200|item 0 .*'van'") as caught:
        cc.PackingProblem(demand={"kg": [500], "m3": [20]}, types=types)
    assert caught.value.items == [0]


def test_a_bare_assignment_is_checked_against_the_stock():
    problem = cc.PackingProblem(demand=[6, 6, 1], types=[*BINS, cc.GroupType("cup", capacity=1)])
    assert "'big'" in " ".join(cc.verify(problem, [0, 1, 2]))
    assert cc.verify(cc.PackingProblem(demand=[4, 6], types=BINS[::-1]), [0, 1]) == []


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"type": "van", "cost": 190}, "above the capacity of 1,200"),
        ({"type": "ship"}, "there is no type 'ship'"),
        ({"cost": 1}, "the cost is 430, not 1"),
        ({"load": {"kg": 1, "m3": 30.2}}, "the load is 9,100 kg, not 1"),
    ],
)
def test_what_a_plan_states_of_its_types_is_checked(change, message):
    plan = solved(cc.PackingProblem(types=[VAN, replace(LORRY, capacity=None)], **ORDERS))
    forged = replace(plan, _stated_groups=(replace(plan.groups[0], **change),))
    assert message in " ".join(cc.verify(plan.problem, forged))


@pytest.mark.parametrize("method", ["ffd", "knapsack", "pairs"])
def test_the_papers_methods_refuse_what_it_does_not_cover(method):
    with pytest.raises(cc.InputError, match="the paper's methods") as caught:
        cc.solve(cc.PackingProblem(types=[VAN, LORRY], **ORDERS), method=method)
    assert caught.value.field == "method"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"cost": -1}, "type 'van': cost is -1: must not be negative"),
        ({"cost": np.nan}, "type 'van': cost is nan"),
        ({"available": 1.5}, "type 'van': available is 1.5"),
        ({"capacity": {"kg": "x"}}, r"type 'van': capacity\['kg'\] is 'x'"),
        ({"beam": 30}, "type 'van': beam is 30"),
        ({"capacity": {"t": 1}}, "type 'van': .* no resource 't', only 'kg', 'm3'"),
        ({"capacity": 5}, "type 'van': capacity is 5: must say which"),
        ({"azimuth": 5}, "type 'van': azimuth is 5: only antennas"),
        ({"name": "lorry"}, "two are named 'lorry'"),
    ],
)
def test_a_bad_type_is_named(arguments, message):
    with pytest.raises(cc.InputError, match=message):
        cc.PackingProblem(types=[replace(VAN, **arguments), LORRY], **ORDERS)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"demand": {"kg": [1, -1, 1]}}, r"demand\['kg'\] of item 'b' is -1"),
        ({"demand": {"kg": [1] * 3, "m3": [1]}}, r"demand\['m3'\] has 1 value"),
        ({"demand": dict.fromkeys("abcdefghijklmnopq", (1, 1, 1))}, "at most 16"),
        ({"capacity": {"m3": 1}}, r"demand\['m3'\] of item 'c' is 29.9: too heavy"),
        ({"types": []}, "one or more"),
        ({"types": [VAN], "allowed": [None, "bus", None]}, "item 'b' .* no type 'bus'"),
        ({"types": [LORRY], "allowed": [None, [], None]}, "allowed of item 'b'"),
        ({"penalty": [1, -2, None]}, "penalty of item 'b' is -2"),
        ({"penalty": "high"}, "penalty is 'high'"),
    ],
)
def test_a_bad_item_is_named(arguments, message):
    with pytest.raises(cc.InputError, match=message):
        cc.PackingProblem(**ORDERS | arguments)


def test_bad_costs_of_sets_are_named():
    with pytest.raises(cc.InputError, match="cost of set 'b' is None"):
        cc.SetCoverProblem(sets={"a": [0], "b": [0]}, cost={"a": 1})
    with pytest.raises(cc.InputError, match="another order"):
        cc.SetCoverProblem(sets={"a": [0], "b": [0]}, cost=pd.Series({"b": 1, "a": 5}))
    with pytest.raises(cc.InputError, match="not both"):
        cc.SetCoverProblem(sets=[[0]], cost=[1], types=[cc.GroupType()])
