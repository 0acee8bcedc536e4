"""The options that reshape a table: --ignore, products, --lookup and --where."""

from datetime import date
from pathlib import Path

import pandas as pd
import pytest

import capcover as cc

pytestmark = pytest.mark.filterwarnings("error", "ignore:--where left out")

LINES = "line,sku,boxes\n1,A,10\n2,B,4\n3,A,1\n"
CATALOGUE = "sku,kg per box,family\nA,2.5,dry\nB,10,cold\nC,1,dry\n"
LOOKUP = "pack a.csv --lookup b.csv --capacity 45 --column 'demand=boxes*kg per box'"


def pack(path, **arguments):
    return cc.PackingProblem.from_file(path, **{"capacity": 100} | arguments)


def test_an_ignored_column_plays_no_role_and_stays_in_the_output(planned):
    table = "id,length,weight\na,9,4\nb,9,5\n"
    document = planned(
        "pack a.csv --capacity 9 --ignore LENGTH --strict -o p.csv -o p.xlsx", a=table
    )
    assert (document["objective"], document["reading"]["ignored"]) == (1, ["length"])
    assert pd.read_csv("p.csv")["length"].tolist() == [9, 9]


def test_a_unit_tells_two_tables_columns_apart(planned):
    tables = {"a": "Weight (kg)\n6\n6\n", "b": "name,capacity,Weight (t)\nvan,9,2\n"}
    assert planned("pack a.csv --types b.csv --ignore 'Weight (t)'", **tables)["objective"] == 2


@pytest.mark.parametrize(
    ("product", "demand"),
    [
        ("a*b", [0.3, 10]),
        (" a * 1e3 ", [100, 2500]),
        ("a*a*2", [0.02, 12.5]),
        ("c*d", [700, 800]),
        ("Qty**b", [6, 4]),
    ],
)
def test_products(write, product, demand):
    path = write("a,b,c*d,Qty*\n0.1,3,700,2\n2.5,4,800,1\n")
    problem = pack(path, capacity=2500, columns={"demand": product, "quantity": ""})
    assert problem.demand.tolist() == demand


def test_a_count_within_the_weight_is_not_counted_again(write):
    path = write("qty,Unit weight (kg)\n3,20\n2,5\n")
    problem = pack(path, capacity="0.1t", columns={"demand": "qty*Unit weight (kg)"})
    assert (problem.demand.tolist(), problem.quantity, problem.capacity) == ([60, 10], None, 100)


def test_a_factor_of_the_penalty_is_still_the_demand(write):
    problem = pack(write("weight\n30\n"), columns={"penalty": "weight*2"})
    assert (problem.demand.tolist(), problem.penalty.tolist()) == ([30], [60])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--column demand=a*b", "line 3: column 'a*b' is 'x': in 'b', not a number"),
        ("--column demand=a*c", "line 2: column 'a*c' is '-2': in 'c', must not be negative"),
        ("--column demand=a*", "columns and numbers"),
        ("--column 'demand=a*exit(1)'", "no column 'exit(1)'"),
        ("--column demand=a*1e99*1e99*1e99*1e99", "not a finite number"),
        ("--column demand=a --column id=a*c", "cannot be a product"),
        ("--column demand=a --ignore a", "named, and ignored"),
        ("--column demand=a --ignore z", "no column 'z'"),
        ("--column demand=a --where z>1", "no column 'z'"),
        ("--column demand=a --where b>1", "line 3: column 'b' is 'x': not a number"),
        ("--column demand=a --where a>9", "leaves no row"),
        ("--column demand=a --where a>soon", "must be a plain number"),
        ("--column demand=a --where a", "NAME=VALUE"),
        ("--column demand=a --limit a=b", "--limit needs a table"),
        ("--column demand=a --lookup-key a", "--lookup FILE"),
    ],
)
def test_refusals(capcover, write, options, message):
    write("a,b,c\n1,2,-2\n3,x,1\n")
    result = capcover(f"pack table.csv --capacity 9 {options}")
    assert (result.status, message in result.err) == (2, True), result.err


def test_a_catalogue_s_columns_join_the_rows_and_the_output(planned):
    document = planned(f"{LOOKUP} --strict -o p.csv", a=LINES, b=CATALOGUE)
    assert document["problem"]["demand"] == [25, 40, 2.5]
    assert document["reading"]["used"]["lookup_key"] == "sku"
    assert pd.read_csv("p.csv")["family"].tolist() == ["dry", "cold", "dry"]
    assert planned(f"{LOOKUP} --where family=dry")["problem"]["demand"] == [25, 2.5]


