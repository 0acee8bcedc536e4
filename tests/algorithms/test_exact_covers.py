"""Without capacity, antennas and shipments are solved exactly."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import capcover as cc
import strategies
from reference import brute_force, covers

UNLIMITED = {"capacity": False, "max_items": False}
METHODS = pytest.mark.parametrize("method", ["auto", "table"])


@METHODS
@given(case=strategies.antennas(**UNLIMITED))
def test_antennas_match_brute_force(method, case):
    plan = case.solve(method=method)
    assert plan.objective == plan.lower_bound == brute_force.optimum(case.instance)
    assert plan.guarantee == 1.0


@METHODS
@given(case=strategies.antennas(**UNLIMITED, most=24))
def test_antennas_match_the_reference_table(method, case):
    assert case.solve(method=method).objective == len(covers.table_cover(case.instance))


@given(strategies.antennas(**UNLIMITED, most=40), st.integers(-720, 720), st.sampled_from([1, -1]))
def test_rotating_and_mirroring_keep_the_optimum(case, turn, sense):
    azimuth = [sense * angle + turn / 10 for angle in case.arguments["azimuth"]]
    moved = cc.AntennaProblem(**case.arguments | {"azimuth": azimuth})
    assert cc.solve(moved).objective == case.solve().objective


@given(strategies.shipments(**UNLIMITED, most=40))
def test_shipments_match_the_reference(case):
    plan = case.solve()
    assert plan.objective == plan.lower_bound == len(covers.stabbing_cover(case.instance))
    assert plan.guarantee == 1.0


def test_candidate_antennas_may_nest_thousands_deep():
    depth = 3000
    half_span = np.arange(1, depth + 1) * 0.01
    # Each pair at +-h allows exactly 2h, so it can share an antenna that misses the pairs inside.
    problem = cc.AntennaProblem(
        azimuth=np.concatenate([half_span, -half_span]),
        distance=np.tile(1 / (2 * half_span), 2),
        beam=cc.PowerLaw(width=1, reach=1, exponent=1),
    )
    plan = cc.solve(problem)
    assert plan.status == "optimal"
    assert cc.verify(problem, plan) == []


def test_an_antenna_nests_under_a_wider_one():
    beam = cc.Catalog({10: 9, 100: 1})
    problem = cc.AntennaProblem(azimuth=[0, 45, 55, 100], distance=[1, 9, 9, 1], beam=beam)
    assert {group.members for group in cc.solve(problem).groups} == {(0, 3), (1, 2)}
