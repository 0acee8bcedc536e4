"""Every line and every column is accounted for, in the JSON and on the first screen."""

import csv
import io
import warnings
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import capcover as cc

CELLS = {
    "amounts": st.integers(1, 900).map(lambda n: f"{n / 4}"),
    "few": st.sampled_from(["K1", "K2", "k3", ""]),
    "flags": st.sampled_from(["yes", "no"]),
    "dates": st.sampled_from(["2025-03-04", "2025-03-05", "2025-04-01"]),
    "text": st.text("abcdef ", max_size=5),
    "sparse": st.sampled_from(["", "", "", "7"]),
    "empty": st.just(""),
}
nonsense = st.text("qxzjж", min_size=3, max_size=6)


def as_csv(rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue()


@st.composite
def tables(draw):
    """Draw a header and rows. The first column names them, and the second has their sizes."""
    header = draw(st.lists(nonsense, min_size=3, max_size=7, unique=True))
    kinds = [draw(st.sampled_from(sorted(CELLS))) for _ in header[2:]]
    sizes = draw(st.lists(st.sampled_from(["3", "4", "6.5", "9", "?", "40"]), max_size=8))
    rows = [
        [f"r{number}", size, *(draw(CELLS[kind]) for kind in kinds)]
        for number, size in enumerate(["2", "7.5", *sizes])
    ]
    return header, rows


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow])
@given(tables(), st.sampled_from(["", "--where {0}!=r1", "--ignore {2}", "--group-by {0}"]))
def test_no_line_and_no_column_is_unaccounted_for(capcover, write, table, options):
    header, rows = table
    write(as_csv([header, *rows]))
    named = f"--column id={header[0]} --column demand={header[1]} {options.format(*header)}"
    line = f"pack table.csv --capacity 10 --skip-invalid {named}"
    document, screen = capcover(f"{line} --json").json, capcover(line).out
    reading = document["reading"]

    members = [[int(name[1:]) for name in group["members"]] for group in document["groups"]]
    lines = [row + 2 for group in members for row in group]
    lines += [fault["line"] for fault in document.get("skipped", ())]
    lines += [number for passed in reading.get("passed_over", ()) for number in passed["lines"]]
    assert sorted(lines) == list(range(2, len(rows) + 2))

    shown = {*reading["mixed"], *reading["unlimited"]}
    fates = [*{*reading["used"].values()}, *shown, *reading["unused"], *reading.get("ignored", ())]
    assert sorted(fates) == sorted(header)
    assert all(name in screen for name in header)
    for name in reading["mixed"]:
        column = header.index(name)
        values = ({rows[row][column].strip().lower() for row in group} - {""} for group in members)
        assert max(map(len, values)) > 1


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow])
@given(tables())
def test_every_number_and_flag_of_the_types_is_used_or_warned_of(planned, table):
    header, rows = table
    rows = [[name, "50", *rest] for name, _, *rest in rows]
    line = f"pack a.csv --types b.csv --limit weight={header[1]} --column type_available="
    document = planned(line, a="weight\n30\n30\n", b=as_csv([header, *rows]))
    (types,) = document["reading"]["tables"]
    assert sorted([*types["used"].values(), *types["unused"]]) == sorted(header)
    told = [text for text in document.get("warnings", ()) if "unused" in text]
    assert len(told) <= 1
    for column, name in enumerate(header[2:], 2):
        cells = {row[column] for row in rows} - {""}
        if cells and all(c in ("yes", "no") or c.replace(".", "").isdecimal() for c in cells):
            assert repr(name) in told[0]


FRAMES = (
    "part,length (mm),qty,Aine,Maali,price,Tilaaja\n"
    "a,3000,2,tammi,4.5,12,Aho\nb,2000,3,koivu,2.25,8,Berg\nc,1000,1,tammi,1.5,5,Salo\n"
)


def test_the_first_screen_says_what_was_understood(capcover, write):
    lines = capcover(f"pack {write(FRAMES)} --capacity 13000").out.splitlines()
    assert lines[:5] == [
        "1 bin, proved optimal",
        "Planned: 6 pieces in 3 rows; length (mm) 13,000 in all, at most 13,000 in a bin",
        "Mixed: Aine in 1 of 1 bin. To keep its values apart: --separate Aine",
        "Not limited: Maali, up to 17.25 in one bin. To limit it: --capacity Maali=AMOUNT",
        "Not used: price, Tilaaja",
    ]


def test_the_advice_on_the_first_screen_can_be_added_to_the_command(planned):
    line = "pack a.csv --capacity 13000 --group-by Aine --capacity Maali=9"
    document = planned(f"{line} -o plan.json", a=FRAMES)
    assert document["objective"] == 3
    assert (document["reading"]["mixed"], document["reading"]["unlimited"]) == ([], [])
    assert planned("verify plan.json")["valid"]
    assert len(cc.load_plans("plan.json")) == 2


def test_a_count_of_no_known_name_is_offered(capcover, write):
    write("part,length,qty,Kehyksiä\na,3000,2,10\nb,1500,4,1\n")
    out = capcover("pack table.csv --capacity 6000").out
    assert "to count pieces: --column quantity='qty*Kehyksiä'" in out


