"""KML 2.2. There are no descriptions, because viewers would show them as HTML."""

import re
from collections.abc import Iterable
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from capcover._describing.sites import sites_of
from capcover._reporting.palette import EXISTING_COLOUR, SITE_COLOURS, UNSERVED_COLOUR, colour
from capcover._reporting.report import Report
from capcover._support.text import printable
from capcover._writing import features

_NOT_IN_XML = re.compile(r"[\0-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def render(report: Report) -> bytes:
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = SubElement(root, "Document")
    _add(document, "name", report.headline)
    antennas = features.antennas(report)
    for shade in sorted({colour(antenna.group) for antenna in antennas}):
        _add_style(document, _style_id(shade), shade, shade)
    for shade in sorted({colour(antenna.group) for antenna in antennas if antenna.is_existing}):
        _add_style(document, _style_id(shade, is_existing=True), shade, EXISTING_COLOUR)
    customers = list(features.customers(report))
    if unserved := [customer for customer in customers if customer.group is None]:
        _add_style(document, "unserved", UNSERVED_COLOUR, UNSERVED_COLOUR, scale=1.0)
    sites = sites_of(report.tallies)
    for status in sorted({site.status for site in sites}):
        shade, scale = SITE_COLOURS[status], 0.7 if status == "unused" else 1.3
        _add_style(document, f"site-{status}", shade, shade, scale)

    folder = _add_folder(document, "Antennas")
    for antenna in antennas:
        name = antenna.properties.get("name", f"Antenna {antenna.group}")
        style = _style_id(colour(antenna.group), is_existing=antenna.is_existing)
        parent = _add_placemark(folder, name, style, antenna.properties)
        if len(antenna.polygons) > 1:
            parent = SubElement(parent, "MultiGeometry")
        for polygon in antenna.polygons:
            shape = SubElement(parent, "Polygon")
            _add_ring(SubElement(shape, "outerBoundaryIs"), polygon.exterior.coords)
            for hole in polygon.interiors:
                _add_ring(SubElement(shape, "innerBoundaryIs"), hole.coords)

    folder = _add_folder(document, "Customers")
    for customer in customers:
        if customer.group is not None:
            _add_customer(folder, customer, _style_id(colour(customer.group)))
    if unserved:
        folder = _add_folder(document, "Unserved")
        for customer in unserved:
            _add_customer(folder, customer, "unserved")
    for title, is_used in (("Sites", True), ("Unused sites", False)):
        if chosen := [site for site in sites if (site.status != "unused") == is_used]:
            folder = _add_folder(document, title)
            for site in chosen:
                mark = _add_placemark(folder, site.id, f"site-{site.status}", site.facts())
                point = "{},{}".format(*features.position_of(site))
                _add(SubElement(mark, "Point"), "coordinates", point)
    indent(root, space="")
    content: bytes = tostring(root, encoding="utf-8", xml_declaration=True)
    return content


def _add(parent: Element, tag: str, value: object) -> None:
    SubElement(parent, tag).text = _NOT_IN_XML.sub(lambda found: printable(found[0]), str(value))


def _add_folder(document: Element, name: str) -> Element:
    folder = SubElement(document, "Folder")
    _add(folder, "name", name)
    return folder


def _add_style(document: Element, name: str, line: str, fill: str, scale: float = 0.6) -> None:
    style = SubElement(document, "Style", id=name)
    icon = SubElement(style, "IconStyle")
    _add(icon, "color", f"ff{_blue_green_red(line)}")
    _add(icon, "scale", scale)
    _add(SubElement(style, "LabelStyle"), "scale", scale)
    _add(SubElement(style, "LineStyle"), "color", f"ff{_blue_green_red(line)}")
    _add(SubElement(style, "PolyStyle"), "color", f"40{_blue_green_red(fill)}")


def _blue_green_red(shade: str) -> str:
    return shade[5:7] + shade[3:5] + shade[1:3]


def _add_customer(folder: Element, customer: features.Customer, style: str) -> None:
    mark = _add_placemark(folder, customer.properties["id"], style, customer.properties)
    _add(SubElement(mark, "Point"), "coordinates", f"{customer.lon},{customer.lat}")


def _add_placemark(
    folder: Element, name: object, style: str, properties: dict[str, Any]
) -> Element:
    placemark = SubElement(folder, "Placemark")
    _add(placemark, "name", name)
    _add(placemark, "styleUrl", f"#{style}")
    data = SubElement(placemark, "ExtendedData")
    for key, value in properties.items():
        _add(SubElement(data, "Data", name=printable(key)), "value", value)
    return placemark


def _add_ring(boundary: Element, points: Iterable[tuple[float, ...]]) -> None:
    text = " ".join(f"{lon},{lat}" for lon, lat in points)
    _add(SubElement(boundary, "LinearRing"), "coordinates", text)


def _style_id(shade: str, *, is_existing: bool = False) -> str:
    return f"{'existing' if is_existing else 'colour'}-{shade[1:]}"
