import io
import json
import os
import random
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import capcover as cc

LANES = (
    "id,lane,ready,due,weight\na,x,1,2,6\nb,x,2,3,4\nc,y,1,2,12\nd,z,1,1,6\ne,z,1,1,6\nf,y,1,1,1\n"
)
BY_LANE = "ship table.csv --capacity 10 --group-by lane"


def in_a_process(line, **options):
    command = [sys.executable, "-m", "capcover", *line.split()]
    return subprocess.run(command, capture_output=True, check=False, **options)


def test_the_summary_says_what_to_do_and_which_columns_were_used(capcover, write):
    write("Name,Latitude,Longitude\nmill,-37.80,144.96\nfarm,-37.82,144.96\n")
    result = capcover("antennas table.csv --site -37.81,144.96 --beam 30:8,60:6")
    assert (result.status, result.err) == (0, "")
    assert result.out.startswith("2 antennas, proved optimal\n")
    assert "id='Name', lat='Latitude', lon='Longitude'" in result.out


def test_json_is_the_plan_of_the_python_api_and_the_reading(capcover):
    line = "ship examples/orders.csv --capacity 24000 --ignore destination --method pairs --json"
    document = capcover(line).json
    del document["reading"]
    problem = cc.ShipmentProblem.from_file(
        "examples/orders.csv", capacity=24000, ignore="destination"
    )
    assert document == cc.solve(problem, method="pairs").to_dict()


@pytest.mark.parametrize(
    ("options", "objective"),
    [
        ("antennas table.csv --beam 30", 1),
        ("antennas table.csv --beam 30 --max-items 1", 2),
        ("antennas table.csv --beam 10:9,30:1.5", 2),
        ("antennas table.csv --power-law 10:4:1", 1),
        ("antennas table.csv --power-law 10:3:1", 2),
        ("antennas table.csv --beam 30 --capacity 100", 2),
        ("antennas table.csv --beam 30 --capacity 20 --oversubscription 8", 1),
        ("balance table.csv --count 1 --width 20", 160),
        ("balance table.csv --count 2 --width 20 --oversubscription 8", 12.5),
        ("balance table.csv --count 2 --line --intervals -5:20,300:400", 100),
        ("balance table.csv --count 1 --width 0 --period 340", 160),
    ],
)
def test_options_reach_the_problem(capcover, write, options, objective):
    write("azimuth,distance,demand\n350,1,100\n10,2,60\n")
    assert capcover(f"{options} --json").json["objective"] == objective


def test_cover_matches_items_to_their_sets(capcover, write):
    write("item,size\n007,6\n7,6\nx,1\ny,?\n")
    write("Set,Item\nA,007\nA,7\nB,y\nB,ghost\n", "members.csv")
    plan = capcover("cover table.csv --sets members.csv --capacity 10 --skip-invalid --json").json
    assert sorted((g["set"], *g["members"]) for g in plan["groups"]) == [("A", "007"), ("A", "7")]
    assert [(row["file"], row["line"], row["reason"]) for row in plan["skipped"]] == [
        ("table.csv", 4, "in no set"),
        ("table.csv", 5, "not a number"),
        ("members.csv", 5, "table.csv has no such item"),
    ]


def test_a_faulty_site_is_blamed_on_the_table_of_sites(capcover, write):
    write("site,lat,lon\na,50.37,-3.52\nb,95,0\n")
    command = "antennas examples/customers.csv --sites table.csv --beam 90"
    assert "table.csv, line 3 (item 'b'): column 'lat' is '95'" in capcover(command).err
    assert capcover(f"{command} --skip-invalid --json").json["problem"]["site_ids"] == ["a"]


def test_parts_named_after_sites_keep_to_them(capcover, write):
    write("tower,lat,lon\nMain Mast,50.38,-3.55\nWater Tower,50.38,-3.55\n")
    command = "antennas table.csv --sites examples/towers.csv --beam 60 --group-by tower --json"
    assert [group["site"] for group in capcover(command).json["groups"]] == [
        "Main Mast",
        "Water Tower",
    ]


