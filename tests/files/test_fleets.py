"""Tables of types and of vehicles: what a row is, what it costs, and which items it takes."""

import pandas as pd
import pytest

import capcover as cc

pytestmark = pytest.mark.filterwarnings("error")

LOADS = "id,weight\na,8\nb,8\nc,8\n"
VANS = "model,plate,capacity,cost\nvan,K 1,9,10\nlorry,K 2,16,30\nvan,K 3,9,10\nvan,K 4,9,10\n"
TYPES, FLEET = "pack a.csv --types b.csv", "pack a.csv --fleet b.csv"


def types_in(document):
    return sorted(group["type"] for group in document["groups"])


def test_the_plan_names_each_vehicle(capcover, planned):
    document = planned(f"{FLEET} --strict -o p.json -o p.csv", a=LOADS, b=VANS)
    assert (document["format"], types_in(document)) == (2, ["K 1", "K 3", "K 4"])
    assert sorted(pd.read_csv("p.csv")["group_type"]) == ["K 1", "K 3", "K 4"]
    assert "Use 3 of 4: K 1, K 3, K 4\n" in capcover(FLEET).out
    assert planned("verify p.json")["valid"]
    problem = cc.PackingProblem.from_file("a.csv", fleet="b.csv")
    assert cc.load_plan("p.json").problem == problem


def test_a_vehicle_is_used_once(capcover, write):
    write(LOADS + "d,8\ne,8\nf,8\n", "a.csv")
    write(VANS, "b.csv")
    assert capcover(FLEET).status == 1


def test_an_item_may_ask_for_a_vehicle_or_its_kind(planned):
    loads = "id,weight,allowed\na,8,K 4\nb,8,lorry\nc,9,van\n"
    document = planned(f"{FLEET} --strict -o p.json", a=loads, b=VANS.replace("model", "type"))
    held = {member: group["type"] for group in document["groups"] for member in group["members"]}
    assert held == {"a": "K 4", "b": "K 2", "c": "K 1"}
    assert planned("verify p.json")["valid"]


def test_vehicles_without_names_are_numbered(planned):
    fleet = "type,capacity,available\nvan,9,yes\nvan,9,no\nvan,9,yes\nvan,9,yes\n"
    assert types_in(planned(f"{FLEET} --strict", a=LOADS, b=fleet)) == ["van 1", "van 3", "van 4"]


@pytest.mark.parametrize(
    ("line", "items"),
    [
        ("ship --departures mon-fri", "due,weight\n2025-03-05,8\n2025-03-09,8\n"),
        ("antennas --site 50,10 --beam 60", "lat,lon,demand\n50.1,10,8\n49.9,10,8\n"),
        ("antennas --sites c.csv --beam 60", "lat,lon,demand\n50.1,10,8\n49.9,10,8\n"),
        ("cover --sets d.csv", "id,demand\na,8\nb,8\n"),
    ],
)
def test_every_problem_takes_a_fleet(planned, line, items):
    others = {"c": "lat,lon\n50,10\n", "d": "set,item\nX,a\nY,b\n"}
    document = planned(f"{line} a.csv --fleet b.csv -o p.json", a=items, b=VANS, **others)
    assert types_in(document) == ["K 1", "K 3"]
    assert planned("verify p.json")["valid"]


def test_vehicles_given_as_types_lead_to_the_fleet(capcover, planned, write):
    alike = planned(TYPES, a=LOADS, b="name,capacity,cost\nunit 1,9,5\nunit 2,9,5\n")
    assert "--fleet b.csv" in alike["warnings"][0]
    assert "warnings" not in planned(TYPES, b="name,capacity,cost\n20DV,9,5\n40HC,19,8\n")
    write("name,capacity\nvan,9\nvan,8\n", "b.csv")
    assert "--fleet b.csv" in capcover(TYPES).err


def test_limits_by_option(planned):
    tables = {"a": "Tömeg,Doboz\n8,1\n1,5\n1,5\n", "b": "Név,Teher,Hely\nvan,9,6\n"}
    line = f"{TYPES} --limit Tömeg=Teher --limit Doboz=Hely --strict"
    assert planned(line, **tables)["objective"] == 2
    problem = cc.PackingProblem.from_file(
        "a.csv", types="b.csv", limit={"Tömeg": "Teher", "Doboz": "Hely"}
    )
    assert problem.types[0].capacity == {"Tömeg": 9, "Doboz": 6}


