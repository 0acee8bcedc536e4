"""`line_of_sight`: which customers see which sites over the terrain."""

import math
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import nullcontext
from typing import NamedTuple

import numpy as np

from capcover._reading.terrain import profiles
from capcover._reading.terrain.elevation import Elevation, File, files_of, opened
from capcover._reading.terrain.profiles import Paths
from capcover._solving.live import live_line
from capcover._support.text import counted, listed, printable, quote
from capcover._support.types import Column, Floats, Ids, Ints
from capcover._values import geodesy, scalars
from capcover._values.columns import Rows, objects
from capcover._values.visibility import Visibility
from capcover.errors import Fault, InputError
from capcover.problems._antennas import read_site

_GRAZING = 0.005  # metres: below this, a shortfall is the rounding of heights
_MOST_GIGAHERTZ = 100
_WINDOW, _LARGEST_WINDOW = 2**24, 2**28  # cells: for several sites, and for one
_MOST_PATHS = 2**18
_MARGIN = 2
_GLANCE = 16


class TerrainWarning(UserWarning):
    """A guess about an elevation model."""


class _Ends(NamedTuple):
    """The customers, or the sites."""

    ids: Ids
    lat: Floats
    lon: Floats
    height: Floats


def line_of_sight(
    terrain: File | Iterable[File],
    *,
    lat: Column,
    lon: Column,
    mast_height: Column | float,
    customer_height: Column | float,
    site_lat: Column | None = None,
    site_lon: Column | None = None,
    site: tuple[float, float] | None = None,
    ids: Column | None = None,
    site_ids: Column | None = None,
    frequency: float | None = None,
    reach: float = math.inf,
    progress: bool = False,
) -> Visibility:
    """Find the (customer, site) pairs that see each other, for a problem's `visible`.

    A path must clear the ground on an earth of 4/3 its radius. Trees and buildings count only if
    the elevation model has them. This needs the extra ``terrain``.

    Parameters
    ----------
    terrain
        The path of a GeoTIFF, in any projection, or of an SRTM ``.hgt``; or of several tiles.
    lat, lon, ids, site_lat, site_lon, site_ids
        As for `NetworkProblem`.
    site
        In place of the sites, one tower's (latitude, longitude). Its id in the pairs is None.
    mast_height, customer_height
        The antennas' metres above the ground: one number, or one for each site or customer.
    frequency
        In GHz. With it, 60% of the first Fresnel zone must be clear too.
    reach
        In kilometres. Pairs that are further apart are left out, and need no terrain.
    progress
        True for a live display on standard error.

    Returns
    -------
    tuple of pairs
        Its attribute ``hidden`` maps each customer whose nearest site is hidden to that site and
        the metres of clearance that are missing. Both ends raised by so much would see each other.

    Raises
    ------
    InputError
        If an argument or a file cannot be used, or a path lies off the model or meets a void.
    """
    files, rows = files_of(terrain), Rows.of("lat", lat, ids)
    heights = _heights(rows, "customer_height", customer_height)
    customers = _Ends(rows.ids, *geodesy.read_points(rows, lat, lon), heights)
    if site is not None and site_lat is None and site_lon is None and site_ids is None:
        site_lat, site_lon = ([degrees] for degrees in read_site(site))
        towers = Rows((None,), "site")
    elif site is None and site_lat is not None and site_lon is not None:
        towers = Rows.of("site_lat", site_lat, site_ids, "site_ids")
    else:
        raise InputError("give either site, or site_lat and site_lon", field="site")
    heights = _heights(towers, "mast_height", mast_height)
    sites = _Ends(towers.ids, *geodesy.read_points(towers, site_lat, site_lon, "site_"), heights)
    if frequency is not None:
        frequency = scalars.positive("frequency", frequency)
        if frequency > _MOST_GIGAHERTZ:
            reason = f"must be in GHz, such as 5.8, and at most {_MOST_GIGAHERTZ}"
            raise InputError.of_value("frequency", frequency, reason)
    reach = scalars.non_negative("reach", reach, infinite=True)

    display = live_line("reading the terrain") if progress else nullcontext(_unseen)
    with opened(files) as model, display as show:
        for tile in (tile for tile in model.tiles if tile.may_be_in_feet):
            doubt = (
                f"{printable(tile.name)} is laid out in feet, but names no unit of height, so "
                "metres were assumed; state it, as with: rio edit-info FILE --units ft"
            )
            warnings.warn(doubt, TerrainWarning, stacklevel=2)
        survey = _Survey(model, customers, sites, reach)
        return survey.visibility(survey.shortfalls(frequency, show))