def test_the_lines_stay_short_beside_sixty_columns(capcover, write):
    header = ["weight", *(f"{kind}{chr(97 + n)}" for kind in ("zx", "zy", "zz") for n in range(20))]
    rows = [[1, *["PQ"[n % 2]] * 20, *[n + 0.5] * 20, *[f"t{n}"] * 20] for n in range(8)]
    out = capcover(f"pack {write(as_csv([header, *rows]))} --capacity 4").out
    screen = out.partition("\n\n")[0].splitlines()
    assert [line.partition(":")[0] for line in screen[1:]] == [
        *("Planned", "Mixed", "Not limited", "Not used")
    ]
    assert max(map(len, screen)) < 200


@pytest.mark.parametrize("header", ["Price", "Zip", "Order no", "lat"])
def test_money_labels_and_places_are_no_amounts(planned, header):
    document = planned("pack a.csv --capacity 9", a=f"id,weight,{header}\na,4,51\nb,4,12\n")
    assert (document["reading"]["unlimited"], document["reading"]["unused"]) == ([], [header])


STEEL = "part,length,material\na,{},steel\nb,{},oak\n"


def test_a_material_is_a_warning_only_if_the_plan_mixes_it(capcover, write):
    assert capcover(f"pack {write(STEEL.format(7, 8))} --capacity 10 --strict").status == 0
    refused = capcover(f"pack {write(STEEL.format(3, 4))} --capacity 10 --strict -o plan.csv")
    assert (refused.status, "'steel', 'oak'" in refused.err) == (2, True)
    assert not Path("plan.csv").exists()


def test_python_warns_before_there_is_a_plan(write):
    path = write(STEEL.format(7, 8))
    with pytest.warns(UserWarning, match="nothing keeps them apart"):
        cc.PackingProblem.from_frame(pd.read_csv(path), capacity=10)
    with pytest.raises(cc.InputError, match="nothing keeps them apart"):
        cc.PackingProblem.from_file(path, capacity=10, strict=True)
    with warnings.catch_warnings(action="error"):
        cc.PackingProblem.from_file(path, capacity=10, ignore="material")


def test_lines_above_the_header_are_listed_and_data_there_is_a_warning(capcover, planned):
    title = planned("pack a.csv --capacity 9", a="Week 12\nid,weight\na,4\nb,4\n")
    assert [passed["lines"] for passed in title["reading"]["passed_over"]] == [[1]]
    assert "warnings" not in title
    assert "Passed over: line 1" in capcover("pack a.csv --capacity 9").out
    data = planned("pack a.csv --capacity 9", a="x,3\ny,5\nid,weight\na,4\nb,4\n")
    assert "looks like data" in data["warnings"][0]


def test_rows_with_only_their_number_are_no_items(capcover, planned, write):
    form = "Pos,Part Length,Qty,Sum\n1,800,2,1600\n2,,,0\n3,500,1,500\n4,,,0\n5,,,0\n6,,,0\n"
    document = planned("pack a.csv --capacity 1000 --strict", a=form)
    assert (document["objective"], [row["line"] for row in document["skipped"]]) == (
        3,
        [3, 5, 6, 7],
    )
    forgotten = write("id,weight\n1,5\n2,\n3,7\n")
    assert "the cell is empty" in capcover(f"pack {forgotten} --capacity 9").err


def test_a_piece_s_length_comes_before_their_total(planned):
    schedule = "Mark,Total length (m),No. of bars,Bar length (mm)\nA,12,3,4000\nB,5,2,2500\n"
    assert planned("pack a.csv --capacity 6m --strict", a=schedule)["objective"] == 4


@pytest.mark.parametrize(
    ("classes", "objective"),
    [
        (["food, cold", "fuel", "toys"], 2),
        (["food/acid", "fuel", "base"], 2),
        (["food; acid", "fuel; base", "toys"], 2),
        (["food, acid", "food", "acid"], 1),
    ],
)
def test_a_cell_may_hold_several_categories(planned, classes, objective):
    table = as_csv([["weight", "class"], *([1, cell] for cell in classes)])
    line = "pack a.csv --capacity 9 --apart food:fuel --apart acid:base"
    assert planned(line, a=table)["objective"] == objective


def test_an_item_cannot_be_apart_from_itself(capcover, write):
    write('weight,class\n1,"food, fuel"\n1,food\n')
    assert "line 2" in capcover("pack table.csv --capacity 9 --apart food:fuel").err


def test_a_part_or_a_selection_may_lack_a_category(planned):
    table = "weight,class,day\n1,food,mon\n1,fuel,mon\n1,food,tue\n1,toys,wed\n"
    line = "pack a.csv --capacity 9 --apart food:fuel --strict"
    with warnings.catch_warnings(action="error"):
        plans = planned(f"{line} --group-by day", a=table)["plans"]
        assert planned(f"{line} --where day=wed")["objective"] == 1
    assert [plan["problem"].get("apart") for plan in plans] == [[["food", "fuel"]], None, None]


@pytest.mark.parametrize(
    "line",
    [
        "pack examples/cuts.csv --capacity 6000",
        "balance examples/durations.json --count 4",
        "balance examples/customers.csv --site 50.37,-3.52 --count 6 --width 90",
        "ship examples/orders.csv --capacity 24000 --group-by destination",
        "ship examples/freight.csv --types examples/trucks.csv",
        "cover examples/items.csv --sets examples/members.csv --capacity 10",
        "antennas examples/customers.csv --sites examples/towers.csv --beam 60",
        "antennas examples/customers.csv --site 50.37,-3.52 --types examples/antenna-models.csv "
        "--existing examples/existing-antennas.csv",
    ],
)
def test_the_examples_get_no_warning(planned, line):
    assert not planned(f"{line} --time-limit 0").get("warnings")
