"""Whatever a file holds, the reader gives its values or an InputError, and loses no row."""

import csv
import io
from contextlib import suppress

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import capcover as cc
from capcover._core import split_table
from capcover._reading.drafts import assemble
from capcover._reading.layouts.antennas import read_antennas
from capcover._reading.layouts.shipments import read_shipments
from capcover._reading.options import ReadOptions

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
reusing_one_file = settings(
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow]
)

FRAGMENTS = [*"0123456789.,-+/: eENW°'\"()\n", "12", "2024-01-02", "1/13/", "Jun", "kg", "T10:00"]
cells = st.text(max_size=6) | st.lists(st.sampled_from(FRAGMENTS), max_size=6).map("".join)
LAYOUTS = [
    ("id,ready,deadline,weight", read_shipments, {"capacity": 100}),
    ("id,ready,patience,weight", read_shipments, {}),
    ("id,lat,lon,demand", read_antennas, {"site": (1, 1), "beam": cc.FixedBeam(60, 900)}),
    ("id,coordinates,x,demand", read_antennas, {"site": (1, 1), "beam": cc.FixedBeam(60)}),
    ("id,azimuth,distance,demand", read_antennas, {"beam": cc.FixedBeam(60)}),
]


def as_csv(header, rows, delimiter=","):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows([header.split(","), *rows])
    return text.getvalue()


@reusing_one_file
@given(
    st.sampled_from(
        [b"", b"ready,due\n", b"\xff\xfe", b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"[{", b"<kml>"]
    ),
    st.binary(),
)
def test_arbitrary_bytes_raise_nothing_but_input_errors(write, start, rest):
    with suppress(cc.InputError):
        problem = cc.ShipmentProblem.from_file(write(start + rest), skip_invalid=True)
        assert len(problem) <= len(rest.splitlines())


@reusing_one_file
@given(st.sampled_from(LAYOUTS), st.lists(st.lists(cells, min_size=2, max_size=4), max_size=5))
def test_every_row_is_used_or_listed(write, layout, rows):
    header, read, arguments = layout
    path = write(as_csv(header, [[f"row{number}", *row] for number, row in enumerate(rows)]))
    options = ReadOptions(skip_invalid=True, decimal=".", date_order="mdy")
    with suppress(cc.InputError):
        assembly = assemble(read(path, options, **arguments))
        accounted = [*assembly.only.ids, *(fault.id for fault in assembly.skipped)]
        assert sorted(accounted) == [f"row{number}" for number in range(len(rows))]


@reusing_one_file
@given(
    st.lists(st.decimals(0, 10**7, places=3).map(lambda d: d.normalize()), min_size=1, max_size=4),
    st.sampled_from([("", "."), (",", "."), ("'", "."), ("", ","), (".", ","), ("\xa0", ",")]),
)
def test_numbers_are_never_misread(write, weights, style):
    spelling = str.maketrans(dict(zip(",.", style, strict=True)))
    rows = [[1, f"{weight:,f}".translate(spelling)] for weight in weights]
    path = write(as_csv("ready,weight", rows, ";"))
    truth = [float(weight) for weight in weights]
    assert cc.ShipmentProblem.from_file(path, patience=0, decimal=style[1]).weight.tolist() == truth
    try:
        outcome = cc.ShipmentProblem.from_file(path, patience=0).weight.tolist()
    except cc.InputError as error:
        outcome = str(error)
    assert outcome == truth or "--decimal" in outcome


@reusing_one_file
@given(
    st.lists(st.dates(), min_size=1, max_size=4),
    st.sampled_from(["{0.day}/{0.month}/{0.year:04}", "{0.month:02}-{0.day:02}-{0.year:04}"]),
)
def test_dates_are_never_misread(write, days, style):
    path = write(as_csv("ready", [[style.format(day)] for day in days]))
    try:
        outcome = cc.ShipmentProblem.from_file(path, patience=0).ready.tolist()
    except cc.InputError as error:
        outcome = str(error)
    assert outcome == days or "--date-order" in outcome


