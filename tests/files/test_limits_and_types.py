"""Capacities with units, several resources, tables of types, and antennas that are already up."""

import math

import pandas as pd
import pytest

import capcover as cc

pytestmark = pytest.mark.filterwarnings("error")

PARCELS = "id,Weight (kg),Volume (m3),needs\na,900,2,Reefer\nb,800,3,\nc,5,1,dry; reefer\n"
CUSTOMERS = "id,azimuth,distance,demand\na,10,1,5\nb,20,2,5\nc,180,5,5\n"
BEAM = cc.Catalog({30: 8, 60: 3})


def pack(path, **arguments):
    return cc.PackingProblem.from_file(path, **arguments)


@pytest.mark.parametrize(
    ("text", "capacity", "demand", "limit"),
    [
        ("Weight (kg)\n900\n", "1.1t", [900], 1100),
        ("weight_lb\n9\n", "160 oz", [9], 10),
        ("speed\n500 Mbps\n1 Gbps\n20Mbps\n", "1.2Gbps", [500, 1000, 20], 1200),
        ("Weight,Unit\n900,kg\n0.8,T\n7,KG\n", "1t", [900, 800, 7], 1000),
        ("Unit,x,Weight\nkg,y,900\nt,z,0.8\n", "1t", [900, 800], 1000),
        ("Weight UOM,x,Weight\nkg,y,900\nkg,z,8\n", 1000, [900, 8], 1000),
        ("Qty,Unit,Weight\n1,t,900\n1,kg,8\n", 1000, [900, 8], 1000),
        ("length (in)\n40\n", "7' 6\"", [40], 90),
        ("speed (Mbps)\n40\n", "10MB/s", [40], 80),
        ("Weight (kg),Length (mm)\n1,900\n", "6m", [900], 6000),
    ],
)
def test_units_convert(write, text, capacity, demand, limit):
    problem = pack(write(text), capacity=capacity, columns={"weight": ""})
    assert (problem.demand.tolist(), problem.capacity) == (demand, limit)


@pytest.mark.parametrize(
    ("text", "capacity", "message"),
    [
        ("Weight,Weight Unit\n900,kg\n0.8,t\n", 1000, "'Weight Unit' has several units"),
        ("Weight,Weight Unit\n9,kg\n8,kg\n3,l\n", "1t", "line 4.*does not convert to kg"),
        ("Weight,Weight Unit\n9,kg\n8,kg\n3,\n", "1t", "line 4.*does not convert to kg"),
        ("Weight (kg)\n900\n", "5m3", "'m3' cannot limit column 'Weight .kg.'"),
        ("Weight (kg)\n900\n", "5stone", "'stone' is no known unit"),
        ("Weight\n900\n", "1,5t", "plain number"),
        ("Weight\n900\n", {"cube": 1}, "no column 'cube'"),
        ("Weight\n900\n", {"weight": 1000, "mass": 1000}, "two limits"),
    ],
)
def test_limits_that_do_not_suit_are_refused(write, text, capacity, message):
    with pytest.raises(cc.InputError, match=message):
        pack(write(text), capacity=capacity)


def test_a_resource_keeps_the_name_that_it_was_given(write):
    problem = pack(write(PARCELS), capacity={"weight": "1t", "cbm": 4})
    assert problem == cc.PackingProblem(
        ids=list("abc"),
        demand={"weight": [900, 800, 5], "cbm": [2, 3, 1]},
        capacity={"weight": 1000, "cbm": 4},
    )


@pytest.mark.parametrize(
    "header",
    [
        "name,Weight (t),Volume (m3),cost,available",
        "Truck type,Payload (t),Max volume,Price per trip (EUR),Owned",
        "Fahrzeug,Capacity [t],Capacity [m3],Kosten,Anzahl",
    ],
)
def test_a_table_of_types(write, header):
    types = write(f"{header}\ndry,1.2,9,190,\nreefer,24,,250.5,2\n", "types.csv")
    problem = pack(write(PARCELS), types=types, columns={"allowed": "needs"})
    assert problem.types == (
        cc.GroupType("dry", capacity={"Weight (kg)": 1200, "Volume (m3)": 9}, cost=190),
        cc.GroupType("reefer", capacity={"Weight (kg)": 24000}, cost=250.5, available=2),
    )
    assert problem.allowed.tolist() == [("reefer",), None, ("dry", "reefer")]


def test_types_may_be_a_frame_or_a_list(write):
    path, van = write("weight\n3\n"), cc.GroupType("van", capacity=5, cost=2)
    frame = pd.DataFrame({"name": ["van"], "capacity": [5], "cost": [2]})
    expected = cc.PackingProblem(demand=[3], types=[van])
    assert pack(path, types=frame) == pack(path, types=[van]) == expected


