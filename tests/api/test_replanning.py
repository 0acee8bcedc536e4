"""Solving from an earlier plan."""

import pickle
from collections import Counter
from datetime import date, timedelta
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import capcover as cc
from capcover._describing import changes
from samples import FORMAT_3, SAMPLES, WIDER

EVERY = SAMPLES | WIDER | FORMAT_3


def packing(demands, **more):
    return cc.PackingProblem(ids=list(demands), demand=list(demands.values()), capacity=10, **more)


@pytest.mark.parametrize("daily", [None, 3])
def test_one_small_order_added_to_200_moves_none(daily):
    rng = np.random.default_rng(0)
    ready = [date(2025, 3, 3) + timedelta(int(day)) for day in rng.integers(0, 20, 200)]
    weight, ids = rng.integers(100, 4000, 200).tolist(), [f"SO-{n}" for n in range(200)]
    terms = {"patience": 3, "capacity": 24000, "max_per_departure": daily}
    first = cc.solve(cc.ShipmentProblem(ready=ready, weight=weight, ids=ids, **terms))
    more = {"ready": [ready[0], *ready], "weight": [5, *weight], "ids": ["late", *ids]}
    plan = cc.solve(cc.ShipmentProblem(**more, **terms), start=first, prefer="stable")
    assert plan.changes == {"new": ("late",), "gone": (), "moved": ()}
    assert plan.assignment[1:].tolist() == first.assignment.tolist()
    assert [g.departure for g in plan.groups] == [g.departure for g in first.groups]


@pytest.mark.parametrize("kind", EVERY)
@pytest.mark.filterwarnings("error")
def test_every_kind_of_plan_is_its_own_stable_start(kind, tmp_path):
    first = cc.solve(EVERY[kind])
    first.save(tmp_path / "plan.json")
    plan = cc.solve(EVERY[kind], start=cc.load_plan(tmp_path / "plan.json"), prefer="stable")
    assert [(g.members, g.type) for g in plan.groups] == [(g.members, g.type) for g in first.groups]
    assert "Since the start: 0 new, 0 gone, 0 moved" in str(plan).splitlines()
    assert first.changes is None


def test_changes_name_what_is_new_gone_and_moved():
    first = cc.solve(packing({"a": 6, "b": 2, "c": 2, "d": 7, "e": 1}, pinned=[1, 1, 1, 2, 2]))
    today = packing({"f": 1, "d": 7, "c": 2, "b": 4, "a": 6})
    plan = pickle.loads(pickle.dumps(cc.solve(today, start=first, prefer="stable")))
    assert plan.changes == {"new": ("f",), "gone": ("e",), "moved": ("c",)}
    assert "Since the start: 1 new, 1 gone, 1 moved\nNew: f\nGone: e\nMoved: c" in str(plan)


def test_pieces_are_matched_by_count():
    first = cc.solve(packing({"a": 5, "b": 10}, quantity=[3, 3]))
    plan = cc.solve(packing({"a": 5, "b": 10}, quantity=[4, 1]), start=first, prefer="stable")
    assert plan.changes == {"new": ("a",), "gone": ("b", "b"), "moved": ()}


def test_types_are_matched_by_name():
    red, blue = (cc.GroupType(name, available=1) for name in ("red", "blue"))
    first = cc.solve(packing({"a": 6, "b": 6}, types=[red, blue], pinned=["blue", "red"]))
    plan = cc.solve(packing({"a": 6, "b": 6}, types=[blue, red]), start=first, prefer="stable")
    assert plan.groups == first.groups
    swapped = packing({"a": 6, "b": 6}, types=[blue, red], pinned=["red", "blue"])
    assert "0 moved; 2 bins with another type" in str(cc.solve(swapped, start=first))


def test_doubtful_matches_get_a_warning():
    with pytest.warns(UserWarning, match="only 0 of the 1 items"):
        cc.solve(packing({"a": 1}), start=cc.solve(packing({"b": 1})))
    with pytest.warns(UserWarning, match="no ids"):
        cc.solve(cc.PackingProblem(demand=[1, 2]), start=cc.solve(cc.PackingProblem(demand=[2])))


def test_bad_options_are_refused():
    problem = packing({"a": 1})
    with pytest.raises(cc.InputError, match="prefer is 'stable': it needs an earlier plan"):
        cc.solve(problem, prefer="stable")
    with pytest.raises(cc.InputError, match="must be a Plan; load_plan reads one"):
        cc.solve(problem, start="plan.json")
    with pytest.raises(cc.InputError, match="start lists 0 for 1"):
        cc.solve_many([problem], start=[])


def test_many_problems_each_have_their_start():
    problems = [packing({"a": 1}), packing({"b": 1})]
    plans = cc.solve_many(problems, start=cc.solve_many(problems), prefer="stable")
    assert [plan.changes["new"] for plan in plans] == [(), ()]


@given(st.dictionaries(st.tuples(st.integers(0, 4), st.integers(0, 4)), st.integers(1, 6)))
def test_groups_are_matched_with_the_most_overlap(drawn):
    overlaps = Counter(drawn)
    successors = changes._successors(overlaps)
    assert len(set(successors.values())) == len(successors)
    best = max(sum(overlaps[pair] for pair in enumerate(new)) for new in permutations(range(5)))
    assert sum(overlaps[pair] for pair in successors.items()) == best
