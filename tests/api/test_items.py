"""Plain lists, quantities, bundles and categories."""

from collections import Counter

import numpy as np
import pytest

import capcover as cc


def members(plan):
    return sorted(group.members for group in plan.groups)


def test_a_plain_list_is_packed():
    plan = cc.solve(cc.PackingProblem(demand=[6, 5, 4, 5], capacity=10, ids=list("abcd")))
    assert (members(plan), plan.status) == ([("a", "c"), ("b", "d")], "optimal")
    assert plan.groups[0].facts() == {"load": 10}
    assert cc.solve(cc.PackingProblem(ids=list("abcde"), max_items=2)).objective == 3
    assert cc.solve(cc.PackingProblem(demand=[], capacity=1)).groups == ()


@pytest.mark.parametrize(
    ("demand", "count", "peak"), [([3, 3, 2, 2, 2], 2, 6), ([100, 1, 1, 1], 4, 100), ([0, 0], 5, 0)]
)
def test_no_machine_is_idle_while_another_has_two_items(demand, count, peak):
    plan = cc.solve(cc.LoadProblem(demand=demand, count=count))
    assert (plan.objective, plan.status) == (peak, "optimal")
    assert len(plan.groups) == min(count, len(demand))
    assert list(plan.to_frame("group")) == ["group", "load", "members"]


PIECES = {"ids": ["rail", "none", "post"], "quantity": [3, 0, 2], "demand": [4, 99, 6]}
BEAM = cc.FixedBeam(60)


@pytest.mark.parametrize(
    "problem",
    [
        cc.PackingProblem(capacity=10, **PIECES),
        cc.ShipmentProblem(ready=[0, 9, 1], patience=1, capacity=10, **PIECES),
        cc.SetCoverProblem(sets=[["rail", "post"]], capacity=10, **PIECES),
        cc.AntennaProblem(azimuth=[0, 99, 9], distance=[1] * 3, beam=BEAM, capacity=10, **PIECES),
        cc.NetworkProblem(
            lat=[1, -1, 2],
            lon=[0] * 3,
            site_lat=[0],
            site_lon=[0],
            beam=BEAM,
            capacity=10,
            **PIECES,
        ),
        cc.LoadProblem(count=3, **PIECES),
        cc.LoadProblem(position=[0, 99, 9], width=20, count=3, **PIECES),
    ],
    ids=lambda problem: type(problem).__name__,
)
def test_pieces_may_go_in_different_groups(problem):
    plan = cc.solve(problem)
    assert (len(plan.groups), len(problem), plan.status) == (3, 3, "optimal")
    assert max(group.load for group in plan.groups) == 10
    pieces = list(zip(["rail"] * 3 + ["post"] * 2, plan.assignment.tolist(), strict=True))
    listed = [(name, g) for g, group in enumerate(plan.groups) for name in group.members]
    assert Counter(listed) == Counter(pieces)
    assert list(plan.to_frame()[["id", "group"]].itertuples(index=False)) == pieces
    assert cc.verify(problem, plan) == []
    assert cc.verify(problem, [0, 1, 2]) == ["the assignment has 3 values for 5 pieces"]


def test_items_with_one_label_share_a_group():
    labels = ["x", "x", None, "", np.nan]
    problem = cc.PackingProblem(demand=[4, 4, 6, 6, 0], capacity=10, together=labels)
    plan = cc.solve(problem)
    assert problem.together.tolist() == ["x", "x", None, None, None]
    assert (plan.objective, plan.status) == (3, "optimal")
    assert plan.assignment[0] == plan.assignment[1]
    (fault,) = cc.verify(problem, [0, 1, 0, 1, 0])
    assert "together" in fault
    assert "'x'" in fault
    assert (
        cc.solve(cc.LoadProblem(demand=[5, 5, 1], count=3, together=[7, 7, None])).objective == 10
    )


@pytest.mark.parametrize(
    ("kind", "arguments"),
    [
        (cc.PackingProblem, {"demand": [6, 6, 1], "capacity": 10}),
        (cc.PackingProblem, {"max_items": 1}),
        (cc.PackingProblem, {"category": ["a", "b", "a"], "apart": [("a", "b")]}),
        (cc.ShipmentProblem, {"ready": [0, 5, 0], "patience": 1}),
        (cc.SetCoverProblem, {"sets": [[0, 2], [1]]}),
    ],
)
def test_a_bundle_that_cannot_be_served_is_named_by_its_label(kind, arguments):
    with pytest.raises(cc.InfeasibleError, match="'PO-7'") as caught:
        kind(together=["PO-7", "PO-7", None], **arguments)
    assert caught.value.items == [0, 1]
    plan = cc.solve(kind(together=["PO-7", "PO-7", None], penalty=9, **arguments))
    assert plan.unserved_reasons == dict.fromkeys([0, 1], "nothing can serve it")


def test_categories_are_kept_apart():
    problem = cc.PackingProblem(
        category=["food", "fuel", "paper", None], apart=[("food", "fuel"), ("fuel", "paper")]
    )
    plan = cc.solve(problem)
    assert (plan.objective, plan.status) == (2, "optimal")
    (fault,) = cc.verify(problem, [0, 0, 1, 0])
    assert "'food' and 'fuel'" in fault


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"quantity": [1, 1.5]}, "quantity of item 1 is 1.5: must be a whole number"),
        ({"quantity": [1, -1]}, "quantity of item 1 is -1: must not be negative"),
        ({"quantity": [2**62, 2**62]}, "quantity: .* above the limit"),
        ({"together": ["a"]}, "together has 1 value but demand has 2"),
        ({"together": [[], "a"]}, "together of item 0 .* hashable"),
        ({"apart": [("a", "b")]}, "needs a category"),
        ({"category": ["a", "b"], "apart": ("a", "b")}, "must list pairs"),
        ({"category": ["a", "b"], "apart": [("a", "a")]}, "from itself"),
    ],
)
def test_bad_items_are_named(arguments, message):
    with pytest.raises(cc.InputError, match=message):
        cc.PackingProblem(demand=[1, 2], **arguments)


def test_an_argument_that_a_problem_does_not_have_is_refused():
    with pytest.raises(TypeError, match="unexpected keyword argument 'together'"):
        cc.AntennaProblem(azimuth=[0], distance=[1], beam=BEAM, together=["a"])
    with pytest.raises(cc.InputError, match="without positions"):
        cc.LoadProblem(position=[0], demand=[1], count=1, width=9, together=["a"])
