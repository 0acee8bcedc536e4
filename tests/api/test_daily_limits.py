"""Departures that each have only so much room."""

import pickle
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta, timezone

import numpy as np
import pandas as pd
import pytest

import capcover as cc

MON, TUE, WED, THU = (date(2025, 3, day) for day in (3, 4, 5, 6))
TYPES = [cc.GroupType("own", cost=10, per_departure=1), cc.GroupType("hired", cost=100)]


def orders(ready, deadline, **more):
    size = len(deadline)
    limits = {"weight": [8] * size, "capacity": 10, "ids": list("abcdef"[:size])}
    return cc.ShipmentProblem(ready=ready, deadline=deadline, **limits | more)


@pytest.mark.parametrize(
    "column",
    [
        list,
        lambda days: np.array(days, "M8[D]"),
        pd.to_datetime,
        lambda d: pd.to_datetime(d, utc=True),
    ],
)
def test_each_day_is_a_departure(column):
    plan = cc.solve(orders(column([MON, MON, TUE]), column([MON, TUE, TUE]), types=TYPES))
    assert plan.objective == 120
    assert sorted(g.departure for g in plan.groups if g.type == "own") == [MON, TUE]
    assert cc.verify(plan.problem, plan) == []
    assert pickle.loads(pickle.dumps(plan.groups)) == plan.groups


def test_without_limits_a_group_has_no_departure():
    (group,) = cc.solve(orders([1], [2], departures=[1, 2])).groups
    assert group.departure is None
    assert "departure" not in group.facts()


def test_departures_that_overlap_are_one():
    times = [datetime(2025, 3, 3, 9), TUE, MON, MON]
    plan = cc.solve(orders([MON, MON], [TUE, TUE], departures=times, max_per_departure=1))
    assert [group.departure for group in plan.groups] == [MON, TUE]


def test_days_stay_apart_when_the_clocks_change():
    winter, summer = (timezone(timedelta(hours=hours)) for hours in (1, 2))
    ready, due = datetime(2025, 3, 3, 8, tzinfo=winter), datetime(2025, 4, 1, 8, tzinfo=summer)
    plan = cc.solve(orders([ready] * 2, [due] * 2, departures=[TUE, WED], max_per_departure=1))
    assert [group.departure for group in plan.groups] == [TUE, WED]


def test_no_deadline_does_not_make_millions_of_days():
    problem = orders([MON] * 3, [date.max] * 3, max_per_departure=1)
    assert len(problem.departures) < 400
    assert len({group.departure for group in cc.solve(problem).groups}) == 3


def test_without_ready_times_days_begin_at_the_first_deadline():
    with pytest.warns(UserWarning, match="begin on 2025-03-04"):
        problem = orders(None, [WED, TUE], max_per_departure=1)
    assert [group.departure for group in cc.solve(problem).groups] == [TUE, WED]


@pytest.mark.parametrize(
    ("times", "message"),
    [
        ([1, 2], "plain numbers"),
        ([datetime(2025, 3, 3, tzinfo=z) for z in (UTC, timezone(timedelta(hours=9)))], "zones"),
    ],
)
def test_times_without_plain_days_need_departures(times, message):
    with pytest.raises(cc.InputError, match=f"needs departures.*{message}"):
        orders(times, times, max_per_departure=1)


def test_bad_limits_are_refused():
    with pytest.raises(cc.InputError, match="max_per_departure is 0"):
        orders([MON], [MON], max_per_departure=0)
    with pytest.raises(cc.InputError, match="type 'own': per_departure is -1"):
        cc.GroupType("own", per_departure=-1)
    with pytest.raises(cc.InputError, match="only shipments have departures"):
        cc.PackingProblem(demand=[1], types=TYPES)


@pytest.mark.parametrize(
    ("ready", "deadline", "more", "message"),
    [
        (
            [MON, WED, WED],
            [THU, WED, WED],
            {},
            "departure of 2025-03-05 is too full, as 16 of weight",
        ),
        (
            [MON, TUE, TUE, TUE],
            [MON, WED, WED, WED],
            {},
            "2 departures from 2025-03-04 to 2025-03-05",
        ),
        (
            [MON, WED, WED],
            [MON, WED, WED],
            {"weight": [1] * 3, "separate": [1, 2, 3]},
            "03-05 is too",
        ),
    ],
)
@pytest.mark.parametrize("limit", [{"max_per_departure": 1}, {"types": TYPES[:1]}])
def test_no_plan_names_the_days_that_are_too_full(ready, deadline, more, message, limit):
    with pytest.raises(cc.InfeasibleError, match=message):
        cc.solve(orders(ready, deadline, **more, **limit))


@pytest.mark.parametrize(
    ("limit", "reason"),
    [
        ({"max_per_departure": 1}, "its departures are full"),
        ({"types": TYPES[:1]}, "the stock ran out"),
    ],
)
def test_an_order_that_is_left_out_is_told_why(limit, reason):
    plan = cc.solve(orders([MON, MON], [MON, MON], penalty=[500, 50], **limit))
    assert plan.unserved_reasons == {"b": reason}


@pytest.mark.parametrize(
    ("limit", "departure", "message"),
    [
        ({"max_per_departure": 1}, MON, "the departure of 2025-03-03 has 2 shipments"),
        ({"types": TYPES}, MON, "'own' is used 2 times at the departure of 2025-03-03"),
        ({"types": TYPES}, THU, "group 1: there is no departure 2025-03-06"),
    ],
)
def test_verify_checks_the_stated_departures(limit, departure, message):
    plan = cc.solve(orders([MON, MON], [MON, TUE], **limit))
    groups = plan.groups[0], replace(plan.groups[1], departure=departure)
    assert message in cc.verify(plan.problem, replace(plan, _stated_groups=groups))[0]


def test_an_assignment_holds_if_departures_can_be_found():
    problem = orders([MON] * 3, [TUE] * 3, weight=[1] * 3, max_per_departure=1)
    assert cc.verify(problem, [0, 1, 1]) == []
    assert cc.verify(problem, [0, 1, 2]) != []
