"""JSON, GeoJSON, KML and KMZ as tables."""

import json
import zipfile
from contextlib import suppress

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import capcover as cc
from capcover._reading.formats import json_size, limits

RECORDS = [{"name": "a", "weight": 6}, {"name": "b", "weight": 2.5}]
SAME_LISTS = {
    "records": RECORDS,
    "a mapping": {"a": 6, "b": 2.5},
    "records under a key": {"version": 2, "tags": [{"x": "y"}], "orders": RECORDS},
    "a mapping under a key": {"version": 2, "sizes": {"a": 6, "b": 2.5}},
    "records by name": {"a": {"weight": 6}, "b": {"weight": 2.5}},
    "nested fields": [{"name": r["name"], "gross": {"weight": r["weight"]}} for r in RECORDS],
    "columns": {"name": ["a", "b"], "weight": [6, 2.5]},
    "columns by name": {"weight": {"a": 6, "b": 2.5}},
    "rows": [["name", "weight"], ["a", 6], ["b", 2.5]],
    "rows beside columns": {"columns": ["name", "weight"], "data": [["a", 6], ["b", 2.5]]},
    "pairs": [["a", 6], ["b", 2.5]],
}
KML = """<?xml version="1.0" encoding="{}"?>
<kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>Survey</name><Folder><name>North</name>
<Placemark><name>Café &amp; mill</name><gx:drawOrder>1</gx:drawOrder>
<ExtendedData><Data name="speed"><value>50</value></Data></ExtendedData>
<Point><coordinates> 10.0,50.1,0 </coordinates></Point></Placemark></Folder>
<Placemark><name><![CDATA[inn]]></name>
<ExtendedData><SchemaData><SimpleData name="speed">20</SimpleData></SchemaData></ExtendedData>
<MultiGeometry><Point><coordinates>10.1, 49.9</coordinates></Point></MultiGeometry></Placemark>
</Document></kml>"""
TOWER = {"site": (50, 10), "beam": cc.FixedBeam(60), "capacity": 100}


def pack(path, **options):
    return cc.PackingProblem.from_file(path, capacity=10, **options)


def customers(path, **options):
    return cc.AntennaProblem.from_file(path, **TOWER, **options)


def expected():
    return cc.AntennaProblem.from_coordinates(
        ids=["Café & mill", "inn"], lat=[50.1, 49.9], lon=[10, 10.1], demand=[50, 20], **TOWER
    )


def feature(name, speed, *position, shape="Point"):
    geometry = {"type": shape, "coordinates": position}
    return {"type": "Feature", "properties": {"name": name, "speed": speed}, "geometry": geometry}


def collection(*more, **members):
    features = [feature("Café & mill", 50, 10, 50.1, 0), feature("inn", 20, 10.1, 49.9), *more]
    return {"type": "FeatureCollection", "features": features, **members}


@pytest.mark.parametrize("data", SAME_LISTS.values(), ids=SAME_LISTS)
def test_every_shape_of_json_gives_the_list(write, data):
    wanted = cc.PackingProblem(ids=["a", "b"], demand=[6, 2.5], capacity=10)
    assert pack(write(json.dumps(data, indent=1)), strict=True) == wanted


def test_json_lines_a_bare_list_and_a_header_in_brackets(write):
    for content in ["\n".join(map(json.dumps, RECORDS)), "[6, 2.5]", "[id],weight\na,6\nb,2.5"]:
        assert pack(write(content)).demand.tolist() == [6, 2.5]


@pytest.mark.parametrize("wrapping", ["```json\n{}\n```\n", "// sizes in kg\n{}"])
def test_json_below_a_fence_or_a_comment(write, wrapping):
    assert pack(write(wrapping.format(json.dumps(RECORDS, indent=1)))).ids == ("a", "b")


def test_no_number_of_a_nested_mapping_is_lost(write):
    assert pack(write('{"x": {"a": 1, "b": 2}, "y": {"c": 3}}')).ids == ("x.a", "x.b", "y.c")
    assert pack(write('{"a": 1, "b": 2, "y": {"c": 3}}')).ids == ("a", "b", "y.c")


def test_sets_may_map_to_their_items(write):
    sets = write('{"X": ["a", "b"], "Y": ["b"]}', "sets.json")
    problem = cc.SetCoverProblem.from_file(write("id\na\nb\n"), sets=sets)
    assert dict(problem.sets) == {"X": ("a", "b"), "Y": ("b",)}


