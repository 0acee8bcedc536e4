"""A table beside the items': in the same workbook, in another dialect, or a plan that we saved."""

import json
from pathlib import Path

import openpyxl
import pytest

import capcover as cc

BEAM = cc.FixedBeam(60)
CUSTOMERS = [["id", "lat", "lon", "speed"], ["a", 50.01, 10, 5], ["b", 50.02, 10, 6]]


def save_workbook(**sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for title, rows in sheets.items():
        sheet = workbook.create_sheet(title)
        for row in rows:
            sheet.append(row)
    workbook.save("book.xlsx")
    return "book.xlsx"


def network(path, **options):
    return cc.NetworkProblem.from_file(path, sites=f"./{path}", beam=BEAM, **options)


def test_sites_are_on_another_sheet_than_the_customers(write):
    towers = [["id", "lat", "lon"], ["hill", 50, 10]]
    assert network(save_workbook(A=CUSTOMERS, B=towers), strict=True).site_ids == ("hill",)
    path = write(json.dumps({"A": CUSTOMERS, "B": towers}))
    assert network(path, strict=True).site_ids == ("hill",)
    with pytest.raises(cc.InputError, match=r"'B', 'C'.*--sites-sheet B"):
        network(save_workbook(A=CUSTOMERS, B=towers, C=towers))


def test_one_sheet_serves_twice_only_if_no_other_could():
    assert network(save_workbook(A=CUSTOMERS), strict=True).site_ids == ("a", "b")
    path = save_workbook(A=CUSTOMERS, Notes=[["Hello"]])
    assert network(path, sites_sheet="A", strict=True).site_ids == ("a", "b")
    with pytest.warns(UserWarning, match="'A' was read for both.*--sites-sheet"):
        network(path)


def limit(write, items, types, **options):
    problem = cc.PackingProblem.from_file(write(items), types=write(types, "b.csv"), **options)
    return problem.types[0].name, problem.types[0].capacity


def test_a_decimal_mark_does_not_spread(write):
    items, types = "id;weight (kg)\na;1.200\n", "name,capacity (t)\nvan,1.750\n"
    with pytest.warns(UserWarning, match="'1.750'.*read as decimals"):
        assert limit(write, items, types, decimal=",") == ("van", 1750)
    quiet = {"decimal": ",", "strict": True}
    assert limit(write, items, types.replace("1.750", "1.5"), **quiet) == ("van", 1500)
    assert limit(write, items, "name;capacity\nvan;1.750\n", **quiet) == ("van", 1750)
    # Here it can only be meant for the types.
    assert limit(write, "id;weight\na;5\n", "name,capacity\nvan,1.750\n", **quiet) == ("van", 1750)


@pytest.mark.parametrize(
    ("first", "second"), [("cp1252", "utf-8"), ("cp1252", "cp1252"), ("utf-16-le", "utf-8")]
)
def test_an_encoding_does_not_spread(write, first, second):
    items, types = "id,weight\né,5\n".encode(first), "name,capacity\nAnhänger,9\n".encode(second)
    assert limit(write, items, types, encoding=first, strict=True) == ("Anhänger", 9)


def test_a_second_file_may_need_its_own_code_page_and_delimiter(write):
    types = "name,capacity\nAnhänger,9\n".encode("cp1252")
    with pytest.warns(UserWarning, match="b.csv is not UTF-8"):
        found = limit(write, "id~weight\na~5\n", types, encoding="utf-8", delimiter="~")
    assert found == ("Anhänger", 9)


CUTS = {
    "named": "part,length,qty\npost,2400,5\nrail,1000,7\nbrace,700,1\n",
    "equal rows": "length,pieces\n2400,3\n2400,3\n500,1\n",
}


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("saved", ["plan.csv", "plan.xlsx"])
@pytest.mark.parametrize("cuts", CUTS.values(), ids=CUTS)
def test_a_saved_cutting_list_is_the_same_list(write, capcover, cuts, saved):
    assert capcover(f"pack {write(cuts)} --capacity 6000 -o {saved}").status == 0
    again = cc.PackingProblem.from_file(saved, capacity=6000, strict=True)
    assert again == cc.PackingProblem.from_file("table.csv", capacity=6000)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_saved_cutting_list_may_be_sorted_or_taken_apart(write, capcover):
    line = f"pack {write(CUTS['named'])} --capacity 6000 -o plan.csv --json"
    first = capcover(line).json["groups"][0]
    header, *lines = Path("plan.csv").read_text().splitlines()
    write("\n".join([header, *sorted(lines, key=lambda text: text.split(",")[3])]), "plan.csv")
    assert sorted(cc.PackingProblem.from_file("plan.csv", capacity=6000).quantity) == [1, 5, 7]
    (again,) = capcover("pack plan.csv --capacity 6000 --where group=0 --json").json["groups"]
    assert again["load"] == first["load"]


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(("last", "count"), [("185,120,600", 2), (",,600", 2), ("90,60,300", 3)])
def test_a_total_is_no_existing_antenna(write, last, count):
    text = f"name,azimuth,width,capacity\nnorth,20,60,300\nsouth,165,60,300\nTotal,{last}\n"
    path, existing = write("azimuth,distance,speed\n5,1,1\n"), write(text, "b.csv")
    types = cc.AntennaProblem.from_file(path, beam=BEAM, existing=existing).types
    assert [kind.name for kind in types[:-1]] == ["north", "south", "Total"][:count]
