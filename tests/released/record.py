"""Records what a release offers, for `test_released.py`.

With that release installed, run `python -m released.record VERSION` in `tests/`.
"""

import inspect
import json
import pickle
import re
import sys
from contextlib import redirect_stdout
from datetime import UTC, date, datetime, timedelta
from importlib import import_module
from io import StringIO
from pathlib import Path

import numpy as np

import capcover as cc
from capcover._cli import main
from samples import WIDER

MODULES = [
    "capcover",
    *(f"capcover.{m}" for m in ("beams", "errors", "group_types", "groups", "plan", "problems")),
]
COMMANDS = ["pack", "antennas", "balance", "ship", "cover", "verify"]


def parameters(function):
    """Give each parameter's name, kind and default."""
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def flags(command):
    """List the options that a command's help offers."""
    with redirect_stdout(StringIO()) as text:
        main([command, "--help"])
    offered = re.sub(r"capcover \w+ .*", "", text.getvalue())  # examples may run other commands
    return sorted(set(re.findall(r"(?<![\w-])(?:--[a-z][a-z-]+|-o)\b", offered)))


def problems():
    """Build a problem for each form that a problem's state can take."""
    shared = {"ids": ["mill", "farm", "school"], "capacity": 150, "max_items": 2}
    demand, noon = [25, 50, 100], datetime(2024, 3, 1, 12, tzinfo=UTC)
    points = {"lat": [50.01, 50.02, 49.99], "lon": [0, 0.01, 0], "demand": demand}
    return WIDER | {
        "antennas": cc.AntennaProblem(
            azimuth=[350, 10, 95], distance=[2, 3.5, 0], beam=cc.Catalog({30: 8, 90: 4})
        ),
        "beam function": cc.AntennaProblem(azimuth=[0, 9], distance=[1, 7], beam=lambda r: 60 / r),
        "coordinates": cc.AntennaProblem.from_coordinates(
            site=(50, 0), beam=cc.FixedBeam(60), **points, **shared
        ),
        "network": cc.NetworkProblem(
            site_lat=[50, 51],
            site_lon=[0, 0],
            site_ids=["south", "north"],
            beam=cc.PowerLaw(width=60, reach=4, min_width=10),
            **points,
            **shared,
        ),
        "numbers": cc.ShipmentProblem(ready=[1, 2], deadline=[2.5, 4], weight=[0.1, 0.2]),
        "dates": cc.ShipmentProblem(
            ready=[date(2024, 3, day) for day in (1, 2, 9)], patience=2, weight=demand, **shared
        ),
        "datetimes": cc.ShipmentProblem(ready=[noon, noon], patience=timedelta(hours=5)),
        "sets": cc.SetCoverProblem(
            sets={"van": ["mill", "farm"], 7: ["school"]}, cover=["van", 7], demand=demand, **shared
        ),
        "width": cc.LoadProblem(position=[350, 10, 95], demand=demand, count=2, width=60),
        "intervals": cc.LoadProblem(
            position=[1, 2, 5], demand=demand, count=2, intervals=[(0, 3), (4, 6)], period=None
        ),
    }


def others(plan):
    """Build the records and errors that no plan holds."""
    fault = cc.Fault(1, "farm", "demand", -5, "must not be negative")
    return [
        cc.Group(("mill",), 25),
        cc.AntennaGroup(("mill",), 25, 10.0, 60.0, 4.0, "south"),
        cc.ShipmentGroup(("mill",), 25, 1, 2),
        cc.SetGroup(("mill",), 25, "van"),
        cc.LoadGroup(("mill",), 25, 10.0, 60.0, 3),
        cc.Catalog({30: 8.0}),
        cc.FixedBeam(60, 4),
        cc.PowerLaw(width=60, reach=4),
        fault,
        cc.InputError("bad", field="demand", faults=[fault]),
        cc.InfeasibleError("none", field="count", items=["mill"]),
        cc.Interrupted(plan, [plan, None]),
        cc.GroupType("van", capacity={"kg": 80}, max_items=3, cost=1.5, available=2),
        cc.GroupType(beam=cc.FixedBeam(60, 4), azimuth=10, site="south"),
        cc.SetGroup(("mill",), 25, "van", type="small", cost=2.5),
        cc.InfeasibleError("short", field="types", items=["mill"], types=["van"]),
        cc.NoPlanError("none found", field="types", items=["mill"], types=["van"]),
    ]


def state(value, names):
    """Give the named attributes in a form that can be compared."""
    return {name: _plain(getattr(value, name)) for name in names}


def _plain(value):
    if hasattr(value, "keys"):
        return {key: _plain(entry) for key, entry in value.items()}
    return value.tolist() if isinstance(value, np.ndarray) else value


def _public(value):
    return [name for name in dir(value) if not name.startswith("_")]


def _data(value):
    return [name for name in _public(value) if not callable(getattr(value, name))]


def _interface():
    names = {
        module: [
            name
            for name, value in vars(import_module(module)).items()
            if not name.startswith("_")
            and (name in cc.__all__ or getattr(value, "__module__", None) == module)
            and (module == "capcover" or value.__module__.startswith(module))
        ]
        for module in MODULES
    }
    functions = {n: getattr(cc, n) for n in cc.__all__ if callable(getattr(cc, n))}
    for name, kind in list(functions.items()):
        for member in _public(kind):
            method = getattr(kind, member)
            if inspect.isfunction(method) or inspect.ismethod(method):
                functions[f"{name}.{member}"] = method
    return {
        "names": names,
        "signatures": {name: parameters(function) for name, function in functions.items()},
        "flags": {command: flags(command) for command in COMMANDS},
    }


def _pickles():
    unread = {name: cc.solve(problem) for name, problem in problems().items()}
    saved = {"plans": {name: pickle.dumps(plan) for name, plan in unread.items()}}
    saved["documents"] = {name: plan.to_dict() for name, plan in unread.items()}
    saved["attributes"] = {name: _data(plan.problem) for name, plan in unread.items()}
    # By now the plans and problems also hold what they compute on first use.
    saved["used plans"] = {name: pickle.dumps(plan) for name, plan in unread.items()}
    saved["others"] = [(pickle.dumps(value), _data(value)) for value in others(unread["sets"])]
    return saved


if __name__ == "__main__":
    lines = json.dumps(_interface(), indent=1)
    lines = re.sub(r"\[\s+([^\[\]]*?)\s+\]", lambda m: f"[{' '.join(m[1].split())}]", lines)
    folder = Path(__file__).with_name(sys.argv[1])
    (folder / "interface.json").write_text(lines + "\n")
    (folder / "objects.pickle").write_bytes(pickle.dumps(_pickles()))
