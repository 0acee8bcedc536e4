"""Sites that cost money, and tables of the pairs that see each other."""

import json
import pickle
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import capcover as cc

CUSTOMERS = "id,lat,lon\na,50,-0.02\nb,50,0.02\n"
SITES = "site,lat,lon,price\nwest,50,-0.05,3000\n=middle,50,0,5000\neast,50,0.05,3000\n"
TYPES = "name,cost,width,reach\nhorn,450,30,2.5\n"
WIDE = "antennas table.csv --sites sites.csv --beam 360:9"
PRICED = "antennas table.csv --sites sites.csv --types types.csv --column site_cost=price"


@pytest.fixture(autouse=True)
def _tables(_scratch_folder, write):
    write(CUSTOMERS)
    write(SITES, "sites.csv")
    write(TYPES, "types.csv")


def network(**arguments):
    places = {"lat": [50, 50], "lon": [-0.02, 0.02], "site_lat": [50, 50], "site_lon": [-0.05, 0]}
    names = {"ids": ["a", "b"], "site_ids": ["west", "middle"]}
    return cc.NetworkProblem(**places, **names, **{"beam": cc.FixedBeam(360, 9)} | arguments)


def links(plan):
    return {(member, group["site"]) for group in plan["groups"] for member in group["members"]}


@pytest.mark.parametrize(
    ("pairs", "warnings"),
    [
        ("id,site\na,east\nb,west\n", 0),
        ("tower_id,school_id,km\neast,a,1\nwest,b,2\n", 0),
        ("from,to\neast,a\nwest,b\n", 0),
        ("customer,site,is_visible\na,east,TRUE\nb,west,1\nb,east,no\na,west,\n", 0),
        ("customer,site,line of sight\na,east,LOS\nb,west,LOS\nb,east,NLOS\n", 0),
        ("customer,site,blocked\na,east,no\nb,west,no\nb,east,yes\n", 0),
        ("customer,site,not visible\na,east,no\nb,west,no\nb,east,yes\n", 0),
        ("customer,site,usable\na,east,1\nb,west,1\nb,east,0\n", 1),
    ],
)
def test_only_listed_pairs_link(planned, pairs, warnings):
    plan = planned(f"{WIDE} --visible pairs.csv --column site_cost=", pairs=pairs)
    assert links(plan) == {("a", "east"), ("b", "west")}
    assert len(plan.get("warnings", [])) == warnings


@pytest.mark.parametrize(
    ("pairs", "complaint"),
    [
        ("id,site\na,west\nc,west\n", "line 3: column 'id' is 'c': there is no such id in column"),
        ("id,site\na,West\n", "'West': there is no such id in column 'site' of sites.csv"),
        ("id,site,visible\na,west,maybe\n", "'maybe': must be yes or no"),
    ],
)
def test_a_faulty_pair_is_named(capcover, write, pairs, complaint):
    refused = capcover(f"{WIDE} --visible {write(pairs, 'pairs.csv')}")
    assert (refused.status, complaint in refused.err) == (2, True)


def test_rows_that_are_left_out_are_not_unknown(planned, write):
    write("id,site\na,east\na,west\nb,west\n", "pairs.csv")
    line = f"{WIDE} --visible pairs.csv"
    assert links(planned(f"{line} --where id=a --where sites.csv:lon>0")) == {("a", "east")}
    assert planned(f"{line} --group-by id --column id=id")["objective"] == 2
    write(CUSTOMERS.replace("-0.02", "?"))
    assert links(planned(f"{line} --skip-invalid")) == {("b", "west")}


def test_one_tower_takes_a_list_of_customers(capcover, planned):
    line = "antennas table.csv --site 50,0 --beam 360 --penalty 9 --visible pairs.csv"
    reasons = planned(line, pairs="id\nb\n")["unserved_reasons"]
    assert reasons == [{"id": "a", "reason": "the tower is not visible"}]
    Path("pairs.csv").write_text("id,site\na,x\nb,y\n")
    assert "names several sites" in capcover(line).err


def test_a_customer_who_sees_no_site_in_reach_is_told_so():
    arguments = {"visible": [("a", "middle"), ("b", "west")], "beam": cc.FixedBeam(360, 2)}
    with pytest.raises(cc.InfeasibleError, match=r"'b'.*: no site in reach is visible$"):
        network(**arguments)
    plan = pickle.loads(pickle.dumps(cc.solve(network(**arguments, penalty=5))))
    assert plan.unserved_reasons == {"b": "no site in reach is visible"}
    with pytest.raises(cc.InfeasibleError, match="out of reach by"):
        network(visible=[], beam=cc.FixedBeam(360, 1))