@pytest.mark.parametrize(
    ("types", "message"),
    [
        ("name,capacity,cost\nvan,5,1\nbig,9,\n", "types.csv, line 3.*'cost' is ''"),
        ("name,capacity,cost\nvan,5,-1\n", "line 2.*'cost' is '-1'.*negative"),
        ("name,capacity,available\nvan,5,1.5\n", "line 2.*'available'.*whole"),
        ("name,capacity\nvan,five\nbig,9\n", "line 2.*'capacity' is 'five'"),
        ("name,capacity\nvan,five\n", "line 2.*'capacity' is 'five'"),
        ("name,capacity,weight\nvan,5,6\n", "'capacity'.*'weight'.*both limit"),
        ("name,capacity\n", "lists no type"),
        ("name,cost\nvan,5\n", "no limit"),
    ],
)
def test_a_faulty_type_is_never_skipped(write, types, message):
    with pytest.raises(cc.InputError, match=message):
        pack(write("weight\n3\n"), types=write(types, "types.csv"), skip_invalid=True, strict=True)


@pytest.mark.parametrize(
    ("items", "types", "named"),
    [
        ("weight\n3\n", "name,weight,pallets\nvan,5,2\n", "'pallets' is unused"),
        ("weight\n3\n", "name,weight,hire\nvan,5,2\n", "'hire' is unused"),
        ("weight,truck\n3,van\n", "name,weight\nvan,5\n", "allowed='truck'"),
        ("weight,penalty\n3,1\n", "name,weight\nvan,5\n", "penalty='penalty'"),
    ],
)
def test_what_the_types_leave_unused_is_named(write, items, types, named):
    with pytest.warns(UserWarning, match=named):
        pack(write(items), types=write(types, "types.csv"))


def test_penalties_from_a_column_and_an_amount(write):
    path = write("weight,fine\n3,2.5\n4,\n")
    named = {"capacity": 5, "columns": {"penalty": "fine"}}
    assert pack(path, **named).penalty.tolist() == [2.5, math.inf]
    assert pack(path, **named, penalty=9).penalty.tolist() == [2.5, 9]


def test_bundles_and_categories(write):
    path = write("order,weight,goods\nS1,1,Food\nS1,1,tools\n,1,FUEL\n")
    problem = pack(path, capacity=5, together="order", apart=[("food", "fuel")])
    assert problem.together.tolist() == ["S1", "S1", None]
    assert problem.category.tolist() == ["food", "tools", "fuel"]
    with pytest.warns(UserWarning, match="--apart names 'fule'"):
        pack(path, capacity=5, together="order", apart=[("food", "fule")])


def test_existing_antennas_cost_nothing_and_reach_as_far_as_the_beam(write):
    existing = write("name,azimuth,width,capacity\nN,0,60,7\nN,90,20,\n", "up.csv")
    problem = cc.AntennaProblem.from_file(write(CUSTOMERS), beam=BEAM, existing=existing)
    standing = {"cost": 0, "available": 1}
    assert problem.types == (
        cc.GroupType("N", azimuth=0, beam=cc.FixedBeam(60, 3), capacity=7, **standing),
        cc.GroupType("N (2)", azimuth=90, beam=cc.FixedBeam(20, 8), **standing),
        cc.GroupType("new"),
    )


@pytest.mark.parametrize(
    ("saved", "passed"),
    [("p.csv", "p-groups.csv"), ("p.csv", "p.csv"), ("p.xlsx", "p.xlsx"), ("p.json", "p.json")],
)
def test_a_saved_plan_is_a_table_of_existing_antennas(capcover, write, saved, passed):
    line = f"antennas {write(CUSTOMERS)} --beam 30:8,60:3 --capacity 10"
    groups = capcover(f"{line} -o {saved} --json").json["groups"]
    *standing, _ = cc.AntennaProblem.from_file("table.csv", beam=BEAM, existing=passed).types
    assert [(kind.azimuth, kind.beam, kind.capacity) for kind in standing] == [
        (group["azimuth"], cc.FixedBeam(group["width"], group["reach"]), 10) for group in groups
    ]
    assert capcover(f"{line} --existing {passed} -o {passed}").status == 2


def test_existing_antennas_need_their_sites(write):
    def read(existing):
        return cc.NetworkProblem.from_file(
            "examples/customers.csv",
            sites="examples/towers.csv",
            beam=cc.FixedBeam(60),
            existing=write(existing),
        )

    assert read("azimuth,width,tower\n0,60,Main Mast\n").types[0].site == "Main Mast"
    with pytest.raises(cc.InputError, match="needs a site"):
        read("azimuth,width\n0,60\n")


def test_a_row_of_units_below_the_header_of_types(write):
    types = write("name,cost,weight\n,$,t\nvan,190,1.2\n", "types.csv")
    with pytest.warns(UserWarning, match="a row of units"):
        problem = pack(write("weight (kg)\n3\n"), types=types)
    assert problem.types == (cc.GroupType("van", capacity=1200, cost=190),)
