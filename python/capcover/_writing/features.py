"""What a map shows, whatever its format: a wedge for each antenna, a point for each customer."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from capcover._describing.sites import Site
from capcover._describing.tally import UNSERVED
from capcover._reading.drafts import Places
from capcover._reporting.report import Report, Solved
from capcover._support.types import Floats
from capcover._values import geodesy
from capcover._writing.tables import flat_facts, limit_columns
from capcover._writing.wedges import wedge
from capcover.errors import InputError
from capcover.plan import Plan
from capcover.problems import NetworkProblem, Problem

if TYPE_CHECKING:
    from shapely import Polygon

_MARGIN = 1.05
_SHORTEST_KM = 0.05


class Antenna(NamedTuple):
    group: int
    is_existing: bool
    polygons: list[Polygon]
    size: float
    properties: dict[str, Any]


class Customer(NamedTuple):
    group: int | None
    """None if it is unserved."""
    lat: float
    lon: float
    properties: dict[str, Any]


def check_mappable(problem: Problem[Any], places: Places | None) -> None:
    if places is None and getattr(problem, "lat", None) is None:
        raise InputError(
            "a map needs positions on Earth: antennas with a site or sites, "
            "or a balance of coordinates around a site"
        )


def antennas(report: Report) -> list[Antenna]:
    """List the antennas, the largest first, so that they do not hide the small ones."""
    found = [a for first, part in report.numbered_parts() for a in _antennas(report, part, first)]
    return sorted(found, key=lambda antenna: -antenna.size)


def customers(report: Report) -> Iterator[Customer]:
    """Yield each customer; one of several pieces once for each antenna that it uses."""
    for first, part in report.numbered_parts():
        tally, problem = part.tally, part.plan.problem
        lats, lons = _positions(report, part)
        lons = np.where(np.abs(lons) > 180, (lons + 180) % 360 - 180, lons)
        reasons = {item.row: item.reason for item in tally.unserved}
        demands = flat_facts({"demand": problem.demand}) if problem.demand is not None else {}
        for row, own, pieces in zip(*(column.tolist() for column in tally.shares), strict=True):
            group = None if own == UNSERVED else first + own
            properties = {"id": problem.ids[row]}
            properties |= {"reason": reasons[row]} if group is None else {"group": group}
            properties |= _part_name(report, part)
            properties |= {name: demand[row].item() for name, demand in demands.items()}
            if tally.has_quantities:
                properties["pieces"] = pieces
            yield Customer(group, float(lats[row]), float(lons[row]), properties)


def position_of(site: Site) -> tuple[float, float]:
    """Give a site's longitude, between -180 and 180, and its latitude."""
    return (site.lon + 180) % 360 - 180 if abs(site.lon) > 180 else site.lon, site.lat


def _antennas(report: Report, part: Solved, first: int) -> Iterator[Antenna]:
    plan, tally = part.plan, part.tally
    rows, groups, _ = tally.shares.served
    lat, lon = _positions(report, part)
    sites = _sites(report, plan)
    site_lat, site_lon = np.array(sites).reshape(-1, 2)[groups].T
    furthest = np.zeros(len(sites))
    np.maximum.at(furthest, groups, geodesy.polar(site_lat, site_lon, lat[rows], lon[rows])[1])
    limits = list(limit_columns([tally]))
    for g, group in enumerate(plan.groups):
        reach = getattr(group, "reach", math.inf)
        if math.isinf(reach):
            reach = max(furthest[g] * _MARGIN, _SHORTEST_KM)
        properties = {"group": first + g, **_part_name(report, part), "items": len(group.members)}
        if tally.model.priced:
            properties["name"] = report.antenna_names[first + g]
        if tally.existing:
            properties["status"] = tally.status_of(group.type)
        facts = (flat_facts(group.facts()) | {own.heading: own.values[g] for own in limits}).items()
        yield Antenna(
            first + g,
            group.type in tally.existing,
            wedge(sites[g], group.azimuth, min(group.width, 360), reach),
            group.width * reach * reach,
            properties | {name: fact for name, fact in facts if fact not in (None, math.inf)},
        )


def _positions(report: Report, part: Solved) -> tuple[Floats, Floats]:
    problem: Any = part.plan.problem
    check_mappable(problem, report.places)
    if report.places is None:
        return problem.lat, problem.lon
    return report.places.lat[part.rows], report.places.lon[part.rows]


def _sites(report: Report, plan: Plan[Any]) -> list[tuple[float, float]]:
    """Give the latitude and longitude of each group's tower."""
    problem: Any = plan.problem
    if isinstance(problem, NetworkProblem):
        points = zip(problem.site_lat.tolist(), problem.site_lon.tolist(), strict=True)
        by_id = dict(zip(problem.site_ids, points, strict=True))
        return [by_id[group.site] for group in plan.groups]
    return [(report.places or problem).site] * len(plan.groups)


def _part_name(report: Report, part: Solved) -> dict[str, str]:
    return {"part": part.name} if report.group_by else {}
