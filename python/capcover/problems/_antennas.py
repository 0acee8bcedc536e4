"""Antennas on one tower: the paper's MinAntVar, and MinAnt with a fixed beam."""

from collections.abc import Hashable, Sequence
from typing import Any, Self, Unpack

import numpy as np

from capcover._support.types import Column, Floats, Ints
from capcover._values import geodesy, scalars
from capcover._values.columns import Rows, length
from capcover._values.visibility import Pairs
from capcover.beams import BeamLike
from capcover.errors import Fault, InputError
from capcover.problems._sectors import SectorProblem, sector_kind
from capcover.problems._shared import Limits, spelled_out, takes_shared


@takes_shared
class AntennaProblem(SectorProblem):
    """Serve every customer of one tower with the fewest, or the cheapest, directional antennas.

    Parameters
    ----------
    azimuth
        Each customer's bearing, in degrees clockwise from true north; any real number.
    distance
        Each customer's distance, in the unit of the beam's reach. One at 0 may join any antenna.
    beam
        A `PowerLaw`, a `Catalog`, a `FixedBeam`, or a vectorised function from distance to width
        that never increases. A width of 0 or less is out of reach. It may be left out if every
        type has a beam.
    visible
        The customers that see the tower, as (id, None) pairs, which `line_of_sight` gives. No
        other can be served.
    {shared}

    Attributes
    ----------
    lat, lon, site
        As given to `from_coordinates`, else None.

    Raises
    ------
    InputError
        If an argument cannot be used.
    InfeasibleError
        If a customer that must be served is out of reach, or needs more than the capacity.
    """

    lat: Floats | None = None
    lon: Floats | None = None
    site: tuple[float, float] | None = None
    _kind = sector_kind("antennas", "lat", "lon", "azimuth", "distance")

    def __init__(
        self,
        *,
        azimuth: Column,
        distance: Column,
        beam: BeamLike | None = None,
        visible: Pairs | None = None,
        **shared: Unpack[Limits],
    ) -> None:
        rows = Rows.of("azimuth", azimuth, shared.get("ids"))
        self.beam = beam
        self._read_shared(rows, shared)
        self.azimuth = rows.floats("azimuth", azimuth)
        self.distance = rows.floats("distance", distance)
        rows.reject("distance", self.distance, self.distance < 0, "must not be negative")
        self._fit_beams(self.distance)
        if visible is not None:
            self._read_visible(visible, *self._pairs, self.distance)
        self._finish()

    @classmethod
    @spelled_out
    def from_coordinates(
        cls,
        *,
        lat: Column,
        lon: Column,
        site: tuple[float, float],
        beam: BeamLike | None = None,
        visible: Pairs | None = None,
        **shared: Unpack[Limits],
    ) -> Self:
        """Build the problem from positions on Earth, along WGS84 geodesics and in kilometres.

        Parameters
        ----------
        lat, lon
            Each customer's position in degrees.
        site
            The tower's (latitude, longitude).
        beam, visible
            As for the constructor, as are the other arguments.
        """
        rows, tower = Rows.unchecked("lat", lat, shared.get("ids")), read_site(site)
        lats, lons = geodesy.read_points(rows, lat, lon)
        azimuth, distance = geodesy.polar(*tower, lats, lons)
        try:
            problem = cls(azimuth=azimuth, distance=distance, beam=beam, visible=visible, **shared)
        except InputError as error:
            error.args = (str(error).replace(" but azimuth has ", " but lat has "),)
            raise
        vars(problem).update(lat=lats, lon=lons, site=tower)
        return problem

    @property
    def _spots(self) -> Sequence[Hashable]:
        return (None,)

    @property
    def _pairs(self) -> tuple[Ints, Ints]:
        return np.arange(len(self)), np.zeros(len(self), dtype=np.int64)

    def _seen_from(self, rows: Ints, site: Ints) -> tuple[Floats, Floats]:
        return self.azimuth[rows], self.distance[rows]

    def _sharing(self) -> dict[str, Any]:
        beams = self._native_beams(self.distance)
        if self.visible is not None:
            is_seen = self._sees(*self._pairs)
            beams = [(np.where(is_seen, widest, 0), widths) for widest, widths in beams]
        return {"rule": "tower", "azimuth": self.azimuth, "beams": beams}

    def _uncovered(self, rows: list[int]) -> list[Fault]:
        return self._unreached(rows, self.distance[rows], [""] * len(rows), "")

    def _arguments(self) -> dict[str, Any]:
        names = ("azimuth", "distance") if self.site is None else ("lat", "lon", "site")
        where = {name: getattr(self, name) for name in names}
        return super()._arguments() | where


def read_site(site: Column) -> tuple[float, float]:
    """Check a tower's (latitude, longitude)."""
    if length("site", site) != 2:
        raise InputError.of_value("site", site, "must be (latitude, longitude)")
    lat, lon = (float(scalars.number("site", degrees)) for degrees in site)
    if abs(lat) > 90 or abs(lon) > 360:
        reason = "the latitude must be between -90 and 90, and the longitude between -360 and 360"
        raise InputError.of_value("site", site, reason)
    return lat, lon
