"""Antennas on one tower and on several."""

import numpy as np
import pytest
from pyproj import Geod

import capcover as cc
from capcover._core import LIMITS

CATALOG = cc.Catalog({30: 8.0, 60: 6.0, 90: 4.0})


def antennas(azimuth, distance=None, beam=cc.FixedBeam(30), **arguments):  # noqa: B008
    distance = [1] * len(azimuth) if distance is None else distance
    return cc.solve(cc.AntennaProblem(azimuth=azimuth, distance=distance, beam=beam, **arguments))


@pytest.mark.parametrize("azimuth", [[350, 10], [-10, 730]])
def test_an_antenna_points_across_north(azimuth):
    (antenna,) = antennas(azimuth).groups
    assert (antenna.azimuth, antenna.width, antenna.reach) == (0, 30, np.inf)


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_both_edges_are_inside(dtype):
    assert antennas(np.array([0.1, 30.1], dtype=dtype)).objective == 1
    assert antennas(np.array([0.1, 30.1001], dtype=dtype)).objective == 2


def test_a_customer_on_the_tower_joins_any_antenna_with_room():
    plan = antennas([10, 100, 250], [1, 1, 0], demand=[9, 5, 5], capacity=10)
    assert [(g.members, g.azimuth) for g in plan.groups] == [((0,), 10), ((1, 2), 100)]


def test_plans_use_catalogue_beams_that_reach_every_member():
    plan = antennas([0, 20, 100, 170], [7, 1, 3, 3.5], CATALOG)
    assert [(g.azimuth, g.width, g.reach) for g in plan.groups] == [(10, 30, 8), (135, 90, 4)]


def test_a_power_law_beam_reaches_its_furthest_member():
    (antenna,) = antennas([0, 10], [1, 8], cc.PowerLaw(width=60, reach=4)).groups
    assert (antenna.width, antenna.reach) == (15, 8)


def test_a_customer_out_of_reach_is_named_with_the_shortfall():
    with pytest.raises(cc.InfeasibleError, match=r"'far' is 9\.0: out of reach by 1 ") as caught:
        antennas([0, 0], [8, 9], CATALOG, ids=["near", "far"])
    assert caught.value.items == ["far"]


def test_a_negative_distance_is_an_error():
    with pytest.raises(cc.InputError, match="distance of item 1 is -1"):
        antennas([0, 0], [1, -1])


def test_the_table_refuses_a_large_problem():
    size = LIMITS["table_items"] + 1
    azimuth = np.linspace(0, 359, size)
    problem = cc.AntennaProblem(azimuth=azimuth, distance=np.ones(size), beam=CATALOG)
    with pytest.raises(cc.InputError, match="limit"):
        cc.solve(problem, method="table")


def test_bearings_follow_the_ellipsoid():
    problem = cc.AntennaProblem.from_coordinates(
        lat=[60.01], lon=[0.01], site=(60, 0), beam=CATALOG
    )
    assert problem.azimuth[0] == pytest.approx(26.6, abs=0.05)
    assert problem.distance[0] == pytest.approx(1.246, abs=0.001)
    assert (problem.site, problem.lat[0]) == ((60, 0), 60.01)


@pytest.mark.parametrize(
    "change", [{"lat": [91]}, {"lon": [400]}, {"site": (144.9, -37.8)}, {"site": (1, 2, 3)}]
)
def test_impossible_coordinates_are_named(change):
    arguments = {"lat": [0], "lon": [0], "site": (0, 0), "beam": CATALOG}
    with pytest.raises(cc.InputError) as caught:
        cc.AntennaProblem.from_coordinates(**arguments | change)
    assert [caught.value.field] == list(change)


def network(lat, lon, beam=CATALOG, **arguments):
    sites = {"site_lat": [0, 0], "site_lon": [0, 0.1], "site_ids": ["west", "east"]}
    return cc.NetworkProblem(lat=lat, lon=lon, beam=beam, **sites | arguments)


@pytest.mark.parametrize("beam", [CATALOG, lambda km: np.where(km < 8, 30, 0)])
def test_a_network_chooses_each_customers_site(beam):
    plan = cc.solve(network([0, 0, 0], [-0.01, 0.05, 0.09], beam))
    assert [(g.site, g.members) for g in plan.groups] == [("west", (0,)), ("east", (1, 2))]
    assert [g.azimuth for g in plan.groups] == [270, 270]


@pytest.mark.parametrize("beam", [CATALOG, lambda km: np.where(km < 8, 30, 0)])
def test_customers_that_no_site_reaches_are_named(beam):
    with pytest.raises(cc.InfeasibleError, match=r"by 3\.13\d* km.*'east'") as caught:
        network([0, 0, 5], [0, 0.2, 5], beam, ids=["a", "b", "c"])
    assert caught.value.items == ["b", "c"]


@pytest.mark.parametrize("site", [(90, 0), (89.99, 17), (0, 180), (-45, -179.99)])
def test_the_index_finds_customers_at_the_edge_of_reach_anywhere(site):
    bearings = np.arange(0, 360, 45.0)
    lon, lat, _ = Geod(ellps="WGS84").fwd([site[1]] * 8, [site[0]] * 8, bearings, [7999.99] * 8)
    problem = network(lat, lon, site_lat=[site[0], 10], site_lon=[site[1], 10])
    assert [group.site for group in cc.solve(problem).groups] == ["west"] * 8


def test_a_customer_on_one_tower_shares_with_one_nearer_another():
    sites = {"site_lat": [50.0, 50.02], "site_lon": [179.99, -179.98]}
    beam = cc.Catalog({20: 6.0, 75: 3.0})
    plan = cc.solve(network([49.984375, 50.02], [179.99, -179.98], beam, **sites))
    assert ([group.site for group in plan.groups], plan.lower_bound) == (["east"], 1)


def test_a_network_needs_a_site_unless_it_is_empty():
    no_sites = {"site_lat": [], "site_lon": [], "site_ids": []}
    assert cc.solve(network([], [], **no_sites)).groups == ()
    with pytest.raises(cc.InputError, match="at least one site"):
        network([0], [0], **no_sites)


def test_too_many_pairs_in_reach_are_refused():
    spots = np.linspace(0, 1, int(LIMITS["memberships"] ** 0.5) + 1)
    with pytest.raises(cc.InputError, match="shorter reach"):
        network(spots, spots, cc.FixedBeam(60), site_lat=spots, site_lon=spots, site_ids=None)


def test_customers_measured_in_batches_keep_their_order():
    lat, lon = np.random.default_rng(0).uniform(-1, 1, (2, 60_001))
    tower = {"site": (0, 0), "beam": cc.FixedBeam(60)}
    whole = cc.AntennaProblem.from_coordinates(lat=lat, lon=lon, **tower)
    sample = cc.AntennaProblem.from_coordinates(lat=lat[::1000], lon=lon[::1000], **tower)
    assert whole.azimuth[::1000].tolist() == sample.azimuth.tolist()
    assert whole.distance[::1000].tolist() == sample.distance.tolist()
