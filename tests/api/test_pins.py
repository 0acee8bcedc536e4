"""Items that are loaded already."""

import pytest

import capcover as cc

TYPES = [cc.GroupType("van", capacity=50, cost=1), cc.GroupType("AB-12", capacity=100, cost=9)]


def packing(pinned, demand=(30, 30, 30), **more):
    limits = {} if "types" in more else {"capacity": 100}
    return cc.PackingProblem(demand=demand, pinned=pinned, ids=list("abc"), **limits, **more)


def members(problem):
    return sorted("".join(group.members) for group in cc.solve(problem).groups)


def test_pins_stay_together_and_apart():
    assert members(packing(["x", "y", "x"])) == ["ac", "b"]
    assert members(packing(["x", None, None])) == ["abc"]


def test_a_bundle_follows_its_pin_unless_the_link_has_no_pieces():
    joined = {"pinned": ["x", "x", None], "together": [None, 1, 1], "max_items": 2}
    with pytest.raises(cc.InfeasibleError, match="pinned to 'x', with its bundles: it has 3 items"):
        packing(**joined)
    assert members(packing(**joined, quantity=[2, 0, 2])) == ["aa", "cc"]


def test_a_label_that_names_a_type_fixes_it():
    plan = cc.solve(packing(["AB-12", None, None], demand=[1, 1, 1], types=TYPES))
    assert [group.type for group in plan.groups] == ["AB-12"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"pinned": ["x", "x", None], "demand": [60, 60, 1]}, "pinned to 'x': its demand of 120"),
        (
            {"pinned": ["x", "y", None], "together": [1, 1, None]},
            "joins it to what is pinned to 'y'",
        ),
        ({"pinned": ["van", "van", None], "types": TYPES}, "for 'van', its demand of 60"),
        (
            {"pinned": ["van", None, None], "demand": [60, 1, 1], "types": TYPES},
            "where it is pinned",
        ),
        (
            {"pinned": ["van", None, None], "allowed": ["AB-12", None, None], "types": TYPES},
            "pinned of item 'a' is 'van': that type is not allowed",
        ),
    ],
)
def test_refusals_speak_of_pins(arguments, message):
    with pytest.raises(cc.InfeasibleError, match=message):
        packing(**arguments)


def test_verify_speaks_of_pins():
    problem = packing(["x", "y", "x"])
    assert cc.verify(problem, [0, 1, 2]) == ["the items pinned to 'x' ('a', 'c') are not together"]
    (fault,) = cc.verify(problem, [0, 0, 0])
    assert "holds items pinned to 'x' and 'y'" in fault
    free = cc.solve(packing(None, demand=[1, 1, 1], types=TYPES))
    (fault,) = cc.verify(packing(["AB-12", None, None], demand=[1, 1, 1], types=TYPES), free)
    assert "item 'a' is pinned to 'AB-12', not 'van'" in fault


@pytest.mark.parametrize(
    ("pinned", "types", "message"),
    [
        (["T1", "t 01", None], None, "'T1' and 't 01' look alike"),
        (["ab12", None, None], TYPES, "'ab12' looks like 'AB-12'"),
        (["AB-13", None, None], TYPES, "'AB-13' looks like 'AB-12'"),
        (["van", "dock", None], TYPES, "but not 'dock'"),
        ([0, None, None], [cc.GroupType(capacity=90)], "number of a type without a name"),
    ],
)
def test_doubtful_labels_get_a_warning(pinned, types, message):
    with pytest.warns(UserWarning, match=message):
        packing(pinned, types=types)


@pytest.mark.filterwarnings("error")
def test_distinct_labels_get_none():
    assert len(members(packing(["1-11", "11-1", "10-1"], types=TYPES))) == 3
