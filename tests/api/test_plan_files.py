"""Saving and loading plans as JSON."""

import itertools
import json
import pkgutil
import tracemalloc
from contextlib import suppress
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import capcover as cc
import strategies
from capcover._reading import saved_plans
from capcover._reporting.report import Report
from capcover._writing import outputs
from samples import FORMAT_3, SAMPLES, WIDER

FIXTURES = Path(__file__).with_name("format_1")
NANOSECONDS = pd.date_range("2024-03-01 00:00:00.000000001", periods=2, freq="ns")
AWKWARD = st.sampled_from([-1, 0, 2**63, 10**400, 1e308, 5e-324, "mill", "2024-03-01T00:00+01:00"])
JSON_VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=3) | AWKWARD,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner),
    max_leaves=4,
)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("plans") / "plan.json"


def reloaded(plan, path):
    plan.save(path)
    assert json.loads(path.read_text(), parse_constant=pytest.fail) == plan.to_dict()
    loaded = cc.load_plan(path)
    assert cc.verify(loaded.problem, loaded) == []
    assert loaded.to_dict() == plan.to_dict()
    return loaded


@given(
    case=strategies.coverings() | strategies.feasible_loads() | strategies.feasible_limited_loads()
)
def test_a_saved_plan_comes_back_equal(case, path):
    plan = case.solve(time_limit=0)
    loaded = reloaded(plan, path)
    assert (loaded, loaded.groups) == (plan, plan.groups)


@pytest.mark.parametrize(
    "problem",
    [
        cc.AntennaProblem(azimuth=[0, 9, 99], distance=[1, 7, 0], beam=lambda r: 60 / r),
        cc.NetworkProblem(
            lat=[0, 1], lon=[1, 1], site_lat=[0], site_lon=[0], beam=lambda r: 60 / r
        ),
        cc.AntennaProblem(
            azimuth=[0, 9], distance=[1, 7], types=[cc.GroupType(beam=lambda r: 60 / r)]
        ),
        cc.SetCoverProblem(sets={(0, "a"): [(1, 2), "\ud800"]}, ids=[(1, 2), "\ud800"]),
        cc.ShipmentProblem(ready=NANOSECONDS.to_numpy(), patience=0),
        cc.ShipmentProblem(ready=NANOSECONDS.tz_localize("UTC"), patience=0),
        cc.LoadProblem(position=[0] * 3, demand=np.sqrt([2, 3, 5]), count=2, width=1),
    ],
)
def test_unusual_values_come_back(problem, path):
    plan = cc.solve(problem)
    assert reloaded(plan, path).groups == plan.groups


@pytest.mark.parametrize("kind", SAMPLES)
def test_format_1_stays_readable(kind):
    plan = cc.load_plan(FIXTURES / f"{kind}.json")
    assert plan.problem == SAMPLES[kind]
    assert cc.verify(SAMPLES[kind], plan) == []
    assert plan.to_dict().keys() == json.loads((FIXTURES / f"{kind}.json").read_text()).keys()


@pytest.mark.parametrize(
    ("version", "kind"), [(2, kind) for kind in WIDER] + [(3, kind) for kind in FORMAT_3]
)
def test_later_formats_stay_readable(version, kind):
    path = FIXTURES.with_name(f"format_{version}") / f"{kind.replace(' ', '-')}.json"
    plan, problem = cc.load_plan(path), (WIDER | FORMAT_3)[kind]
    assert plan.problem == problem
    assert cc.verify(problem, plan) == []
    assert plan.to_dict() == json.loads(path.read_text())


def test_a_report_in_format_2_stays_readable():
    plans = cc.load_plans(FIXTURES.with_name("format_2") / "report.json")
    assert {part: plan.objective for part, plan in plans.items()} == {"north": 7, "south": 2}
    assert plans["north"].unserved == ("c",)
    assert not any(cc.verify(plan.problem, plan) for plan in plans.values())


@pytest.mark.parametrize("kind", [*SAMPLES, *WIDER])
def test_only_what_is_new_needs_format_2(kind, path):
    plan = cc.solve((SAMPLES | WIDER)[kind])
    loaded = reloaded(plan, path)
    assert (loaded, loaded.groups, loaded.unserved) == (plan, plan.groups, plan.unserved)
    assert plan.to_dict()["format"] == (2 if kind in WIDER else 1)


@pytest.mark.parametrize("kind", FORMAT_3)
def test_what_needs_format_3(kind, path):
    plan = cc.solve(FORMAT_3[kind])
    loaded = reloaded(plan, path)
    assert (loaded, loaded.problem.max_items) == (plan, FORMAT_3[kind].max_items)
    assert plan.to_dict()["format"] == 3


