"""KML's placemarks, with their names, data and folders."""

import posixpath
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from capcover._reading.columns.header import Roles
from capcover._reading.formats.archives import Archive
from capcover._reading.formats.markup import elements
from capcover._reading.formats.points import Feature, table_of_points
from capcover._reading.table import Table, Unusable
from capcover.errors import InputError

_OTHER_SHAPES = ("Polygon", "LineString", "LinearRing", "Track", "Model")
_LINK = Feature({}, other_shape="link to another file")


def read_kml(text: str, name: str, roles: Roles) -> Table:
    if not re.search(r"<(?:\w+:)?(?:kml|Placemark)\b", text):
        raise InputError(
            f"{name} is XML or HTML but not KML or JUnit; save its table as CSV or xlsx"
        )
    features = [_LINK if isinstance(found, str) else found for found in _features(text, name)]
    return table_of_points(name, features, "placemark", roles)


def read_kmz(
    archive: Archive, name: str, roles: Roles, decode: Callable[[bytes], tuple[str, list[str]]]
) -> Table:
    """Follow the links to other parts of the archive: GDAL writes a part for each layer."""
    parts = [part for part in archive.names if part.endswith(".kml")]
    queue = ["doc.kml" if "doc.kml" in parts else parts[0]]
    unread = set(parts) - set(queue)
    features, warnings = list[Feature](), list[str]()
    for part in queue:
        text, doubts = decode(archive.read(part))
        warnings += doubts
        for found in _features(text, name):
            if not isinstance(found, str):
                features.append(found)
                continue
            paths = (posixpath.join(posixpath.dirname(part), p) for p in (found, unquote(found)))
            linked = [p for path in paths if (p := posixpath.normpath(path).lower()) in parts]
            if not linked:
                features.append(_LINK)
            elif linked[0] in unread:
                unread.remove(linked[0])
                queue.append(linked[0])
    if unread:
        warnings.append(f"{name}: nothing links to its part {min(unread)!r}, which was not read")
    table = table_of_points(name, features, "placemark", roles)
    return replace(table, warnings=[*warnings, *table.warnings])


def _features(text: str, name: str) -> Iterator[Feature | str]:
    """Yield each placemark, and the address of each link."""
    folders: dict[Element, str] = {}
    for element, ancestors in elements(text.lstrip(), name, ("Placemark", "name", "NetworkLink")):
        if element.tag == "Placemark":
            inside = [folders[above] for above in ancestors if above in folders]
            yield _feature(element, "/".join(filter(None, inside)))
        elif element.tag == "NetworkLink":
            yield _text(element.find(".//href"))
        elif ancestors and ancestors[-1].tag == "Folder":
            folders[ancestors[-1]] = _text(element)


def _feature(placemark: Element, folder: str) -> Feature:
    properties = {
        child.tag: _text(child) for child in placemark if child.tag in ("name", "description")
    }
    for data in placemark.iterfind("ExtendedData//*"):
        if data.tag in ("Data", "SimpleData"):
            value = _text(data if data.tag == "SimpleData" else data.find("value"))
            properties[data.get("name", "")] = value or properties.get(data.get("name", ""), "")
    if folder:
        properties.setdefault("folder", folder)

    points = list(placemark.iter("Point"))
    shapes = [shape for shape in _OTHER_SHAPES if placemark.find(f".//{shape}") is not None]
    if len(points) > 1 or (shapes and not points):
        return Feature(properties, other_shape="set of points" if points else shapes[0])
    written = _text(points[0].find("coordinates")) if points else ""
    position = [part.strip() for part in written.split(",")]
    # More than three parts are several points, or have decimal commas.
    if 2 <= len(position) <= 3:
        return Feature(properties, position[0], position[1])
    unread = written and Unusable.of(written, "not longitude,latitude")
    return Feature(properties, unread, unread)


def _text(element: Element | None) -> str:
    return "" if element is None else "".join(element.itertext()).strip()
