import csv
import os
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import capcover as cc
from capcover._writing import workbook

HOSTILE = ["=1+1", "+A1", "-2+3", "@SUM(A1)", "<r><t>x</t></r>", "<b>$x$</b>", "007"]


def read_csv(path):
    with Path(path).open(newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def read_sheet(path, title):
    header, *rows = openpyxl.load_workbook(path)[title].values
    return [dict(zip(header, row, strict=True)) for row in rows]


def plan_of(ids):
    return cc.solve(cc.ShipmentProblem(ready=[-1.5] * len(ids), patience=0, ids=ids))


def test_every_row_comes_back_with_its_group_or_its_reason(capcover, write):
    write("id;group;ready;due;weight\n007;é;1;2;6,5\nb;y;1;2;?\nc;z;2;3;6\n")
    assert capcover("ship table.csv --capacity 10 --skip-invalid -o p.csv -o p.xlsx").status == 0

    first, skipped, last = read_csv("p.csv")
    assert (first["id"], first["group"], first["weight"]) == ("007", "é", "6,5")
    assert {first["plan_group"], last["plan_group"]} == {"0", "1"}
    assert (skipped["plan_group"], skipped["skipped"]) == (
        "",
        "column 'weight' is '?': not a number",
    )
    assert read_csv("p-groups.csv")[int(first["plan_group"])]["load"] == "6.5"

    rows = read_sheet("p.xlsx", "rows")
    assert [(row["id"], row["weight"]) for row in rows] == [("007", 6.5), ("b", "?"), ("c", 6)]
    assert read_sheet("p.xlsx", "groups")[rows[0]["plan_group"]]["load"] == 6.5


def test_text_stays_text():
    plan = plan_of(HOSTILE)
    plan.save("p.csv")
    plan.save("p.xlsx")
    rows = read_csv("p.csv")
    assert [row["id"] for row in rows] == [f"'{text}" for text in HOSTILE[:4]] + HOSTILE[4:]
    assert rows[0]["ready"] == "-1.5"
    cells = openpyxl.load_workbook("p.xlsx")["rows"]["A"][1:]
    assert [(cell.value, cell.data_type) for cell in cells] == [(text, "s") for text in HOSTILE]
    assert "<b>" not in plan_of(["<b>"])._repr_html_()


def test_a_notebook_shows_a_table():
    html = plan_of(["mill"])._repr_html_()
    assert "<caption>1 shipment, proved optimal</caption>" in html
    assert "<td>mill</td>" in html


@pytest.mark.parametrize(
    ("ready", "cell"),
    [
        (np.array(["2024-01-02T03:00"], "M8[ns]"), datetime(2024, 1, 2, 3)),
        ([datetime(2024, 1, 2, 3, tzinfo=UTC)], "2024-01-02T03:00:00+00:00"),
    ],
)
def test_times_in_a_workbook(ready, cell):
    cc.solve(cc.ShipmentProblem(ready=ready, patience=0)).save("p.xlsx")
    assert read_sheet("p.xlsx", "groups")[0]["earliest"] == cell


def test_what_a_sheet_cannot_hold_is_refused_and_nothing_is_written(capcover, write, monkeypatch):
    write("old", "p.json")
    write(f"id,ready,due\n{'x' * 40_000},1,2\n")
    before = set(Path().iterdir())
    assert "too long" in capcover("ship table.csv -o p.json -o p.xlsx").err
    assert (Path("p.json").read_text(), set(Path().iterdir())) == ("old", before)
    monkeypatch.setattr(workbook, "_MOST_ROWS", 10)
    assert "a sheet holds 10 rows" in capcover("ship examples/orders.csv -o p.xlsx").err


@pytest.mark.parametrize(
    ("output", "message"),
    [
        ("./p-groups.csv", "is an input"),
        ("p.csv", "is an input"),
        ("link.csv", "is an input"),
        ("missing/p.csv", "No such file"),
        ("folder.csv", "is a folder"),
        ("p.docx", "extension must be"),
        ("p.kml", "a map needs positions"),
        ("q.csv -o q-groups.csv", "two outputs"),
    ],
)
def test_bad_outputs_are_refused_before_solving(capcover, write, monkeypatch, output, message):
    os.link(write("ready,due\n1,2\n", "p-groups.csv"), "link.csv")
    Path("folder.csv").mkdir()
    monkeypatch.setattr("capcover._cli.job.solve_parts", lambda *_: pytest.fail("it was solved"))
    result = capcover(f"ship p-groups.csv -o {output}")
    assert result.status == 2
    assert message in result.err


def test_a_plan_does_not_overwrite_the_file_that_it_came_from():
    plan = cc.solve(cc.ShipmentProblem.from_file("examples/orders.csv"))
    with pytest.raises(cc.InputError, match="is an input"):
        plan.save("examples/orders.csv")
