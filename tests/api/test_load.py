"""The arguments and the groups of load problems."""

import pickle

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
        ({"max_items": 0}, "max_items is 0: must be a whole number, 1 or more"),
        ({"max_items": 2.5}, "max_items is 2.5"),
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


@pytest.mark.parametrize("places", [{}, {"position": [0, 5], "width": 10}])
def test_max_items_counts_pieces_and_survives_a_pickle(places):
    arguments = {"demand": [9, 1], "quantity": [1, 5], "count": 2} | places
    free, limited = cc.LoadProblem(**arguments), cc.LoadProblem(**arguments, max_items=3)
    assert (free.max_items, limited.max_items) == (None, 3)
    assert free != limited
    assert cc.solve(free).objective == 9
    assert cc.solve(pickle.loads(pickle.dumps(limited))).objective == 11


def test_verify_names_a_group_with_too_many_items():
    problem = cc.LoadProblem(demand=[9, 1, 1, 1], count=2, max_items=2, ids=list("abcd"))
    assert cc.verify(problem, [0, 1, 1, 1]) == [
        "group 1 ('b', 'c', 'd') has 3 items, but max_items is 2"
    ]


@pytest.mark.parametrize(
    ("change", "field", "message"),
    [
        ({"max_items": 2}, "count", "2 groups can hold only 4 of the 6 items. Raise count to 3,"),
        ({"quantity": [2] * 6}, "count", "only 6 of the 12 pieces. Raise count to 4,"),
        ({"max_items": 2, "position": [0] * 6, "width": 9}, "count", "only 4 of the 6 items"),
        ({"together": list("aabbcc")}, "count", "max_items of 3, .* bundles .* count to 3,"),
        ({"together": list("aaaabc")}, "together", "'a' .* it has 4 items, but max_items is 3"),
        (
            {"together": list("abcdef"), "quantity": [4, 1, 1, 0, 0, 0]},
            "together",
            "'a' .* it has 4 items, but max_items is 3",
        ),
        (
            {"position": [0, 0, 0, 0, 90, 90], "width": 9},
            "count",
            "max_items of 3, the items at these positions need at least 3 groups",
        ),
        (
            {"max_items": 6, "position": [0, 0, 90, 90, 180, 180], "width": 9},
            "count",
            "small: the positions need at least 3 antennas",
        ),
    ],
)
def test_a_refusal_says_what_max_items_has_to_do_with_it(change, field, message):
    with pytest.raises(cc.InfeasibleError, match=message) as caught:
        cc.LoadProblem(**{"demand": [1] * 6, "count": 2, "max_items": 3} | change)
    assert caught.value.field == field


def test_bundles_that_fit_are_never_called_infeasible():
    rng = np.random.default_rng(0)
    cuts = np.sort(rng.integers(1, 100_000, (12, 4)))
    quantity = np.diff(cuts, prepend=0, append=100_000).ravel()
    with pytest.raises(cc.NoPlanError, match="12 groups, though there may be one"):
        cc.LoadProblem(
            demand=[1] * 60, quantity=quantity, together=range(60), count=12, max_items=100_000
        )


@pytest.mark.parametrize("max_items", [2, 99])
def test_the_ptas_takes_no_max_items(max_items):
    problem = cc.LoadProblem(demand=[3, 2, 1], count=2, max_items=max_items)
    with pytest.raises(cc.InputError, match="cannot keep to max_items; use auto") as caught:
        cc.solve(problem, method="ptas")
    assert caught.value.field == "method"


@pytest.mark.parametrize(
    ("demand", "peak", "reason"),
    [
        ([9, 1, 1, 1], 10, None),
        ([9, 0, 1, 1], 9, "Item 0 sets the peak on its own."),
        ([4, 3, 2, 1], 5, "The total of 10 cannot be shared out below that bound."),
    ],
)
def test_a_reason_is_given_only_if_it_explains_the_bound_within_max_items(demand, peak, reason):
    plan = cc.solve(cc.LoadProblem(demand=demand, count=2, max_items=2))
    assert (plan.lower_bound, plan.bottleneck) == (peak, reason)


def test_a_peak_beyond_64_bits_is_exact():
    plan = cc.solve(cc.LoadProblem(position=[0] * 9, demand=[2**62] * 9, count=2, width=1))
    assert plan.objective == plan.lower_bound == 5 * 2**62
    assert sorted(group.load for group in plan.groups) == [4 * 2**62, 5 * 2**62]
