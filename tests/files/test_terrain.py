"""Line of sight over elevation models: known answers, real relief, and files that are no use."""

import json
import sys
from pathlib import Path

import numpy as np
import pytest
import rasterio
from matplotlib.cbook import get_sample_data
from pyproj import Transformer
from scipy.interpolate import RegularGridInterpolator

import capcover as cc
from capcover._reading.terrain import elevation, sight
from reference.sight import EARTH, shortfall

CELL = 1 / 1200
TOWER = 50.05, 0.01 + CELL / 2
BEHIND = 50.05, 0.09 + CELL / 2
"""The wall stands half way between these."""
HEIGHTS = "--mast-height 10 --customer-height 10"


def model(heights, name="dem.tif", west=0.0, north=50.1, cell=CELL, crs="EPSG:4326", **more):
    rows, columns = heights.shape
    shape = {"height": rows, "width": columns, "count": 1, "dtype": heights.dtype}
    transform = rasterio.Affine(cell, 0, west, 0, -cell, north)
    with rasterio.open(name, "w", crs=crs, transform=transform, **shape, **more) as file:
        file.write(heights, 1)
    return name


def wall(metres=50):
    """A plain at 100 m, with a crest one cell wide."""
    heights = np.full((120, 120), 100, dtype=np.int16)
    heights[:, 60] += metres
    return heights


def look(terrain, *points, site=TOWER, **options):
    lat, lon = zip(*points, strict=True)
    options = {"mast_height": 10, "customer_height": 10} | options
    return cc.line_of_sight(terrain, lat=lat, lon=lon, site=site, **options)


def missing(*arguments, **options):
    return look(*arguments, **options).hidden.get(0, (None, 0))[1]


@pytest.mark.parametrize("azimuth", [0, 50, 90, 200])
def test_the_horizon_is_that_of_four_thirds_of_the_earth(azimuth):
    sea = model(np.zeros((2400, 2400), np.int16), west=-1, north=61)
    horizon = 2 * np.sqrt(2 * 8_494_667 * 20)
    ends = [EARTH.fwd(0, 60, azimuth, horizon * share)[1::-1] for share in (0.995, 1.005)]
    assert look(sea, *ends, site=(60, 0), mast_height=20, customer_height=20) == ((0, None),)


def test_a_thin_crest_counts_in_full_and_with_the_fresnel_zone():
    km = EARTH.inv(*TOWER[::-1], *BEHIND[::-1])[2] / 1000
    bare, zone = 40 + km**2 / 4 / 17, 0.6 * 8.657 * np.sqrt(km / 2.4)
    assert missing(model(wall()), BEHIND) == pytest.approx(bare + 0.05, abs=0.06)
    lacking = missing("dem.tif", BEHIND, frequency=2.4)
    assert lacking == pytest.approx(bare + zone + 0.05, abs=0.06)
    for more, pairs in ((lacking, 1), (lacking - 0.2, 0)):
        raised = {"mast_height": 10 + more, "customer_height": [10 + more]}
        assert len(look("dem.tif", BEHIND, frequency=2.4, **raised)) == pairs


def test_a_long_path_follows_the_geodesic():
    heights = np.zeros((60, 1300), np.int16)
    heights[29, 650] = 900  # one cell north of the parallel that both ends lie on
    bend = (EARTH.npts(0.01, 70, 1.074, 70, 1)[0][1] - 70) / CELL
    assert 0.9 < bend < 1.1
    assert missing(model(heights, north=70 + 30.5 * CELL), (70, 1.074), site=(70, 0.01)) > 700


@pytest.mark.parametrize("frequency", [None, 0.9])
def test_real_relief_agrees_with_the_reference(frequency):
    heights = get_sample_data("jacksboro_fault_dem.npz")["elevation"]
    relief = model(heights, west=-84.4, north=36.7)
    rows, columns = (CELL * (np.arange(size) + 0.5) for size in heights.shape)
    surface = RegularGridInterpolator((36.7 - rows, columns - 84.4), heights.astype(float))
    rng, site = np.random.default_rng(1), (36.56, -84.23)
    points = (site + rng.uniform(-0.04, 0.04, (12, 2))).tolist()
    found = look(relief, *points, site=site, mast_height=150, frequency=frequency)
    assert 0 < len(found) < len(points)
    for row, point in enumerate(points):
        lacking = shortfall(lambda *at: surface(at), site, point, 150, 10, frequency)
        assert found.hidden.get(row, (0, 0))[1] == pytest.approx(max(lacking, 0), abs=1)


