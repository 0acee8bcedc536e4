"""Every line of a file is the header, a row of the table, or passed over with a reason."""

import json

import openpyxl
import pytest
from hypothesis import HealthCheck, given, seed, settings
from hypothesis import strategies as st

import capcover as cc
from capcover._reading.columns import names
from capcover._reading.columns.header import Roles
from capcover._reading.formats import outline
from capcover._reading.formats.sources import read_table
from capcover._reading.options import ReadOptions

PARTS = "part,length,qty\na,2400,2\nb,900,1\n"
drawn = settings(
    max_examples=300,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)


def table_of(path, known=names.PACKING):
    return read_table(path, Roles(known, {}), ReadOptions())


def save_sheet(rows):
    workbook = openpyxl.Workbook()
    for row in rows:
        workbook.active.append([int(c) if c.isdecimal() else c or None for c in row])
    workbook.save("book.xlsx")
    return "book.xlsx"


@pytest.fixture(params=["csv", "xlsx"])
def save(request, write):
    def as_sheet(text):
        return save_sheet(line.split(",") for line in text.splitlines())

    return write if request.param == "csv" else as_sheet


def outline_of(table):
    passed = [(list(entry.lines), entry.looks_like_data) for entry in table.passed_over]
    return list(table.header), list(table.lines), passed


@pytest.mark.parametrize(
    "text",
    [
        "folder,size\nphotos,600GB\nvideo,700GB\ncode,20GB\n",
        "zx,zy\nphotos,600GB\nname,7 kg\ncode,20GB\n",
        "zx,zy,zz\na,b,5\norder,load,6\nitem,weight,$7\n",
        "zx,zy\na,5\ncode,n/a\nb,6\n",
        "zx,zy\na,6 Stk\nsize,7 Stk\nb,2 Stk\n",
        "zx,zy,zz\na,5,p\nb,,weight\nc,6,q\n",
        "zx,zy\nNorth,a\nitem,b\nSouth,c\n",
        "zx,zy\na,2024-01-05\nid,2024-01-06\nb,2024-01-07\n",
        "zx,zy\na,7' 6\"\npart,3' 1\"\nb,4'\n",
    ],
)
def test_a_row_of_data_is_no_header(save, text):
    assert outline_of(table_of(save(text))) == (text.split("\n")[0].split(","), [2, 3, 4], [])


@pytest.mark.parametrize(
    ("above", "lines", "is_data"),
    [
        ("Cutting list\n\n", [1], False),
        ("Customer,Mill\nDate,2024-01-05\n", [1, 2], False),
        ("Job:,12\nRevision:,4\nSheet:,1\n\n", [1, 2, 3], False),
        ("# length in mm\n", [1], False),
        ("c,700,3\n", [1], True),
        ("zx,zy\nbar,6000\nrod,3000\n\n", [1, 2, 3], True),
    ],
)
def test_lines_above_the_header(save, above, lines, is_data):
    header, rows, passed = outline_of(table_of(save(above + PARTS)))
    assert (header, len(rows), passed) == (["part", "length", "qty"], 2, [(lines, is_data)])


@pytest.mark.parametrize(
    ("below", "lines"),
    [
        ("\nStock\nname,length,qty\nbar,6000,10\n", [5, 6, 7]),
        ("name,length,qty\nbar,6000,10\n", [4, 5]),
        ("\nzx,zy,zz\nbar,6000,10\n", [5, 6]),
        ("\nStock\nzx,zy\nbar,6000\n", [5, 6, 7]),
        ("\nzx,zy,zz,zw,zv\nbar,oak,red,1,6000\n", [5, 6]),
    ],
)
def test_a_table_below_is_passed_over_as_data(save, below, lines):
    table = table_of(save(PARTS + below))
    assert outline_of(table) == (["part", "length", "qty"], [2, 3], [(lines, True)])
    assert not table.faults


@pytest.mark.parametrize("row", ["c,n/a,1", "\nc,n/a,1", "\nc,n/a,n/a", "order,heavy load,?", "c"])
def test_a_faulty_row_begins_no_table(save, row):
    table = table_of(save(f"{PARTS}{row}\nd,500,1\n"))
    assert (len(table), table.passed_over) == (4, [])


def test_a_row_with_a_gap_begins_no_table(save):
    assert len(table_of(save("id,weight,note\na,1\n\nb,,ring first\nc,3,4\n"))) == 3


@pytest.mark.parametrize(
    ("above", "header"), [("Order\n", "zx,zy,zz"), ("Sent,2024-01-05,12:00\n", "id,zy,zz")]
)
def test_a_header_needs_no_known_amount(save, above, header):
    assert table_of(save(f"{above}{header}\na,5,1\nb,6,2\n")).header == header.split(",")


def test_a_date_above_a_column_of_numbers_is_no_row(save):
    assert outline_of(table_of(save("Sent,2024-01-05\nid,weight\na,5\n")))[2] == [([1], False)]


def test_comments_and_the_tops_of_pages(save):
    table = table_of(save(f"Parts\n{PARTS}# oak, or ash\n#7,100,1\nParts\n{PARTS}"))
    assert list(table.columns[0]) == ["a", "b", "#7", "a", "b"]
    assert sorted((list(entry.lines), entry.reason) for entry in table.passed_over) == [
        ([1], "a title above the header"),
        ([5], "a comment"),
        ([7], "a title above the header"),
        ([8], "the header again"),
    ]


