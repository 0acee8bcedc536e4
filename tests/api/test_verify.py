"""`verify` on assignments, and on plans that misstate something."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

import capcover as cc
import strategies
from reference import checker
from samples import SAMPLES


@given(strategies.coverings() | strategies.feasible_loads(), st.data())
def test_it_agrees_with_the_reference_checker(case, data):
    labels = st.sampled_from([0, 1, 2, 5, 10**12])
    assignment = data.draw(strategies.column(labels, len(case.instance.items)))
    try:
        checker.objective(case.instance, checker.groups_of(assignment))
    except ValueError:
        assert cc.verify(case.problem(), assignment) != []
    else:
        assert cc.verify(case.problem(), assignment) == []


def test_it_lists_every_broken_rule():
    problem = cc.ShipmentProblem(
        ready=[0, 0, 5, 0], patience=1, weight=[6, 6, 1, 1], capacity=10, max_items=2, ids=[*"abcd"]
    )
    assert sorted(cc.verify(problem, [4, 4, 4, -1])) == [
        "group 4 ('a', 'b', 'c') has 3 items, but max_items is 2",
        "group 4 ('a', 'b', 'c') has a load of 13, above the capacity of 10",
        "item 'd' is in no group",
        "the members of group 4 ('a', 'b', 'c') cannot share it: "
        "one is ready only after another's deadline",
    ]


def test_it_counts_items_and_groups():
    assert cc.verify(SAMPLES["load"], [0]) == ["the assignment has 1 value for 3 items"]
    assert cc.verify(SAMPLES["load"], [0, 1, 2]) == ["3 groups are used, but count is 2"]


def test_a_label_must_be_a_whole_number():
    assert cc.verify(SAMPLES["load"], [0.0, 0.0, 1.0]) == []
    with pytest.raises(cc.InputError, match=r"assignment of item 2 is 0\.5"):
        cc.verify(SAMPLES["load"], [0, 0, 0.5])


def test_a_plan_for_another_kind_of_problem_is_rejected():
    assert cc.verify(SAMPLES["sets"], cc.solve(SAMPLES["shipments"])) != []


@pytest.mark.parametrize(
    ("kind", "part", "change", "fault"),
    [
        ("antennas", "plan", {"objective": 1}, "the objective is 2, not 1"),
        ("antennas", "plan", {"lower_bound": 3}, "lower bound of 3 is above"),
        ("antennas", "plan", {"lower_bound": 1}, "the status is optimal"),
        ("antennas", "plan", {"assignment": [0, 0, 0]}, "above the capacity"),
        ("antennas", "plan", {"assignment": [0, 1, 2]}, "lists 2 groups"),
        ("antennas", "plan", {"groups": []}, "lists 0 groups"),
        ("antennas", "group", {"members": ["ghost"]}, "lists 'ghost'"),
        ("antennas", "group", {"members": []}, "does not list"),
        ("antennas", "group", {"load": 1}, "not 1"),
        ("antennas", "group", {"azimuth": 200}, "outside the stated beam"),
        ("antennas", "group", {"width": 100}, "no beam of width 100"),
        ("antennas", "group", {"reach": 9}, "no beam of width 90 and reach 9"),
        ("antennas", "group", {"reach": 0.5}, "outside the stated beam"),
        ("network", "group", {"site": "north"}, "outside the stated beam"),
        ("network", "group", {"site": "moon"}, "no site 'moon'"),
        ("shipments", "group", {"earliest": "2024-03-01"}, "earliest departure is 2024-03-02"),
        ("shipments", "group", {"latest": 5}, "latest departure is 2024-03-03"),
        ("sets", "group", {"set": 7}, "'mill' is not in set 7"),
        ("sets", "group", {"set": "7"}, "no set '7'"),
        ("load", "plan", {"objective": 99}, "the objective is 100, not 99"),
        ("load", "group", {"width": 61}, "no stretch of width 61"),
        ("load", "group", {"azimuth": 200}, "outside the stated stretch"),
    ],
)
def test_a_tampered_file_loads_and_is_caught(kind, part, change, fault, tmp_path):
    document = cc.solve(SAMPLES[kind]).to_dict()
    (document if part == "plan" else document["groups"][0]).update(change)
    (tmp_path / "plan.json").write_text(json.dumps(document))
    plan = cc.load_plan(tmp_path / "plan.json")
    assert fault in "\n".join(cc.verify(plan.problem, plan))