def _unseen(progress: object) -> None:
    """Show no progress."""


def _heights(rows: Rows, field: str, given: Column | float) -> Floats:
    if isinstance(given, Iterable) and not isinstance(given, str):
        return rows.amounts(field, given).astype(np.float64)
    return np.full(len(rows), float(scalars.non_negative(field, given)))


class _Survey:
    """The pairs in reach, as paths on the model's grid."""

    def __init__(self, model: Elevation, customers: _Ends, sites: _Ends, reach: float) -> None:
        self._model, self._customers, self._sites = model, customers, sites
        index = geodesy.SiteIndex(sites.lat, sites.lon)
        row, site = index.candidates(customers.lat, customers.lon, reach)
        ends = sites.lat[site], sites.lon[site], customers.lat[row], customers.lon[row]
        azimuth, km = geodesy.polar(*ends)
        is_near = km <= reach * (1 + 1e-9)
        self._row, self._site = row, site = row[is_near], site[is_near]
        self._azimuth, km = azimuth[is_near], km[is_near]
        least = np.full(len(customers.ids), np.inf)
        np.minimum.at(least, row, km)
        self._is_nearest = km == least[row]

        self._refuse_sites(site[~model.covers(sites.lat, sites.lon)[site]], self._off)
        is_off = ~model.covers(customers.lat, customers.lon)
        self._refuse(dict.fromkeys(np.unique(row[is_off[row]]).tolist(), f"it {self._off}"))
        x, y, z = _normals(sites)[:, site] + _normals(customers)[:, row]
        self._paths = Paths(
            model.cells(sites.lat, sites.lon)[:, site],
            model.cells(np.degrees(np.arctan2(z, np.hypot(x, y))), np.degrees(np.arctan2(y, x))),
            model.cells(customers.lat, customers.lon)[:, row],
            1000 * km,
            sites.height[site],
            customers.height[row],
        )

    @property
    def _files(self) -> str:
        return printable(listed([tile.name for tile in self._model.tiles], 3))

    @property
    def _off(self) -> str:
        return f"lies off the elevation model ({self._files})"

    @property
    def _in_void(self) -> str:
        return f"lies at a void of the elevation model ({self._files})"

    def shortfalls(self, frequency: float | None, show: Callable[[str], None]) -> Floats:
        """Give the metres that each path lacks: all of them to a nearest site, else some."""
        size, done = len(self._row), 0.0
        lacking, faults = np.empty(size), dict[int, str]()

        def advance(paths: float) -> None:
            nonlocal done
            done += paths
            show(f"line of sight: {done / size:.0%} of {counted(size, 'path')}")

        for pairs, corner, shape in self._windows(np.arange(size)) if size else ():
            heights = self._model.window(*corner.tolist(), *shape.tolist())
            is_whole = not np.isnan(heights[_MARGIN:-_MARGIN, _MARGIN:-_MARGIN]).any()
            for some in np.array_split(pairs, len(pairs) // _MOST_PATHS + 1):
                paths = self._paths.only(some).within(corner)
                is_void = np.isnan(profiles.ground(heights, paths.start))
                self._refuse_sites(self._site[some[is_void]], self._in_void)
                in_void = self._row[some[np.isnan(profiles.ground(heights, paths.end))]]
                if is_whole:  # With no void to find, a glance settles most paths among hills.
                    rough, _ = profiles.shortfalls(heights, paths, frequency, _unseen, _GLANCE)
                    lacking[some] = rough
                    is_open = (rough <= _GRAZING) | self._is_nearest[some]
                    some, paths = some[is_open], paths.only(np.flatnonzero(is_open))
                    advance(len(rough) - len(some))
                lacking[some], void = profiles.shortfalls(heights, paths, frequency, advance)
                faults |= self._voids(some[~np.isnan(void)], void[~np.isnan(void)])
                faults |= dict.fromkeys(in_void.tolist(), f"it {self._in_void}")
        self._refuse(faults)
        return lacking

    def visibility(self, lacking: Floats) -> Visibility:
        ids, site_ids = objects(self._customers.ids), objects(self._sites.ids)
        row, site, is_clear = self._row, self._site, lacking <= _GRAZING
        hidden, clear = np.flatnonzero(self._is_nearest & ~is_clear), np.flatnonzero(is_clear)
        clear = clear[np.lexsort((site[clear], row[clear]))]
        metres = np.ceil(lacking[hidden] * 10) / 10
        return Visibility(
            zip(ids[row[clear]].tolist(), site_ids[site[clear]].tolist(), strict=True),
            {
                ids[row[pair]]: (site_ids[site[pair]], missing)
                for pair, missing in zip(hidden.tolist(), metres.tolist(), strict=True)
            },
        )

    def _windows(self, pairs: Ints) -> Iterator[tuple[Ints, Ints, Ints]]:
        """Yield pairs with the corner and the size of the cells under them, in few large parts."""
        paths = self._paths.only(pairs)
        # A curve stays within the triangle of its ends and this point.
        places = np.hstack([paths.start, paths.end, paths.middle + paths.sag])
        corner = np.floor(places.min(axis=1)) - _MARGIN
        shape = np.ceil(places.max(axis=1)) + _MARGIN + 1 - corner
        along = paths.start[np.ptp(paths.start, axis=1).argmax()]
        is_first = along <= (along.min() + along.max()) / 2
        if shape.prod() > _WINDOW and is_first.any() and not is_first.all():
            yield from self._windows(pairs[is_first])
            yield from self._windows(pairs[~is_first])
        elif shape.prod() <= _LARGEST_WINDOW:
            yield pairs, corner.astype(np.int64), shape.astype(np.int64)
        else:
            raise InputError(
                f"the paths from {self._called(self._site[pairs[0]])} span {shape.prod():,.0f} "
                f"cells of the elevation model ({self._files}), above the limit of "
                f"{_LARGEST_WINDOW:,}; use a coarser model, or a shorter reach",
                field="terrain",
            )

    def _voids(self, pairs: Ints, shares: Floats) -> dict[int, str]:
        """Say where one path of each of these customers has no ground."""
        rows, first = np.unique(self._row[pairs], return_index=True)
        pairs, site = pairs[first], self._site[pairs[first]]
        km = shares[first] * self._paths.metres[pairs] / 1000
        start = self._sites.lat[site], self._sites.lon[site]
        lat, lon = geodesy.destination(*start, self._azimuth[pairs], km)
        return {
            row: f"its path to {self._called(site[n])} meets a void of the elevation model "
            f"({self._files}), or leaves it, at {lat[n]:.5f},{lon[n]:.5f}"
            for n, row in enumerate(rows.tolist())
        }

    def _called(self, site: int) -> str:
        name = self._sites.ids[site]
        return "the tower" if name is None else f"site {quote(name)}"

    def _refuse_sites(self, faulty: Ints, complaint: str) -> None:
        sites = self._sites
        named = [
            f"{self._called(n)} at {sites.lat[n]:.5f},{sites.lon[n]:.5f}"
            for n in np.unique(faulty).tolist()
        ]
        if named:
            more = f"; likewise {listed(named[1:], 4)}" if named[1:] else ""
            raise InputError(f"{named[0]} {complaint}{more}", field="terrain")

    def _refuse(self, reasons: dict[int, str]) -> None:
        ids, lat, lon, _ = self._customers
        faults = [
            Fault(row, ids[row], "position", (lat[row].item(), lon[row].item()), reasons[row])
            for row in sorted(reasons)
        ]
        if faults:
            error = InputError.of_faults(faults)
            error.field = "terrain"
            raise error


def _normals(ends: _Ends) -> Floats:
    """Give the directions of up. The sum of two points up from the middle between them."""
    phi, lam = np.radians(ends.lat), np.radians(ends.lon)
    return np.array([np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)])