@pytest.mark.parametrize(
    ("command", "status", "message"),
    [
        (
            "antennas table.csv --beam 30:8",
            1,
            "(item 'far'): column 'distance' is '9': out of reach by 1",
        ),
        ("balance table.csv --count 1 --width 10 --skip-invalid", 1, "at least 2"),
        ("antennas table.csv --beam 30 --capacity 5", 2, "no demand column"),
        ("antennas table.csv", 2, "--beam"),
        ("antennas table.csv --beam 30 --max-items 2.5", 2, "whole number"),
        ("antennas table.csv --beam 30:8,60", 2, "WIDTH:KM"),
        ("antennas table.csv --beam 30 --site 1", 2, "LAT,LON"),
        ("antennas table.csv --beam 30 --site 95,1", 2, "latitude"),
        ("antennas table.csv --beam 30 --time-limit -1", 2, "time_limit"),
        ("antennas table.csv --beam 30 --method ptas", 2, "ptas"),
        ("antennas table.csv --beam 30 --colour red", 2, "--colour"),
        ("antennas table.csv --beam 30 --column lat", 2, "ROLE=NAME"),
        ("antennas table.csv --beam 30 --group-by tower", 2, "no column 'tower'"),
        ("antennas examples/customers.csv --beam 30", 2, "--site"),
        ("antennas absent.csv --beam 30", 2, "cannot read absent.csv"),
        ("verify table.csv", 2, "not valid JSON"),
        ("", 2, "Usage"),
    ],
)
def test_failures(capcover, write, command, status, message):
    write("id,azimuth,distance\nnear,0,1\nfar,90,9\n")
    result = capcover(command)
    assert (result.status, result.out) == (status, "")
    assert message in result.err


@pytest.mark.parametrize("command", ["antennas", "balance", "ship", "cover", "verify"])
def test_help_has_examples(capcover, command):
    result = capcover(f"{command} --help")
    assert result.status == 0
    assert f"capcover {command}" in result.out.partition("For example")[2]


def test_users_text_cannot_steer_the_terminal(capcover, write):
    write("id,lane,ready,due\n\x1b[31m[bold]a,\x1b[2Jx,1,2\nb\x07,x,1,\x1b[H\n")
    for options in ("", "--group-by lane"):
        result = capcover(f"ship table.csv --skip-invalid {options}")
        assert r"\x1b[" in result.out
        assert (result.out + result.err).replace("\n", "").isprintable()


def test_an_infeasible_part_does_not_lose_the_others(capcover, write):
    write(LANES)
    result = capcover(f"{BY_LANE} --json -o p.json -o p.csv")
    report = result.json
    assert (result.status, report["objective"], len(report["groups"])) == (1, 3, 3)
    assert [(plan["part"], plan["objective"]) for plan in report["plans"]] == [("x", 1), ("z", 2)]
    assert [(part["part"], part["lines"]) for part in report["failed"]] == [("y", [4, 7])]
    assert Path("p.csv").read_text().count("too heavy") == 2
    assert capcover("verify p.json").status == 0
    assert capcover(f"{BY_LANE} --skip-invalid --json").json["objective"] == 4


@pytest.mark.parametrize(
    ("options", "tamper", "fault"),
    [
        ("", lambda plan: plan["problem"].update(capacity=6), "above the capacity"),
        ("--group-by lane", lambda r: r["plans"][2].update(assignment=[0, 0]), "part 'z'"),
        ("--group-by lane", lambda r: r.update(objective=1), "'objective' of the whole report"),
    ],
)
def test_verify_finds_tampering(capcover, write, options, tamper, fault):
    write(LANES)
    document = capcover(f"ship table.csv --capacity 10 --skip-invalid --json {options}").json
    assert capcover(f"verify {write(json.dumps(document), 'p.json')}").status == 0
    tamper(document)
    result = capcover(f"verify {write(json.dumps(document), 'p.json')} --json")
    assert result.status == 1
    assert fault in result.json["faults"][0]


def test_a_cluster_gives_the_local_plans(capcover):
    from distributed import LocalCluster

    command = "ship examples/orders.csv --capacity 24000 --group-by destination --json"
    with LocalCluster(
        n_workers=1, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None
    ) as cluster:
        remote = capcover(f"{command} --scheduler {cluster.scheduler_address}")
        assert cluster.scheduler.n_tasks == 3
    assert remote.json == capcover(command).json


