"""Programs written against a release keep working, and what it pickled still opens."""

import json
import pickle
from importlib import import_module
from operator import attrgetter
from pathlib import Path

import pytest

import capcover as cc
from released import record

FOLDERS = {version: Path(__file__).with_name(version) for version in ("0.1", "0.2")}
INTERFACE = {v: json.loads((f / "interface.json").read_text()) for v, f in FOLDERS.items()}
SAVED = {v: pickle.loads((f / "objects.pickle").read_bytes()) for v, f in FOLDERS.items()}


def each(records, part):
    return [(version, name) for version, record in records.items() for name in record[part]]


@pytest.mark.parametrize(("version", "module"), each(INTERFACE, "names"))
def test_names_stay_where_they_were(version, module):
    names = INTERFACE[version]["names"]
    assert set(names[module]) <= set(dir(import_module(module)))
    assert set(names["capcover"]) <= set(cc.__all__)


@pytest.mark.parametrize(("version", "name"), each(INTERFACE, "signatures"))
def test_every_released_call_is_still_valid(version, name):
    then, now = INTERFACE[version]["signatures"][name], record.parameters(attrgetter(name)(cc))
    positional = [[n, kind] for n, kind, _ in then if kind != "KEYWORD_ONLY" and "VAR" not in kind]
    assert [parameter[:2] for parameter in now[: len(positional)]] == positional
    added = {n: (kind, default) for n, kind, default in now}
    for parameter, kind, default in then:
        kind_now, default_now = added.pop(parameter)
        assert kind_now == kind
        assert default in (None, default_now)
    assert all(default is not None for _, default in added.values())


@pytest.mark.parametrize(("version", "command"), each(INTERFACE, "flags"))
def test_flags_stay(version, command):
    assert set(INTERFACE[version]["flags"][command]) <= set(record.flags(command))


@pytest.mark.parametrize("form", ["plans", "used plans"])
@pytest.mark.parametrize(("version", "name"), each(SAVED, "plans"))
def test_a_pickled_plan_and_its_problem_open_whole(version, name, form):
    saved = SAVED[version]
    plan, problem = pickle.loads(saved[form][name]), record.problems()[name]
    attributes = saved["attributes"][name]
    assert plan.problem == problem
    assert record.state(plan.problem, attributes) == record.state(problem, attributes)
    assert plan.to_dict() == saved["documents"][name]
    assert cc.verify(plan.problem, plan) == []
    assert cc.solve(plan.problem).objective == plan.objective
    assert pickle.loads(pickle.dumps(plan)).groups == plan.groups
    assert str(plan).startswith(plan.headline)


@pytest.mark.parametrize("version", SAVED)
def test_pickled_groups_beams_and_errors_open_whole(version):
    saved = SAVED[version]
    fresh = record.others(pickle.loads(saved["plans"]["sets"]))[: len(saved["others"])]
    for (content, attributes), expected in zip(saved["others"], fresh, strict=True):
        value = pickle.loads(content)
        assert (type(value), repr(value)) == (type(expected), repr(expected))
        assert record.state(value, attributes) == record.state(expected, attributes)


def test_groups_match_by_position():
    match cc.ShipmentGroup(("mill",), 25, 1, 2):
        case cc.ShipmentGroup(members, load, earliest, latest):
            found = members, load, earliest, latest
    assert found == (("mill",), 25, 1, 2)
    assert cc.SetGroup(("mill",), 25, "van").facts() == {"load": 25, "set": "van"}
    assert cc.SetGroup.fact_names() == ["load", "set"]