HEADERS = [
    *("id", "Name", "Order", "ready", "Ready time", "Due date", "Ship date", "patience", "weight"),
    *("Unit weight", "Qty", "Unit", "Volume (m3)", "Length", "Total", "lat", "lon", "location"),
    *("azimuth", "distance", "set", "item", "covers", "cost", "capacity", "available", "width"),
    *("reach", "site", "allowed", "a", "1", ""),
]
VALUES = ["", "a", "b", "0", "1", "2", "-1", "2.5", "kg", "3 t", "x", "Total", "2025-03-04", "8:00"]
tables = st.lists(st.sampled_from(HEADERS), min_size=1, max_size=6, unique=True).flatmap(
    lambda header: st.lists(
        st.lists(st.sampled_from(VALUES), min_size=len(header), max_size=len(header)), max_size=4
    ).map(lambda rows: as_csv(",".join(header), rows))
)
READINGS = [
    (cc.PackingProblem, {"capacity": "9t", "apart": [("a", "b")]}),
    (cc.PackingProblem, {"types": "other.csv"}),
    (cc.PackingProblem, {"fleet": "other.csv", "where": "cost<3"}),
    (
        cc.PackingProblem,
        {"lookup": "other.csv", "capacity": 9, "columns": {"demand": "weight*Qty"}},
    ),
    (cc.LoadProblem, {"count": 2}),
    (cc.ShipmentProblem, {"capacity": 9, "patience": 1}),
    (cc.ShipmentProblem, {"departures": "mon 8:00", "types": "other.csv"}),
    (cc.SetCoverProblem, {"sets": "other.csv"}),
    (cc.AntennaProblem, {"site": (0, 0), "beam": cc.FixedBeam(60), "existing": "other.csv"}),
    (cc.NetworkProblem, {"sites": "other.csv", "types": "other.csv"}),
]


@reusing_one_file
@given(st.sampled_from(READINGS), tables, tables, st.booleans())
def test_any_headers_raise_nothing_but_input_errors(write, reading, table, other, skip):
    kind, arguments = reading
    write(other, "other.csv")
    with suppress(cc.InputError):
        problem = kind.from_file(write(table), skip_invalid=skip, **arguments)
        assert len(problem.ids) <= table.count("\n")


@given(
    st.lists(st.lists(st.text('a,"é \t\n\r', max_size=3), min_size=2, max_size=2), max_size=4),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    st.sampled_from([",", "\t", "§"]),
)
def test_the_splitter_agrees_with_the_csv_module(rows, quoting, delimiter):
    text = io.StringIO()
    csv.writer(text, quoting=quoting, delimiter=delimiter).writerows([["x", "y"], *rows])
    reader = csv.reader(io.StringIO(text.getvalue(), newline=""), delimiter=delimiter)
    expected, line = [], 1
    for row in reader:
        if "".join(row).strip():
            expected.append((line, *(cell.lstrip(" ") for cell in row)))
        line = reader.line_num + 1
    split = split_table(text.getvalue(), delimiter, 0, 9, 99)
    columns = (column.cells() for column in split["columns"])
    assert list(zip(split["lines"].tolist(), *columns, strict=True)) == expected[1:]


@given(st.lists(st.text('a,,"" \t', max_size=5).map("b{}".format) | st.just('"b'), max_size=5))
def test_every_line_is_a_row_or_part_of_a_cell_that_spans_lines(lines):
    with suppress(ValueError):
        split = split_table("\n".join(["x,y", *lines]), ",", 0, 9, 99)
        ends = dict(enumerate(split["lines"])) | dict(split["spanning"])
        read = [n for row, first in enumerate(split["lines"]) for n in range(first, ends[row] + 1)]
        assert read == list(range(2, len(lines) + 2))
