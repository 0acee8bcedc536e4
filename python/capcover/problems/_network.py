"""Antennas on several towers: the paper's closing extension."""

from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence
from typing import Any, Unpack

import numpy as np

from capcover._support.text import quote
from capcover._support.types import Column, Floats, Ids, Ints, Number, Numbers
from capcover._values import geodesy, scalars
from capcover._values.columns import Rows
from capcover._values.visibility import Pairs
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
    site_cost
        One number, or one for each site: paid once if the site gets an antenna. A site with an
        existing antenna is paid for already. The objective is then a cost.
    visible
        The (customer, site) pairs of ids that may link, such as `line_of_sight` gives; by default,
        all may.
    {shared}

    Raises
    ------
    InputError
        If an argument cannot be used.
    InfeasibleError
        If a customer that must be served sees no site in reach, or needs more than the capacity.
    """

    site_ids: Ids
    max_per_site: int | None = None
    site_cost: Number | Numbers | None = None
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
        site_cost: Column | float | None = None,
        visible: Pairs | None = None,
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
        if isinstance(site_cost, Iterable) and not isinstance(site_cost, str):
            self.site_cost = sites.prices("site_cost", site_cost)
        elif site_cost is not None:
            self.site_cost = scalars.price("site_cost", site_cost)
        self._read_shared(rows, shared)

        index = geodesy.SiteIndex(self.site_lat, self.site_lon)
        customer, site = index.candidates(self.lat, self.lon, self._longest_reach())
        azimuth, distance = self._seen_from(customer, site)
        self._fit_beams(distance)
        kept: Any = slice(None)
        if visible is not None:
            kept = self._read_visible(visible, customer, site, distance)
        self._pairs = customer[kept], site[kept], azimuth[kept], distance[kept]
        self._finish()

    @property
    def _spots(self) -> Sequence[Hashable]:
        return self.site_ids

    @property
    def _standing_sites(self) -> set[Hashable]:
        """The sites that have an existing antenna."""
        only = self.site_ids[0] if len(self.site_ids) == 1 else None
        return {
            only if kind.site is None else kind.site
            for kind in self.types or ()
            if kind.azimuth is not None and not kind.cost and kind.available != 0
        }

    def _site_costs(self, used: Collection[Hashable]) -> dict[Hashable, Number]:
        """Give what is to be paid for each of these sites; nothing if sites have no costs."""
        if self.site_cost is None:
            return {}
        costs, standing = np.full(len(self.site_ids), self.site_cost), self._standing_sites
        priced = zip(self.site_ids, costs.tolist(), strict=True)
        return {name: 0 if name in standing else cost for name, cost in priced if name in used}

    def _seen_from(self, rows: Ints, site: Ints) -> tuple[Floats, Floats]:
        return geodesy.polar(
            self.site_lat[site], self.site_lon[site], self.lat[rows], self.lon[rows]
        )

    def _sharing(self) -> dict[str, Any]:
        pairs = dict(zip(("customer", "site", "azimuth", "distance"), self._pairs, strict=True))
        sites: dict[str, Any] = {"sites": len(self.site_ids), "max_per_site": self.max_per_site}
        if costs := self._site_costs(set(self.site_ids)):
            sites["site_cost"] = np.array(list(costs.values()), dtype=np.float64)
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
        if self.site_cost is not None:
            yield 3

    def _arguments(self) -> dict[str, Any]:
        own = {name: getattr(self, name) for name in ("lat", "lon", "site_lat", "site_lon")}
        later = {"max_per_site": self.max_per_site, "site_cost": self.site_cost}
        given = {name: value for name, value in later.items() if value is not None}
        return super()._arguments() | own | {"site_ids": tuple(self.site_ids)} | given