def test_a_network_sees_what_each_of_its_towers_sees():
    relief = model(get_sample_data("jacksboro_fault_dem.npz")["elevation"], west=0, north=50.2)
    rng = np.random.default_rng(2)
    points, sites = (rng.uniform((50, 0.1), (50.1, 0.2), (n, 2)) for n in (300, 4))
    ends = {"lat": points[:, 0], "lon": points[:, 1], "mast_height": 90, "customer_height": 10}
    pairs = cc.line_of_sight(relief, site_lat=sites[:, 0], site_lon=sites[:, 1], **ends)
    each = [cc.line_of_sight(relief, site=site, **ends) for site in sites]
    assert list(pairs) == sorted((row, n) for n, own in enumerate(each) for row, _ in own)
    assert len(pairs.hidden) > 100
    for row, (site, metres) in pairs.hidden.items():
        assert site == np.argmin([EARTH.inv(*at[::-1], *points[row, ::-1])[2] for at in sites])
        assert metres == pytest.approx(each[site].hidden[row][1], abs=0.11)


def test_tiles_make_one_model_in_any_order():
    heights = np.random.default_rng(0).integers(100, 130, (120, 120), dtype=np.int16)
    points = np.random.default_rng(1).uniform((50, 0), (50.1, 0.1), (200, 2))
    whole = look(model(heights), *points, mast_height=40)
    west = model(heights[:, :50], "west.tif")
    east = model(heights[:, 50:], "east.tif", west=50 * CELL)
    assert 0 < len(whole) < 200
    for tiles in ([west, east], [east, west]):
        parts = look(tiles, *points, mast_height=40)
        assert (parts, parts.hidden) == (whole, whole.hidden)


def test_a_finer_tile_in_another_projection_counts_where_it_has_heights():
    x, y = Transformer.from_crs(4326, 32631).transform(50.05, 0.03)
    block = np.full((40, 40), 100, np.int16)
    block[:, 15:25], block[:, :5] = 200, -9999
    fine = model(block, "utm.tif", x - 200, y + 200, 10, "EPSG:32631", nodata=-9999)
    assert missing([model(wall(0)), fine], BEHIND) == pytest.approx(90.4, abs=0.2)
    assert missing([model(wall(150)), fine], BEHIND) > 125  # the coarse crest, resampled


def test_an_srtm_tile_and_its_voids():
    heights = np.full((1201, 1201), 100, ">i2")
    heights[:, 60] = 150
    heights.tofile("N50E000.hgt")
    assert missing("N50E000.hgt", BEHIND) == pytest.approx(40.5, abs=0.1)
    heights[:, 60] = -32768
    heights.tofile("N50E000.hgt")
    with pytest.raises(cc.InputError, match="meets a void"):
        look("N50E000.hgt", BEHIND)


def test_a_model_across_the_antimeridian():
    ends = (50.05, 179.96 + CELL / 2), (50.05, -179.96 + CELL / 2)
    tiles = model(wall()[:, :60], "w.tif", 179.95), model(wall()[:, 60:], "e.tif", -180)
    for terrain in (model(wall(), west=179.95), tiles):
        assert missing(terrain, ends[1], site=ends[0]) == pytest.approx(40.5, abs=0.1)


def test_heights_in_feet_are_converted_and_a_doubt_is_a_warning():
    with rasterio.open(model(wall(100)), "r+") as file:
        file.units, file.scales = ["ft"], [2]
    assert missing("dem.tif", BEHIND) == pytest.approx(60.96 - 10 + 0.5, abs=0.1)
    x, y = Transformer.from_crs(4326, 2263).transform(40.7, -74)
    plane = model(wall(0), "plane.tif", x - 600, y + 600, 10, "EPSG:2263")
    with pytest.warns(UserWarning, match="metres were assumed"):
        look(plane, (40.7001, -74), site=(40.7, -74))


