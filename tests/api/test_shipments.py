"""Time windows in numbers, dates and datetimes."""

from datetime import UTC, date, datetime, timedelta, timezone
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import polars as pl
import pytest

import capcover as cc

OSLO = ZoneInfo("Europe/Oslo")
DAYS = [date(2024, 3, day) for day in (1, 2, 3, 4)]
NOONS = [datetime(2024, 3, day, 12) for day in (1, 2, 3, 4)]
AWARE = [noon.replace(tzinfo=OSLO) for noon in NOONS]
FOUR_TIMES = pytest.mark.parametrize(
    "times",
    [
        [1, 2, 3, 4],
        [1.5, 2.5, 3.5, 4.5],
        DAYS,
        NOONS,
        AWARE,
        np.array(DAYS, dtype="M8[D]"),
        np.array(NOONS, dtype="M8[s]"),
        np.array(NOONS, dtype="M8[ns]"),
        list(np.array(NOONS, dtype="M8[ns]")),
        pd.Series(DAYS),
        pd.Series(NOONS),
        pd.Series(AWARE),
        pd.DatetimeIndex(AWARE),
        list(pd.Series(AWARE)),
        pl.Series(DAYS),
        pl.Series(NOONS),
        pl.Series(AWARE),
    ],
)


def shipments(**arguments):
    return cc.solve(cc.ShipmentProblem(**arguments)).groups


def assert_identical(returned, given):
    assert (type(returned), repr(returned)) == (type(given), repr(given))


def test_packing_looks_beyond_the_day():
    groups = shipments(ready=[1, 1, 2], deadline=[1, 2, 2], weight=[6, 6, 4], capacity=10)
    assert [(g.members, g.earliest, g.latest) for g in groups] == [((0,), 1, 1), ((1, 2), 2, 2)]


@FOUR_TIMES
def test_times_come_back_as_they_went_in(times):
    (shipment,) = shipments(ready=times[:2], deadline=times[2:])
    assert_identical(shipment.earliest, list(times)[1])
    assert_identical(shipment.latest, list(times)[2])


@FOUR_TIMES
def test_patience_gives_deadlines_of_the_same_type(times):
    problem = cc.ShipmentProblem(ready=times[:2], patience=2)
    assert_identical(cc.solve(problem).groups[0].latest, list(times)[2])
    assert list(problem.deadline) == list(times)[2:]


@FOUR_TIMES
def test_times_survive_saving(times, tmp_path):
    plan = cc.solve(cc.ShipmentProblem(ready=times[:2], patience=[2, 3]))
    plan.save(tmp_path / "plan.json")
    loaded = cc.load_plan(tmp_path / "plan.json")
    assert (loaded, loaded.to_dict()) == (plan, plan.to_dict())
    assert cc.verify(plan.problem, loaded) == cc.verify(loaded.problem, plan) == []


@pytest.mark.parametrize(
    "patience",
    [
        1.5,
        timedelta(hours=36),
        np.timedelta64(36, "h"),
        pd.Timedelta(hours=36),
        [timedelta(hours=36)],
        [pd.Timedelta(hours=36)],
        pd.Series([timedelta(hours=36)]),
        pl.Series([timedelta(hours=36)]),
    ],
)
def test_patience_is_days_or_a_timedelta(patience):
    assert shipments(ready=NOONS[:1], patience=patience)[0].latest == datetime(2024, 3, 3)
    assert shipments(ready=DAYS[:1], patience=patience)[0].latest == date(2024, 3, 2)


def test_patience_is_elapsed_time_across_a_change_of_clocks():
    (shipment,) = shipments(ready=[datetime(2024, 3, 30, 12, tzinfo=OSLO)], patience=1)
    assert shipment.latest == datetime(2024, 3, 31, 13, tzinfo=OSLO)


def test_decimal_patience_adds_up_exactly():
    assert [g.latest for g in shipments(ready=[0.1, 0.8], patience=[0.7, 0])] == [0.8]


