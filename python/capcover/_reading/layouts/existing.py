"""The antennas that are already up: a table of them, or a plan that we saved."""

import os
import re
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from capcover._reading.cells.spelling import same_text
from capcover._reading.columns import names
from capcover._reading.drafts import Assembly
from capcover._reading.fields import Fields
from capcover._reading.formats.sources import Source, as_source, read_bytes
from capcover._reading.layouts.group_types import Listed, read_table_of_types
from capcover._reading.layouts.resources import Resources
from capcover._reading.options import ReadOptions
from capcover._reading.rows import asides
from capcover._reading.saved_plans import load_plans
from capcover._support.text import quote, quote_some
from capcover.beams import FixedBeam
from capcover.errors import InputError
from capcover.group_types import GroupType
from capcover.groups import AntennaGroup
from capcover.problems import model_of

_SAVED_SHEET = "groups"
_RESULTS = "items|load(?:_.*)?|cost|members"
"""What a saved plan says of an antenna's use, and not of the antenna."""


def read_existing(
    source: object, sheet: str | None, resources: Resources, beam: object, new: Sequence[Listed]
) -> tuple[list[Listed], list[Assembly[Any]]]:
    """Read each antenna as a type of its own, with a name that none of the `new` types has."""
    standing, tables = _read_saved_plan(source, resources), []
    if standing is None:
        fields = _open(as_source(source), resources.fields.options.for_types(sheet))
        _leave_out_total(fields)
        tables.append(read_table_of_types(fields, resources, beam, _first_rows(fields)))
        standing = tables[0].only
    return _named_apart(standing, {kind.name for kind, _ in new}), tables


def at_sites(types: Sequence[GroupType], site_ids: Sequence[Any]) -> list[GroupType]:
    """Spell each type's site as the table of sites does. With one site, all stand there."""
    ids = {same_text(name): name for name in site_ids}
    placed = []
    for kind in types:
        site = None if kind.site is None else ids.get(same_text(kind.site), kind.site)
        if site is None and kind.azimuth is not None and kind.available is not None and ids:
            if len(ids) > 1:
                raise InputError(
                    f"antenna {quote(kind.name)} needs a site, one of {quote_some(site_ids)}: "
                    "give its table a column named site",
                    field="existing",
                )
            site = site_ids[0]
        placed.append(replace(kind, site=site))
    return placed


def on_one_tower(types: Sequence[GroupType]) -> list[GroupType]:
    sites = list(dict.fromkeys(kind.site for kind in types if kind.site is not None))
    if len(sites) > 1:
        raise InputError(
            f"the antennas stand on several sites, {quote_some(sites)}; list those with --sites",
            field="existing",
        )
    return [replace(kind, site=None) for kind in types]


def _open(source: Source, options: ReadOptions) -> Fields:
    """Open a table of antennas. Of a workbook that we saved, that is the sheet of groups."""
    if options.sheet is None and _suffix(source) == ".xlsx":
        with suppress(InputError):
            return Fields(source, names.EXISTING, replace(options, sheet=_SAVED_SHEET))
    return Fields(source, names.EXISTING, options)


def _leave_out_total(fields: Fields) -> None:
    """Its sums would make an antenna that is wider and stronger than any."""
    last = len(fields.table) - 1
    for column in fields.choice.columns("existing_width")[:1]:
        if peeked := fields.peek(column):
            read, _ = peeked
            widths, is_empty = {column: read.values}, last in read.reasons
            if asides.ends_with_labelled_total(fields.table, widths, is_empty):
                fields.leave_out({last: asides.TOTALS})


def _first_rows(fields: Fields) -> Collection[int]:
    """Find a row for each antenna. Our table of customers repeats it, in columns named group_."""
    header = fields.table.header
    own = {re.sub("^(?:plan_)+", "", name): column for column, name in enumerate(header)}
    if {"group", "items", "azimuth", "width"} <= own.keys():
        fields.choice.exclude([c for name, c in own.items() if re.fullmatch(_RESULTS, name)])
    if not {"group", "group_azimuth", "group_width"} <= own.keys():
        return range(len(fields.table))
    fields.use("existing_name", own["group"])
    for role in names.EXISTING:
        if (name := role.replace("existing", "group")) in own and name != "group_capacity":
            fields.use(role, own[name])
    limits = {column for name, column in own.items() if name.startswith("group_capacity")}
    fields.choice.exclude(set(range(len(header))) - limits)
    groups = map(same_text, fields.table.columns[own["group"]])
    return set({group: row for row, group in reversed(list(enumerate(groups))) if group}.values())


def _suffix(source: object) -> str:
    return Path(source).suffix.lower() if isinstance(source, str | os.PathLike) else ""


def _read_saved_plan(source: Any, resources: Resources) -> list[Listed] | None:
    """Read the antennas of a plan in JSON, or give None if the source is a table."""
    if _suffix(source) != ".json" or b'"lower_bound"' not in read_bytes(source):
        return None
    standing: list[Listed] = []
    for plan in load_plans(source).values():
        model = model_of(plan.problem)
        for group in plan.groups:
            if not isinstance(group, AntennaGroup):
                raise InputError(f"{os.fspath(source)} is no plan of antennas", field="existing")
            kind = GroupType() if group.type is None else model.type_named(group.type)
            antenna = GroupType(
                kind.name if kind.azimuth is not None else len(standing),
                max_items=model.max_items_of(group.type),
                cost=0,
                available=1,
                beam=FixedBeam(group.width, group.reach),
                azimuth=group.azimuth,
                site=group.site,
            )
            limits: Any = model.capacity_of(group.type)
            if not isinstance(plan.problem.demand, Mapping):
                limits = next(iter(limits.values()), None)
            standing.append(Listed(antenna, resources.limits(limits)))
    return standing


def _named_apart(standing: Sequence[Listed], taken: set[Any]) -> list[Listed]:
    """Give each antenna a name of its own: towers often share names such as "north"."""
    named = []
    for place, (kind, limits) in enumerate(standing):
        own = place if kind.name is None else kind.name
        first = name = f"antenna {own}" if str(own).isdecimal() else str(own)
        copies = 1
        while name in taken:
            copies += 1
            name = f"{first} ({copies})"
        taken.add(name)
        named.append(Listed(replace(kind, name=name), limits))
    return named