def test_one_of_two_lists_must_be_chosen(write):
    path = write(json.dumps({"may": RECORDS, "june": RECORDS[:1]}))
    assert len(pack(path, sheet="june")) == 1
    with pytest.raises(cc.InputError, match="--sheet may"):
        pack(path)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"a": 1,\n"b": 2,}', "line 2: not JSON"),
        ('{"a": 1, "a": 2}', "key 'a' twice"),
        ('[{"weight": 1}, {"weight": null}]', "record 2.*empty"),
        ('[{"weight": 1}, {"weight": NaN}]', "record 2.*finite"),
        ("[" * 100_000, "deeper than the limit"),
        ('[{"a":' * 100 + "1" + "}]" * 100, "deeper than the limit"),
        (json.dumps([{f"k{n}": 1} for n in range(3000)]), "scattered"),
        ("<kml>" + "<Folder>" * 200, "deeper than the limit"),
        ('<!DOCTYPE kml [<!ENTITY a "b">]><kml>&a;</kml>', "never expanded"),
        ('<!DOCTYPE kml SYSTEM "other.dtd"><kml>&a;</kml>', "never expanded"),
        ("<kml><Placemark></kml>", "not well-formed.*line 1"),
        ("<html><table></table></html>", "not KML"),
    ],
    ids=lambda text: text[:20],
)
def test_refusals(write, content, message):
    with pytest.raises(cc.InputError, match=message):
        pack(write(content))


@pytest.mark.filterwarnings("ignore::UserWarning")
@settings(suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow])
@given(
    st.recursive(
        st.sampled_from(
            [None, True, 1, 2.5, 10**400, "a", "Point", "Feature", "FeatureCollection"]
        ),
        lambda inner: (
            st.lists(inner, max_size=3)
            | st.dictionaries(
                st.sampled_from(
                    ["weight", "type", "features", "geometry", "coordinates", "data", "columns"]
                ),
                inner,
            )
        ),
        max_leaves=8,
    )
)
def test_arbitrary_json_raises_nothing_but_input_errors(write, data):
    with suppress(cc.InputError):
        assert len(pack(write(json.dumps(data), "table.json"))) <= 8


@pytest.mark.parametrize("encoding", ["UTF-8", "UTF-16", "windows-1252"])
def test_kml(write, encoding):
    assert customers(write(KML.format(encoding).encode(encoding)), strict=True) == expected()


def test_a_folder_is_a_column(write):
    assert customers(write(KML.format("UTF-8")), where={"folder": "North"}).ids == ("Café & mill",)


def test_a_subfolder_is_named_by_its_path(write, capcover):
    text = KML.format("UTF-8").replace("<name>Survey</name>", "<Folder><name>All</name>")
    write(text.replace("</Document>", "</Folder></Document>"))
    report = capcover("antennas table.csv --site 50,10 --beam 60 --group-by folder --json").json
    assert [plan["part"] for plan in report["plans"]] == ["All", "All/North"]


def test_kmz_within_the_limit_once_unpacked(monkeypatch):
    with zipfile.ZipFile("survey.kmz", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("files/icon.png", bytes(100_000))
        archive.writestr("survey.kml", KML.format("UTF-8"))
    assert customers("survey.kmz") == expected()
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 50_000)
    with pytest.raises(cc.InputError, match="unpacked, is larger than the limit"):
        customers("survey.kmz")


def test_geojson_is_placed_by_its_geometry(write):
    data = collection()
    for entry in data["features"]:
        entry["properties"] |= {"Latitude": 1, "lon": 2, "x": 3, "y": 4}
    assert customers(write(json.dumps(data)), strict=True) == expected()


def test_what_is_no_point_is_listed(write, capcover):
    write(json.dumps(collection(feature("field", 5, [], shape="Polygon"))))
    plan = capcover("antennas table.csv --site 50,10 --beam 60 --json").json
    assert [(row["line"], row["reason"]) for row in plan["skipped"]] == [
        (3, "a Polygon, not a point")
    ]
    assert "feature 3 is a Polygon" in plan["warnings"][0]


