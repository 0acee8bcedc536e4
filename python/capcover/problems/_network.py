"""Antennas on several towers: the paper's closing extension."""

from collections.abc import Hashable, Iterator, Sequence
from typing import Any, Unpack

import numpy as np

from capcover._support.text import quote
from capcover._support.types import Column, Floats, Ids, Ints
from capcover._values import geodesy, scalars
from capcover._values.columns import Rows
from capcover.beams import BeamLike
from capcover.errors import Fault, InputError
from capcover.problems._sectors import SectorProblem, sector_kind
from capcover.problems._shared import Limits, takes_shared


@takes_shared
class NetworkProblem(SectorProblem):
    """Serve every customer from one of several sites, with the fewest or cheapest antennas.

    Parameters
    ----------
    lat, lon
        Each customer's position in degrees, on WGS84.
    site_lat, site_lon
        Each site's position.
    site_ids
        The sites' distinct names; 0 and up by default.
    beam
        As for `AntennaProblem`, with reaches in kilometres. The work grows with the number of
        customer-site pairs in reach, so a large network needs a beam of finite reach.
    max_per_site
        The most antennas on one site, those that point one way included.
    {shared}

    Raises
    ------
    InputError
        If an argument cannot be used.
    InfeasibleError
        If a customer that must be served is out of reach, or needs more than the capacity.
    """

    site_ids: Ids
    max_per_site: int | None = None
    _kind = sector_kind("network", "lat", "lon")

    def __init__(
        self,
        *,
        lat: Column,
        lon: Column,
        site_lat: Column,
        site_lon: Column,
        beam: BeamLike | None = None,
        site_ids: Column | None = None,
        max_per_site: int | None = None,
        **shared: Unpack[Limits],
    ) -> None:
        rows = Rows.of("lat", lat, shared.get("ids"))
        sites = Rows.of("site_lat", site_lat, site_ids, "site_ids")
        self.lat, self.lon = geodesy.read_points(rows, lat, lon)
        self.site_lat, self.site_lon = geodesy.read_points(sites, site_lat, site_lon, "site_")
        self.site_ids, self.beam = sites.ids, beam
        if rows and not sites:
            raise InputError.of_value("site_lat", site_lat, "there must be at least one site")
        if max_per_site is not None:
            self.max_per_site = scalars.whole("max_per_site", max_per_site, least=1)
        self._read_shared(rows, shared)

        index = geodesy.SiteIndex(self.site_lat, self.site_lon)
        customer, site = index.candidates(self.lat, self.lon, self._longest_reach())
        azimuth, distance = self._seen_from(customer, site)
        self._pairs = customer, site, azimuth, distance
        self._fit_beams(distance)
        self._finish()

    @property
    def _spots(self) -> Sequence[Hashable]:
        return self.site_ids

    def _seen_from(self, rows: Ints, site: Ints) -> tuple[Floats, Floats]:
        return geodesy.polar(
            self.site_lat[site], self.site_lon[site], self.lat[rows], self.lon[rows]
        )

    def _sharing(self) -> dict[str, Any]:
        pairs = dict(zip(("customer", "site", "azimuth", "distance"), self._pairs, strict=True))
        sites = {"sites": len(self.site_ids), "max_per_site": self.max_per_site}
        return {"rule": "network", "beams": self._native_beams(self._pairs[3]), **sites, **pairs}

    def _uncovered(self, rows: list[int]) -> list[Fault]:
        index = geodesy.SiteIndex(self.site_lat, self.site_lon)
        nearest = index.nearest(self.lat[rows], self.lon[rows])
        _, distance = self._seen_from(np.array(rows), nearest)
        whence = [f" of the nearest site, {quote(self.site_ids[s])}" for s in nearest.tolist()]
        return self._unreached(rows, distance, whence, " km")

    def _formats(self) -> Iterator[int]:
        yield from super()._formats()
        if self.max_per_site is not None:
            yield 2

    def _arguments(self) -> dict[str, Any]:
        own = {name: getattr(self, name) for name in ("lat", "lon", "site_lat", "site_lon")}
        limit = {} if self.max_per_site is None else {"max_per_site": self.max_per_site}
        return super()._arguments() | own | {"site_ids": tuple(self.site_ids)} | limit
