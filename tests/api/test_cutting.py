"""`CuttingProblem`, and `separate` in the problems that have it."""

import pickle
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import capcover as cc
from capcover._values.lengths import Tape
from reference.cutting import Cutting

STEPS = st.sampled_from([1, Fraction(1, 10), Fraction(1, 16)])


@st.composite
def lists(draw):
    step, size = draw(STEPS), draw(st.integers(1, 6))

    def amounts(least, most):
        return st.integers(least, most).map(lambda steps: steps * step)

    def column(values):
        return st.lists(values, min_size=size, max_size=size)

    bar = st.tuples(amounts(1, 40), st.none() | st.integers(0, 9), st.none() | st.integers(0, 2))
    return Cutting(
        length=draw(column(amounts(1, 20))),
        material=draw(column(st.sampled_from(["oak", "ash", None]))),
        stock=[(40 * step, None, None), *draw(st.lists(bar, max_size=2))],
        kerf=draw(amounts(0, 3)),
        trim=(draw(amounts(0, 4)), draw(amounts(0, 4))),
    )


def problem_of(case):
    def number(value):
        return value if isinstance(value, int) else float(value)

    def bar(name, length, cost, count):
        price = {} if cost is None else {"cost": cost}
        return cc.GroupType(name, capacity=number(length), available=count, **price)

    return cc.CuttingProblem(
        length=list(map(number, case.length)),
        separate=case.material,
        stock=[bar(name, *own) for name, own in enumerate(case.stock)],
        kerf=number(case.kerf),
        trim=tuple(map(number, case.trim)),
    )


@given(lists(), st.sampled_from([None, "patterns"]))
def test_the_plan_is_the_cheapest_that_a_saw_can_cut(tmp_path_factory, case, prefer):
    plan = cc.solve(problem_of(case), prefer=prefer)
    assert (Fraction(str(plan.objective)), plan.status) == (case.optimum(), "optimal")
    for bar in plan.groups:
        length = case.stock[bar.type][0]
        assert case.fits(bar.members, length)
        assert Fraction(str(bar.offcut)) == case.offcut(bar.members, length)
        assert Fraction(str(bar.load)) == sum(case.length[part] for part in bar.members)
    path = tmp_path_factory.mktemp("cut") / "plan.json"
    plan.save(path)
    opened = cc.load_plan(path)
    assert (opened, opened.groups, str(opened)) == (plan, plan.groups, str(plan))
    assert cc.verify(opened.problem, opened) == []


@pytest.mark.parametrize(
    ("length", "kerf", "trim", "bars"),
    [(498.5, 3, 0, 1), (498.6, 3, 0, 2), (490, 0, 10, 1), (491, 0, 10, 2), (495, 0, (10, 0), 1)],
)
def test_two_parts_need_one_kerf_and_both_trims(length, kerf, trim, bars):
    problem = cc.CuttingProblem(length=[length], quantity=[2], stock=1000, kerf=kerf, trim=trim)
    assert len(cc.solve(problem).groups) == bars
    assert bool(cc.verify(problem, [0, 0])) == (bars == 2)


def test_a_bar_costs_its_length_unless_it_has_a_price():
    def cost(*stock):
        return cc.solve(cc.CuttingProblem(length=[5.9, 2.3, 2.3, 2.3], stock=stock)).objective

    assert cost(6, 2.4) == cost(cc.GroupType(capacity=6), cc.GroupType(capacity=2.4)) == 13.2
    assert cost(pickle.loads(pickle.dumps(cc.GroupType(capacity=6)))) == 18
    assert cost(cc.GroupType(capacity=6, cost=1)) == 3


def test_spare_length_is_gathered_by_default():
    plan = cc.solve(cc.CuttingProblem(length=[60, 30, 25, 15], stock=100))
    assert sorted((bar.load, bar.offcut) for bar in plan.groups) == [(30, 70), (100, 0)]


def test_few_patterns():
    problem = cc.CuttingProblem(length=[45, 30, 20], quantity=[4, 4, 4], stock=100)
    assert {bar.members for bar in cc.solve(problem, prefer="patterns").groups} == {(0, 1, 2)}


def test_cutting_preferences_are_refused_elsewhere():
    with pytest.raises(cc.InputError, match="for packing and cutting"):
        cc.solve(cc.LoadProblem(demand=[1], count=1), prefer="offcut")


def test_verify_finds_a_misstated_offcut():
    plan = cc.solve(cc.CuttingProblem(length=[60], stock=100, kerf=3))
    false = replace(plan, _stated_groups=(replace(plan.groups[0], offcut=40),))
    assert cc.verify(plan.problem, false) == ["group 0: the offcut is 37, not 40"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"length": [0]}, "length.* must be above 0"),
        ({"length": [99], "trim": 1}, "the longest bar has 98 once trimmed"),
        ({"stock": []}, "at least one length"),
        ({"stock": "6m"}, "stock is '6m'"),
        ({"stock": cc.GroupType("a")}, "must be the bar's length"),
        ({"stock": cc.GroupType(capacity=100, available=0)}, "Add stock$"),
        ({"kerf": -1}, "kerf is -1"),
        ({"kerf": 2**62}, "too long"),
        ({"trim": (1, 2, 3)}, "or a pair"),
        ({"unit": "mm", "notation": "feet"}, "is for inches"),
        ({"separate": {1: ["a"]}}, "map names to columns"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(cc.InputError, match=message):
        cc.CuttingProblem(**{"length": [50], "stock": 100} | arguments)


@pytest.mark.parametrize(
    ("tape", "length", "text"),
    [
        (Tape("mm"), 2400, "2400 mm"),
        (Tape("in"), 47.625, "47.625 in"),
        (Tape("in", "fractions"), 47.625, '47 5/8"'),
        (Tape("in", "fractions"), 0.125, '1/8"'),
        (Tape("in", "fractions"), 100, '100"'),
        (Tape("in", "fractions"), 0.1181, '0.118"'),
        (Tape("", "fractions"), 20.5, "20 1/2"),
        (Tape("in", "feet"), 47.625, "3' 11 5/8\""),
        (Tape("in", "feet"), 96, "8'"),
        (Tape("in", "feet"), 0, '0"'),
    ],
)
def test_lengths_are_written_as_on_the_tape(tape, length, text):
    assert tape.full(length) == text


def test_an_item_without_a_label_joins_either_side_but_not_both():
    problem = cc.PackingProblem(demand=[1, 1, 1], capacity=9, separate=["a", None, "b"])
    assert cc.solve(problem).objective == 2
    assert cc.verify(problem, [0, 0, 1]) == cc.verify(problem, [0, 1, 1]) == []
    assert cc.verify(problem, [0, 0, 0]) == [
        "group 0 (0, 1, 2) holds both 'a' and 'b', which must be separate"
    ]


def test_separate_lanes_draw_on_one_stock():
    types = [cc.GroupType("own", cost=10, available=1), cc.GroupType("hired", cost=100)]
    lanes = {"from": ["Leeds", "Leeds"], "to": ["Oslo", "Rome"]}
    assert (
        cc.solve(cc.ShipmentProblem(deadline=[3, 3], types=types, separate=lanes)).objective == 110
    )


def test_a_bundle_cannot_hold_separate_labels():
    with pytest.raises(cc.InfeasibleError, match="'a' and 'b' must be separate"):
        cc.PackingProblem(together=[1, 1], separate=["a", "b"])