@pytest.mark.parametrize("zone", [None, OSLO, timezone(timedelta(hours=-11))])
def test_a_date_as_deadline_includes_that_whole_day(zone):
    last_moment = datetime(2024, 3, 1, 23, 59, 59, 999_999, tzinfo=zone)
    ready = [last_moment.replace(hour=0), last_moment]
    assert [g.latest for g in shipments(ready=ready, deadline=DAYS[:2])] == [DAYS[0]]
    ready[1] += timedelta(microseconds=1)
    assert len(shipments(ready=ready, deadline=DAYS[:2])) == 2


def test_zones_compare_as_instants():
    same_instant = [AWARE[0], AWARE[0].astimezone(UTC)]
    assert len(shipments(ready=same_instant, patience=0)) == 1
    assert len(shipments(ready=[AWARE[0], NOONS[0].replace(tzinfo=UTC)], patience=0)) == 2


@pytest.mark.parametrize("column", [np.asarray, list, pd.Series])
def test_nanoseconds_count_beside_the_year_9999(column):
    ready = column(np.datetime64("2024-03-01", "ns") + np.arange(2))
    assert len(shipments(ready=ready, deadline=ready)) == 2
    assert len(shipments(ready=ready, patience=np.timedelta64(1, "ns"))) == 1
    assert len(shipments(ready=ready, deadline=[date.max] * 2)) == 1


def test_big_integer_times_stay_exact():
    assert len(shipments(ready=[2**62, 2**62 + 1, -(2**63)], patience=0)) == 3


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"ready": [1, 5], "deadline": [1, 4]}, "deadline of item 1 is 4: is before.* 5"),
        ({"ready": DAYS[:2], "deadline": DAYS[:1] * 2}, "deadline of item 1 is 2024-03-01"),
        ({"ready": [NOONS[0], AWARE[0]], "patience": 1}, "ready of item 0 .* no time zone"),
        ({"ready": AWARE[:1], "deadline": pd.Series(NOONS[1:2])}, "deadline .* no time zone"),
        ({"ready": DAYS[:1], "deadline": [3]}, "deadline of item 0 is 3: must be a date"),
        ({"ready": [3], "deadline": DAYS[:1]}, "deadline of item 0 .* must be a number"),
        ({"ready": ["2024-03-01"], "patience": 1}, "ready of item 0"),
        ({"ready": [DAYS[0], None], "patience": 1}, "ready of item 1"),
        ({"ready": pd.Series([NOONS[0], pd.NaT]), "patience": 1}, "ready of item 1"),
        ({"ready": pl.Series([DAYS[0], None]), "patience": 1}, "ready of item 1"),
        ({"ready": np.array(["12000"], dtype="M8[Y]"), "patience": 1}, "years 1 to 9999"),
        ({"ready": [1], "patience": -1}, "patience .* negative"),
        ({"ready": DAYS, "patience": timedelta(-1)}, "patience .* negative"),
        ({"ready": DAYS, "patience": timedelta.max}, "patience .* 9999"),
        ({"ready": np.array(NOONS, "M8[ns]"), "patience": 10**5}, "patience .* 2262"),
        ({"ready": DAYS, "patience": 1e300}, "patience .* 9999"),
        ({"ready": DAYS, "patience": np.timedelta64(1, "M")}, "fixed length"),
        ({"ready": [1], "patience": timedelta(1)}, "patience .* must be a number"),
        ({"ready": [2**63 - 1], "patience": 1}, "64 bits"),
        ({"ready": [2**60], "deadline": [1e19]}, "rounded"),
        ({"ready": [1]}, "either deadline or patience"),
        ({"ready": [1], "deadline": [1], "patience": 1}, "either deadline or patience"),
    ],
)
def test_bad_times_are_named(arguments, message):
    with pytest.raises(cc.InputError, match=message):
        cc.ShipmentProblem(**arguments)