def test_parts_that_a_cluster_lost_are_still_planned(capcover, monkeypatch):
    def lose_all_but_one(problems, *_, **__):
        return [cc.solve(problems[0]), *[cc.NoPlanError("it closed", field="executor")] * 2]

    monkeypatch.setattr("capcover._cli.solving.solve_many", lose_all_but_one)
    report = capcover("ship examples/orders.csv --max-items 3 --group-by destination --json").json
    assert sum(len(group["members"]) for group in report["groups"]) == 36
    assert "2 parts of 3" in report["warnings"][0]


def test_standard_input(capcover, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(LANES.encode("utf-16"))))
    assert capcover("ship - --json").json["objective"] == 2


def test_a_redirected_input_is_not_overwritten(write):
    with Path(write(LANES)).open() as table:
        result = in_a_process("ship - -o table.csv", stdin=table)
    assert (result.returncode, Path("table.csv").read_text()) == (2, LANES)


def test_reruns_agree_whatever_the_hash_seed_and_locale(write):
    write(Path("examples/members.csv").read_text().replace("North", "Nörth"))
    line = "cover examples/items.csv --sets table.csv --capacity 10"
    ascii_locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    first, second = (
        in_a_process(line, env=os.environ | ascii_locale | {"PYTHONHASHSEED": seed})
        for seed in "12"
    )
    assert (first.returncode, first.stdout) == (0, second.stdout)


def test_ctrl_c_writes_the_best_plan(capcover, write, monkeypatch):
    rng = random.Random(0)
    rows = (f"{rng.uniform(0, 360)},{rng.uniform(1, 9)},{rng.randint(20, 50)}" for _ in range(2000))
    write("\n".join(["azimuth,distance,demand", *rows]))

    def solve_until_ctrl_c(problem, **options):
        return cc.solve(
            problem, **options | {"progress": lambda *_: signal.raise_signal(signal.SIGINT)}
        )

    monkeypatch.setattr("capcover._cli.solving.solve", solve_until_ctrl_c)
    assert capcover("antennas table.csv --power-law 5:4 --capacity 100 -o p.json").status == 130
    assert capcover("verify p.json").status == 0


def test_ctrl_c_still_plans_the_parts_that_had_not_begun(capcover, monkeypatch):
    def solve_the_first_only(problems, *_, **__):
        raise cc.Interrupted(plans=[cc.solve(problems[0]), None, None])

    monkeypatch.setattr("capcover._cli.solving.solve_many", solve_the_first_only)
    result = capcover("ship examples/orders.csv --capacity 24000 --group-by destination --json")
    assert result.status == 130
    assert sum(len(group["members"]) for group in result.json["groups"]) == 36


@pytest.mark.parametrize(
    "options",
    ["--max_items 4 --json", "--max-items=4 --json=true", "--json --skip-invalid=no --max-items 4"],
)
def test_other_spellings_of_options(capcover, options):
    usual = capcover("ship examples/orders.csv --max-items 4 --json")
    assert capcover(f"ship {options} examples/orders.csv").json == usual.json


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("ship examples/orders.csv --max-it 4", "Did you mean --max-items?"),
        ("ship examples/orders.csv --seed 1 --seed 2", "--seed is given more than once"),
        ("ship examples/orders.csv --sheet --json", "--sheet"),
        ("ship examples/orders.csv more.csv", "more.csv"),
        ("ship examples/orders.csv --method best", "ffd"),
        ("balance examples/items.csv", "--count"),
        ("send examples/orders.csv", "no command send"),
    ],
)
def test_misspelt_command_lines(capcover, command, message):
    result = capcover(command)
    assert (result.status, result.out) == (2, "")
    assert message in result.err


@pytest.mark.parametrize(
    ("options", "is_suggested"),
    [("--max-items 9", True), ("--max-items 5", False), ("--max-items 9 --prefer even", False)],
)
def test_an_uneven_plan_mentions_the_option(capcover, write, options, is_suggested):
    write("azimuth,distance\n" + "0,1\n" * 9 + "180,1\n" * (1 if "9" in options else 5))
    result = capcover(f"antennas table.csv --beam 60 {options}")
    assert ("--prefer even" in result.out) == is_suggested


def test_a_small_job_loads_no_library_but_numpy():
    script = """
import sys, numpy
before = set(sys.modules)
from capcover._cli import main
main(["ship", "examples/orders.csv", "--capacity", "24000"])
print(*{name.split(".")[0] for name in set(sys.modules) - before} - sys.stdlib_module_names)
"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert set(result.stdout.splitlines()[-1].split()) - {"numpy"} == {"capcover"}
