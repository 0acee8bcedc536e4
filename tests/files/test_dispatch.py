"""Pins and limits by departure, from files."""

from datetime import date, timedelta
from pathlib import Path

import openpyxl
import pytest

import capcover as cc

ORDERS = """id,kg,ready,due
a,8,2025-03-07,2025-03-10
b,8,2025-03-07,2025-03-10
c,4,2025-03-07,2025-03-07
"""
FLEET = "plate,type,kg,cost\nAB-1,rigid,10,50\nCD-2,van,5,30\n"


def trips(plan):
    return sorted((g["departure"], g.get("type"), *g["members"]) for g in plan["groups"])


@pytest.mark.parametrize(
    "header",
    [
        "trucks per day",
        "Trips/day",
        "per_departure",
        "Max per day",
        "available per day",
        "LKW pro Tag",
    ],
)
def test_a_column_limits_each_day(planned, header):
    types = f"name,cost per day,kg,{header}\nown,10,10,1\nhired,100,10,\n"
    plan = planned("ship a.csv --types b.csv --departures mon-fri", a=ORDERS, b=types)
    assert (plan["objective"], plan["format"], plan.get("warnings")) == (120, 3, None)


def test_a_daily_column_is_doubted_where_it_cannot_hold_as_written(planned):
    tables = {"a": ORDERS, "b": "name,kg,trucks per day\nown,10,1\n"}
    (warning,) = planned("ship a.csv --types b.csv --departures 8:00,16:00", **tables)["warnings"]
    assert "though a day has several" in warning
    assert "'trucks per day' is unused" in planned("pack a.csv --types b.csv")["warnings"][0]


def test_a_fleet_goes_once_at_each_departure(planned, capcover):
    plan = planned("ship a.csv --fleet b.csv --departures mon-fri -o plan.xlsx", a=ORDERS, b=FLEET)
    days = [trip[:2] for trip in trips(plan)]
    assert days == [("2025-03-07", "AB-1"), ("2025-03-07", "CD-2"), ("2025-03-10", "AB-1")]
    header, *lines = openpyxl.load_workbook("plan.xlsx")["departures"].values
    listed = [dict(zip(header, line, strict=True)) for line in lines]
    assert [line["departure"].day for line in listed] == [7, 7, 10]
    assert sorted((line["type"], line["load"], line["capacity"]) for line in listed)[-1] == (
        "CD-2",
        4,
        5,
    )
    assert capcover("ship a.csv --fleet b.csv").status == 1


def test_a_vehicle_that_is_off_the_road_stays_there(planned):
    fleet = "plate,kg,cost,available\nAB-1,20,50,yes\nCD-2,20,1,no\n"
    plan = planned("ship a.csv --fleet b.csv --departures mon-fri", a=ORDERS, b=fleet)
    assert trips(plan) == [("2025-03-07", "AB-1", "a", "b", "c")]


def test_the_summary_and_the_picture_go_by_departure(capcover, write):
    line = f"ship {write(ORDERS)} --fleet {write(FLEET, 'b.csv')} --departures mon-fri"
    out = capcover(f"{line} --plot plan.svg").out
    assert "Departures: 2 in use; the busiest, with 2 shipments: 2025-03-07" in out
    assert "\n2025-03-10      2  AB-1      1  8  (80%)" in out
    assert Path("plan.svg").read_text().count("<!-- CD-2 -->") == 1


def test_a_timetable_gives_every_departure_in_the_windows(write):
    path = write("ready,due\n" + "2025-03-03,2025-04-30\n" * 8)
    limits = {"max_items": 1, "max_per_departure": 1}
    problem = cc.ShipmentProblem.from_file(path, departures="fri", **limits)
    fridays = [date(2025, 3, 7) + timedelta(weeks=week) for week in range(8)]
    assert [group.departure for group in cc.solve(problem).groups] == fridays


@pytest.mark.parametrize(
    ("timetable", "first"),
    [
        ("", "2025-03-09"),
        ("--departures mon-fri", "2025-03-07"),
        ("--departures 16:00", "2025-03-08"),
    ],
)
def test_without_ready_times_the_beginning_is_told(planned, timetable, first):
    orders = "id,due\na,2025-03-09 10:00\nb,2025-03-12 10:00\n"
    plan = planned(f"ship a.csv --max-items 1 --max-per-departure 1 {timetable}", a=orders)
    assert trips(plan)[0][0].startswith(first)
    assert f"begin on {first}" in plan["warnings"][0]


def test_parts_are_told_that_each_has_the_whole_dock(planned):
    plan = planned("ship a.csv --max-per-departure 1 --group-by id -o plan.xlsx", a=ORDERS)
    assert "each may use --max-per-departure" in plan["warnings"][0]


@pytest.mark.parametrize(
    ("pin", "vehicle", "warning"),
    [
        ("AB-1", "AB-1", None),
        ("rigid", "AB-1", None),
        ("ab-1", "AB-1", "'ab-1' was taken for 'AB-1'"),
        ("AB1", "CD-2", "'AB1' looks like 'AB-1'"),
        ("-", "CD-2", "'-' pins 1 row"),
    ],
)
def test_a_pin_may_name_a_vehicle(planned, pin, vehicle, warning):
    plan = planned("pack a.csv --fleet b.csv --pin on", a=f"id,kg,on\na,2,{pin}\nb,2,\n", b=FLEET)
    assert [group["type"] for group in plan["groups"]] == [vehicle]
    assert [warning in text for text in plan.get("warnings", [])] == [True] * bool(warning)


def test_an_overloaded_pin_is_located(capcover, write):
    path = write("id,kg,on\na,6,T1\nb,6,T1\n")
    result = capcover(f"pack {path} --capacity 10 --pin on")
    assert result.status == 1
    assert "line 2" in result.err
    assert "pinned to 'T1'" in result.err
