"""Items whose load is to be evened out: a plain list, positions, or coordinates around a tower."""

from functools import partial
from typing import Any

import numpy as np

from capcover._reading.cells.units import DEGREES
from capcover._reading.columns import names
from capcover._reading.drafts import Draft, Places
from capcover._reading.formats.sources import Source
from capcover._reading.layouts.common import builder, measures_from_site, open_items
from capcover._reading.layouts.items import read_items
from capcover._reading.layouts.places import warn_of_places
from capcover._reading.options import ReadOptions
from capcover._reading.record import Doubt
from capcover._support.types import Floats
from capcover._values import geodesy
from capcover._values.columns import Rows
from capcover.beams import FULL_CIRCLE
from capcover.errors import InputError
from capcover.problems import LoadProblem
from capcover.problems._antennas import read_site


def read_loads(
    source: Source,
    options: ReadOptions,
    *,
    site: tuple[float, float] | None = None,
    period: float | None = FULL_CIRCLE,
    **given: Any,
) -> Draft[LoadProblem]:
    is_compass = period == FULL_CIRCLE
    placing = (
        site,
        given.get("width"),
        given.get("intervals"),
        options.columns.get("position") or options.columns.get("azimuth") or None,
    )
    if is_compass and all(option is None for option in placing):
        return _read_plain(source, options, given)

    fields = open_items(source, options, LoadProblem, given, names.LOADS)
    construct = partial(LoadProblem, period=period)
    if not measures_from_site(fields, site, "position") or site is None:
        position = fields.numbers("position", DEGREES if is_compass else None)
        arguments, columns, _ = read_items(fields, LoadProblem, given)
        build = builder(construct, arguments, fields.ids(), position=position, **columns)
        return Draft(fields=fields, build=build)

    if not is_compass:
        raise InputError(f"around a site the period is {FULL_CIRCLE:g} degrees", field="period")
    tower = read_site(site)
    lat, lon = fields.positions()
    arguments, columns, _ = read_items(fields, LoadProblem, given | {"site": tower})
    build = builder(_around, arguments, fields.ids(), lat=lat, lon=lon, **columns)
    warn_of_places(fields, lat, lon, None, np.array(tower[:1]), np.array(tower[1:]))
    return Draft(fields=fields, build=build, places=Places(lat=lat, lon=lon, site=tower))


def _read_plain(source: Source, options: ReadOptions, given: dict[str, Any]) -> Draft[LoadProblem]:
    fields = open_items(source, options, LoadProblem, given, names.JOBS, is_plain=True)
    places = [c for role in ("position", "lat", "coordinates") for c in fields.choice.columns(role)]
    if places and "position" not in fields.roles.chosen:
        fields.doubts[places[0]] = Doubt(
            f"column {fields.choice.name(places[0])} is unused, so any items may share a group",
            "--width or --intervals for sectors",
            "position",
        )
    arguments, columns, _ = read_items(fields, LoadProblem, given, is_plain=not places)
    ids = fields.ids(spare=fields.spare_texts())
    return Draft(fields=fields, build=builder(LoadProblem, arguments, ids, **columns))


def _around(
    *, site: tuple[float, float], lat: Floats, lon: Floats, **arguments: Any
) -> LoadProblem:
    rows = Rows.of("lat", lat, arguments.get("ids"))
    azimuth, distance = geodesy.polar(*site, *geodesy.read_points(rows, lat, lon))
    if distance.any():
        # On the tower a bearing means nothing, so it must not call for a sector of its own.
        azimuth[distance == 0] = azimuth[distance > 0].min()
    return LoadProblem(position=azimuth, **arguments)
