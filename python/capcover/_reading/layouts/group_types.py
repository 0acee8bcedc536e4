"""The types of truck, bin or antenna: a table of them, or a list."""

import math
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from capcover._reading.cells.spelling import same_text
from capcover._reading.cells.units import DEGREES, KILOMETRES
from capcover._reading.columns import names
from capcover._reading.columns.header import both
from capcover._reading.drafts import Assembly, Draft, assemble
from capcover._reading.fields import Fields
from capcover._reading.formats.sources import as_source
from capcover._reading.layouts.resources import Limits, Resources
from capcover._support.types import Ints
from capcover.beams import Beam, FixedBeam
from capcover.errors import Fault, InputError
from capcover.group_types import GroupType

_SCALES = {"width": DEGREES, "azimuth": DEGREES, "reach": KILOMETRES}
_A_LIMIT = frozenset(("max", "capacity", "limit"))
_MEANT = _A_LIMIT | {"load", "weight", "volume", "area", "pallets"}


class Listed(NamedTuple):
    """A type whose capacity waits until it is known how many resources there are."""

    kind: GroupType
    limits: Limits


def read_types(
    types: object, sheet: str | None, resources: Resources, beam: object, *, has_beams: bool
) -> tuple[list[Listed], list[Assembly[Any]]]:
    if isinstance(types, list | tuple):
        if not types or not all(isinstance(kind, GroupType) for kind in types):
            raise InputError.of_value("types", types, "must be a table, or list some of GroupType")
        return [Listed(kind, resources.limits(kind.capacity)) for kind in types], []
    known = names.ANTENNA_TYPES if has_beams else names.TYPES
    fields = Fields(as_source(types), known, resources.fields.options.for_types(sheet))
    table = read_table_of_types(fields, resources, beam, range(len(fields.table)))
    if not table.only:
        raise InputError(f"{fields.table.name} lists no type", field="types")
    _warn_of_unused(fields)
    return table.only, [table]


def read_table_of_types(
    fields: Fields, resources: Resources, beam: object, wanted: Collection[int]
) -> Assembly[list[Listed]]:
    """Make a type of each `wanted` row. The roles tell if these are existing antennas."""
    is_existing = "existing_name" in fields.roles.known
    prefix = "existing_" if is_existing else "type_"
    columns: dict[str, Any] = {}
    for name in ("azimuth", "width", "reach", "cost", "available", "max_items"):
        if fields.has(prefix + name) or (is_existing and name in ("azimuth", "width")):
            columns[name] = fields.optional_numbers(prefix + name, _SCALES.get(name))
    if fields.has(prefix + "site"):
        columns["site"] = fields.optional_labels(prefix + "site")
    limits = _read_limits(fields, resources, prefix)
    if not fields.has(prefix + "name") and (texts := fields.spare_texts(prefix + "name")):
        fields.use(prefix + "name", texts[0])
    if fields.has(prefix + "name"):
        columns["name"] = fields.optional_labels(prefix + "name")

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


def _read_limits(fields: Fields, resources: Resources, prefix: str) -> dict[int, list[Any]]:
    """Read the types' limits, by the items' column that each applies to."""
    choice, general = fields.choice, prefix + "capacity"
    named = choice.columns(general) if fields.is_named(general) else []
    limits: dict[int, list[Any]] = {}
    sources: dict[int, int] = {}
    for column in [*named, *choice.free(fields.used.values())]:
        words = choice.headings[column].words
        # A saved plan's table has loads beside its limits.
        may_limit = (prefix == "type_" or words & _A_LIMIT) and not words & names.NO_RESOURCE
        if not (may_limit or column in named) or not any(
            map(same_text, fields.table.columns[column])
        ):
            continue
        limited = None if column in named else resources.column_like(fields.table.header[column])
        is_general = (
            words & _MEANT and words <= names.LIMIT_WORDS and general not in fields.roles.chosen
        )
        if limited is None and (is_general or column in named):
            limited = resources.main(fields.read(column)[1])
        if limited is None:
            continue
        if sources.setdefault(limited, column) != column:
            complaint = f"limit {resources.fields.choice.name(limited)}; rename one"
            raise both(fields.table, [sources[limited], column], complaint)
        amounts = fields.amounts_with_units(f"{general}[{resources.name(limited)}]", column)
        limits[limited] = [resources.limit(limited, amount, unit) for amount, unit in amounts]
    return limits


def _warn_of_unused(fields: Fields) -> None:
    choice = fields.choice
    for column in choice.free(fields.used.values()):
        if choice.evidence(column).kind != "number":
            continue
        place = f"{fields.table.name}: column {choice.name(column)} is unused"
        if _MEANT & (choice.headings[column].words | choice.headings[column].hints):
            fields.warnings.append(
                f"{place}, as the items have no column of that name; rename or delete it"
            )
        elif "type_cost" not in fields.used and "type_cost" not in fields.roles.chosen:
            fields.warnings.append(
                f"{place}, and every type costs 1; name the cost with --column type_cost=NAME, or "
                "confirm with --column type_cost="
            )