def test_projected_geojson(write):
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::3857"}}
    data = collection(crs=crs) | {"features": [feature("a", 1, 1113194.908, 6446275.841)]}
    problem = customers(write(json.dumps(data)))
    assert (problem.lat[0], problem.lon[0]) == pytest.approx((50, 10))


@pytest.mark.parametrize("crs", ["EPSG:3857", "+proj=webmerc +datum=WGS84", "ESRI:102100"])
def test_any_crs_that_proj_knows(write, crs):
    data = collection(crs={"properties": {"name": crs}})
    data["features"] = [feature("a", 1, 1113194.908, 6446275.841)]
    problem = customers(write(json.dumps(data)))
    assert (problem.lat[0], problem.lon[0]) == pytest.approx((50, 10))
    with pytest.raises(cc.InputError, match="crs is 'grid 4326'"):
        customers(write(json.dumps(collection(crs={"properties": {"name": "grid 4326"}}))))


@pytest.mark.parametrize(
    "shape",
    [
        "point(10 50)",
        "POINT (10,0 50,0)",
        "POINT Z (10 50 7)",
        "MULTIPOINT ((10 50))",
        "SRID=4326;POINT(10 50)",
        "SRID=3857;POINT(1113194.908 6446275.841)",
        {"type": "Point", "coordinates": [10, 50]},
        {"type": "Feature", "geometry": {"coordinates": [10, 50, 7], "type": "Point"}},
    ],
)
def test_a_point_in_a_record_has_its_longitude_first(write, shape):
    problem = customers(write(json.dumps([{"speed": 1, "location": shape}])), strict=True)
    assert (problem.lat[0], problem.lon[0]) == pytest.approx((50, 10))


@pytest.mark.parametrize(
    ("shape", "message"),
    [("LINESTRING (1 2, 3 4)", "a LineString"), ("POINT EMPTY", "empty"), ("POINT (1", "not a")],
)
def test_other_shapes_in_a_cell(write, shape, message):
    with pytest.raises(cc.InputError, match=f"record 1.*{message}"):
        customers(write(json.dumps([{"speed": 1, "coordinates": shape}])))


def test_a_sequence_of_features(write):
    text = "".join(f"\x1e{json.dumps(entry)}\n" for entry in collection()["features"])
    assert customers(write(text), strict=True) == expected()


def test_a_kmz_may_link_to_its_own_layers():
    def save(*links):
        text = "".join(f"<NetworkLink><Link><href>{a}</href></Link></NetworkLink>" for a in links)
        with zipfile.ZipFile("survey.kmz", "w") as archive:
            archive.writestr("doc.kml", f"<kml>{text}</kml>")
            archive.writestr("layers/My farms.kml", KML.format("UTF-8"))
        return "survey.kmz"

    assert customers(save("layers/My%20farms.kml", "doc.kml"), strict=True) == expected()
    with pytest.warns(UserWarning, match="link to another file"):
        assert customers(save("layers/My farms.kml", "../other.kml")) == expected()


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("other", ["zx", "height"])
def test_records_under_names_may_lack_a_field(write, other):
    problem = pack(write(json.dumps({"a": {"weight": 6, other: 3}, "b": {"weight": 2}})))
    assert (problem.ids, problem.demand.tolist()) == (("a", "b"), [6, 2])


def test_groups_of_numbers_may_share_a_name(write):
    assert len(pack(write('{"x": {"init": 1, "a": 2}, "y": {"init": 3, "b": 4}}'))) == 4


@pytest.mark.parametrize(
    "shape",
    ["[{}]", '{{"note": "[,,,,\\",", "orders": [{}]}}', '{{"v": 1, "a": {{"b": [{}]}}}}', "{}"],
)
def test_a_long_list_is_refused_before_it_is_parsed(write, monkeypatch, shape):
    def listed(count):
        entries = ['{"weight": 1, "note": "a,b]"}'] * count
        return write(shape.format(("\n" if shape == "{}" else ",").join(entries)))

    monkeypatch.setattr(limits, "MAX_ROWS", 4)
    monkeypatch.setattr(json_size, "_CHUNK", 7)
    assert len(pack(listed(4))) == 4
    monkeypatch.delattr(json, "JSONDecoder")
    with pytest.raises(cc.InputError, match="more rows than the limit of 4"):
        pack(listed(5))
