"""Which column plays which role. The tables are clean, so none may raise a warning."""

import csv
import io
import warnings
from datetime import date

import pytest

import capcover as cc
from capcover._reading.columns import names, vocabulary
from capcover._reading.columns.words import heading
from capcover._reading.fields import Fields
from capcover._reading.options import ReadOptions

pytestmark = pytest.mark.filterwarnings("error")

CELLS = {"d": "2025-03-{}", "t": "Paris", "u": "kg", "y": "yes", "g": "50.{}", "$": "${}", "": "{}"}


def table(columns):
    """Write two rows for headers like "Weight=weight|From:t", which may add cells and a role."""
    text, wanted = io.StringIO(), {}
    rows = [[], [], []]
    for place, column in enumerate(columns.split("|")):
        spelled, _, role = column.partition("=")
        name, _, kind = spelled.partition(":")
        cells = [CELLS[kind].format(10 + place + row) for row in (0, 1)]
        for row, cell in zip(rows, [name, *cells], strict=True):
            row.append(cell)
        wanted |= {role: name} if role else {}
    csv.writer(text).writerows(rows)
    return text.getvalue(), wanted


def chosen(path, roles, wanted):
    fields = Fields(path, roles, ReadOptions())
    found = {role: fields.table.header[fields.use(role)] for role in wanted}
    assert not fields.warnings
    return found


@pytest.mark.parametrize(
    "name",
    [
        *("grossWeightKg", "Gross Wt", "GROSS_WEIGHT", "grossweight", "Bruttogewicht [kg]"),
        *("Poids brut", "Peso lordo (kg)", "BRGEW", "毛重", "Вес брутто, кг"),
    ],
)
def test_a_header_is_split_into_words(name):
    assert heading(name).words == {"gross", "weight"}


def test_no_word_has_two_meanings():
    lines = vocabulary.WORDS.replace("\n ", " ").strip().splitlines()
    for line in lines:
        meaning, _, words = line.partition(":")
        for word in words.split():
            assert heading(word).words == set(meaning.split()), word


@pytest.mark.parametrize(
    "columns",
    [
        "OrderID=id|CustomerID|OrderDate:d=ready|RequiredDate:d=deadline|ShippedDate:d|Freight",
        "purchase-date:d|earliest-ship-date:d=ready|latest-delivery-date:d|latest-ship-date:d=deadline",
        "Order Date:d|Goods Available:d=ready|Delivery Date:d|Ship By:d=deadline",
        "Available:y|From:t|Created at:d=ready|Amount Due|Promised:d=deadline",
        "Available|Order|Order date:d=ready|Delivery|Due:d=deadline",
        "Load #|Load No|Amount|Price (USD)|Qty=weight",
        "Quantity|Tare (kg)|Weight Unit:u|Net Weight|Gross Wt=weight",
        "Unit weight|Total weight=weight|Weight class",
        "VBELN=id|ERDAT:d|MBDAT:d=ready|LFDAT:d=deadline|KWMENG=quantity|NTGEW|BRGEW=weight",
        "Auftragsnummer=id|Bestelldatum:d=ready|Wunschliefertermin:d=deadline|Stückzahl=quantity"
        "|Stueckgewicht=weight|Betrag",
        "N° commande=id|Date de commande:d=ready|Date de livraison:d=deadline|Poids=weight|Montant",
        "Nº pedido=id|Fecha pedido:d=ready|Fecha de entrega:d=deadline|Peso (kg)=weight|Importe",
        "Номер заказа=id|Дата заказа:d=ready|Дата доставки:d=deadline|Кол-во=quantity|Вес=weight",
        "订单号=id|下单时间:d=ready|要求送达时间:d=deadline|数量=quantity|重量(kg)=weight",
        "CUST NO.=id|DEMAND=weight|READY TIME=ready|DUE DATE=deadline|SERVICE TIME",
    ],
)
def test_orders(write, columns):
    text, wanted = table(columns)
    assert chosen(write(text), names.SHIPMENTS, wanted) == wanted


@pytest.mark.parametrize(
    ("roles", "columns"),
    [
        (names.ANTENNAS, "GPS Lat:g=lat|GPS Long:g=lon|Upload (Mbps)|Download (Mbps)=demand|Fee"),
        (names.ANTENNAS, "Tower Lat:g|Tower Lon:g|CPE Lat:g=lat|CPE Lon:g=lon|Long name:t"),
        (names.ANTENNAS, "Direction:t|Angle=azimuth|Distance to mast (km)=distance"),
        (names.ANTENNAS, "Breite:g=lat|Länge:g=lon|Data rate=demand"),
        (names.PACKING, "Länge [mm]=demand|Breite|Stärke|Anzahl=quantity"),
        (names.PACKING, "No. of pieces=quantity|Total Length|Cut Length=demand"),
        (names.PACKING, "Nombre:t|Longitud=demand|Cantidad=quantity"),
        (names.JOBS, "classname:t|tests|failures|time=demand"),
        (names.JOBS, "retries|start time|runTimeSeconds=demand"),
    ],
)
def test_other_tables(write, roles, columns):
    text, wanted = table(columns)
    assert chosen(write(text), roles, wanted) == wanted


def test_money_is_no_demand(write):
    path = write(table("azimuth|distance|Size:$|Load (EUR)|Monthly price")[0])
    with pytest.raises(cc.InputError, match=r"no demand column \('Size' does not hold numbers"):
        cc.AntennaProblem.from_file(path, beam=cc.FixedBeam(60), capacity=100)


