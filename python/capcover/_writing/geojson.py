"""GeoJSON as RFC 7946 has it, coloured with the simplestyle properties that viewers know."""

import json
from typing import Any

from capcover._describing.plan_format import encode
from capcover._describing.sites import Site, sites_of
from capcover._reporting.palette import EXISTING_COLOUR, SITE_COLOURS, UNSERVED_COLOUR, colour
from capcover._reporting.report import Report
from capcover._writing import features


def render(report: Report) -> bytes:
    collection = {
        "type": "FeatureCollection",
        "features": [
            *map(_antenna, features.antennas(report)),
            *map(_customer, features.customers(report)),
            *map(_site, sites_of(report.tallies)),
        ],
    }
    return json.dumps(collection, allow_nan=False).encode() + b"\n"


def _antenna(antenna: features.Antenna) -> dict[str, Any]:
    polygons = [polygon.__geo_interface__["coordinates"] for polygon in antenna.polygons]
    geometry = {"type": "MultiPolygon", "coordinates": polygons}
    if len(polygons) == 1:
        geometry = {"type": "Polygon", "coordinates": polygons[0]}
    shade = colour(antenna.group)
    style = {"fill": shade, "fill-opacity": 0.25, "stroke": shade, "stroke-width": 1.5}
    if antenna.is_existing:
        style |= {"fill": EXISTING_COLOUR, "fill-opacity": 0.15, "stroke-width": 0.5}
    return _feature(geometry, {"kind": "antenna", **antenna.properties, **style})


def _customer(customer: features.Customer) -> dict[str, Any]:
    geometry = {"type": "Point", "coordinates": [customer.lon, customer.lat]}
    if customer.group is None:
        style = {"marker-color": UNSERVED_COLOUR, "marker-symbol": "cross"}
        return _feature(geometry, {"kind": "unserved", **customer.properties, **style})
    style = {"marker-color": colour(customer.group), "marker-size": "small"}
    return _feature(geometry, {"kind": "customer", **customer.properties, **style})


def _site(site: Site) -> dict[str, Any]:
    geometry = {"type": "Point", "coordinates": features.position_of(site)}
    style = {"marker-color": SITE_COLOURS[site.status], "marker-symbol": "triangle"}
    style["marker-size"] = "large" if site.antennas else "small"
    return _feature(geometry, {"kind": "site", "site": site.id, **site.facts(), **style})


def _feature(geometry: dict[str, Any], properties: dict[str, Any]) -> dict[str, Any]:
    return {"type": "Feature", "geometry": geometry, "properties": encode(properties)}
