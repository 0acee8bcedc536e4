"""What any problem's items may have: demands, counts, bundles, categories, types and penalties."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from capcover._reading.columns import names
from capcover._reading.drafts import Assembly
from capcover._reading.fields import Fields
from capcover._reading.layouts.labels import read_labels
from capcover._reading.layouts.pieces import read_quantity
from capcover._reading.layouts.resources import Limits, Resources
from capcover._reading.rows import asides
from capcover._support.text import quote, quote_some
from capcover._support.types import Numbers
from capcover._values import scalars
from capcover.errors import InputError
from capcover.group_types import GroupType
from capcover.problems import AntennaProblem, NetworkProblem


class Items(NamedTuple):
    arguments: dict[str, Any]
    """The constructor's arguments that hold for every row."""
    columns: dict[str, Any]
    tables: list[Assembly[Any]]
    """The tables of types that were read."""


def read_items(
    fields: Fields, problem: type, given: Mapping[str, Any], *, is_plain: bool = False
) -> Items:
    """Read what a layout leaves to be read but the ids. A plain job is nothing but demands."""
    arguments = {name: value for name, value in given.items() if value is not None}
    ratio = arguments.pop("oversubscription", None)
    role = "demand" if "demand" in fields.roles.known else "weight"
    resources = Resources(fields, role, may_guess=is_plain)
    limits = resources.limits(arguments.pop("capacity", None))
    has_beams = issubclass(problem, AntennaProblem | NetworkProblem)
    tables = _read_types(resources, arguments, limits, has_beams=has_beams)

    is_balanced = "count" in arguments
    if not resources.demands and (is_balanced or ratio is not None):
        _read_load(resources, is_needed=ratio is not None)
    counts = bool(resources.demands)
    if counts and not is_balanced:
        _warn_of_other_limits(resources)
    elif not counts and not is_balanced:
        _read_idle_demand(resources)

    if counts:
        _warn_of_subtotals(fields, next(iter(resources.demands.values())))

    columns: dict[str, Any] = {}
    if resources.demands:
        demands = resources.demands
        if ratio is not None:
            ratio = scalars.positive("oversubscription", ratio)
            demands = {column: values / ratio for column, values in demands.items()}
        columns[role] = resources.spell(demands)
    elif is_balanced:
        columns[role] = np.ones(len(fields.table), dtype=np.int64)
    if limits:
        arguments["capacity"] = resources.spell(limits)
    if (quantity := read_quantity(fields, resources.demands if counts else {})) is not None:
        columns["quantity"] = quantity
    columns |= read_labels(fields, problem, arguments)
    if problem is not NetworkProblem:  # whose parts may have sites of their own
        warn_of_stock_in_parts(fields, arguments)
    return Items(arguments, columns, tables)


def warn_of_stock_in_parts(fields: Fields, arguments: Mapping[str, Any]) -> None:
    """Say that the parts of --group-by do not share their stock."""
    limited = [kind.name for kind in arguments.get("types", ()) if kind.available]
    stock = f"the whole stock of {quote_some(limited)}" if limited else "--max-per-site antennas"
    if (limited or "max_per_site" in arguments) and len(set(fields.keys or ())) > 1:
        fields.warnings.append(
            f"with --group-by, stock is for each part: each may use {stock}, so together they "
            "may need more than is available"
        )


def _read_types(
    resources: Resources, arguments: dict[str, Any], limits: Limits, *, has_beams: bool
) -> list[Assembly[Any]]:
    """Turn the tables of ``types`` and ``existing`` in the arguments into one list of types."""
    types, existing = arguments.pop("types", None), arguments.pop("existing", None)
    types_sheet, existing_sheet = (arguments.pop(f"{n}_sheet", None) for n in ("types", "existing"))
    if types is None and existing is None:
        return []
    from capcover._reading.layouts.existing import read_existing
    from capcover._reading.layouts.group_types import Listed, read_types

    beam, warnings = arguments.get("beam"), resources.fields.warnings
    listed, tables = [] if beam is None else [Listed(GroupType("new"), {})], list[Assembly[Any]]()
    if types is not None:
        listed, tables = read_types(types, types_sheet, resources, beam, has_beams=has_beams)
    is_limited = (
        resources.demands or "max_items" in arguments or any(t.max_items for t, _ in listed)
    )
    if tables and not (has_beams or is_limited):
        warnings.append(
            f"{tables[0].draft.fields.table.name} sets no limit on a group; give it a column "
            "named capacity, or named like one of the items'"
        )
    if existing is not None:
        if not has_beams:
            raise InputError("existing is for antennas; give other types a stock", field="existing")
        standing, more = read_existing(existing, existing_sheet, resources, beam, listed)
        if not limits and any(own for _, own in listed) and not all(own for _, own in standing):
            warnings.append(
                "an existing antenna has no capacity, so it takes any load; give --existing a "
                "column named capacity, or give --capacity"
            )
        listed, tables = standing + listed, tables + more
    arguments["types"] = [replace(kind, capacity=resources.spell(own)) for kind, own in listed]
    return tables


def _read_load(resources: Resources, *, is_needed: bool) -> None:
    fields, role = resources.fields, resources.role
    spare = fields.choice.unclaimed(role, fields.used.values()) if resources.may_guess else []
    if is_needed or fields.has(role) or spare:
        resources.read(resources.main(), may_convert=not is_needed)
    elif role not in fields.roles.chosen:
        fields.warnings.append(
            f"{fields.table.name} has no demand column, so each row counts as 1; "
            "name one with --column demand=NAME, or none with --column demand="
        )


def _read_idle_demand(resources: Resources) -> None:
    """Without a limit, demands only inform. A mere guess at them must not get in the way."""
    fields, role = resources.fields, resources.role
    best = next(iter(fields.choice.candidates(role, fields.used.values())), None)
    if fields.is_named(role) or (
        best and not best.is_guess and len(fields.choice.headings[best.column].words) <= 1
    ):
        has_units = fields.choice.unit_column(resources.main()) is not None
        resources.read(resources.main(), may_convert=has_units)
    elif best:
        try:
            read, _ = fields.read(best.column)
        except InputError:
            return
        faulty = [*read.reasons, *read.other_units, *np.flatnonzero(read.values < 0)]
        if not fields.sound()[faulty].any():
            resources.read(fields.use(role, best.column), may_convert=True)


def _warn_of_subtotals(fields: Fields, demands: Numbers) -> None:
    if (row := asides.subtotal(fields.table, demands, fields.sound())) is not None:
        fields.warnings.append(
            f"{fields.table.name}, {fields.cite(row)} is a total of the rows above, but was "
            "planned as an item; delete it, and any like it"
        )


def _warn_of_other_limits(resources: Resources) -> None:
    fields, choice = resources.fields, resources.fields.choice
    covered = {choice.measure(column) for column in resources.demands}
    for role in sorted(names.OTHER_LIMITS.keys() & fields.roles.known.keys() - covered):
        columns = choice.columns(role) if role != resources.role else []
        if columns and not set(columns) & {*fields.used.values()}:
            is_code = all(map(str.isdecimal, filter(None, choice.evidence(columns[0]).texts)))
            if role == "area" and is_code and not choice.headings[columns[0]].unit:
                continue  # as likely a sales area
            name = fields.table.header[columns[0]]
            fields.warnings.append(
                f"no limit covers column {quote(name)}; give each resource one with --capacity "
                f"NAME=AMOUNT, or confirm with --column {role}="
            )