def test_a_broken_column_is_not_passed_over_for_a_worse_one(write):
    path = write("due,weight,qty\n1,#N/A,2\n2,#N/A,3\n")
    with pytest.raises(cc.InputError, match="'weight' is '#N/A'") as refusal:
        cc.ShipmentProblem.from_file(path, capacity=9, skip_invalid=True)
    assert "--column weight=" in str(refusal.value)
    assert "--skip-invalid" not in str(refusal.value)


def test_a_guess_that_no_limit_needs_cannot_refuse_a_row(write):
    path = write("ready,due,Net weight\n1,2,5\n1,2,\n1,2,6\n")
    assert cc.ShipmentProblem.from_file(path).weight is None


def test_a_guessed_id_that_repeats_is_not_the_id(write):
    path = write("order,customer id,ref,weight\nS1,acme,a,1\nS1,acme,b,2\n")
    assert cc.PackingProblem.from_file(path, capacity=9).ids == ("a", "b")
    with pytest.raises(cc.InputError, match=r"line 3.*repeated id"):
        cc.PackingProblem.from_file(path, capacity=9, columns={"id": "order"})
    with pytest.warns(UserWarning, match="'id' has repeats or gaps"):
        assert cc.PackingProblem.from_file(write("id,weight\n7,1\n,2\n"), capacity=9).ids == range(
            2
        )


def test_an_id_need_only_be_unique_in_its_part(capcover, write):
    write("id,lane,ready,due\na,x,1,2\na,y,1,2\n")
    groups = capcover("ship table.csv --group-by lane --json").json["groups"]
    assert [group["members"] for group in groups] == [["a"], ["a"]]


@pytest.mark.parametrize(
    "text",
    ["who,what\n", "Order list\n\nwho,what\n", "name,value\n"],
)
def test_the_only_numbers_of_a_plain_list_are_its_demands(write, text):
    problem = cc.LoadProblem.from_file(write(f"{text}Label,5\nJob 2,7\n"), count=2)
    assert (problem.ids, problem.demand.tolist()) == (("Label", "Job 2"), [5, 7])


def test_cells_with_units_tell_what_a_header_does_not(write):
    path = write("azimuth,distance,Plan,Floor\n0,1,100 Mbps,2\n")
    assert cc.AntennaProblem.from_file(path, beam=cc.FixedBeam(60), capacity=150).demand[0] == 100


def test_durations_on_the_clock_are_seconds(write):
    path = write("test,duration\na,00:01:20\nb,1:00:00.5\n")
    assert cc.LoadProblem.from_file(path, count=2).demand.tolist() == [80, 3600.5]


def test_a_bare_list_loses_no_row(write):
    with pytest.warns(UserWarning, match="no header"):
        problem = cc.PackingProblem.from_file(write("500\n300\n400\n"), capacity=700)
    assert problem.demand.tolist() == [500, 300, 400]


@pytest.mark.parametrize(
    ("header", "rows", "demand", "quantity"),
    [
        ("Unit weight,Qty", "5,2\n3,4", [5, 3], [2, 4]),
        ("kg/pc,Pcs", "5,2\n3,4", [5, 3], [2, 4]),
        ("width,demand", "5,2\n3,4", [5, 3], [2, 4]),
        ("Length,Anzahl", "5,2\n3,4", [5, 3], [2, 4]),
        ("Weight,Qty,Total weight", "5,2,10\n3,4,12", [5, 3], [2, 4]),
        ("Weight,Qty,Weight each", "10,2,5\n12,4,3", [10, 12], None),
        ("Total weight,Qty", "5,2\n3,4", [5, 3], None),
        ("Weight,Qty", "5,1\n3,1", [5, 3], None),
        ("Qty,Count", "5,2\n3,4", [5, 3], None),
    ],
)
def test_counts_of_pieces(write, header, rows, demand, quantity):
    problem = cc.PackingProblem.from_file(write(f"{header}\n{rows}\n"), capacity=20)
    assert problem == cc.PackingProblem(demand=demand, quantity=quantity, capacity=20)


def test_a_count_of_none_is_not_one(write):
    problem = cc.PackingProblem.from_file(write("length,qty\n5,1\n3,0\n"), capacity=20)
    assert problem.quantity.tolist() == [1, 0]


def test_with_only_due_dates_all_are_ready_now(write):
    path = write("From,Due Date,Invoice no\nLyon,2025-03-05,1\n")
    assert cc.ShipmentProblem.from_file(path).ready is None
    assert cc.ShipmentProblem.from_file(path, patience=2).ready[0] == date(2025, 3, 3)


def test_where_keeps_the_rows_that_match(capcover, write):
    write("id,status,lane,due,weight\na,Open,x,1,6\nb,void,x,?,?\nc,held,x,1,6\nd,open,y,1,6\n")
    line = "ship table.csv --capacity 99 --where status=open --where status=held --where lane=x"
    assert capcover(f"{line} --json").json["groups"][0]["members"] == ["a", "c"]
    assert "--where left out 2 more rows" in capcover(line).out
    assert "'Open', 'void', 'held'" in capcover("ship table.csv --where status=opne").err
    with warnings.catch_warnings(action="ignore"):
        assert cc.ShipmentProblem.from_file("table.csv", where={"lane": "y"}).ids == ("d",)
