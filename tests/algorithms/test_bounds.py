"""Each lower bound on its own against brute force, so that a strong one cannot hide a false one."""

import pytest
from hypothesis import given, settings

import strategies
from capcover.problems import model_of
from reference import brute_force


@pytest.mark.parametrize(
    "strategy",
    [*strategies.COVERINGS, strategies.feasible_loads, strategies.feasible_limited_loads],
)
def test_no_bound_is_above_the_optimum(strategy):
    @settings(max_examples=3 * settings().max_examples)
    @given(strategy())
    def holds(case):
        best, problem = brute_force.optimum(case.instance), case.problem()
        model = model_of(problem)
        bounds = {name: model.objective_grid.amount(b) for name, b in model.native.bounds().items()}
        assert bounds or not case.instance.items
        assert {name: bound for name, bound in bounds.items() if bound > best} == {}

    holds()