def test_a_catalogue_is_not_overwritten(capcover, write):
    write(LINES, "a.csv")
    write(CATALOGUE, "b.csv")
    assert capcover(f"{LOOKUP} -o b.csv").status == 2
    assert Path("b.csv").read_text() == CATALOGUE


def test_a_key_must_be_there_once(capcover, write, planned):
    write(f"{LINES}4,Z,1\n", "a.csv")
    write(CATALOGUE, "b.csv")
    assert "line 5: column 'sku' is 'Z': b.csv has no such key" in capcover(LOOKUP).err.replace(
        " (item 'Z')", ""
    )
    assert len(planned(f"{LOOKUP} --where line<4")["problem"]["demand"]) == 3
    write(f"{CATALOGUE}B,11,cold\n", "b.csv")
    assert "(line 5, column 'sku') repeats the key of line 3" in capcover(LOOKUP).err


def test_a_catalogue_has_its_own_decimal_mark(write):
    catalogue = write("code,weight\nA,1.250\n", "b.csv")
    path = write("item;price\nA;1,5\n")
    assert pack(path, lookup=catalogue, lookup_key="item=code").demand.tolist() == [1.25]


def test_frames_are_looked_up_too():
    lines = pd.DataFrame({"sku": [7, 8, 7], "name": ["x", "x", "y"]})
    catalogue = pd.DataFrame({"sku": [8, 7], "name": ["nut", "bolt"], "weight": [20, 30]})
    with pytest.warns(UserWarning, match="repeats or gaps"):
        problem = cc.PackingProblem.from_frame(lines, lookup=catalogue, capacity=50)
    assert problem.demand.tolist() == [30, 20, 30]


ROWS = (
    "id,weight,Distance (m),seen,note\n"
    "a,30,500,13/01/2025 09:00,b<c\nb,30,2000,14/01/2025 18:00,\nc,30,2000.5,02/02/2025 07:00,x\n"
    "d,30,,,x\n"
)


@pytest.mark.parametrize(
    ("where", "ids"),
    [
        ("distance<2000", "a"),
        ("distance<=2km", "ab"),
        ("distance>2000", "c"),
        (["distance>=500", "distance<2000.5"], "ab"),
        ("distance=500.0", "a"),
        ("distance!=2000", "acd"),
        ("note!=X", "ab"),
        ("note=b<c", "a"),
        (["id=a", "id=c"], "ac"),
        ("seen<=2025-01-14", "ab"),
        ("seen<2025-01-14T12:00", "a"),
        ("seen>2025-01-14", "c"),
        ({"seen": date(2025, 2, 2)}, "c"),
    ],
)
def test_comparisons(write, where, ids):
    assert pack(write(ROWS), where=where).ids == tuple(ids)


def test_a_frame_s_dates_are_compared():
    due = pd.to_datetime(["2025-03-01", "2025-03-09"])
    frame = pd.DataFrame({"id": ["a", "b"], "due": due})
    assert cc.ShipmentProblem.from_frame(frame, where="due>2025-03-05").ids == ("b",)


def test_a_misspelt_value_to_leave_out_is_a_warning(write):
    with pytest.warns(UserWarning, match="left out no row"):
        pack(write("weight,state\n30,open\n30,void\n"), where="state!=viod")


def test_where_is_for_the_items_if_they_have_the_column(planned):
    tables = {
        "a": "weight,depot\n6,1\n6,2\n",
        "b": "name,weight,cost,depot no,age\nv,9,5,1,3\nw,9,2,1,12\n",
    }
    line = "pack a.csv --types b.csv --where depot=2 --where age<10"
    assert planned(line, **tables)["objective"] == 5


def test_one_group_of_a_saved_cutting_list(planned):
    plan = planned("pack a.csv --capacity 9 -o p.csv", a="part,length,qty\npost,4,5\n")
    again = planned("pack p.csv --capacity 9 --where group=1")
    assert again["problem"]["quantity"] == [len(plan["groups"][1]["members"])]


def test_a_folder_holds_its_subfolders(write):
    def point(name):
        position = "<Point><coordinates>10,50.1</coordinates></Point>"
        return f"<Placemark><name>{name}</name>{position}</Placemark>"

    def folder(name, content):
        return f"<Folder><name>{name}</name>{content}</Folder>"

    folders = folder("North", point("a") + folder("Farms", point("b")))
    folders += folder("North-east", point("c"))
    path = write(f"<kml><Document>{folders}</Document></kml>", "map.kml")
    for name, ids in (("north", "ab"), ("Farms", "b"), ("North/Farms", "b")):
        arguments = {"site": (50, 10), "beam": cc.FixedBeam(60), "where": {"folder": name}}
        assert cc.AntennaProblem.from_file(path, **arguments).ids == tuple(ids)
