"""Orders: when each is ready, and its deadline or patience."""

from collections.abc import Callable
from datetime import timedelta
from functools import partial
from typing import Any

import numpy as np

from capcover._reading.cells.units import DAYS
from capcover._reading.columns import names
from capcover._reading.drafts import Draft
from capcover._reading.fields import Fields
from capcover._reading.formats.sources import Source
from capcover._reading.layouts.common import builder, open_items
from capcover._reading.layouts.departures import Timetable
from capcover._reading.layouts.items import read_items
from capcover._reading.options import ReadOptions
from capcover._reading.record import Doubt
from capcover._support.caller import warn_caller
from capcover._support.text import counted
from capcover._support.types import Numbers
from capcover._values.days import days_of
from capcover._values.moments import Moments, clock_text
from capcover._values.times import holds_times
from capcover.errors import InputError
from capcover.problems import ShipmentProblem, limits_departures, model_of


def read_shipments(
    source: Source,
    options: ReadOptions,
    *,
    patience: float | timedelta | None = None,
    departures: object = None,
    closed: object = None,
    **given: Any,
) -> Draft[ShipmentProblem]:
    construct: Callable[..., ShipmentProblem] = ShipmentProblem
    if closed is not None or isinstance(departures, str):
        construct = partial(_by_timetable, Timetable(departures, closed))
    else:
        given["departures"] = departures
    fields = open_items(source, options, ShipmentProblem, given, names.SHIPMENTS, names.DAILY)
    has_patience = patience is not None or _has_patience_column(fields)
    roles = _time_roles(fields, has_patience=has_patience)
    times: dict[str, Any] = dict(zip(roles, fields.times(roles), strict=True))
    if has_patience and patience is None:
        is_timed = holds_times(times[roles[0]])
        times["patience"] = (
            fields.durations("patience", DAYS) if is_timed else _plain_patience(fields, roles[0])
        )
    if has_patience:
        _warn_of_days_beside_clocks(fields, times[roles[0]], times.get("patience", patience))
    arguments, columns, tables = read_items(
        fields,
        ShipmentProblem,
        given | {"patience": patience},
        has_departures=departures is not None,
    )
    for table in tables:
        construct = partial(_doubting_days, construct, table.draft.fields)
    ids = fields.ids()
    if "deadline" not in roles:
        _warn_of_passed_deadlines(fields, times, patience)
    if "ready" not in roles:
        _doubt_unused_times(fields)
    build = builder(construct, arguments, ids, **times, **columns)
    return Draft(fields=fields, build=build, other_tables=tables)


def _by_timetable(timetable: Timetable, **arguments: Any) -> ShipmentProblem:
    windows = {name: arguments.get(name) for name in ("ready", "deadline", "patience", "ids")}
    orders = ShipmentProblem(**windows, quantity=arguments.get("quantity"))
    is_limited = limits_departures(arguments.get("types"), arguments.get("max_per_departure"))
    return ShipmentProblem(**arguments, departures=timetable.departures(orders, every=is_limited))


def _doubting_days(
    construct: Callable[..., ShipmentProblem], types: Fields, /, **arguments: Any
) -> ShipmentProblem:
    """Build, and warn where a column says "per day" and a day has several departures."""
    problem, role = construct(**arguments), "type_per_departure"
    column, spots = types.used.get(role), model_of(problem).spots
    if column is None or types.is_named(role) or not holds_times(spots):
        return problem
    is_daily = types.choice.headings[column].words & {"date", "daily"}
    if is_daily and len(np.unique(days_of(spots))) < len(spots):
        warn_caller(
            f"{types.table.name}: column {types.choice.name(column)} was taken to hold at each "
            f"departure, though a day has several; confirm with {types.naming(role, column)}"
        )
    return problem


