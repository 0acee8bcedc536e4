"""A table from the points of a map, with their properties."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from capcover._reading.columns.header import Roles
from capcover._reading.formats.records import table_of
from capcover._reading.table import PassedOver, Table
from capcover._support.text import counted
from capcover.errors import InputError

_COORDINATES = frozenset(("lat", "latitude", "lon", "lng", "long", "longitude"))
_LOOKS = ("fill", "stroke", "kind", "folder")
"""Properties that only say how a wedge is shown."""
_OF_OUR_SITES = {"status", "antennas", "customers", "equipment"}


class Feature(NamedTuple):
    properties: Mapping[str, object]
    lon: object = ""
    lat: object = ""
    other_shape: str = ""
    """What it is, if it is no point."""


def table_of_points(name: str, features: Sequence[Feature], word: str, roles: Roles) -> Table:
    """Place each point by its geometry, and rename the properties that claim to."""
    if "existing_azimuth" in roles.known and (beams := _table_of_beams(name, features, word)):
        return beams
    records = [
        {
            f"stated {key}" if key.casefold() in _COORDINATES else key: value
            for key, value in feature.properties.items()
        }
        | {"lat": feature.lat, "lon": feature.lon}
        for feature in features
    ]
    others = {
        row: f"a {f.other_shape}, not a point" for row, f in enumerate(features) if f.other_shape
    }
    warnings = [
        f"{name}: {word} {row + 1} is {what}, and was left out ({counted(len(others), word)} in "
        "all); to plan for one, give it a point"
        for row, what in list(others.items())[:1]
    ]
    if "site_lat" not in roles.known:
        sites = (row for row, f in enumerate(features) if f.properties.keys() >= _OF_OUR_SITES)
        others |= dict.fromkeys(sites, "a site of a saved plan")
    if len(others) == len(features):
        raise InputError(f"{name} has no {word} that is a point")
    return table_of(name, records, line_word=word, no_items=others, warnings=warnings)


def _table_of_beams(name: str, features: Sequence[Feature], word: str) -> Table | None:
    """Read the antennas of a map that draws them as wedges, as ours do."""
    numbered = dict(enumerate(features, 1))
    beams = {n: feature for n, feature in numbered.items() if "azimuth" in feature.properties}
    if not beams or not all(feature.other_shape for feature in beams.values()):
        return None
    records = [
        {key: value for key, value in feature.properties.items() if not key.startswith(_LOOKS)}
        for feature in beams.values()
    ]
    others = [number for number in numbered if number not in beams]
    passed_over = [
        PassedOver(others, "no antenna", ", ".join(map(str, numbered[n].properties.values())))
        for n in others[:1]
    ]
    table = table_of(name, records, line_word=word, passed_over=passed_over)
    return replace(table, lines=list(beams))