@pytest.mark.parametrize("problem", [SAMPLES["load"], WIDER["machines"]])
def test_a_load_plan_in_an_earlier_format_has_no_max_items(problem):
    assert "max_items" not in cc.solve(problem).to_dict()["problem"]


def test_a_report_gives_each_parts_plan(path):
    plans = {name: cc.solve(WIDER[name]) for name in ("packing", "machines")}
    report = {
        "format": 2,
        "plans": [{"part": name, **plan.to_dict()} for name, plan in plans.items()],
        "failed": [{"part": "Leeds", "reason": "too heavy"}],
    }
    path.write_text(json.dumps(report))
    with pytest.warns(UserWarning, match="'Leeds' has no plan: too heavy"):
        assert cc.load_plans(path) == plans
    with pytest.raises(cc.InputError, match="load_plans"):
        cc.load_plan(path)
    plans["packing"].save(path)
    assert cc.load_plans(path) == {"": plans["packing"]}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "not valid JSON"),
        (b"\xff\x00\xfe", "not valid JSON"),
        (b"[" * 100_000, "not valid JSON"),
        (b"[]", "must be an object"),
        (b'{"format": 4}', "format is 4: this version reads formats 1 to 3"),
        (b'{"format": 1, "problem": {"kind": "sets", "self": 1}}', "problem"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_a_plan_is_refused(content, message, path):
    path.write_bytes(content)
    with pytest.raises(cc.InputError, match=f"plan.json: .*{message}"):
        cc.load_plan(path)


def test_an_oversize_file_is_refused_unread(path, monkeypatch):
    monkeypatch.setattr(saved_plans, "MAX_BYTES", 2**22)
    path.write_bytes(b"{" + b" " * 2**22)
    tracemalloc.start()
    try:
        with pytest.raises(cc.InputError, match="limit of 4,194,304 bytes"):
            cc.load_plan(path)
        assert tracemalloc.get_traced_memory()[1] < 2**20
    finally:
        tracemalloc.stop()


@cache
def saved(kind):
    if kind in WIDER:
        return json.dumps(cc.solve(WIDER[kind]).to_dict())
    return (FIXTURES / f"{kind}.json").read_text()


def slots(node):
    """Every (container, key) in a JSON document."""
    if isinstance(node, dict | list):
        for key in list(node) if isinstance(node, dict) else range(len(node)):
            yield node, key
            yield from slots(node[key])


@settings(max_examples=6 * settings().max_examples)
@given(kind=st.sampled_from([*SAMPLES, *WIDER]), value=JSON_VALUES, data=st.data())
def test_any_damage_gives_a_plan_to_verify_or_an_input_error(kind, value, data, path):
    document = json.loads(saved(kind))
    places = list(slots(document))
    container, key = places[data.draw(st.integers(0, len(places) - 1))]
    if data.draw(st.integers(0, 5)):
        container[key] = value
    else:
        del container[key]
    path.write_text(json.dumps(document))
    plan = None
    with suppress(cc.InputError):
        plan = cc.load_plan(path)
    if plan is not None:
        assert all(fault.isprintable() for fault in cc.verify(plan.problem, plan))
        assert str(plan).startswith(plan.headline)


@pytest.mark.parametrize("failure", [KeyboardInterrupt(), OSError(28, "No space left")])
@pytest.mark.parametrize("step", ["os.fsync", "pathlib.Path.replace"])
@pytest.mark.parametrize("call", [1, 2])
@pytest.mark.parametrize("old", [{}, {"p.csv": "old rows", "p-groups.csv": "old groups"}])
def test_a_failed_write_leaves_the_old_files_and_nothing_else(
    tmp_path, monkeypatch, failure, step, call, old
):
    for name, text in old.items():
        (tmp_path / name).write_text(text)
    real, calls = pkgutil.resolve_name(step), itertools.count(1)

    def failing(*arguments):
        if next(calls) == call:
            raise failure
        return real(*arguments)

    monkeypatch.setattr(step, failing)
    with suppress(KeyboardInterrupt):
        report = Report.of_plan(cc.solve(SAMPLES["load"]))
        assert len(outputs.write(report, outputs.outputs_for([tmp_path / "p.csv"]))) == 2
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == old


def test_an_unwritable_path_is_named(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"plan\.json"):
        cc.solve(SAMPLES["load"]).save(tmp_path / "absent" / "plan.json")
