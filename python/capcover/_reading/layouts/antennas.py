"""Customers around one tower: latitude and longitude, or azimuth and distance."""

from collections.abc import Callable
from typing import Any

import numpy as np

from capcover._reading.cells.units import DEGREES, KILOMETRES
from capcover._reading.columns import names
from capcover._reading.drafts import Draft, Places
from capcover._reading.fields import Fields
from capcover._reading.formats.sources import Source
from capcover._reading.layouts.common import builder, measures_from_site, open_items
from capcover._reading.layouts.existing import on_one_tower
from capcover._reading.layouts.items import Items, high_penalty, read_items
from capcover._reading.layouts.places import warn_of_places
from capcover._reading.layouts.sight import Sight
from capcover._reading.options import ReadOptions
from capcover._support.types import Ints
from capcover._values import geodesy
from capcover.errors import InputError
from capcover.problems import AntennaProblem
from capcover.problems._antennas import read_site


def read_antennas(
    source: Source, options: ReadOptions, *, site: tuple[float, float] | None = None, **given: Any
) -> Draft[AntennaProblem]:
    others = names.ANTENNA_TYPES | names.EXISTING | names.VISIBLE
    sight = Sight(given, options)
    if sight.has_terrain and site is None:
        raise InputError("--terrain needs the tower's position: --site LAT,LON", field="site")
    if sight.options.columns.get("mast_height"):
        height = sight.options.columns["mast_height"]
        raise InputError.of_value("--mast-height", height, "for one tower, it must be a number")
    fields = open_items(source, sight.options, AntennaProblem, given, names.ANTENNAS, others)
    tower = None if site is None else read_site(site)
    sight.read_heights("mast_height", fields)
    heights = sight.read_heights("customer_height", fields)
    construct: Callable[..., AntennaProblem] = AntennaProblem
    places, where = None, {}
    if measures_from_site(fields, tower, "azimuth") and tower is not None:
        lat, lon = fields.positions()
        arguments, columns, tables = _read_items(fields, given | {"site": site})
        construct, ids = AntennaProblem.from_coordinates, fields.ids()
        columns |= (where := {"lat": lat, "lon": lon})
        warn_of_places(fields, lat, lon, None, np.array(tower[:1]), np.array(tower[1:]))
    else:
        azimuth = fields.numbers("azimuth", DEGREES)
        distance = fields.numbers("distance", KILOMETRES)
        arguments, columns, tables = _read_items(fields, given)
        columns |= {"azimuth": azimuth, "distance": distance}
        ids = fields.ids()
        if tower is not None:
            lat, lon = geodesy.destination(*tower, azimuth, distance)
            places, where = Places(lat=lat, lon=lon, site=tower), {"lat": lat, "lon": lon}
    sight.read(fields, ids, None, **where, **heights)

    def build(rows: Ints) -> AntennaProblem:
        own = arguments | sight.of(rows, arguments, site=tower)
        return builder(construct, own, ids, **columns)(rows)

    return Draft(
        fields=fields,
        build=build,
        places=places,
        other_tables=[*tables, *sight.tables],
        penalty=high_penalty(arguments),
    )


def _read_items(fields: Fields, given: dict[str, Any]) -> Items:
    items = read_items(fields, AntennaProblem, given)
    if "types" in items.arguments:
        items.arguments["types"] = on_one_tower(items.arguments["types"])
    return items
