"""Units as trades write them: feet and inches, bytes beside bits, and a cluster's quantities."""

import json

import pandas as pd
import pytest

import capcover as cc
from capcover._reading.cells.numbers import read_numbers

pytestmark = pytest.mark.filterwarnings("error")


def pack(write, header, cells, capacity):
    rows = "".join(f"p{row}\t{cell}\n" for row, cell in enumerate(cells))
    problem = cc.PackingProblem.from_file(write(f"id\t{header}\n{rows}"), capacity=capacity)
    return problem.demand.tolist(), problem.capacity


@pytest.mark.parametrize(
    ("cell", "inches"),
    [
        *((text, 90) for text in ("7' 6\"", "7'-6\"", "7'6\"", "7′ 6″", "7'6''", "7' 6", "90''")),
        *((text, 90) for text in ("7 ft 6 in", "7ft6in", "7 FT. 6 IN.", "7 feet 6 inches")),
        *((text, 47.625) for text in ("3'-11 5/8\"", "3' 11-5/8\"", "3' 11⅝\"", "3' 11.625\"")),
        ("7' 1/2\"", 84.5),
        ('23-1/2"', 23.5),
        ("4'", 48),
    ],
)
@pytest.mark.parametrize("header", ["length", "zx"])
def test_feet_and_inches(write, header, cell, inches):
    assert pack(write, header, [cell, "1' 1\""], "8ft") == ([inches, 13], 96)


def test_whole_feet_stay_feet_and_fractions_need_no_unit(write):
    assert pack(write, "length", ["4'", "6'"], 8) == ([4, 6], 8)
    assert pack(write, "length", ["1'234 ft", "6 ft"], 2000) == ([1234, 6], 2000)
    assert pack(write, "zx", ["23 1/2", "5 3/16"], 96) == ([23.5, 5.1875], 96)
    with pytest.raises(cc.InputError, match=r"line 2.*only 12 inches"):
        pack(write, "length", ["1' 30\""], 96)


@pytest.mark.parametrize(
    ("header", "cell", "given", "limit"),
    [
        ("length (in)", "5", "7' 6\"", 90),
        ("length (in)", "5", "length=3'-11 5/8\"", 47.625),
        ("length (in)", "5", "23 1/2 in", 23.5),
        ("length (in)", "5", "8'", 96),
        ("length (in)", "5", "23 1/2", 23.5),
        ("speed (Mbps)", "5", "10MB/s", 80),
        ("cpu", "500m", "cpu=2cores", 2000),
        ("memory", "512Mi", "memory=1Gi", 1024),
        ("memory (GiB)", "1", "memory=2048Mi", 2),
    ],
)
def test_such_units_in_an_option(write, capcover, header, cell, given, limit):
    write(f"id\t{header}\na\t{cell}\n")
    plan = capcover(f"pack table.csv --strict --json --capacity {json.dumps(given)}").json
    assert plan["problem"]["capacity"] in (limit, {given.partition("=")[0]: limit})


@pytest.mark.parametrize(
    ("header", "capacity", "limit"),
    [
        ("Weight (lbs.)", "160oz", 10),
        ("Length (yd)", "30ft", 10),
        ("Area (sq. ft.)", "1yd2", 9),
        ("Speed (MB/s)", "80Mbps", 10),
        ("Speed MB/s", "80Mbps", 10),
        ("Speed (Mb/s)", "80Mbps", 80),
        ("Size (Mi)", "1Gi", 1024),
    ],
)
def test_units_in_a_header(write, header, capacity, limit):
    assert pack(write, header, ["5"], capacity) == ([5], limit)


def test_bytes_are_eight_bits(write):
    cells = ["600 Mbps", "100 MB/s", "7 mb/s", "1 MBps", "2 MBPS"]
    assert pack(write, "speed", cells, "1Gbps") == ([600, 800, 7, 8, 2], 1000)


def test_an_unknown_unit_is_named():
    assert "'stone' is no known unit" in read_numbers(["5 kg", "6 kg", "2 stone"], ".").reasons[2]


def test_a_currency_may_come_first(write):
    types = write('name,capacity,cost\nvan,9,EUR 100\nlorry,20,"EUR 1,250.50"\n', "types.csv")
    problem = cc.PackingProblem.from_file(write("weight\n5\n"), types=types)
    assert [kind.cost for kind in problem.types] == [100, 1250.5]
    assert read_numbers(["SKU 100"], ".").reasons


PODS = {"pod": ["a", "b", "c"], "cpu": ["2", "500m", "250m"], "memory": ["1Gi", "512Mi", "2Gi"]}


@pytest.mark.parametrize("cpu", [4, "4000m"])
def test_millicores_beside_cores(write, cpu):
    frame, capacity = pd.DataFrame(PODS), {"cpu": cpu, "memory": "8Gi"}
    problem = cc.PackingProblem.from_file(write(frame.to_csv(index=False)), capacity=capacity)
    assert problem == cc.PackingProblem.from_frame(frame, capacity=capacity)
    assert [column.tolist() for column in problem.demand.values()] == [[2, 0.5, 0.25], [1, 0.5, 2]]
    assert dict(problem.capacity) == {"cpu": 4, "memory": 8}


def test_nodes_in_cores_limit_pods_in_millicores(write):
    nodes = write("name,cpu,memory\nsmall,4,16Gi\n", "nodes.csv")
    problem = cc.PackingProblem.from_file(write("pod,cpu,memory\na,500m,512Mi\n"), types=nodes)
    assert dict(problem.types[0].capacity) == {"cpu": 4000, "memory": 16384}


def test_metres_and_miles_stay_what_they_are(write):
    with pytest.warns(UserWarning, match="thousandth of a core"):
        assert pack(write, "zx", ["2", "500m"], 4) == ([2, 0.5], 4)
    with pytest.raises(cc.InputError, match="mixed units"):
        pack(write, "length", ["2", "500m"], 600)
    for header, cell in (("distance (Mi)", "1"), ("distance", "1Mi")):
        path = write(f"azimuth,{header}\n5,{cell}\n")
        assert cc.AntennaProblem.from_file(path, beam=cc.FixedBeam(60)).distance[0] == 1.609344


@pytest.mark.parametrize(("given", "limit"), [(2, 2000), (2000, 2000)])
def test_a_plain_limit_on_millicores(write, given, limit):
    assert pack(write, "cpu", ["1500m", "20m"], given) == ([1500, 20], limit)


def test_a_row_of_units_tells_bytes_from_bits(write):
    path = write("id,speed\n,MB/s\na,5\n")
    with pytest.warns(UserWarning, match="a row of units"):
        assert cc.PackingProblem.from_file(path, capacity="80Mbps").capacity == 10


def test_an_unknown_unit_in_a_header_is_named(write):
    with pytest.warns(UserWarning, match="'stone', which is no known unit"):
        pack(write, "weight (stone)", ["5"], "90kg")


def test_cells_and_a_header_that_state_different_units_warn(write):
    with pytest.warns(UserWarning, match="read in kg, as its cells say, though its header says t"):
        problem = cc.PackingProblem.from_file(write("Weight (t)\n2 kg\n3 kg\n"), capacity="4kg")
    assert (problem.demand.tolist(), problem.capacity) == ([2, 3], 4)
