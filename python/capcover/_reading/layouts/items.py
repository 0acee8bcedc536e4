"""What any problem's items may have: demands, counts, bundles, categories, types and penalties."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from capcover._reading.cells.spelling import folded
from capcover._reading.drafts import Assembly
from capcover._reading.fields import Fields
from capcover._reading.layouts import meant, ties
from capcover._reading.layouts.labels import TypesByName, allowed_by_both, read_labels
from capcover._reading.layouts.pieces import read_quantity
from capcover._reading.layouts.resources import Limits, Resources
from capcover._reading.rows import asides
from capcover._reading.table import as_text
from capcover._support.text import quote_some
from capcover._support.types import Numbers
from capcover._values import scalars
from capcover.errors import InputError
from capcover.group_types import GroupType
from capcover.problems import AntennaProblem, NetworkProblem, PackingProblem, ShipmentProblem

_TABLES = ("types", "fleet", "existing")


class Items(NamedTuple):
    arguments: dict[str, Any]
    """The constructor's arguments that hold for every row."""
    columns: dict[str, Any]
    tables: list[Assembly[Any]]
    """The tables of types that were read."""


class _Offer(NamedTuple):
    """What the types and the existing antennas mean for reading the items."""

    tables: list[Assembly[Any]]
    names: TypesByName
    limits: Sequence[Limits] = ()
    tied: NDArray[Any] | None = None
    """For each row, the types that a column of both tables allows it."""


def read_items(
    fields: Fields,
    problem: type,
    given: Mapping[str, Any],
    *,
    is_plain: bool = False,
    has_departures: bool = False,
) -> Items:
    """Read what a layout leaves to be read but the ids. A plain job is nothing but demands."""
    arguments = {name: value for name, value in given.items() if value is not None}
    ratio = arguments.pop("oversubscription", None)
    role = "demand" if "demand" in fields.roles.known else "weight"
    resources = Resources(fields, role, may_guess=is_plain)
    limits = resources.limits(arguments.pop("capacity", None))
    has_beams = issubclass(problem, AntennaProblem | NetworkProblem)
    offer = _read_types(
        resources, arguments, limits, has_beams=has_beams, comes_back=has_departures
    )

    is_balanced = "count" in arguments
    if not resources.demands and (is_balanced or ratio is not None):
        _read_load(resources, is_needed=ratio is not None)
    counts = bool(resources.demands)
    if counts and not is_balanced:
        meant.doubt_unlimited(resources)
    elif not counts and not is_balanced:
        _read_idle_demand(resources)

    if counts:
        warn_of_subtotals(fields, next(iter(resources.demands.values())))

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
    columns |= read_labels(fields, problem, arguments, offer.names)
    if offer.tied is not None:
        columns["allowed"] = allowed_by_both(columns.get("allowed"), offer.tied)
    if problem in (PackingProblem, ShipmentProblem):
        meant.find_distinctions(resources, is_packing=problem is PackingProblem)
    # An antenna is often bought for its reach, and a group may be full by its count of items.
    is_counted = "max_items" in arguments or any(t.max_items for t in arguments.get("types", ()))
    if not (has_beams or is_counted):
        meant.warn_of_far_limits(resources, quantity, _least(limits, *offer.limits))
    if problem is not NetworkProblem:  # whose parts may have sites of their own
        warn_of_stock_in_parts(fields, arguments)
    return Items(arguments, columns, offer.tables)


def warn_of_stock_in_parts(fields: Fields, arguments: Mapping[str, Any]) -> None:
    """Say that the parts of --group-by do not share their stock."""
    limited = [t.name for t in arguments.get("types", ()) if t.available or t.per_departure]
    stocks = [f"the whole stock of {quote_some(limited)}"] * bool(limited)
    stocks += ["--max-per-site antennas"] * ("max_per_site" in arguments)
    stocks += ["--max-per-departure shipments"] * ("max_per_departure" in arguments)
    if (stock := next(iter(stocks), None)) and len(set(fields.keys or ())) > 1:
        fields.warnings.append(
            f"with --group-by, stock is for each part: each may use {stock}, so together they "
            "may need more than is available"
        )


