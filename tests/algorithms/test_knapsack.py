"""The knapsack FPTAS."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import capcover as cc
import strategies
from reference import brute_force


@given(st.data(), st.sampled_from([12, 1000, 10**15]), st.sampled_from([0.01, 0.05, 0.5, 0.9]))
def test_the_choice_fits_and_is_within_epsilon(data, capacity, epsilon):
    weights = data.draw(st.lists(strategies.demands(capacity) | st.just(capacity + 1), max_size=10))
    values = data.draw(strategies.column(st.integers(0, 5) | st.integers(0, 10**9), len(weights)))
    chosen = cc.knapsack(weights, values, capacity, epsilon=epsilon).tolist()
    assert chosen == sorted(set(chosen))
    assert sum(weights[i] for i in chosen) <= capacity
    best = brute_force.best_knapsack_value(weights, values, capacity)
    assert sum(values[i] for i in chosen) >= (1 - epsilon) * best


def test_a_huge_capacity_costs_nothing():
    weights = np.random.default_rng(0).integers(10**14, 10**15, 300)
    capacity = int(weights[::2].sum())
    assert (
        0.99 * capacity <= weights[cc.knapsack(weights, weights, capacity, 0.01)].sum() <= capacity
    )


def test_decimal_weights_add_up_exactly():
    assert cc.knapsack([0.1, 0.2, 0.25], [2, 2, 3], 0.3).tolist() == [0, 1]


def test_no_capacity_leaves_the_weightless_items():
    assert cc.knapsack([0, 1], [1, 5], 0).tolist() == [0]


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"weights": [1, -1]}, "weights"),
        ({"values": [1]}, "values"),
        ({"values": [1, np.nan]}, "values"),
        ({"capacity": -1}, "capacity"),
        ({"epsilon": 0}, "epsilon"),
        ({"epsilon": 1}, "epsilon"),
    ],
)
def test_bad_arguments_are_named(change, field):
    with pytest.raises(cc.InputError, match=field):
        cc.knapsack(**{"weights": [1, 2], "values": [1, 2], "capacity": 2} | change)
