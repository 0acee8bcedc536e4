"""The arguments and the groups of load problems."""

import numpy as np
import pytest

import capcover as cc


def stretches(**arguments):
    plan = cc.solve(cc.LoadProblem(demand=[1] * len(arguments["position"]), **arguments))
    assert cc.verify(plan.problem, plan) == []
    return {group.members: (group.azimuth, group.width, group.interval) for group in plan.groups}


def test_a_sector_is_centred_on_its_members():
    assert stretches(position=[350, 30], count=1, width=90) == {(0, 1): (10, 90, None)}
    assert stretches(position=[23, 3], count=1, width=4, period=24) == {(0, 1): (1, 4, None)}
    assert stretches(position=[-7, 1], count=1, width=8, period=None) == {(0, 1): (-3, 8, None)}


@pytest.mark.parametrize("pairs", [list, np.array, iter])
def test_a_group_names_its_interval(pairs):
    groups = stretches(position=[355, 5, 100], count=2, intervals=pairs([(90, 100), (350, 20)]))
    assert groups == {(0, 1): (5, 30, 1), (2,): (95, 10, 0)}


def test_an_interval_may_be_the_whole_circle():
    assert stretches(position=[0, 120, 240], count=1, intervals=[(0, 360)]) == {
        (0, 1, 2): (180, 360, 0)
    }


def test_an_interval_serves_many_groups():
    assert len(stretches(position=[1, 2, 3], count=3, intervals=[(0, 5)], period=None)) == 3


def test_too_few_antennas_says_how_many_are_needed():
    with pytest.raises(cc.InfeasibleError, match="at least 3 antennas") as caught:
        stretches(position=[0, 120, 240], count=2, width=60, ids=["a", "b", "c"])
    assert sorted(caught.value.items) == ["a", "b", "c"]


def test_an_item_in_no_interval_is_named():
    with pytest.raises(cc.InfeasibleError, match=r"position of item 1 is 50\.0: in no interval"):
        stretches(position=[0, 50], count=2, intervals=[(0, 10)])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"count": 0}, "count"),
        ({"count": 2.5}, "count"),
        ({"width": -1}, "width"),
        ({"width": None}, "either width or intervals"),
        ({"intervals": [(0, 1)]}, "either width or intervals"),
        ({"period": 0}, "period"),
        ({"demand": None}, "demand"),
        ({"position": [np.nan]}, "position of item 0"),
        ({"width": None, "intervals": [(0, 1), (0, np.inf)]}, r"intervals\[1\]"),
        ({"width": None, "intervals": [0, 1]}, r"intervals\[0\]"),
        ({"width": None, "intervals": [(1, 0)], "period": None}, "end before it starts"),
    ],
)
def test_bad_arguments_are_named(change, message):
    with pytest.raises(cc.InputError, match=message):
        cc.LoadProblem(**{"position": [0], "demand": [1], "count": 1, "width": 10} | change)


def test_a_peak_beyond_64_bits_is_exact():
    plan = cc.solve(cc.LoadProblem(position=[0] * 9, demand=[2**62] * 9, count=2, width=1))
    assert plan.objective == plan.lower_bound == 5 * 2**62
    assert sorted(group.load for group in plan.groups) == [4 * 2**62, 5 * 2**62]
