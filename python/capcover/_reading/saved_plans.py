"""Plans from JSON. Shapes and types are checked here; whether the plan holds is for `verify`."""

import math
import os
import re
import warnings
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from datetime import date, datetime
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias, TypeVar, get_args

import numpy as np

from capcover._describing.plan_format import BEAMS, FORMATS, PROBLEMS
from capcover._support.extras import require
from capcover._support.text import printable, quote, quote_some
from capcover._support.types import Ints
from capcover._values import scalars
from capcover._values.columns import Rows
from capcover._values.resources import ByResource
from capcover._values.times import Time
from capcover._values.visibility import Visibility, read_hidden, read_visible
from capcover.beams import Beam, Catalog
from capcover.errors import InputError
from capcover.group_types import GroupType
from capcover.plan import Plan, Status, StopReason
from capcover.problems import AntennaProblem, Problem, model_of, shared_arguments

_T = TypeVar("_T")
_Reader: TypeAlias = Callable[[str, object], Any]

MAX_BYTES = 2**30
_BLOCK = 2**20


def load_plan(path: str | os.PathLike[str]) -> Plan[Any]:
    """Read a plan, with its problem, from JSON that `Plan.save` wrote.

    The plan comes back as the file states it. ``verify(plan.problem, plan)`` checks it.

    Raises
    ------
    InputError
        If the file is not a saved plan, or the problem in it is not valid.
    OSError
        If the file cannot be read.
    """
    with _naming(path):
        document = _read_json(path)
        if is_report(document):
            raise InputError("this is a report with a plan for each part, which load_plans reads")
        return decode_plan(document)


def load_plans(path: str | os.PathLike[str]) -> dict[str, Plan[Any]]:
    """Read each part's plan, by its name, from JSON that a command wrote with ``--group-by``.

    A file that holds a single plan gives it under the name "". Errors are as for `load_plan`.

    Warns
    -----
    UserWarning
        For each part that the report has no plan for.
    """
    with _naming(path):
        document = _read_json(path)
        if not is_report(document):
            return {"": decode_plan(document)}
        plans, failed = decode_report(document)
    for name, reason in failed.items():
        warnings.warn(f"part {quote(name)} has no plan: {printable(reason)}", stacklevel=2)
    return plans


@contextmanager
def _naming(path: str | os.PathLike[str]) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        error.args = (f"{printable(os.fspath(path))}: {error}",)
        raise


def _read_json(path: str | os.PathLike[str]) -> object:
    too_large = InputError(f"the file is above the limit of {MAX_BYTES:,} bytes")
    with Path(path).open("rb") as file:
        if os.fstat(file.fileno()).st_size > MAX_BYTES:
            raise too_large
        content = bytearray(file.read(_BLOCK))
        if len(content) == _BLOCK and b"{" not in content:
            raise InputError("not valid JSON for a plan, which is an object")
        while block := file.read(_BLOCK):
            content += block
            if len(content) > MAX_BYTES:  # a pipe has no size to ask for
                raise too_large
    return parse_json(content)


def parse_json(content: bytes | bytearray) -> object:
    """Parse JSON, refusing what is not."""
    import json

    try:
        return json.loads(content)
    except (ValueError, RecursionError) as error:
        raise InputError(f"not valid JSON: {error}") from None


def decode_plan(document: object) -> Plan[Any]:
    """Build a plan from what `Plan.to_dict` gives."""
    try:
        return _plan(_typed("the plan", document, dict))
    except RecursionError:
        raise InputError("the plan is nested too deeply") from None


def is_report(document: object) -> bool:
    """Whether JSON holds a plan for each part of a table."""
    return isinstance(document, dict) and "plans" in document


def decode_report(report: Any) -> tuple[dict[str, Plan[Any]], dict[str, str]]:
    """Give a report's plans, and the reasons of the parts that have none, by the parts' names."""
    _check_format(report)
    solved, failed = _parts(report, "plans"), _parts(report, "failed")
    return (
        {name: decode_plan(entry) for name, entry in solved.items()},
        {name: _typed("reason", entry.get("reason"), str) for name, entry in failed.items()},
    )


