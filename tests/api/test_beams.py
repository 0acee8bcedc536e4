"""Beam models, and functions that serve as one."""

import pickle

import numpy as np
import pytest

import capcover as cc


def test_a_power_law_trades_width_for_reach():
    beam = cc.PowerLaw(width=60, reach=4, min_width=15)
    assert beam([0, 1, 2, 4, 8, 8.001]).tolist() == [360, 360, 240, 60, 15, 0]
    assert beam.max_reach == 8
    assert cc.PowerLaw(width=60, reach=4, exponent=1)([8]).tolist() == [30]


def test_a_catalog_gives_the_widest_entry_that_reaches():
    beam = cc.Catalog({90: 4, 30: 8, 45: 2, 60: 6})
    assert beam([0, 2, 4, 4.1, 8, 8.1]).tolist() == [90, 90, 90, 60, 30, 0]


def test_a_fixed_beam_is_the_same_within_its_reach():
    assert cc.FixedBeam(60, 5)([0, 5, 5.1]).tolist() == [60, 60, 0]
    assert cc.FixedBeam(60)([1e300]).tolist() == [60]


@pytest.mark.parametrize(
    ("build", "field"),
    [
        (lambda: cc.FixedBeam(0), "width"),
        (lambda: cc.FixedBeam(361), "width"),
        (lambda: cc.FixedBeam(60, reach=np.nan), "reach"),
        (lambda: cc.PowerLaw(width=60, reach=np.inf), "reach"),
        (lambda: cc.PowerLaw(width=60, reach=1, exponent=-1), "exponent"),
        (lambda: cc.PowerLaw(width=60, reach=1, min_width=-1), "min_width"),
        (lambda: cc.Catalog({}), "beam"),
        (lambda: cc.Catalog({30: -1}), "reach"),
        (lambda: cc.Catalog({"30": 1}), "width"),
    ],
)
def test_bad_parameters_are_named(build, field):
    with pytest.raises(cc.InputError, match=field):
        build()


def tower(beam):
    return cc.AntennaProblem(azimuth=[0, 20, 50, 200], distance=[3, 2, 1, 0], beam=beam)


def test_a_function_plans_as_the_model_that_it_computes():
    by_function = cc.solve(tower(lambda distance: 60 / distance))
    by_model = cc.solve(tower(cc.PowerLaw(width=60, reach=1, exponent=1)))
    assert by_function.groups == by_model.groups


def test_a_problem_with_a_lambda_pickles():
    problem = tower(lambda distance: 60 / distance)
    assert cc.solve(pickle.loads(pickle.dumps(problem))) == cc.solve(problem)


def test_a_function_ends_where_it_gives_no_width():
    with pytest.raises(cc.InfeasibleError, match=r"out of reach by 0\.5 ") as caught:
        tower(lambda distance: 100 - 40 * distance)
    assert caught.value.items == [0]


@pytest.mark.parametrize(
    ("beam", "message"),
    [
        (lambda distance: 10 + distance, "must not increase"),
        (lambda distance: np.sqrt(2 - distance), "nan at distance 3"),
        (lambda distance: distance[:2], "array of widths"),
        (lambda distance: 30 if distance > 2 else 60, "array of widths"),
        (60, "FixedBeam"),
    ],
)
def test_an_unusable_function_is_refused(beam, message):
    with pytest.raises(cc.InputError, match=message):
        tower(beam)
