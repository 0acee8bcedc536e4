"""Maps are read back with shapely and fastkml."""

import json
from pathlib import Path

import fastkml
import numpy as np
import pytest
from fastkml.utils import find_all
from pyproj import Geod
from shapely.geometry import shape

import capcover as cc

EARTH = Geod(ellps="WGS84")


def plan_around(site, azimuths, distances, beam, **arguments):
    lat, lon = (np.full(len(azimuths), float(degrees)) for degrees in site)
    lons, lats, _ = EARTH.fwd(lon, lat, np.array(azimuths), 1000.0 * np.array(distances))
    problem = cc.AntennaProblem.from_coordinates(
        lat=lats, lon=lons, site=site, beam=beam, **arguments
    )
    return cc.solve(problem)


def read_geojson(path):
    features = json.loads(Path(path).read_text())["features"]
    return [(feature["properties"], shape(feature["geometry"])) for feature in features]


def read_kml(path):
    marks = find_all(fastkml.KML.parse(Path(path), validate=True), of_type=fastkml.Placemark)
    return [({d.name: d.value for d in m.extended_data.elements}, shape(m.geometry)) for m in marks]


def check_wedges_hold_their_customers(features):
    wedges = {facts["group"]: form for facts, form in features if "azimuth" in facts}
    customers = [(facts["group"], point) for facts, point in features if "id" in facts]
    assert {group for group, _ in customers} == set(wedges) != set()
    assert all(wedges[group].distance(point) < 1e-6 for group, point in customers)
    for wedge in wedges.values():
        assert wedge.is_valid
        assert all(part.exterior.is_ccw for part in getattr(wedge, "geoms", [wedge]))
        assert np.all(np.abs(wedge.bounds) <= (180, 90, 180, 90))


@pytest.mark.parametrize(("path", "read"), [("p.geojson", read_geojson), ("p.kml", read_kml)])
@pytest.mark.parametrize("site", [(50, -3), (-17, 179.99), (-17, -180), (89.99, 10), (-89.97, 0)])
@pytest.mark.parametrize("width", [60, 300, 360])
def test_wedges_are_valid_and_of_the_right_size(path, read, site, width):
    plan_around(site, [330, 350, 10], [7.9, 1, 5], cc.FixedBeam(width, 8)).save(path)
    features = read(path)
    check_wedges_hold_their_customers(features)
    area = abs(EARTH.geometry_area_perimeter(features[0][1])[0]) / 1e6
    assert area == pytest.approx(np.pi * 8**2 * width / 360, rel=0.01)
    assert float(features[0][0]["azimuth"]) == pytest.approx(350)


def test_large_wedges_come_first_and_customers_share_their_colour():
    plan_around((50, -3), [10, 100], [0.9, 7], cc.Catalog({30: 8, 80: 1})).save("p.geojson")
    (large, _), (small, _), (near, _), (far, _) = read_geojson("p.geojson")
    assert (large["reach"], small["reach"]) == (8, 1)
    assert near["marker-color"] == small["fill"] != large["fill"] == far["marker-color"]


def test_names_are_no_markup():
    ids = ["<b>&amp;]]>", "a\x00b"]
    plan_around((50, -3), [0, 0], [0, 1], cc.FixedBeam(60), ids=ids).save("p.kml")
    assert [facts["id"] for facts, _ in read_kml("p.kml")[1:]] == [ids[0], r"a\x00b"]


@pytest.mark.parametrize(
    "command",
    [
        "antennas examples/customers.csv --sites examples/towers.csv --power-law 60:5 --method ffd",
        "balance examples/customers.csv --site 50.37,-3.52 --count 5 --width 90 --time-limit 0.05",
        "antennas table.csv --site 50,-3 --beam 60 --group-by area",
    ],
)
def test_maps_from_the_command_line(capcover, write, command):
    write("azimuth,distance,area\n10,1,a\n20,2,b\n200,3,b\n")
    assert capcover(f"{command} -o p.geojson").status == 0
    check_wedges_hold_their_customers(read_geojson("p.geojson"))