def _has_patience_column(fields: Fields) -> bool:
    """Whether to read patience from a column: only a plainly named deadline comes before it."""
    if fields.is_named("patience") or not fields.has("patience"):
        return fields.is_named("patience")
    deadlines = fields.choice.candidates("deadline")
    is_plain = (
        deadlines and not deadlines[0].match.is_loose and not fields.choice.is_doubtful("deadline")
    )
    return not fields.has("ready") or not (fields.is_named("deadline") or is_plain)


def _time_roles(fields: Fields, *, has_patience: bool) -> list[str]:
    if fields.has("ready"):
        roles = ["ready"] if has_patience else ["ready", "deadline"]
    else:
        roles = ["ready"] if has_patience and not fields.has("deadline") else ["deadline"]
    for role in roles:
        if not fields.has(role) and len(dated := _unclaimed_times(fields, role, "date")) == 1:
            fields.guess(role, dated[0], "dates")
        fields.use(role)
    return roles


def _plain_patience(fields: Fields, role: str) -> Numbers:
    """Read a patience beside times that are numbers, in their unit if they state one."""
    unit = fields.units.get(role) or fields.choice.headings[fields.used[role]].unit
    if unit in DAYS:
        return fields.numbers("patience", {name: size / DAYS[unit] for name, size in DAYS.items()})
    waits = fields.numbers("patience")
    if stated := fields.units.get("patience"):
        name = fields.choice.name(fields.used[role])
        fields.warnings.append(
            f"column {name} was taken to be in {stated}, like the patience; "
            f"state its unit in its header, as in '{role} ({stated})'"
        )
    return waits


def _warn_of_days_beside_clocks(fields: Fields, times: Any, patience: Any) -> None:
    waits = np.asarray(patience)
    is_bare = waits.dtype.kind in "if" and waits.any() and "patience" not in fields.units
    if is_bare and isinstance(times, Moments) and any(map(clock_text, times[:10])):
        fields.warnings.append(
            "the times have no dates, but a patience with no unit counts in days; write its unit, "
            "as in --patience 2h or a column 'patience (min)'"
        )


def _unclaimed_times(fields: Fields, role: str, kind: str) -> list[int]:
    columns = fields.choice.unclaimed(role, fields.used.values())
    return [column for column in columns if fields.choice.evidence(column).kind == kind]


def _doubt_unused_times(fields: Fields) -> None:
    choice = fields.choice
    deadlines = [found.column for found in choice.candidates(names.SHIPMENTS["deadline"])]
    kind = choice.evidence(fields.used["deadline"]).kind
    if others := [c for c in _unclaimed_times(fields, "ready", kind) if c not in deadlines]:
        fields.doubts[others[0]] = Doubt(
            "no column says when orders are ready, so all are taken to be ready now",
            f"{fields.naming('ready', others[0])} if {choice.name(others[0])} does",
            "ready",
        )


def _warn_of_passed_deadlines(
    fields: Fields, times: dict[str, Any], patience: float | timedelta | None
) -> None:
    columns = fields.choice.columns("deadline", fields.used.values())
    if not columns or (fields.choice.is_doubtful("deadline") and not fields.is_named("deadline")):
        return
    try:
        due, is_readable = fields.peek_times(columns[0])
        rows = np.flatnonzero(fields.sound() & is_readable)
        wait = times["patience"][rows] if patience is None else patience
        latest = ShipmentProblem(ready=times["ready"][rows], patience=wait).deadline
        ShipmentProblem(ready=latest, deadline=due[rows])
    except InputError as error:
        late = [fault.index for fault in error.faults if fault.field == "deadline"]
        effect = "is unused"
        if late:
            effect = (
                f"is unused, and the patience lets {counted(len(late), 'order')} pass that "
                f"deadline, such as {fields.cite(rows[late[0]])}"
            )
        fields.warnings.append(
            f"column {fields.choice.name(columns[0])} {effect}; drop the patience to meet each "
            "deadline, or confirm with --column deadline="
        )