@pytest.mark.parametrize(
    ("stock", "objective"),
    [
        ("Number in stock\n1\n\n\n", 210),
        ("available\nno\nyes\nyes", 300),
        ("available\n2\nyes\nno", 120),
        ("count,available\n2,no\n,yes\n,yes", 300),
    ],
)
def test_stock(planned, stock, objective):
    rows = ["name,capacity,cost", "own,9,10", "hired,9,100", "big,30,900"]
    table = "\n".join(map(",".join, zip(rows, stock.split("\n"), strict=False)))
    assert planned(f"{TYPES} --strict", a=LOADS, b=table)["objective"] == objective


@pytest.mark.parametrize(
    ("foot", "is_warned"),
    [
        ("Total fleet,,7", False),
        ("Summe,19,7", False),
        ("* all figures are without a trailer,,", False),
        ("Jumlah,,7", True),
        ("see overleaf,,", True),
    ],
)
def test_a_total_or_a_footnote_is_no_type(planned, foot, is_warned):
    document = planned(TYPES, a=LOADS, b=f"name,capacity,available\nvan,9,5\nrigid,10,2\n{foot}\n")
    assert (document["objective"], document["skipped"][0]["line"]) == (3, 4)
    assert ("warnings" in document) == is_warned


def test_a_total_shows_in_a_column_that_is_unused(capcover, planned):
    types = "name,capacity,Tersedia\nvan,9,5\nrigid,10,2\nJumlah,,7\n"
    assert planned(TYPES, a=LOADS, b=types)["objective"] == 3
    assert "Left out: in b.csv: 1 row (a row of totals)" in capcover(TYPES).out


def test_a_large_type_may_be_the_sum_of_two_small_ones(planned):
    sizes = "name,capacity,cost\nS,8,10\nM,16,20\nL,24,30\n"
    assert len(planned(f"{TYPES} --strict", a=LOADS, b=sizes)["problem"]["types"]) == 3


@pytest.mark.parametrize(
    "rate", ["Cost/km", "price per mile", "costPerKg", "Kosten je km", "Cost (€/km)", "Hourly cost"]
)
def test_a_rate_is_not_the_cost(planned, rate):
    document = planned(TYPES, a=LOADS, b=f"name,capacity,{rate},day rate\nvan,9,2,50\n")
    assert (document["objective"], repr(rate) in document["warnings"][0]) == (150, True)


def test_a_cost_may_be_written_with_its_currency(planned):
    types = "name,capacity,Price per trip\nvan,9,€80\n"
    assert planned(f"{TYPES} --strict", a=LOADS, b=types)["objective"] == 240


def test_a_price_by_the_metre_can_be_multiplied_out(planned):
    tables = {"a": "length (mm)\n4000\n", "b": "name,length (mm),price per m\nbar,6000,2.5\n"}
    option = "--column type_cost='price per m*length (mm)*0.001'"
    assert option in planned(TYPES, **tables)["warnings"][0]
    assert planned(f"{TYPES} {option} --strict")["objective"] == 15


@pytest.mark.parametrize(
    ("columns", "limited"),
    [
        ("width", ["width"]),
        ("length,width,height", ["length"]),
        ("length,width,height,weight", ["weight"]),
    ],
)
def test_which_sides_add_up(planned, columns, limited):
    cells = ",".join("4" * len(columns.split(",")))
    document = planned(TYPES, a=f"{columns}\n{cells}\n", b=f"name,{columns}\nbox,{cells}\n")
    used = document["reading"]["tables"][0]["used"]
    assert [name for role, name in used.items() if role.startswith("type_capacity")] == limited


PARTS = "length,qty,Aine\n2,2,kupari\n2,2,Teräs\n1,1,\n"
BARS = "name,length,Aine\nc5,5,kupari\ns3,3,teräs\n"


def test_a_shared_column_of_text_ties_types_to_items(planned):
    assert types_in(planned(f"{TYPES} --strict", a=PARTS, b=BARS)) == ["c5", "s3", "s3"]
    parts = "length,qty,Aine\n2,2,kupari\n2,2,Teräs\n"
    assert planned(f"{TYPES} --group-by Aine --strict", a=parts)["objective"] == 3


