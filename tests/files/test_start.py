"""--start, with each kind of file that we write."""

import csv
from pathlib import Path

import openpyxl
import pytest

FORMATS = ["json", "csv", "tsv", "xlsx"]
NOTHING = {"new": [], "gone": [], "moved": []}
ITEMS = "sku,kg,group\n=a,3,x\n007,3,x\nc,3,x\nd,3,y\n"
STABLE = "--prefer stable --start"


def members(plan):
    return [sorted(group["members"]) for group in plan["groups"]]


@pytest.mark.parametrize("suffix", FORMATS)
def test_items_are_found_again_by_id(planned, suffix):
    loaded = "sku,kg,group\n=a,3,x\n007,3,y\nc,3,y\nd,3,x\nold,1,x\n"
    first = planned(f"pack a.csv --capacity 9 --pin group -o plan.{suffix}", a=loaded)
    plan = planned(f"pack b.csv --capacity 9 {STABLE} plan.{suffix}", b=f"{ITEMS}new,1,y\n")
    assert plan["changes"] == {"new": ["new"], "gone": ["old"], "moved": []}
    assert [set(own) - {"new"} for own in members(plan)] == [
        set(m) - {"old"} for m in members(first)
    ]
    assert "warnings" not in plan


@pytest.mark.parametrize("suffix", FORMATS)
@pytest.mark.parametrize(
    "line",
    [
        "cut examples/cuts.csv --stock 6000 --kerf 3",
        "ship examples/freight.csv --fleet fleet.csv --departures 'mon-fri 16:00' --penalty 900",
        "cover examples/items.csv --sets examples/members.csv --capacity 10",
        "pack parts.csv --capacity 10 --group-by lane",
        "balance examples/durations.json --count 3",
    ],
)
def test_a_plan_is_its_own_stable_start(planned, line, suffix):
    tables = {
        "fleet": "plate,weight (kg),cost\nAB-1,9000,200\nAB-2,9000,200\n",
        "parts": "id,length,qty,lane\na,4,3,x\nb,3,2,x\na,6,2,y\nc,4,1,y\n",
    }
    first = planned(f"{line} -o plan.{suffix} --epsilon 0.5", **tables)
    plan = planned(f"{line} {STABLE} plan.{suffix} --epsilon 0.5")
    assert plan["changes"] == NOTHING
    assert plan["groups"] == first["groups"]


@pytest.mark.parametrize("suffix", ["geojson", "kml"])
def test_a_map_is_a_start(planned, suffix):
    line = "antennas examples/customers.csv --sites examples/towers.csv --beam 90 --time-limit 0"
    first = planned(f"{line} -o plan.{suffix}")
    plan = planned(f"{line} {STABLE} plan.{suffix}")
    assert plan["changes"] == NOTHING
    assert [g["site"] for g in plan["groups"]] == [g["site"] for g in first["groups"]]


def test_rows_that_were_moved_in_a_workbook_stay_there(planned):
    fleet = "plate,kg\nAB-1,9\nCD-2,9\n"
    first = planned("pack a.csv --fleet b.csv -o plan.xlsx", a=ITEMS, b=fleet)
    book = openpyxl.load_workbook("plan.xlsx")
    column = [cell.value for cell in book["rows"][1]].index("plan_group") + 1
    for row in range(2, 6):  # The loads swap trucks, and each line still names its old one.
        cell = book["rows"].cell(row, column)
        cell.value = 1 - cell.value
    book.save("plan.xlsx")
    plan = planned(f"pack a.csv --fleet b.csv {STABLE} plan.xlsx")
    assert members(plan) == members(first)[::-1]
    assert [g["type"] for g in plan["groups"]] == [g["type"] for g in first["groups"]]


def test_an_edit_that_does_not_fit_is_mended(capcover, write):
    write("sku,kg,group\n=a,3,0\n007,3,0\nc,3,0\nd,3,0\n", "edited.csv")
    out = capcover(f"pack {write(ITEMS)} --capacity 9 {STABLE} edited.csv").out
    assert "Since the start: 0 new, 0 gone, 1 moved" in out


def test_any_label_is_a_group_and_none_frees_a_row(planned):
    edited = "sku,group\n=a,spare\n007,1.0\nc,\nd,Spare\n"
    plan = planned(f"pack a.csv --capacity 6 {STABLE} edited.csv", a=ITEMS, edited=edited)
    assert (members(plan), plan["changes"]) == ([["=a", "d"], ["007", "c"]], NOTHING)


def test_rows_without_ids_are_matched_by_order_with_a_warning(planned, capcover):
    first = planned("pack a.csv --capacity 10 -o plan.csv", a="length,qty\n6,2\n6,2\n4,3\n")
    assert len(list(csv.reader(Path("plan.csv").read_text().splitlines()))) > 4
    plan = planned(f"pack a.csv --capacity 10 {STABLE} plan.csv")
    assert (plan["changes"], members(plan)) == (NOTHING, members(first))
    assert "no ids" in plan["warnings"][0]
    assert capcover("pack a.csv --capacity 10 --start plan.csv --strict").status == 2


def test_a_part_that_is_gone_is_counted(planned):
    planned("pack a.csv --capacity 9 --group-by group -o plan.json", a=ITEMS)
    plan = planned("pack a.csv --capacity 9 --group-by group --where group=x --start plan.json")
    assert plan["changes"] == NOTHING | {"gone": ["d"]}
    assert planned("pack a.csv --capacity 9 --start plan.json")["changes"] == NOTHING


@pytest.mark.parametrize(
    ("options", "content", "message"),
    [
        ("--prefer stable", "", "needs an earlier plan"),
        ("--start old.csv", "sku,kg\nc,1\n", "old.csv is no plan that capcover wrote"),
        ("--start old.csv", "group,items,load\n0,1,3\n", "lists a plan's groups"),
        ("--start old.csv", "name,group\nc,0\n", "no column 'sku' to match the items by"),
        ("--start old.csv", "sku,group\nc,0\n,1\n", "line 3, column 'sku' is empty"),
        ("--start old.csv", "sku,group,pieces\nc,0,1.5\n", "line 2: pieces is '1.5'"),
        ("--start old.csv", '{"format": 9, "groups": []}', "old.csv: format is 9"),
        ("--start old.csv -o old.csv", "", "it is an input"),
    ],
)
def test_refusals(capcover, write, options, content, message):
    write(content, "old.csv")
    result = capcover(f"pack {write(ITEMS)} --capacity 9 {options}")
    assert (result.status, message in result.err) == (2, True), result.err