@pytest.mark.parametrize(
    ("bad", "complaint"),
    [
        ({"visible": [("c", "west")]}, "there is no customer 'c'"),
        ({"visible": [("a", 0)]}, "there is no site 0; the sites are 'west', 'middle'"),
        ({"visible": ["ab"]}, "pairs of ids"),
        ({"visible": "pairs.csv"}, "pairs of ids"),
        ({"site_cost": [1]}, "site_cost has 1 value"),
        ({"site_cost": [1, -2]}, "site_cost of item 'middle' is -2"),
        ({"site_cost": "price"}, "must be a number"),
    ],
)
def test_bad_arguments(bad, complaint):
    with pytest.raises(cc.InputError, match=complaint):
        network(**bad)


def test_pairs_as_a_frame_or_a_list():
    pairs = [("a", "west"), ("b", "west")]
    assert network(visible=pd.DataFrame(pairs)) == network(visible=pairs) != network()
    given = {"sites": "sites.csv", "beam": cc.FixedBeam(60), "site_cost": "price"}
    for visible in (pairs, pd.DataFrame(pairs, columns=["id", "site"])):
        problem = cc.NetworkProblem.from_file("table.csv", **given, visible=visible)
        assert (list(problem.visible), problem.site_cost.tolist()) == (pairs, [3000, 5000, 3000])


def test_verify_refuses_a_link_that_is_not_visible():
    crossed = network(visible=[("a", "middle"), ("b", "west")])
    assert "a site that all its members see" in cc.verify(crossed, [0, 0])[0]
    plan = cc.solve(network(visible=[("a", "west"), ("b", "west")]))
    elsewhere = network(visible=[("a", "middle"), ("b", "middle")])
    assert "group 0: item 'a' does not see the stated site" in cc.verify(elsewhere, plan)


def test_a_site_is_paid_for_once_and_verify_counts_it():
    plan = cc.solve(network(site_cost=10, max_items=1))
    assert (plan.objective, [group.cost for group in plan.groups]) == (12, [1, 1])
    assert cc.verify(network(site_cost=11, max_items=1), plan) == ["the objective is 13, not 12"]
    inexact = cc.solve(network(site_cost=[1 / 3, 1e6], max_items=1))
    assert inexact.objective == pytest.approx(2 + 1 / 3, rel=1e-15)


@pytest.mark.parametrize("header", ["price", "site_cost", "Rent", "CAPEX (EUR)"])
def test_an_unnamed_cost_is_a_warning(planned, header):
    (warning,) = planned(WIDE, sites=SITES.replace("price", header))["warnings"]
    assert f"--column site_cost='{header}'" in warning
    assert "warnings" not in planned(WIDE, sites=SITES.replace("price", "elevation"))


def test_the_summary_splits_the_cost(capcover, write):
    write(CUSTOMERS + "c,51,0\n")
    lines = capcover(f"{PRICED} --penalty 9000").out.splitlines()
    assert "Sites: build 1 of 3, for 5,000; the antennas cost 900" in lines
    assert "  =middle (build, 5,000): 2 × horn; 2 customers" in lines
    assert "Penalties make up 9,000 of the cost." in lines


def test_a_site_with_an_idle_existing_antenna_is_paid_for(capcover, write):
    write("name,site,azimuth,width,reach\nold,=middle,0,30,2.5\n", "old.csv")
    lines = capcover(f"{PRICED} --existing old.csv").out.splitlines()
    assert lines[0].startswith("cost 900 ")
    assert "  =middle (existing): 2 × horn; 2 customers" in lines


def test_the_workbook_and_the_maps_tell_built_sites_from_unused_ones(capcover):
    assert capcover(f"{PRICED} -o p.xlsx -o p.geojson -o p.kml --plot p.svg").status == 0
    sheet = openpyxl.load_workbook("p.xlsx")["sites"]
    assert list(sheet.values)[1:3] == [
        ("=middle", 50, 0, "build", 5000, 2, 2, "2 × horn"),
        ("west", 50, -0.05, "unused", 0, 0, 0, None),
    ]
    assert sheet["A2"].data_type == "s"
    facts = [f["properties"] for f in json.loads(Path("p.geojson").read_text())["features"]]
    assert [f["status"] for f in facts if f["kind"] == "site"] == ["unused", "build", "unused"]
    assert Path("p.kml").read_text().count("#site-unused") == 2
    assert "<!-- unused -->" in Path("p.svg").read_text()


@pytest.mark.parametrize("saved", ["p.xlsx", "p.geojson", "p.kml", "p.json"])
def test_what_was_built_is_not_paid_for_again(planned, saved):
    assert planned(f"{PRICED} -o {saved}")["objective"] == 5900
    assert planned(f"{PRICED} --existing {saved}")["objective"] == 0


@pytest.mark.parametrize("saved", ["p.xlsx", "p.geojson", "p.kml"])
def test_the_sites_of_a_saved_plan_are_not_read_as_customers(planned, saved):
    planned(f"{PRICED} -o {saved}")
    again = planned(PRICED.replace("table.csv", f"{saved} --column demand="))
    assert links(again) == {("a", "=middle"), ("b", "=middle")}


def test_parts_that_may_share_a_site_are_a_warning(planned):
    assert "each part pays" in planned(f"{PRICED} --group-by id")["warnings"][0]
