"""``capcover cut``, and ``--separate``."""

import re
from pathlib import Path

import openpyxl
import pytest

import capcover as cc
from capcover._plots import sheet
from capcover._reporting.report import Report

RACK = "material,length (m),count,price per m\nsteel,6,,2\nsteel,2.5,1,0\nbrass,3,4,10\n"
PARTS = "part,length (mm),qty,material\npost,2400,3,steel\nrail,1000,1,steel\n"


def sheet_of(path, title):
    heading, *rows = openpyxl.load_workbook(path)[title].values
    return [dict(zip(heading, row, strict=True)) for row in rows]


def test_the_summary_accounts_for_the_whole_length(capcover, write):
    write("part,length (mm),qty\npost,2400,4\nbrace,1150,2\nstay,1150,1\n")
    out = capcover("cut table.csv --stock 6m --kerf 3 --trim 10:5").out
    assert out.startswith("3 bars, 18,000 mm of stock, proved optimal")
    assert "Buy: 3 × 6000 mm" in out
    assert "Parts 13,050 mm (72%); kerf 21 mm; trim 45 mm; offcuts 4,832 mm; scrap 52 mm" in out
    assert re.search(r"1 +2 +6000 mm +2 × 2400 +post +2410, 4813\n", out)
    assert re.search(r"1 × 1150 +brace.* 5966 +scrap 26 mm", out)


def test_parts_of_one_length_make_one_pattern_under_all_their_names(capcover, write):
    write("name,length,qty\nrail,50,3\nrail,50,1\n,50,2\n")
    capcover("cut table.csv --stock 100 -o plan.xlsx")
    (line,) = sheet_of("plan.xlsx", "patterns")
    assert (line["bars"], line["part"]) == (3, "rail × 3, rail #2, line 4 × 2 in all")


@pytest.mark.parametrize(
    ("header", "cell", "written", "offcut"),
    [
        ("length", '47 5/8"', '47 5/8"', '48 1/4"'),
        ("length (in)", "47 5/8", '47 5/8"', '48 1/4"'),
        ("length", "3' 11 5/8\"", "3' 11 5/8\"", "4' 1/4\""),
        ("length (in)", "47.625", 47.625, 48.25),
    ],
)
def test_lengths_come_back_as_they_were_written(capcover, write, header, cell, written, offcut):
    write(f"part\t{header}\na\t{cell}\n")
    result = capcover("cut table.csv --stock 8ft --kerf 1/8in -o plan.xlsx")
    assert f"1 × {written}" in result.out
    assert {written, offcut} <= set(sheet_of("plan.xlsx", "patterns")[0].values())
    again = capcover("cut table.csv --stock plan.xlsx --json").json
    assert (again["objective"], again.get("warnings")) == (48.25, None)


def test_the_stock_that_remains_is_the_next_plans_stock(capcover, write, planned):
    write(PARTS), write(RACK, "rack.csv")
    result = capcover("cut table.csv --stock rack.csv --kerf 4 --min-offcut 100 -o plan.xlsx")
    assert "Buy (steel): 1 × 6000 mm at 12" in result.out
    assert "Take from stock (steel): 1 × 2500 mm at 0 (all there are)" in result.out
    assert [tuple(row.values()) for row in sheet_of("plan.xlsx", "stock")] == [
        ("steel", 6000, None, 12),
        ("steel", 2500, 0, 0),
        ("brass", 3000, 4, 30),
        ("steel", 188, 1, 0.38),
    ]
    plan = planned("cut b.csv --stock plan.xlsx", b="length (mm),material\n150,steel\n150,brass\n")
    assert (plan["objective"], plan.get("warnings")) == (30.38, None)


def test_a_plan_saved_from_python_keeps_each_bars_material(write):
    problem = cc.CuttingProblem.from_file(write(PARTS), stock=write(RACK, "rack.csv"))
    cc.solve(problem).save("plan.xlsx")
    materials = [row["material"] for row in sheet_of("plan.xlsx", "stock")]
    assert materials[:3] == ["steel", "steel", "3000 mm brass"]


@pytest.mark.parametrize(
    ("parts", "stock", "cost"),
    [
        ("length,thickness\n2,2.50\n2,2.5\n", 'length,thickness,cost\n4,"2,5",7\n4,2,1\n', 7),
        ("length,material\n2,oak\n", "Holz,length,cost\nash,4,1\noak,4,7\n", 7),
        ("length,colour\n2,red\n", "colour,length,cost\nblue,4,1\nred,4,7\n", 7),
        ("length,width,diameter\n2,40,\n", "length,width,diameter,cost\n4,,20,1\n4,40,,7\n", 7),
        ("length (in)\n20\n", "length (ft),$/ft\n8,0.5\n", 4),
        ("length,qty\n4,3\n", "name,length,qty\noffcut,5,1\noffcut,4,1\nnew,9,\nTotal,,2\n", 13),
    ],
)
def test_a_table_of_stock(planned, parts, stock, cost):
    plan = planned("cut a.csv --stock b.csv", a=parts, b=stock)
    assert (plan["objective"], plan.get("warnings")) == (cost, None)


def test_a_part_without_stock_of_its_section_has_no_plan(capcover, write):
    write("part,length,width\na,2,90\nb,2,100\n"), write("length,width\n6,90\n", "b.csv")
    result = capcover("cut table.csv --stock b.csv")
    assert (result.status, "'b'): there is no stock for '100'" in result.err) == (1, True)


