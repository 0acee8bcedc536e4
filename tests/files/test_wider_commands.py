"""The options of bundles, types and stock, from the command line to the plan's cost."""

import pytest

import capcover as cc

LINES = "order,weight,goods\nS1,3,food\nS1,3,food\nS2,6,fuel\nS3,6,tools\n"
FLEET = "name,capacity,cost,available\nown,10,100,1\nhired,10,250,\n"
CUSTOMERS = "id,lat,lon\na,50.01,10\nb,49.99,10\nc,50,10.01\n"
SITES = "site,lat,lon\nwest,50,10\n"


@pytest.mark.parametrize(
    ("line", "other", "objective"),
    [
        ("pack --capacity 9", "", 2),
        ("pack --capacity 9 --together order", "", 3),
        ("pack --capacity 20 --apart food:fuel", "", 2),
        ("pack --capacity 20 --apart food:fuel:tools", "", 3),
        ("balance --count 2 --together order", "", 12),
        ("pack --types other.csv", FLEET, 350),
        ("pack --types other.csv --penalty 60", FLEET, 220),
        ("pack --types other.csv --capacity 9", "name,cost\nvan,2.5\n", 5),
        ("pack --capacity 9 --epsilon 0.01 --prefer even", "", 2),
    ],
)
def test_options_reach_the_plan(capcover, write, line, other, objective):
    write(other, "other.csv")
    plan = capcover(f"{line} {write(LINES)} --strict --json -o plan.json").json
    assert (plan["objective"], plan["status"]) == (objective, "optimal")
    assert capcover("verify plan.json").status == 0


@pytest.mark.parametrize(
    ("columns", "row", "sectors"),
    [
        ("", "", {}),
        (",azimuth", ",10", {"width": 30}),
        (",lat,lon", ",50.01,10", {"width": 30, "site": (50, 10)}),
    ],
)
def test_balance_keeps_to_max_items(capcover, write, columns, row, sectors):
    path = write(f"demand{columns}\n" + "".join(f"{demand}{row}\n" for demand in (9, 1, 2, 4)))
    options = "--width 30" * bool(sectors) + " --site 50,10" * ("site" in sectors)
    result = capcover(f"balance {path} --count 2 --max-items 2 {options} -o plan.json")
    assert result.out.startswith("peak load 10, proved optimal")
    assert "at most 2 items in a group" in result.out
    assert capcover("verify plan.json").status == 0
    problem = cc.LoadProblem.from_file(path, count=2, max_items=2, **sectors)
    assert problem == cc.load_plan("plan.json").problem


def test_a_part_with_too_many_items_fails_alone(capcover, write):
    write("team,time\na,1\na,2\na,4\nb,5\n")
    report = capcover("balance table.csv --count 1 --max-items 2 --group-by team --json").json
    assert (report["format"], report["objective"]) == (3, 5)
    assert "1 group can hold only 2 of the 3 items" in report["failed"][0]["reason"]


def test_even_loads_are_not_called_uneven_for_their_numbers_of_items(capcover, write):
    write("time\n" + "1\n" * 9 + "9\n")
    out = capcover("balance table.csv --count 2 --max-items 9").out
    assert out.startswith("peak load 9,")
    assert "uneven" not in out


def test_a_resource_s_fault_cites_its_own_column(capcover, write):
    write("kg,m3\n1,1\n1,9\n1,1\n")
    result = capcover("pack table.csv --capacity kg=5 --capacity m3=5")
    assert (result.status, "line 3: column 'm3' is '9'" in result.err) == (1, True)


def test_too_little_stock_is_no_plan(capcover, write):
    write("name,capacity,available\nrigid,5,1\nartic,7,1\n", "fleet.csv")
    write("weight\n4\n4\n4\n")
    result = capcover("pack table.csv --types fleet.csv")
    assert (result.status, "artic" in result.err) == (1, True)


def test_each_part_has_the_whole_stock(capcover, write):
    write(FLEET, "fleet.csv")
    report = capcover(f"pack {write(LINES)} --types fleet.csv --group-by order --json").json
    assert report["objective"] == 300
    assert "stock is for each part" in report["warnings"][0]


@pytest.mark.parametrize("saved", ["plan.csv", "plan.xlsx", "plan.json"])
def test_a_plan_grows_from_the_one_that_was_saved(capcover, write, saved):
    line = f"antennas {write(CUSTOMERS)} --sites {write(SITES, 'sites.csv')} --beam 30:5"
    assert capcover(f"{line} --where id=a -o {saved}").status == 0
    assert capcover(f"{line} --existing {saved} -o next-{saved} --json").json["objective"] == 2
    assert capcover(f"{line} --existing next-{saved} --json --strict").json["objective"] == 0
    assert capcover(f"{line} --existing {saved} --max-per-site 2").status == 1


def test_saved_antennas_still_reach_the_customers_on_their_edges(capcover, write):
    write("azimuth,distance\n" + "".join(f"{100 / 3 * k!r},1\n" for k in range(1, 5)))
    line = f"antennas table.csv --beam {100 / 3!r}"
    assert capcover(f"{line} -o 0.csv --json").json["objective"] == 2
    for run in (1, 2):
        plan = capcover(f"{line} --existing {run - 1}-groups.csv -o {run}.csv --json").json
        assert plan["objective"] == 0
