"""Bearings and distances on the WGS84 ellipsoid, and the search for sites in reach."""

from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from capcover import _core
from capcover._support.types import Column, Floats, Ints
from capcover._values.columns import Rows
from capcover.errors import InputError

if TYPE_CHECKING:
    from pyproj import Geod

LONGEST_KM = 20_004.0
"""No two points on Earth are further apart."""
_POINTS_WORTH_A_THREAD = 25_000


@cache
def ellipsoid() -> "Geod":
    """Load pyproj's WGS84 ellipsoid, which works in metres."""
    from pyproj import Geod

    return Geod(ellps="WGS84")


def read_points(rows: Rows, lat: Column, lon: Column, prefix: str = "") -> tuple[Floats, Floats]:
    """Read columns of latitude and longitude in degrees."""
    lats, lons = rows.floats(f"{prefix}lat", lat), rows.floats(f"{prefix}lon", lon)
    rows.reject(f"{prefix}lat", lats, np.abs(lats) > 90, "must be between -90 and 90")
    rows.reject(f"{prefix}lon", lons, np.abs(lons) > 360, "must be between -360 and 360")
    return lats, lons


def polar(
    site_lat: Floats | float, site_lon: Floats | float, lat: Floats, lon: Floats
) -> tuple[Floats, Floats]:
    """Measure each point from its site: degrees clockwise from true north, and kilometres."""
    ends = np.array(np.broadcast_arrays(site_lon, site_lat, lon, lat), dtype=np.float64)
    if len(lat) < 2 * _POINTS_WORTH_A_THREAD:
        azimuth, metres = _inverse(ends)
    else:
        from concurrent.futures import ThreadPoolExecutor

        batches = np.array_split(ends, len(lat) // _POINTS_WORTH_A_THREAD, axis=1)
        with ThreadPoolExecutor() as pool:
            azimuth, metres = np.hstack(list(pool.map(_inverse, batches)))
    return azimuth % 360, metres / 1000


def _inverse(ends: Floats) -> Floats:
    # pyproj would take a one-element array for a scalar.
    lon1, lat1, lon2, lat2 = ends.tolist() if ends.shape[1] == 1 else ends
    azimuth, _, metres = ellipsoid().inv(lon1, lat1, lon2, lat2)
    return np.array([azimuth, metres])


def destination(
    lat: Floats | float, lon: Floats | float, azimuth: Floats, km: Floats
) -> tuple[Floats, Floats]:
    """Find the latitude and longitude at each azimuth and distance from a point."""
    legs = (column.tolist() for column in np.broadcast_arrays(lon, lat, azimuth, km * 1000.0))
    lons, lats, _ = ellipsoid().fwd(*legs)
    return np.array(lats, dtype=np.float64), np.array(lons, dtype=np.float64)


class SiteIndex:
    """Sites as points in space, where poles and the antimeridian are not special."""

    def __init__(self, lat: Floats, lon: Floats) -> None:
        self._sites = _in_space(lat, lon)

    def candidates(self, lat: Floats, lon: Floats, reach: float) -> tuple[Ints, Ints]:
        """List (point, site) pairs: all within `reach` km, and a few a little beyond."""
        radius = min(reach, LONGEST_KM) + 1e-6  # a chord is never longer than its geodesic
        pairs = _core.pairs_within(_in_space(lat, lon), self._sites, radius)
        if pairs is None:
            raise InputError(
                f"beam: the pairs of a customer and a site in reach are above the limit of "
                f"{_core.LIMITS['memberships']:,}, so give the beam a shorter reach",
                field="beam",
            )
        return pairs

    def nearest(self, lat: Floats, lon: Floats) -> Ints:
        """Find each point's nearest site."""
        return _core.nearest_sites(_in_space(lat, lon), self._sites)


def _in_space(lat: Floats, lon: Floats) -> Floats:
    """Convert to Earth-centred coordinates in kilometres."""
    earth, phi, lam = ellipsoid(), np.radians(lat), np.radians(lon)
    normal = earth.a / 1000 / np.sqrt(1 - earth.es * np.sin(phi) ** 2)
    ring, height = normal * np.cos(phi), normal * (1 - earth.es) * np.sin(phi)
    return np.column_stack([ring * np.cos(lam), ring * np.sin(lam), height])