def test_a_grade_is_no_amount_and_may_name_the_types(planned):
    tables = {"a": "length,grade\n2,304\n2,304\n2,316\n", "b": "grade,length\n304,6\n316,6\n"}
    assert types_in(planned(f"{TYPES} --strict", **tables)) == ["304", "316"]


@pytest.mark.parametrize("options", ["", "--where Aine=messinki"])
def test_an_item_that_no_type_is_for_is_refused(capcover, write, options):
    write(f"{PARTS}1,1,messinki\n", "a.csv")
    write(BARS, "b.csv")
    result = capcover(f"{TYPES} {options}")
    assert (result.status, "column 'Aine' is 'messinki'" in result.err) == (1, True)


@pytest.mark.parametrize("header", ["note", "Description"])
def test_a_note_ties_nothing(planned, header):
    tables = {"a": PARTS.replace("Aine", header), "b": BARS.replace("Aine", header)}
    assert planned(TYPES, **tables)["objective"] == 2


def test_one_misspelt_type_is_an_error(capcover, write):
    write("weight,allowed\n6,van\n6,vna\n", "a.csv")
    write("name,capacity\nvan,9\n", "b.csv")
    assert "there is no type 'vna'" in capcover(TYPES).err


def test_a_type_without_a_name_may_be_the_sum_of_others(planned):
    assert planned(f"{TYPES} --strict", a=LOADS, b="capacity\n8\n16\n24\n")["objective"] == 1


def test_two_sums_under_two_types_warn(planned):
    types = "type,capacity,cost\nvan,12,100\ntruck,25,150\nAll vehicles,37,250\n"
    assert "is the sum of the rows above" in planned(TYPES, a=LOADS, b=types)["warnings"][0]


@pytest.mark.parametrize("header", ["Meterpreis", "price_per_lm", "Cost/100km", "Preis pro kg"])
def test_a_rate_however_written_is_no_cost(planned, header):
    document = planned(TYPES, a=LOADS, b=f"type,capacity,{header}\nvan,24,7\n")
    assert (document["objective"], "is a rate" in document["warnings"][0]) == (1, True)


@pytest.mark.parametrize("header", ["status", "Company"])
def test_a_status_or_a_company_ties_nothing(planned, header):
    items = f"weight,{header}\n8,x\n8,x\n8,y\n"
    types = f"type,capacity,cost,{header}\nvan,9,10,x\ntruck,25,15,y\n"
    assert planned(TYPES, a=items, b=types)["objective"] == 15


def test_vehicles_of_several_statuses_warn(planned):
    vehicles = "plate,capacity,Status\nK 1,9,ok\nK 2,30,in repair\nK 3,16,ok\n"
    assert "--where Status=ok" in planned(FLEET, a=LOADS, b=vehicles)["warnings"][0]
    assert types_in(planned(f"{FLEET} --where Status=ok --strict")) == ["K 1", "K 3"]


def test_rows_with_drivers_look_like_a_fleet(planned):
    vehicles = "vehicle,capacity,driver\nBig Blue,25,early\nRed,12,late\n"
    assert "--fleet b.csv" in planned(TYPES, a=LOADS, b=vehicles)["warnings"][0]


def test_a_diameter_ties_pieces_to_their_bars(planned):
    parts = "Dia (mm),Length (mm),Qty\n12,1000,2\n16,1000,2\n"
    bars = "Bar,Dia (mm),Length (mm),Price\nA,12,6000,5\nB,16,6000,10\n"
    assert types_in(planned(f"{TYPES} --strict", a=parts, b=bars)) == ["A", "B"]


def test_a_limit_with_the_items_own_values_warns(planned):
    tables = {"a": "weight,Zone\n8,1\n8,2\n", "b": "type,weight,Zone\nx,20,1\ny,20,2\n"}
    assert "as a label would" in planned(TYPES, **tables)["warnings"][0]
    assert planned(f"{TYPES} --limit Zone=Zone --strict")["objective"] == 2


def test_a_tuple_in_a_frame_lists_types():
    items = pd.DataFrame({"weight": [6, 6], "allowed": [("van",), ("van", "truck")]})
    types = pd.DataFrame({"type": ["van", "truck"], "capacity": [10, 20]})
    assert cc.solve(cc.PackingProblem.from_frame(items, types=types)).objective == 2
