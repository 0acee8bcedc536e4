"""Each option that a message prints can be pasted into the command, and ends that message."""

import re
import shlex

import pytest

OPTION = (
    r"--(?:column|ignore|limit|where|group-by|separate|capacity|penalty|lookup-key) "
    r"(?:'[^']*'|\\'|[^\s'])+"
)
ORDERS = "id,weight\na,6\nb,6\n"
ALL_PAIRS = "set,item,Weg (km)\nN,a,1\nN,b,30\nS,a,25\nS,b,4\n"
POINTS = "id,azimuth,distance\na,0,1\nb,0,9\nc,0,9\nd,0,9\n"


def alternatives(message):
    """List each run of options, but for those that leave the user something to fill in."""
    runs = re.findall(rf"{OPTION}(?: {OPTION})*", message.replace("AMOUNT", "7"))
    return [run for run in runs if not re.search("=NAME|ROLE|ITEMS_COLUMN", run)]


@pytest.mark.parametrize(
    ("line", "items", "other", "named"),
    [
        ("pack --capacity 9", "length,Bob's grade\n4,C16\n4,C24\n", "", "nothing keeps"),
        ("pack --capacity 9", "length,thickness\n4,18\n4,22\n", "", "'thickness'"),
        ("ship", "Deliver To,due\nOslo,1\nRome,1\n", "", "'Deliver To'"),
        (
            "ship --capacity m3=9",
            'due,m3,"Gross\nkg",Net kg\n2025-03-01,4,6,5\n',
            "",
            "no limit covers",
        ),
        ("pack --capacity 9", "length,Saw kerf\n4,0.3\n", "", "loses no length"),
        ("pack --capacity 26000", "Gewicht\n12.5\n9\n", "", "nowhere near"),
        ("pack --capacity 600", "length\n2.4\n3\n1.8\n", "", "nowhere near"),
        ("pack --capacity 9", "length,pcs\n4,3\n2,\n2,\n", "", "each taken as 1"),
        ("pack --capacity 9", "weight,No. of items\n4,3\n", "", "each row's total"),
        ("pack --capacity 9", "length;qty\n4;1.200\n", "", "decimal mark is unclear"),
        ("pack --capacity 9", "total length,qty\n4,2\n", "", "is one piece"),
        ("pack --capacity 9", "x,kg\na,1\nb,2\nSubtotal,3\nc,9\n", "", "is a total"),
        ("ship --capacity 9", "due,Amount\n1,4\n", "", "may mean something else"),
        ("pack --types b.csv", ORDERS, "name,weight,CO2,Tail lift\nv,9,80,yes\n", "'CO2'"),
        ("pack --types b.csv", ORDERS, "name,weight,Díj\nv,9,€80\n", "type_cost='Díj'"),
        (
            "pack --types b.csv",
            "kg,Koko (m)\n6,1\n",
            "name,kg,Tila (cm)\nv,9,200\n",
            "'Koko (m)=Tila (cm)'",
        ),
        ("pack --types b.csv", ORDERS, "name,weight,EUR/km\nv,9,2\n", "is a rate"),
        ("pack --types b.csv", ORDERS, "name,weight,available\nv,9,Ativo\nw,7,Não há\n", "neither"),
        ("pack --types b.csv", ORDERS, "name,weight,available\nv,9,x\nw,7,\n", "as a no"),
        ("pack --types b.csv", ORDERS, "plate,weight\nK 12,9\nK 13,8\n", "--fleet b.csv"),
        ("pack --types b.csv", ORDERS, "name,weight,cost\nv,9,1\nw,,2\n", "takes any load"),
        ("pack --types b.csv", "weight,height\n6,2\n", "name,weight,height\nv,9,3\n", "the sum"),
        (
            "pack --types b.csv",
            "weight,width,height\n6,1,2\n6,1,2\n",
            "name,weight,width,height\nv,20,2,3\n",
            "do not add up",
        ),
        (
            "ship --types b.csv",
            "available,due,weight\n2025-03-01,2025-03-02,6\n",
            "name,weight,available\nv,9,x\nw,7,\n",
            "--where b.csv:available=x",
        ),
        ("cover --sets b.csv", "id\na\nb\n", ALL_PAIRS, "'Weg (km)<=4'"),
    ],
)
def test_following_a_warning_ends_it(capcover, write, line, items, other, named):
    line = f"{line} {write(items)} --json"
    write(other, "b.csv")
    (warning,) = (text for text in capcover(line).json["warnings"] if named in text)
    assert alternatives(warning)
    for options in alternatives(warning):
        result = capcover(f"{line} {options}")
        assert result.status == 0, f"{options}\n{result.err}"
        assert warning not in result.json.get("warnings", ()), options
    assert capcover(f"{line} {alternatives(warning)[-1]} --strict").status == 0


@pytest.mark.parametrize(
    ("line", "items", "other", "named"),
    [
        (
            "ship --capacity 9",
            "Kód,Kész napja,Határidő,Súly\na,2025-03-01,2025-03-04,5\n",
            "",
            "table.csv has no deadline column and no weight column",
        ),
        (
            "antennas --site 38,23.7 --beam 60 --capacity 90",
            "Πακέτο,Πλάτος,Μήκος\n50,37.98,23.72\n",
            "",
            "no lat column, no lon column and no demand column",
        ),
        (
            "cover --sets b.csv",
            "id\na\n",
            "Trạm,Xã,Ghi\nBắc,a,gần\n",
            "b.csv has no set column and no",
        ),
        ("antennas --beam 60:2", POINTS, "", "--penalty 1000"),
        ("antennas --types b.csv", POINTS, "name,cost,width,reach\nh,4500,60,2\n", "--penalty"),
        ("pack --capacity 9 --lookup b.csv", "Tuote\nx\n", "Koodi,weight\nx,4\n", "share no"),
        ("pack --types b.csv", ORDERS, "name,capacity,weight\nv,9,8\n", "both limit"),
    ],
)
def test_following_an_error_gives_a_plan(capcover, write, line, items, other, named):
    line = f"{line} {write(items)} --json"
    write(other, "b.csv")
    error = capcover(line).err
    assert named in error
    (options,) = alternatives(error)
    result = capcover(f"{line} {options}")
    assert result.status == 0, result.err
    assert result.json["groups"]


def test_a_column_that_fits_by_its_header_alone_is_named(planned):
    (warning,) = planned("pack a.csv --capacity 9", a="length,qty\n4,a dozen\n")["warnings"]
    assert ("'qty'" in warning, "'a dozen'" in warning) == (True, True)
    assert planned(f"pack a.csv --capacity 9 --strict {alternatives(warning)[-1]}")["groups"]


def test_a_spare_number_is_not_proposed_as_the_cost(planned):
    document = planned("pack a.csv --types b.csv", a=ORDERS, b="name,weight,CO2\nv,9,80\n")
    assert "type_cost=" not in document["warnings"][0]


def test_ignoring_a_column_of_the_types_spares_that_of_the_items(planned):
    tables = {"a": "order,weight\nS1,4\nS2,6\n", "b": "name,weight,order\nvan,9,5\n"}
    (warning,) = planned("pack a.csv --types b.csv", **tables)["warnings"]
    assert shlex.split(alternatives(warning)[-1]) == ["--ignore", "b.csv:order"]
    document = planned("pack a.csv --types b.csv --ignore b.csv:order --strict")
    assert document["problem"]["ids"] == ["S1", "S2"]