@pytest.mark.parametrize("nodata", [-9999, None])
def test_a_void_is_never_clear_ground(nodata):
    heights = wall(0)
    heights[:, 60] = -9999
    holed = model(heights, nodata=nodata)
    with pytest.raises(cc.InputError, match=r"'farm'.* void .*dem.tif.* at 50.050\d*,0.0[45]") as e:
        look(holed, (50.05, 0.02), BEHIND, ids=["mill", "farm"])
    assert [fault.id for fault in e.value.faults] == ["farm"]
    with pytest.raises(cc.InputError, match=r"item 0 .* lies at a void"):
        look(holed, (50.05, 0.0504))
    with pytest.raises(cc.InputError, match=r"the tower at 50.05000,0.05040 lies at a void"):
        look(holed, BEHIND, site=(50.05, 0.0504))


def test_what_is_off_the_model_is_named_unless_it_is_out_of_reach():
    with pytest.raises(cc.InputError, match=r"item 0 is \(50.05, 0.1001\): it lies off"):
        look(model(wall(0)), (50.05, 0.1001))
    with pytest.raises(cc.InputError, match=r"the tower at 51.00000,0.00000 lies off"):
        look("dem.tif", BEHIND, site=(51, 0))
    assert len(look("dem.tif", (50.0999, 0.0999), (50.0001, 0.0001), (0, 0), reach=20)) == 2
    assert look("dem.tif", (0, 0), reach=20) == ()
    apart = model(wall()[:, :40], "a.tif"), model(wall()[:, 80:], "b.tif", west=80 * CELL)
    with pytest.raises(cc.InputError, match="or leaves it"):
        look(apart, BEHIND)


def test_only_the_cells_under_the_paths_are_read(monkeypatch):
    sizes, window = [], elevation.Elevation.window
    monkeypatch.setattr(
        elevation.Elevation, "window", lambda m, *at: sizes.append(at[2] * at[3]) or window(m, *at)
    )
    monkeypatch.setattr(sight, "_WINDOW", 1000)
    sites = {"site_lat": [50.01, 50.09], "site_lon": [0.01, 0.045], "mast_height": [5, 9]}
    customers = {"lat": [50.012, 50.09], "lon": [0.012, 0.055], "customer_height": 2}
    pairs = cc.line_of_sight(model(wall()), **sites, **customers, reach=1)
    assert (pairs, list(pairs.hidden)) == (((0, 0),), [1])
    assert len(sizes) == 2
    assert sum(sizes) < 300
    monkeypatch.setattr(sight, "_LARGEST_WINDOW", 10)
    with pytest.raises(cc.InputError, match="coarser model"):
        look("dem.tif", BEHIND)


def test_files_that_are_no_elevation_model(write):
    cut = Path(model(wall(), "cut.tif"))
    cut.write_bytes(cut.read_bytes()[:9000])
    for name, complaint in {
        "none.tif": "no such file",
        write("a,b\n1,2\n"): "neither a GeoTIFF",
        write(b"\0" * 99, "N50E000.hgt"): "no whole SRTM tile",
        model(wall(), "nowhere.tif", crs=None): "where on Earth",
        "cut.tif": "damaged",
    }.items():
        with pytest.raises(cc.InputError, match=f"{name} cannot be used.*{complaint}"):
            look(name, BEHIND)


@pytest.mark.parametrize(
    "bad", [{"frequency": 5800}, {"mast_height": -1}, {"customer_height": [1, 2]}, {"site": None}]
)
def test_bad_arguments(bad):
    with pytest.raises(cc.InputError) as caught:
        look(model(wall()), BEHIND, **bad)
    assert caught.value.field in bad


def test_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "rasterio", None)
    with pytest.raises(ImportError, match=r"capcover\[terrain\]"):
        look("dem.tif", BEHIND)


def test_progress(capsys):
    look(model(wall()), BEHIND, BEHIND, progress=True)
    assert "100% of 2 paths" in capsys.readouterr().err