def _parts(report: dict[str, Any], key: str) -> dict[str, dict[str, Any]]:
    parts = {}
    for entry in _typed(key, report.get(key), list):
        name = _typed("part", _typed(key, entry, dict).get("part"), str)
        if name in parts:
            raise InputError.of_value("part", name, "two parts have this name")
        parts[name] = entry
    return parts


def _check_format(fields: dict[str, Any]) -> None:
    if type(version := fields.get("format")) is not int or version not in FORMATS:
        reason = f"this version reads formats {FORMATS[0]} to {FORMATS[-1]} only"
        raise InputError.of_value("format", version, reason)


def _plan(fields: dict[str, Any]) -> Plan[Any]:
    _check_format(fields)
    problem = _problem(_typed("problem", fields.get("problem"), dict))
    groups = _typed("groups", fields.get("groups"), list)
    guarantee, model = fields.get("guarantee"), model_of(problem)
    readers = {name: _GROUP_FIELDS[name] for name in ("members", *model.fact_names)}
    if isinstance(problem.demand, dict):
        readers["load"] = partial(_loads, list(problem.demand))
    blank: dict[str, Any] = dict.fromkeys(model.kind.group.fact_names())
    return Plan(
        problem=problem,
        assignment=_assignment(_typed("assignment", fields.get("assignment"), list)),
        objective=_number("objective", fields.get("objective")),
        lower_bound=_number("lower_bound", fields.get("lower_bound")),
        status=_choice("status", fields.get("status"), get_args(Status)),
        guarantee=None if guarantee is None else scalars.number("guarantee", guarantee),
        stopped_by=_choice("stopped_by", fields.get("stopped_by"), get_args(StopReason)),
        _stated_groups=tuple(
            model.kind.group(**blank | _group(f"groups[{g}]", group, readers))
            for g, group in enumerate(groups)
        ),
        _stated_unserved=_ids("unserved", fields.get("unserved")) if model.format > 1 else None,
    )


def _problem(fields: dict[str, Any]) -> Problem[Any]:
    arguments = dict(fields)
    kind = PROBLEMS[_choice("kind", arguments.pop("kind", None), tuple(PROBLEMS))]
    build: Callable[..., Problem[Any]] = kind
    if kind is AntennaProblem and "site" in arguments:
        build = AntennaProblem.from_coordinates
    shared = shared_arguments(kind).items()
    columns = {name: _ids for name, entry in shared if entry.cells in ("id", "label", "labels")}
    for name, decode in (columns | _ARGUMENTS).items():
        if arguments.get(name) is not None:
            arguments[name] = decode(name, arguments[name])
    if (names := arguments.pop("set_names", None)) is not None:
        sets = _typed("sets", arguments.get("sets"), list)
        arguments["sets"] = dict(
            zip(Rows.of("sets", sets, names, "set_names").ids, sets, strict=True)
        )
    if arguments.get("visible") is not None:
        hidden = read_hidden(_ids("hidden", arguments.pop("hidden", [])))
        arguments["visible"] = Visibility(read_visible(arguments["visible"]), hidden)
    return _call("problem", build, arguments)


def _beam(field: str, value: object) -> Beam:
    arguments = dict(_typed(field, value, dict))
    model = BEAMS[_choice("model", arguments.pop("model", None), tuple(BEAMS))]
    if model is Catalog:
        pairs = [_typed(field, e, list) for e in _typed(field, arguments.get("entries"), list)]
        if any(len(pair) != 2 for pair in pairs):
            raise InputError.of_value("entries", pairs, "must be (width, reach) pairs")
        arguments["entries"] = {_number("width", w): _reach("reach", r) for w, r in pairs}
    elif "reach" in arguments:
        arguments["reach"] = _reach("reach", arguments["reach"])
    return _call(field, model, arguments)


def _types(field: str, values: object) -> list[GroupType]:
    types = []
    for value in _typed(field, values, list):
        arguments = dict(_typed(field, value, dict))
        if arguments.get("beam") is not None:
            arguments["beam"] = _beam("beam", arguments["beam"])
        arguments["site"] = _id("site", arguments.get("site"))
        types.append(_call(field, GroupType, arguments))
    return types