@pytest.mark.parametrize(
    ("header", "taken"),
    [
        ("Finished length,Rough length", 2),
        ("Length,Cut length", 2),
        ("Rohlänge,Fertiglänge", 1),
        ("Total length,Length", 2),
        ("Total cut length,Piece length", 2),
    ],
)
def test_which_length_is_cut(planned, header, taken):
    plan = planned("cut a.csv --stock 9", a=f"{header},qty\n1,2,2\n")
    assert (plan["problem"]["length"], plan["problem"]["quantity"]) == ([taken], [2])


@pytest.mark.parametrize("header", ["Material", "Profile", "Section", "Grade", "Diameter", "Size"])
def test_what_keeps_parts_apart_by_itself(capcover, write, header):
    write(f"part,length,{header}\na,1,20\nb,1,30\n")
    out = capcover("cut table.csv --stock 9").out
    assert out.startswith("2 bars")
    assert f"kept apart by {header}" in out
    assert capcover(f"cut table.csv --stock 9 --ignore {header}").out.startswith("1 bar")


@pytest.mark.parametrize(
    ("options", "parts", "stock", "warning"),
    [
        ("--stock 9", "length,width\n1,5\n2,6\n3,7\n4,8\n", "", "list of panels"),
        ("--stock 9", "length,material\n1,oak\n2,\n", "", "is empty in 1 row"),
        ("--stock 9", "length,kerf\n1,0.1\n", "", "give --kerf"),
        ("--stock 6 --kerf 3", "length (m)\n1.2\n", "", "kerf of 3 m is much"),
        ("--stock 6000", "length\n1.2\n2.4\n", "", "nowhere near"),
        ("--stock b.csv", "length\n1\n", "length,cost\n4,2\n3,\n", "no price in 1 row"),
        ("--stock b.csv", "length\n1\n", "length,grade\n4,A\n4,B\n", "any bar may take"),
        ("--stock b.csv", "length\n1\n", "length,price per kg\n4,2\n", "costs its length"),
    ],
)
def test_warnings(planned, options, parts, stock, warning):
    (found,) = planned(f"cut a.csv {options}", a=parts, b=stock)["warnings"]
    assert warning in found


def test_sections_of_few_widths_are_no_panels(planned):
    rows = "".join(f"{100 + n},{n % 4}\n" for n in range(12))
    assert "warnings" not in planned("cut a.csv --stock 900", a=f"length,width\n{rows}")


@pytest.mark.parametrize(
    ("options", "stock", "message"),
    [
        ("--stock b.csv", "length\n6\nlong\n", "b.csv, line 3"),
        ("--stock b.csv", "length,count\n6,1\n,2\n", "b.csv, line 3"),
        ("--stock b.csv", "length,price per m\n6,2\n", "no length states its unit"),
        ("--stock b.csv --stock b.csv", "length\n6\n", "only one table"),
        ("--stock b.csv -o b.csv", "length\n6\n", "it is an input"),
        ("--stock 6kg", "", "no length"),
        ("--stock 6 --trim 1:2:3", "", "or a pair"),
    ],
)
def test_refusals(capcover, write, options, stock, message):
    write("length\n2\n"), write(stock, "b.csv")
    result = capcover(f"cut table.csv {options}")
    assert (result.status, message in result.err) == (2, True), result.err


def test_the_sheet_has_as_many_pages_as_its_patterns_need(capcover, write):
    write("part,length\n" + "".join(f"$p{n}$,{600 + n}\n" for n in range(25)))
    assert capcover("cut table.csv --stock 1000 --kerf 3 --trim 5 -o plan.pdf").status == 0
    assert len(re.findall(rb"/Type /Page\b", Path("plan.pdf").read_bytes())) == 5


def test_a_pattern_that_is_taller_than_a_page_loses_no_line():
    problem = cc.CuttingProblem(length=range(1, 100), stock=5000)
    blocks = sheet.blocks(Report.of_plan(cc.solve(problem)))
    pages = sheet.pages(blocks)
    assert [line for page in pages for line in page] == [line for own in blocks for line in own]
    assert 2 <= len(pages) <= 3
    assert all(sum(line.height for line in page) < sheet.PAGE[1] - 1 for page in pages)


def test_the_picture_names_parts_positions_and_what_is_left():
    problem = cc.CuttingProblem(length=[2400], ids=["post"], stock=6000, kerf=3, trim=10)
    texts = {text.get_text() for text in cc.solve(problem).plot().axes[0].texts}
    assert {"post 2400", "cut at 2410", "offcut 3577", "Trim 10 off the start"} <= texts


def test_separate_takes_several_columns_and_warns_of_a_gap(planned):
    orders = "id,from,to,weight,due\na,X,P,1,3\nb,X,Q,1,3\nc,Y,P,1,3\nd,X,,1,3\n"
    plan = planned("ship a.csv --capacity 9 --separate from --separate to", a=orders)
    assert (plan["objective"], plan["format"], plan["reading"]["mixed"]) == (3, 3, [])
    assert plan["warnings"] == [
        "column 'to' is empty in 1 row, such as line 5, which may share with any of its "
        "values; fill it in if not"
    ]
