"""The types of truck, bin or antenna: a table of them, or a list."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from capcover._reading.cells.spelling import same_text
from capcover._reading.cells.units import DEGREES, KILOMETRES
from capcover._reading.columns import names
from capcover._reading.drafts import Assembly, Draft, assemble
from capcover._reading.fields import Fields
from capcover._reading.formats.sources import as_source
from capcover._reading.layouts import fleet, type_rows
from capcover._reading.layouts.resources import Limits, Resources
from capcover._reading.layouts.ties import Tie, find_ties
from capcover._reading.layouts.type_limits import OwnLimits, read_limits
from capcover._reading.layouts.type_terms import read_costs, read_stock
from capcover._support.types import Ints
from capcover.beams import Beam, FixedBeam
from capcover.errors import Fault, InputError
from capcover.group_types import GroupType

_SCALES = {"width": DEGREES, "azimuth": DEGREES, "reach": KILOMETRES}
_DAILY = "type_per_departure"
_LIMITING = ("type_capacity", "type_max_items", "type_width")


class Listed(NamedTuple):
    """A type whose capacity waits until it is known how many resources there are."""

    kind: GroupType
    limits: Limits


class Types(NamedTuple):
    listed: list[Listed]
    table: Assembly[Any] | None = None
    ties: Sequence[Tie] = ()
    kinds: Mapping[str, tuple[Any, ...]] = {}
    """In a fleet, the vehicles of each kind."""


def read_types(
    types: object,
    sheet: str | None,
    resources: Resources,
    beam: object,
    *,
    has_beams: bool,
    has_default: bool,
    is_fleet: bool,
    comes_back: bool,
) -> Types:
    """With `has_default`, the problem has a limit or a beam for the types that state none.

    With `comes_back`, a vehicle of a fleet can go at each departure.
    """
    argument = "fleet" if is_fleet else "types"
    if isinstance(types, list | tuple):
        if not types or not all(isinstance(kind, GroupType) for kind in types):
            raise InputError.of_value(argument, types, "must be a table, or list some of GroupType")
        listed = [Listed(kind, resources.limits(kind.capacity)) for kind in types]
        return Types(_as_vehicles(listed, comes_back=comes_back) if is_fleet else listed)

    known = names.ANTENNA_TYPES if has_beams else names.TYPES
    known = known | names.DAILY if "deadline" in resources.fields.roles.known else known
    known = known | fleet.ROLES if is_fleet else known
    fields = Fields(as_source(types), known, resources.fields.options.for_types(sheet))
    columns, limits = _read_terms(fields, resources, "type_")
    limiting = [c for role, c in fields.used.items() if role.startswith(_LIMITING)]
    type_rows.set_aside(fields, limiting, has_default=has_default)
    named = next(iter(fields.choice.columns("type_name", fields.used.values())), None)
    if is_fleet:
        named = fleet.naming_column(fields)
    ties = find_ties(fields, resources.fields, named)
    columns |= (
        {"name": fleet.read_names(fields, named)} if is_fleet else _names(fields, "type_name")
    )
    if "name" not in columns and "type_name" not in fields.roles.chosen and len(ties) == 1:
        cells = fields.table.columns[ties[0].types_column]
        if len(set(map(same_text, cells))) == len(cells):  # one type for each material
            fields.use("type_name", ties[0].types_column)
            columns |= _names(fields, "type_name")
    table = _assemble(fields, columns, limits, beam, range(len(fields.table)))
    if not table.only:
        raise InputError(f"{fields.table.name} lists no type", field=argument)
    kinds = [kind for kind, _ in table.only]
    if is_fleet:
        vehicles = _as_vehicles(table.only, comes_back=comes_back)
        return Types(vehicles, table, ties, fleet.kinds_of(fields, kinds))
    fleet.check_are_types(fields, kinds)
    return Types(table.only, table, ties)


def read_table_of_types(
    fields: Fields, resources: Resources, beam: object, wanted: Collection[int]
) -> Assembly[list[Listed]]:
    """Make a type of each `wanted` row of a table of existing antennas."""
    columns, limits = _read_terms(fields, resources, "existing_")
    columns |= _names(fields, "existing_name")
    return _assemble(fields, columns, limits, beam, wanted)


def _read_terms(
    fields: Fields, resources: Resources, prefix: str
) -> tuple[dict[str, Any], OwnLimits]:
    """Read all but the names: the arguments of `GroupType`, and the limits."""
    columns: dict[str, Any] = {}
    for name in ("azimuth", "width", "reach", "max_items"):
        is_needed = prefix == "existing_" and name in ("azimuth", "width")
        if is_needed or fields.has(prefix + name, may_be_empty=True):
            columns[name] = fields.optional_numbers(prefix + name, _SCALES.get(name))
    if _DAILY in fields.roles.known and fields.has(_DAILY, may_be_empty=True):
        columns["per_departure"] = fields.optional_numbers(_DAILY)
    if prefix == "type_":
        terms = {"cost": read_costs(fields), "available": read_stock(fields)}
        columns |= {name: column for name, column in terms.items() if column is not None}
    if fields.has(prefix + "site", may_be_empty=True):
        columns["site"] = fields.optional_labels(prefix + "site")
    return columns, read_limits(fields, resources, prefix)


def _names(fields: Fields, role: str) -> dict[str, Any]:
    if not fields.has(role, may_be_empty=True) and (texts := fields.spare_texts(role)):
        fields.use(role, texts[0])
    return {"name": fields.optional_labels(role)} if fields.has(role, may_be_empty=True) else {}


def _as_vehicles(rows: Sequence[Listed], *, comes_back: bool) -> list[Listed]:
    """Let each go once: in all, or at each departure. A row with a count is so many vehicles."""
    comes_back = comes_back or any(kind.per_departure is not None for kind, _ in rows)

    def limited(kind: GroupType) -> GroupType:
        count, trips = (1 if n is None else n for n in (kind.available, kind.per_departure))
        if comes_back:
            return replace(kind, available=None, per_departure=count * trips)
        return replace(kind, available=count)

    return [Listed(limited(kind), limits) for kind, limits in rows]


def _assemble(
    fields: Fields,
    columns: Mapping[str, Any],
    limits: OwnLimits,
    beam: object,
    wanted: Collection[int],
) -> Assembly[list[Listed]]:
    is_existing = "existing_name" in fields.roles.known
    prefix = "existing_" if is_existing else "type_"

    def listed(place: int, row: int) -> Listed:
        cells = {name: column[row] for name, column in columns.items()}
        own = {limited: each[row] for limited, each in limits.items() if each[row] is not None}
        try:
            return Listed(_type_of(cells, beam, is_existing=is_existing), own)
        except InputError as error:
            fault = Fault(
                place, row, f"{prefix}{error.field}", None, str(error).rpartition(": ")[2]
            )
            raise InputError.of_faults([fault]) from None

    def build(rows: Ints) -> list[Listed]:
        return [listed(place, row) for place, row in enumerate(rows.tolist()) if row in wanted]

    return assemble(Draft(fields=fields, build=build, may_skip=False))


def _type_of(cells: Mapping[str, Any], beam: object, *, is_existing: bool) -> GroupType:
    for name in ("azimuth", "width") if is_existing else ("cost",):
        if name in cells and cells[name] is None:
            raise InputError("the cell needs a number", field=name)
    given = {name: value for name, value in cells.items() if value is not None}
    width, reach = given.pop("width", None), given.pop("reach", None)
    if width is not None:
        given["beam"] = FixedBeam(width, _reach_of(beam, width) if reach is None else reach)
    elif reach is not None:
        raise InputError("a reach needs a width", field="reach")
    if is_existing:
        given |= {"cost": 0, "available": 1}
    if not isinstance(given.get("name"), str | int | None):
        given["name"] = same_text(given["name"])
    return GroupType(**given)


def _reach_of(beam: object, width: float) -> float:
    """Give an antenna that states no reach that of the problem's beams of at least its width."""
    if isinstance(beam, Beam):
        wider = [other for other in getattr(beam, "entries", ()) if other >= width]
        for reach in map(float, beam.reach_at([width, *wider, getattr(beam, "width", width)])):
            if not math.isnan(reach):
                return reach
        if math.isfinite(beam.max_reach):
            raise InputError("no beam of --beam is as wide, so it needs a reach", field="width")
    return math.inf