def _group(field: str, value: object, readers: dict[str, _Reader]) -> dict[str, Any]:
    fields = _typed(field, value, dict)
    return {name: read(f"{field}.{name}", fields.get(name)) for name, read in readers.items()}


def _loads(resources: list[str], field: str, value: object) -> ByResource:
    loads = _typed(field, value, dict)
    return ByResource((name, _number(field, loads.get(name))) for name in resources)


def _call(field: str, build: Callable[..., _T], arguments: dict[str, Any]) -> _T:
    from inspect import signature

    try:
        signature(build).bind(**arguments)
    except TypeError as error:
        raise InputError(f"{field}: {printable(str(error))}", field=field) from None
    return build(**arguments)


def _assignment(labels: list[object]) -> Ints:
    rows = Rows.of("assignment", labels, None)
    return rows.labels("assignment", labels)


def _typed(field: str, value: object, kind: type[_T]) -> _T:
    if not isinstance(value, kind):
        raise InputError.of_value(field, value, f"must be {_JSON_NAMES[kind]}")
    return value


def _choice(field: str, value: object, choices: tuple[_T, ...]) -> _T:
    if value not in choices:
        raise InputError.of_value(field, value, f"must be one of {quote_some(choices)}")
    return choices[choices.index(value)]


def _number(field: str, value: object) -> int | float:
    """Read a number. A sum of 64-bit demands may need twice as many bits."""
    if type(value) is int and value.bit_length() <= 128:
        return value
    return scalars.number(field, value)


def _reach(field: str, value: object) -> float:
    return math.inf if value is None else _number(field, value)


def _interval(field: str, value: object) -> int | None:
    return None if value is None else scalars.whole(field, value, least=0)


def _id(field: str, value: object) -> Hashable:
    if isinstance(value, dict):
        raise InputError.of_value(field, value, "cannot be an id")
    return _ids(field, value) if isinstance(value, list) else value


def _ids(field: str, values: object) -> tuple[Hashable, ...]:
    return tuple(_id(field, value) for value in _typed(field, values, list))


def _separate(field: str, labels: object) -> object:
    if isinstance(labels, dict):
        return {name: _ids(field, column) for name, column in labels.items()}
    return _ids(field, labels)


def _sets(field: str, sets: object) -> list[tuple[Hashable, ...]]:
    return [_ids(field, members) for members in _typed(field, sets, list)]


def _time(field: str, value: object) -> Time:
    if not isinstance(value, str):
        return _number(field, value)
    try:
        if "T" not in value:
            return date.fromisoformat(value)
        time = datetime.fromisoformat(value)
        if not re.search(r"\.\d{7}", value):
            return time
        # Python's datetime has no nanoseconds, and NumPy's no zones.
        if time.tzinfo is None:
            return np.datetime64(value, "ns")
        return require("pandas", extra="frames").Timestamp(value)  # type: ignore[no-any-return]
    except (ValueError, OverflowError):
        raise InputError.of_value(field, value, "must be a time in ISO 8601") from None


def _times(field: str, values: object) -> list[Time]:
    return [_time(field, value) for value in _typed(field, values, list)]


_JSON_NAMES: dict[type, str] = {dict: "an object", list: "an array", str: "text"}
_ARGUMENTS: dict[str, _Reader] = {
    "types": _types,
    "stock": _types,
    "apart": _ids,
    "separate": _separate,
    "site_ids": _ids,
    "visible": _ids,
    "set_names": _ids,
    "cover": _ids,
    "sets": _sets,
    "beam": _beam,
    "ready": _times,
    "deadline": _times,
    "departures": _times,
}
_GROUP_FIELDS: dict[str, _Reader] = {
    "type": _id,
    "cost": _number,
    "members": _ids,
    "load": _number,
    "azimuth": _number,
    "width": _number,
    "reach": _reach,
    "site": _id,
    "earliest": lambda field, value: None if value is None else _time(field, value),
    "latest": _time,
    "departure": _time,
    "set": _id,
    "interval": _interval,
    "length": _number,
    "offcut": _number,
}
