"""The wider model against brute force, and changes of a problem that must not change its cost."""

from fractions import Fraction
from math import inf

import pytest
from hypothesis import given
from hypothesis import strategies as st

import capcover as cc
from capcover.problems import model_of
from priced_strategies import (
    BASES,
    any_case,
    cases,
    daily_cases,
    exact,
    feasible_case,
    pinned_cases,
)


@pytest.mark.parametrize("drawn", [*map(cases, BASES), daily_cases(), pinned_cases()])
def test_the_optimum_is_found_and_no_bound_is_above_it(drawn):
    @given(drawn)
    def holds(case):
        best = case.instance.optimum()
        if best == inf:
            with pytest.raises(cc.InfeasibleError):
                case.solve()
            return
        plan = case.solve()
        assert exact(plan.lower_bound) == exact(plan.objective) == best
        assert cc.verify(plan.problem, plan) == []
        model = model_of(plan.problem)
        for name, units in model.native.bounds().items():
            assert units is not None, name
            assert exact(model.objective_grid.amount(units)) <= best, name

    holds()


@given(any_case(), st.sampled_from([3, 10**6, Fraction(1, 100), Fraction(7, 8)]))
def test_scaling_all_costs_scales_the_result(case, factor):
    assert case.scaled(factor).objective() == factor * case.objective()


@given(any_case(), st.sampled_from([(0, 1), (1, 100), (0.3, 1e30), (5, None)]))
def test_an_idle_resource_changes_nothing(case, idle):
    given, (each, most) = case.arguments, idle
    wider = case.with_(
        demand={"idle": [each] * len(case.instance.quantity)} | given["demand"],
        capacity=given["capacity"] | ({} if most is None else {"idle": most}),
    )
    assert wider.objective() == case.objective()


@given(any_case(), st.data())
def test_the_order_of_rows_and_types_does_not_matter(case, data):
    order = data.draw(st.permutations(range(len(case.instance.quantity))))
    assert case.reordered(order).objective() == case.objective()


def test_a_saved_plan_opens_as_it_was(tmp_path):
    @given(feasible_case())
    def holds(case):
        plan = case.solve()
        plan.save(tmp_path / "plan.json")
        opened = cc.load_plan(tmp_path / "plan.json")
        assert opened == plan
        assert cc.verify(opened.problem, opened) == []
        assert cc.solve(opened.problem) == plan

    holds()