def high_penalty(arguments: Mapping[str, Any]) -> int:
    """Give a round penalty, so far above every cost that all is served which can be."""
    dearest = max((kind.cost for kind in arguments.get("types", ())), default=1)
    return int(10 ** len(str(int(100 * dearest))))


def _read_types(
    resources: Resources,
    arguments: dict[str, Any],
    limits: Limits,
    *,
    has_beams: bool,
    comes_back: bool,
) -> _Offer:
    """Turn the tables of types, vehicles and antennas in the arguments into one list of types."""
    fields = resources.fields
    types, fleet, existing = (arguments.pop(name, None) for name in _TABLES)
    types_sheet, fleet_sheet, existing_sheet = (arguments.pop(f"{n}_sheet", None) for n in _TABLES)
    if types is not None and fleet is not None:
        raise InputError("give either --types or --fleet, and not both", field="fleet")
    if fleet is not None:
        types, types_sheet = fleet, fleet_sheet
    if fields.options.limit and (types is None or isinstance(types, list | tuple)):
        raise InputError("--limit needs a table, with --types or --fleet", field="limit")
    if types is None and existing is None:
        return _Offer([], {})
    from capcover._reading.layouts.existing import read_existing
    from capcover._reading.layouts.group_types import Listed, Types, read_types

    beam = arguments.get("beam")
    new = Types([] if beam is None else [Listed(GroupType("new"), {})])
    if types is not None:
        has_default = bool(limits) or "max_items" in arguments or beam is not None
        how = {"has_beams": has_beams, "has_default": has_default, "is_fleet": fleet is not None}
        new = read_types(types, types_sheet, resources, beam, comes_back=comes_back, **how)
    listed, tables = new.listed, [new.table] if new.table else []
    is_limited = (
        resources.demands or "max_items" in arguments or any(t.max_items for t, _ in listed)
    )
    if tables and not (has_beams or is_limited):
        fields.warnings.append(
            f"{tables[0].draft.fields.table.name} sets no limit on a group; say which of its "
            "columns limits which of the items' with --limit ITEMS_COLUMN=TYPES_COLUMN"
        )
    if existing is not None:
        if not has_beams:
            raise InputError("existing is for antennas; give other types a stock", field="existing")
        standing, more = read_existing(existing, existing_sheet, resources, beam, listed)
        if not limits and any(own for _, own in listed) and not all(own for _, own in standing):
            fields.warnings.append(
                "an existing antenna has no capacity, so it takes any load; give --existing a "
                "column named capacity, or give --capacity"
            )
        listed, tables = standing + listed, tables + more
    arguments["types"] = [replace(kind, capacity=resources.spell(own)) for kind, own in listed]
    own_names = [
        place if kind.name is None else kind.name for place, (kind, _) in enumerate(listed)
    ]
    tied = None
    if new.table and new.ties:
        tied = ties.allowed_by(new.ties, new.table.draft.fields, fields, own_names)
    by_name = {**new.kinds, **{folded(name): (name,) for name in own_names}}
    return _Offer(tables, by_name, [own for _, own in listed], tied)


def _least(*limits: Limits) -> Limits:
    least: Limits = {}
    for column, limit in (entry for own in limits for entry in own.items()):
        if isinstance(limit, int | float):  # the constructor refuses any other
            least[column] = min(limit, least.get(column, limit))
    return least


def _read_load(resources: Resources, *, is_needed: bool) -> None:
    fields, role = resources.fields, resources.role
    spare = fields.choice.unclaimed(role, fields.used.values()) if resources.may_guess else []
    if is_needed or resources.has_main() or spare:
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
        if (peeked := fields.peek(best.column)) is None:
            return
        read, _ = peeked
        faulty = [*read.reasons, *read.other_units, *np.flatnonzero(read.values < 0)]
        if not fields.sound()[faulty].any():
            resources.read(fields.use(role, best.column), may_convert=True)


def warn_of_subtotals(fields: Fields, demands: Numbers) -> None:
    if (row := asides.subtotal(fields.table, demands, fields.sound())) is not None:
        column = asides.total_label(fields.table, row) or 0
        test = fields.where(column, f"!={as_text(fields.table.columns[column][row])}")
        fields.warnings.append(
            f"{fields.table.name}, {fields.cite(row)} is a total of the rows above, but was "
            f"planned as an item; leave it out with {test}"
        )