@pytest.fixture
def valley(write):
    model(wall())
    write(f"id,lat,lon,pole (ft)\nmill,50.05,0.02,10\nfarm,50.05,{BEHIND[1]},330\n")
    write(f"site,lat,lon,h\nhill,50.05,{TOWER[1]},10\nfar,55,0,10\n", "sites.csv")
    return "antennas table.csv --beam 60:8 --terrain dem.tif"


@pytest.mark.parametrize(
    ("where", "reason"),
    [
        (
            "--sites sites.csv",
            "no site in reach is visible: the terrain hides the nearest, 'hill',",
        ),
        (f"--site 50.05,{TOWER[1]}", "the tower is not visible: the terrain hides it"),
    ],
)
def test_a_hidden_customer_is_told_how_much_is_missing(capcover, valley, where, reason):
    line, reason = f"{valley} {where} {HEIGHTS}", f"{reason} by 40.5 m"
    refused = capcover(line)
    assert refused.status == 1
    assert "line 3 (item 'farm')" in refused.err
    assert reason in refused.err
    assert reason in capcover(f"{line} --skip-invalid --json").json["skipped"][0]["reason"]
    planned = capcover(f"{line} --penalty 9 -o plan.json -o plan.csv")
    assert f"  farm: {reason.partition(': ')[2]}" in planned.out
    assert "Trees and buildings count only if" in planned.out
    assert reason in Path("plan.csv").read_text()
    Path("dem.tif").unlink()
    assert capcover("verify plan.json").status == 0
    assert cc.load_plan("plan.json").unserved_reasons == {"farm": reason}
    assert json.loads(Path("plan.json").read_text())["format"] == 3


def test_heights_from_columns_and_a_frequency(capcover, valley):
    line = f"{valley} --sites sites.csv --mast-height h --customer-height pole --strict"
    assert capcover(line).status == 0
    assert capcover(f"{line} --frequency 60").status == 0
    assert capcover(f"{line} --frequency 900MHz").status == 1


def test_bearings_are_placed_around_the_tower(planned, valley):
    line = f"{valley} --site 50.05,0.01 {HEIGHTS} --penalty 9"
    assert planned(line, table="azimuth,distance\n90,1\n90,5\n")["unserved"] == [1]


def test_a_table_of_pairs_and_the_terrain_both_count(planned, valley):
    line = f"{valley} --sites sites.csv {HEIGHTS} --penalty 9 --visible pairs.csv"
    assert planned(line, pairs="id,site\nfarm,hill\n")["unserved"] == ["mill", "farm"]


def test_a_row_off_the_model_is_named_and_can_be_skipped(capcover, valley, write):
    write("id,lat,lon\nmill,50.05,0.02\nfarm,50.05,-0.01\n")
    line = f"{valley} --sites sites.csv {HEIGHTS}"
    refused = capcover(line)
    assert (refused.status, "line 3 (item 'farm'): it lies off" in refused.err) == (2, True)
    assert capcover(f"{line} --skip-invalid --json").json["objective"] == 1


def test_heights_that_are_not_given_are_a_warning(planned, valley):
    warnings = planned(f"{valley} --sites sites.csv --penalty 9")["warnings"]
    assert all(f"--{end}-height" in " ".join(warnings) for end in ("mast", "customer"))


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ("--site 50,0 --mast-height 9", "--mast-height needs an elevation model"),
        ("--terrain dem.tif", "needs the tower's position"),
        ("--terrain dem.tif --site 50,0 --mast-height h", "must be a number"),
        ("--terrain dem.tif --sites sites.csv --mast-height tall", "has no column 'tall'"),
        ("--terrain dem.tif --sites sites.csv --frequency high", "5.8GHz or 900MHz"),
    ],
)
def test_bad_options(capcover, valley, options, complaint):
    refused = capcover(f"antennas table.csv --beam 60:8 {options}")
    assert (refused.status, complaint in refused.err) == (2, True)


@pytest.mark.filterwarnings("ignore:line of sight is over")
def test_from_file(valley):
    problem = cc.NetworkProblem.from_file(
        "table.csv",
        sites="sites.csv",
        beam=lambda km: np.where(km < 8, 60, 0),
        terrain=Path("dem.tif"),
        mast_height=10,
        customer_height=10,
        penalty=9,
    )
    assert problem.visible == (("mill", "hill"),)
