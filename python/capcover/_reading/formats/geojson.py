"""GeoJSON's points and their properties."""

from typing import Any

from capcover._reading.cells.column import UnreadableError
from capcover._reading.cells.coordinates import projection
from capcover._reading.columns.header import Roles
from capcover._reading.formats.points import Feature, table_of_points
from capcover._reading.formats.records import flattened
from capcover._reading.table import Table
from capcover.errors import InputError


def features_of(data: Any) -> list[Any] | None:
    """Give the features of a collection, a list of them, or a lone one; None for other JSON."""
    if isinstance(data, dict) and isinstance(data.get("features"), list):
        return list(data["features"]) if data.get("type") == "FeatureCollection" else None
    entries = data if isinstance(data, list) else [data]
    first = entries[0] if entries else None
    return entries if isinstance(first, dict) and first.get("type") == "Feature" else None


def read_features(entries: list[Any], data: Any, name: str, roles: Roles) -> Table:
    features = [_feature(_mapping(entry), name) for entry in entries]
    stated = _mapping(_mapping(_mapping(data).get("crs")).get("properties"))
    if crs := stated.get("name") or stated.get("code"):
        features = _in_degrees(features, str(crs), name)
    return table_of_points(name, features, "feature", roles)


def _feature(entry: dict[str, Any], name: str) -> Feature:
    own_id = {"id": entry["id"]} if "id" in entry else {}
    properties = flattened(own_id | _mapping(entry.get("properties")), name)
    geometry = _mapping(entry.get("geometry"))
    shape, position = geometry.get("type", "Point"), geometry.get("coordinates")
    if shape == "MultiPoint" and isinstance(position, list) and len(position) == 1:
        shape, position = "Point", position[0]
    if shape != "Point":
        return Feature(properties, other_shape=str(shape)[:30])
    if not isinstance(position, list) or len(position) < 2:
        return Feature(properties)
    return Feature(properties, *flattened({"lon": position[0], "lat": position[1]}, name).values())  # type: ignore[arg-type]


def _in_degrees(features: list[Feature], crs: str, name: str) -> list[Feature]:
    """Files from before RFC 7946 may name a projection."""
    try:
        transform = projection(crs)
    except UnreadableError as error:
        raise InputError(f"{name}: {error}") from None
    if transform is None:
        return features
    return [
        Feature(f.properties, *transform(f.lon, f.lat))
        if all(isinstance(value, int | float) and abs(value) < 1e9 for value in (f.lon, f.lat))
        else f._replace(lon="", lat="")
        for f in features
    ]


def _mapping(value: object) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}
