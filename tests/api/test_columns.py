"""Columns and ids from any array-like, and the errors that name what is wrong with them."""

import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import capcover as cc


def orders(weight, **arguments):
    return cc.ShipmentProblem(ready=[0] * len(weight), patience=0, weight=weight, **arguments)


@pytest.mark.parametrize(
    "weight",
    [
        (4, 6, 7),
        [np.int8(4), np.uint64(6), 7],
        np.array([4, 6, 7], dtype=np.uint8),
        np.array([4, 6, 7], dtype=">i4"),
        np.array([4, 6, 7], dtype=object),
        np.array([7, 0, 6, 0, 4])[::-2],
        np.ma.array([4, 6, 7]),
        pd.Series([4, 6, 7], index=[9, 3, 1]),
        pd.Series([4, 6, 7], dtype="Int32"),
        pd.Series([4, 6, 7], dtype="category"),
        pl.Series([4, 6, 7], dtype=pl.UInt16),
    ],
)
def test_integer_columns_give_integer_loads(weight):
    loads = sorted(group.load for group in cc.solve(orders(weight, capacity=10)).groups)
    assert loads == [7, 10]
    assert {type(load) for load in loads} == {int}


@pytest.mark.parametrize(
    "weight",
    [
        [0.1, 0.2],
        [Decimal("0.1"), Fraction(1, 5)],
        [np.float32(0.1), np.float32(0.2)],
        np.array([0.1, 0.2], dtype=np.float16),
        np.array([0.1, 0.2], dtype=np.float32),
        np.array([0.1, 0.2], dtype=np.longdouble),
        pd.Series([0.1, 0.2], dtype="Float32"),
        pl.Series([0.1, 0.2], dtype=pl.Float32),
    ],
)
@pytest.mark.parametrize("capacity", [0.3, np.float32(0.3), Decimal("0.3")])
def test_decimal_columns_mean_what_was_typed(weight, capacity):
    assert [group.load for group in cc.solve(orders(weight, capacity=capacity)).groups] == [0.3]


@given(st.integers(0, 999_999), st.integers(-12, 6))
def test_a_float32_keeps_its_six_digits(digits, exponent):
    typed = float(f"{digits}e{exponent}")
    assert orders(np.array([typed], dtype=np.float32)).weight[0] == typed


def test_big_integers_stay_exact():
    half = 2**61
    assert cc.solve(orders([half, half + 1], capacity=2 * half)).objective == 2
    assert cc.solve(orders([half, half + 1], capacity=2 * half + 1)).objective == 1


def test_loads_may_pass_64_bits():
    assert cc.solve(orders([2**63 - 1] * 5)).groups[0].load == 5 * (2**63 - 1)


@pytest.mark.parametrize(
    "weight",
    [
        [1, float("nan")],
        [1, float("inf")],
        [1, -3],
        [1, None],
        [1, "2"],
        [1, True],
        [1, 2j],
        [1, [2]],
        [1, 2**63],
        [0.5, 2**53 + 1],
        [1, 10**5000],
        [1, Decimal("NaN")],
        np.array([1, 2**63], dtype=np.uint64),
        np.ma.array([1, 2], mask=[False, True]),
        pd.Series([1, None], dtype="Int64"),
        pl.Series([1, None]),
    ],
)
def test_a_bad_value_is_named_by_item_and_field(weight):
    with pytest.raises(cc.InputError, match="weight of item 'bad' is") as caught:
        orders(weight, ids=["good", "bad"])
    assert [(f.index, f.id, f.field) for f in caught.value.faults] == [(1, "bad", "weight")]


def test_an_error_lists_every_faulty_item_but_stays_short():
    with pytest.raises(cc.InputError, match="item 1 is -1") as caught:
        orders(-np.arange(1000))
    assert [fault.value for fault in caught.value.faults] == list(range(-1, -1000, -1))
    assert len(str(caught.value)) < 500


@pytest.mark.parametrize("weight", [5, "12", {1, 2}, {0: 1, 1: 2}, np.ones((2, 2)), np.array(1)])
def test_what_is_not_a_column_is_refused(weight):
    with pytest.raises(cc.InputError, match="weight"):
        cc.ShipmentProblem(ready=[0, 0], patience=0, weight=weight)


def test_columns_of_unequal_length_are_named():
    with pytest.raises(cc.InputError, match=r"deadline has 1 value but ready has 2.*'b'"):
        cc.ShipmentProblem(ready=[0, 0], deadline=[1], ids=["a", "b"])


def test_too_many_items_are_refused_before_they_are_read():
    endless = np.broadcast_to(0, 10**12)
    with pytest.raises(cc.InputError, match="above the limit"):
        cc.ShipmentProblem(ready=endless, deadline=endless)


@pytest.mark.parametrize("ids", [["007", "7"], ["7", 7], [(1, 2), (1, 3)], [10**30, 0.5]])
def test_ids_come_back_as_written(ids):
    assert cc.solve(orders([1, 1], ids=ids)).groups[0].members == tuple(ids)


@pytest.mark.parametrize("column", [np.array, pd.Series, pl.Series])
def test_ids_from_arrays_are_plain_values(column):
    assert [type(name) for name in orders([1, 1], ids=column([5, 6])).ids] == [int, int]
    assert orders([1, 1], ids=column(["007", "7"])).ids == ("007", "7")


@pytest.mark.parametrize("last", ["a", None, float("nan"), ["list"]])
def test_a_repeated_missing_or_unhashable_id_is_an_error(last):
    with pytest.raises(cc.InputError, match="ids") as caught:
        orders([1, 1, 1], ids=["a", "b", last])
    assert [fault.index for fault in caught.value.faults] == [2]


@pytest.mark.parametrize(
    "limit",
    [
        {"capacity": 0},
        {"capacity": -1},
        {"capacity": float("nan")},
        {"capacity": float("inf")},
        {"capacity": "10"},
        {"capacity": 10**5000},
        {"max_items": 0},
        {"max_items": 1.5},
        {"max_items": True},
    ],
)
def test_a_bad_limit_is_named(limit):
    with pytest.raises(cc.InputError) as caught:
        orders([1], **limit)
    assert [caught.value.field] == list(limit)


def test_a_capacity_without_demands_is_an_error():
    with pytest.raises(cc.InputError, match="needs a weight"):
        cc.ShipmentProblem(ready=[0], deadline=[0], capacity=1)


def test_errors_survive_pickling():
    with pytest.raises(cc.InfeasibleError) as caught:
        orders([1, 12], capacity=10, ids=["a", "b"])
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (type(copy), str(copy), copy.items) == (cc.InfeasibleError, str(caught.value), ["b"])
    assert (copy.field, copy.faults) == ("weight", caught.value.faults)
