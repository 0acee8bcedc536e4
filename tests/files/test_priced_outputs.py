"""Types, resources, existing antennas and unserved items, in every output."""

import csv
import json
from collections import Counter
from pathlib import Path

import fastkml
import openpyxl
import pytest
from fastkml.utils import find_all

import capcover as cc
from samples import WIDER

BEAM = cc.FixedBeam(60, 5)
WHY = {"croft": "nothing can serve it", "hut": "serving it costs more"}


def read_csv(path):
    with Path(path).open(newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


@pytest.fixture
def tower():
    """The mill has an antenna and the farm gets one. The hut is not worth one; the croft is far."""
    problem = cc.AntennaProblem.from_coordinates(
        ids=["mill", "farm", "hut", "croft"],
        lat=[50.01, 50, 49.99, 51],
        lon=[0, 0.02, 0, 0],
        site=(50, 0),
        demand=[10, 20, 5, 5],
        capacity=40,
        types=[
            cc.GroupType(name="horn", beam=BEAM, cost=450),
            cc.GroupType(name="new 1", beam=BEAM, azimuth=0, cost=0, available=1),
            cc.GroupType(name="west", beam=BEAM, azimuth=270, cost=0, available=1),
        ],
        penalty=[None, None, 30, 12.5],
    )
    return cc.solve(problem)


@pytest.fixture
def fleet():
    van = cc.GroupType(name="van", capacity={"kg": 1000, "m3": 10}, cost=190, available=1)
    artic = cc.GroupType(name="artic", capacity={"kg": 20000, "m3": 90}, cost=800)
    demand = {"kg": [500, 9500], "m3": [5, 85]}
    return cc.solve(cc.ShipmentProblem(ready=[0, 9], patience=1, demand=demand, types=[van, artic]))


def test_the_summary_says_what_to_buy_and_who_is_left_out(tower):
    lines = [
        "cost 492.5 for 1 new and 1 existing antenna, with 2 customers unserved, proved optimal",
        "Buy: 1 × horn at 450",
        "Existing: 1 of 2 in use; idle: west",
        "Full: 38%",
        "Unserved, as nothing can serve it: croft",
        "Unserved, as serving it costs more: hut",
        "Penalties make up 42.5 of the cost.",
    ]
    text = str(tower).splitlines()
    assert text[:7] == lines
    assert [line.split()[-2:] for line in text[8:10]] == [["new", "farm"], ["existing", "mill"]]
    assert all(line in tower._repr_html_() for line in lines)
    assert tower.plot().get_supxlabel().splitlines() == lines[1:]


def test_the_summary_gives_the_mix_and_how_full_each_resource_is(fleet):
    text = str(fleet)
    assert "Use: 1 × van at 190 (all there are), 1 × artic at 800\nFull: kg 48%, m3 90%" in text
    assert "9500  (48%)" in text


def test_tables_give_the_reasons_and_name_each_antenna_once(tower):
    tower.save("p.csv")
    tower.save("p.xlsx")
    assert {row["id"]: row["unserved"] for row in read_csv("p.csv") if not row["group"]} == WHY
    sheet = list(openpyxl.load_workbook("p.xlsx")["rows"].values)
    assert {row[0]: row[-1] for row in sheet[1:] if row[-1]} == WHY
    assert [(g["name"], g["status"], g["capacity"]) for g in read_csv("p-groups.csv")] == [
        ("new 1", "existing", "40"),
        ("new 2", "new", "40"),
    ]


def test_each_resource_has_its_columns_and_its_panel(fleet):
    fleet.save("p.csv")
    van = read_csv("p-groups.csv")[0]
    assert (van["type"], van["load_kg"], van["capacity_m3"]) == ("van", "500", "10")
    assert read_csv("p.csv")[1]["group_load_m3"] == "85"
    panels = {axes.get_ylabel(): axes for axes in fleet.plot("p.png").axes}
    assert [bar.get_height() for bar in panels["m3"].patches] == [5, 85]


def test_maps_show_the_unserved_and_tell_old_from_new(tower):
    tower.save("p.geojson")
    features = [f["properties"] for f in json.loads(Path("p.geojson").read_text())["features"]]
    assert {f["id"]: f["reason"] for f in features if f["kind"] == "unserved"} == WHY
    is_grey = {f["status"]: f["fill"] != f["stroke"] for f in features if f["kind"] == "antenna"}
    assert is_grey == {"existing": True, "new": False}

    tower.save("p.kml")
    document = fastkml.KML.parse(Path("p.kml"), validate=True)
    folders = {folder.name: folder for folder in find_all(document, of_type=fastkml.Folder)}
    assert {mark.name for mark in folders["Unserved"].features} == set(WHY)
    styles = {f"#{style.id}" for style in find_all(document, of_type=fastkml.Style)}
    assert {m.style_url.url for m in find_all(document, of_type=fastkml.Placemark)} <= styles


def test_a_picture_crosses_out_the_unserved(tower):
    axes = tower.plot("p.png").axes[0]
    keys = [key.get_text() for key in axes.get_legend().texts]
    assert keys == ["existing", "new", "unserved, the furthest at the edge"]
    assert len(axes.collections[-1].get_offsets()) == 2
    assert axes.get_ylim()[1] < 5  # the croft is 111 km away


@pytest.mark.parametrize("path", ["p.csv", "p.xlsx", "p.json", "p.png", "p.geojson", "p.kml"])
def test_a_plan_that_serves_nobody_has_every_output(path):
    places = {"lat": [50.01], "lon": [0], "site_lat": [50], "site_lon": [0]}
    plan = cc.solve(cc.NetworkProblem(**places, beam=BEAM, penalty=0.5))
    assert plan.headline == "cost 0.5 for 0 antennas, with 1 customer unserved, proved optimal"
    plan.save(path)
    assert Path(path).stat().st_size


@pytest.mark.parametrize("saved", ["p-groups.csv", "p.xlsx"])
def test_saved_antennas_come_back_as_existing_ones(capcover, saved):
    tower = "antennas examples/customers.csv --site 50.37,-3.52 --types examples/antenna-models.csv"
    assert capcover(f"{tower} --time-limit 0 -o p.csv -o p.xlsx").status == 0
    again = capcover(f"{tower} --existing {saved} --strict")
    assert again.out.startswith("cost 0 for ")
    assert "Buy: nothing" in again.out


def test_parts_add_up_their_costs_and_their_unserved(capcover, write):
    write("name,cost,capacity\nvan,0.1,10\n", "types.csv")
    write("id,lane,weight\na,x,6\nb,x,6\nc,y,6\nd,y,12\n")
    command = "pack table.csv --types types.csv --group-by lane --penalty 0.4"
    assert capcover(f"{command} -o p.json").out.startswith(
        "cost 0.7 for 3 bins, with 1 item unserved, proved optimal (2 parts by lane)"
    )
    report = json.loads(Path("p.json").read_text())
    assert (report["format"], report["objective"]) == (2, 0.7)
    assert report["unserved_reasons"] == [{"part": "y", "id": "d", "reason": WHY["croft"]}]
    assert capcover("verify p.json").status == 0


def test_a_part_that_runs_out_of_stock_costs_no_other(capcover, write):
    write("name,cost,capacity,available\nsmall,1,5,1\nlarge,1,7,1\n", "types.csv")
    write("id,lane,weight\na,x,4\nb,x,4\nc,x,4\nd,y,4\n")
    result = capcover("pack table.csv --types types.csv --group-by lane --json")
    assert (result.status, result.json["objective"]) == (1, 1)
    assert [part["part"] for part in result.json["failed"]] == ["x"]


@pytest.mark.parametrize("name", WIDER)
def test_every_piece_of_every_kind_of_plan_is_in_its_table(name):
    plan = cc.solve(WIDER[name])
    for path in ("p.csv", "p.xlsx"):
        plan.save(path)
    pieces = Counter()
    for row in read_csv("p.csv"):
        pieces[int(row["group"] or -1)] += int(row.get("pieces", 1) or 0)
    assert pieces == Counter(plan.assignment.tolist())
    assert plan.plot().get_suptitle().lower() == plan.headline


@pytest.mark.parametrize(
    "saved", ["p.csv", "p-groups.csv", "p.xlsx", "p.json", "p.geojson", "p.kml"]
)
@pytest.mark.parametrize(
    ("options", "capacity", "max_items"),
    [
        ("--capacity 10 --max-items 2", {6: 10}, 2),
        ("--capacity zx=7", {4: 7}, None),
        ("--capacity speed=10 --capacity zx=7", {6: 10, 4: 7}, None),
        ("--types types.csv --max-items 2", {6: 11}, 2),
    ],
)
def test_existing_antennas_keep_their_limits(write, capcover, saved, options, capacity, max_items):
    """Here `capacity` maps the first customer's demand in a column to that column's limit."""
    write("id,lat,lon,speed,zx\na,50.01,10,6,4\nb,50.02,10,6,4\nc,49.99,10,1,1\n")
    write("name,cost,width,capacity\nhorn,5,60,11\n", "types.csv")
    line = f"antennas table.csv --site 50,10 --beam 60:9 {options} --json"
    groups = capcover(f"{line} -o {saved.replace('-groups', '')}").json["groups"]
    problem = cc.AntennaProblem.from_file(
        "table.csv", site=(50, 10), beam=cc.FixedBeam(60), existing=saved, strict=True
    )
    standing = problem.types[:-1]
    assert sorted(k.azimuth for k in standing) == sorted(group["azimuth"] for group in groups)
    for kind in standing:
        assert (kind.max_items, kind.beam.reach) == (max_items, 9)
        limits = zip(amounts(problem.demand), amounts(kind.capacity), strict=True)
        assert {int(demand[0]): limit for demand, limit in limits} == capacity


def amounts(by_resource):
    return list(by_resource.values()) if hasattr(by_resource, "values") else [by_resource]