def test_a_long_table_ends_at_another_too(write, monkeypatch):
    monkeypatch.setattr(outline, "_ROWS_INSPECTED", 5)
    table = table_of(write(PARTS + "c,5,1\n" * 9 + "# end\n\nStock\nname,length,qty\nbar,60,1\n"))
    assert outline_of(table)[1:] == (list(range(2, 13)), [([13], False), ([15, 16, 17], True)])


def test_lines_are_given_as_written(write):
    table = table_of(write('sep=;\n"Parts; March"\n\npart;length\n-----\na;5\n=====\n'))
    assert [(list(entry.lines), entry.text) for entry in table.passed_over] == [
        ([1], "sep=;"),
        ([2], '"Parts; March"'),
        ([5, 7], "-----"),
    ]


def test_comments_above_a_document(write):
    (entry,) = table_of(write("\n// in kg\n" + json.dumps([{"weight": 1}]))).passed_over
    assert (entry.lines, entry.text, entry.line_word) == ([2], "// in kg", "line")


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_list_without_a_header_keeps_its_first_line(write):
    problem = cc.PackingProblem.from_file(write("Disks\nmail,3GB\n\ncode,2GB\n"), capacity=9)
    assert (problem.ids, problem.demand.tolist()) == (("mail", "code"), [3, 2])
    with pytest.raises(cc.InputError, match="line 2"):
        cc.PackingProblem.from_file(write("Disks\nmail,30\n\ncode,2\n"), capacity=9)


NONSENSE = st.text("qxzжλ", min_size=2, max_size=5).map("z{}".format)
WORDS = NONSENSE | st.sampled_from(["code", "name", "weight", "item", "order", "size"])
VALUES = st.integers(1, 999).map(str) | st.sampled_from(["20GB", "7 kg", "2024-01-05", "$5"])
ROWS = st.one_of(
    st.lists(NONSENSE, min_size=1, max_size=4),
    st.lists(WORDS | VALUES | st.just(""), min_size=1, max_size=4),
    st.sampled_from([[""], ["# a remark"], ["-----"], ["---", "---"], ["zq", "zx"], ["```"]]),
)


def accounted(table, spans=()):
    passed = [line for entry in table.passed_over for line in entry.lines]
    return sorted([table.header_line, *table.lines, *passed, *spans])


@seed(20)
@drawn
@given(st.lists(ROWS, max_size=12), st.sampled_from(",;\t|"), st.sampled_from(["\n", "\r\n", "\r"]))
def test_no_line_of_a_file_is_unaccounted_for(write, rows, delimiter, line_end):
    rows.insert(len(rows) // 2, ["zq", "zx"])
    table = table_of(write(line_end.join(map(delimiter.join, rows))))
    filled = {number for number, row in enumerate(rows, 1) if any(row)}
    bare = {number for number, row in enumerate(rows, 1) if row[1:]} - filled
    assert len(set(lines := accounted(table))) == len(lines)
    assert filled <= set(lines) <= filled | bare


@seed(20)
@settings(drawn, max_examples=60)
@given(st.lists(ROWS, max_size=12))
def test_no_row_of_a_sheet_is_unaccounted_for(rows):
    rows.insert(len(rows) // 2, ["zq", "zx"])
    filled = [number for number, row in enumerate(rows, 1) if any(row)]
    assert accounted(table_of(save_sheet(rows))) == filled


@seed(20)
@drawn
@given(st.data(), st.lists(NONSENSE, max_size=2), st.lists(NONSENSE, min_size=2, max_size=4))
def test_the_rows_below_any_header_are_all_read(write, data, titles, header):
    cells = st.tuples(*[WORDS] * (len(header) - 1), VALUES)
    rows = data.draw(st.lists(cells, min_size=1, max_size=8))
    table = table_of(write("\n".join([*titles, *map(",".join, [header, *rows])])))
    assert (table.header, list(zip(*table.columns, strict=True))) == (header, rows)
    assert not any(entry.looks_like_data for entry in table.passed_over)


LINED_UP = {
    "kubectl": (
        "NAME   RESTARTS     NOMINATED NODE   SIZE\n"
        "api    3 (2d ago)   <none>           5 kg\n"
        "web    0                             12 kg\n",
        {"NAME": "web", "RESTARTS": "0", "NOMINATED NODE": "", "SIZE": "12 kg"},
    ),
    "to the right": (
        "Parts for the shed\n\nPart name  Gross weight Qty\nend post            500   2\n"
        "rail                 75  10\n",
        {"Part name": "rail", "Gross weight": "75", "Qty": "10"},
    ),
    "commas in cells": (
        "zx   zy   zz\na    5    p,q\nb    6    r\n",
        {"zx": "b", "zy": "6", "zz": "r"},
    ),
    "a padded CSV": ("zx,   zy\na,    5\nb,    6\n", {"zx": "b", "zy": "6"}),
    "one column": ("part name\nend  post\nrail\nbrace top\n", {"part name": "brace top"}),
}


@pytest.mark.parametrize(("text", "last"), LINED_UP.values(), ids=LINED_UP)
def test_columns_lined_up_by_spaces(write, text, last):
    table = table_of(write(text))
    assert dict(zip(table.header, (cells[-1] for cells in table.columns), strict=True)) == last


def test_a_ruled_line_after_many_empty_ones(write):
    table = table_of(write(PARTS + "\n" * 200_000 + "c,5,1\n-----"))
    assert outline_of(table)[1:] == ([2, 3, 200_004], [([200_005], False)])
