"""Customers around one tower: latitude and longitude, or azimuth and distance."""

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
from capcover._reading.options import ReadOptions
from capcover._values import geodesy
from capcover.problems import AntennaProblem
from capcover.problems._antennas import read_site


def read_antennas(
    source: Source, options: ReadOptions, *, site: tuple[float, float] | None = None, **given: Any
) -> Draft[AntennaProblem]:
    others = names.ANTENNA_TYPES | names.EXISTING
    fields = open_items(source, options, AntennaProblem, given, names.ANTENNAS, others)
    tower = None if site is None else read_site(site)
    if measures_from_site(fields, tower, "azimuth") and tower is not None:
        lat, lon = fields.positions()
        arguments, columns, tables = _read_items(fields, given | {"site": site})
        construct = AntennaProblem.from_coordinates
        build = builder(construct, arguments, fields.ids(), lat=lat, lon=lon, **columns)
        warn_of_places(fields, lat, lon, None, np.array(tower[:1]), np.array(tower[1:]))
        return Draft(
            fields=fields, build=build, other_tables=tables, penalty=high_penalty(arguments)
        )

    azimuth, distance = fields.numbers("azimuth", DEGREES), fields.numbers("distance", KILOMETRES)
    arguments, columns, tables = _read_items(fields, given)
    columns |= {"azimuth": azimuth, "distance": distance}
    build = builder(AntennaProblem, arguments, fields.ids(), **columns)
    places = None
    if tower is not None:
        lat, lon = geodesy.destination(*tower, azimuth, distance)
        places = Places(lat=lat, lon=lon, site=tower)
    return Draft(
        fields=fields,
        build=build,
        places=places,
        other_tables=tables,
        penalty=high_penalty(arguments),
    )


def _read_items(fields: Fields, given: dict[str, Any]) -> Items:
    items = read_items(fields, AntennaProblem, given)
    if "types" in items.arguments:
        items.arguments["types"] = on_one_tower(items.arguments["types"])
    return items
