"""The sites of a network: which to build, what each costs, and what stands on it."""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from capcover._describing.headline import exact_sum, telling
from capcover._describing.tally import Tally
from capcover._support.text import clipped, counted, listed
from capcover._support.types import Number
from capcover.groups import AntennaGroup
from capcover.problems import NetworkProblem

_LISTED = 10


@dataclass
class Site:
    id: Hashable
    lat: float
    lon: float
    is_standing: bool
    """Whether it has an existing antenna."""
    cost: Number | None
    """What the plan pays for it; None if sites have no costs."""
    antennas: Counter[str] = field(default_factory=Counter)
    customers: int = 0

    @property
    def status(self) -> str:
        if self.is_standing:
            return "existing"
        return "unused" if not self.antennas else "used" if self.cost is None else "build"

    @property
    def equipment(self) -> list[str]:
        return [f"{n:,} × {name}" for name, n in self.antennas.most_common()]

    def facts(self) -> dict[str, Any]:
        cost = {} if self.cost is None else {"site_cost": self.cost}
        counts = {"antennas": self.antennas.total(), "customers": self.customers}
        return {"status": self.status, **cost, **counts, "equipment": ", ".join(self.equipment)}


def sites_of(tallies: Sequence[Tally]) -> list[Site]:
    """List every site, if the plans weigh the sites' costs or what they see."""
    sites: dict[Hashable, Site] = {}
    for tally in tallies:
        problem = tally.problem
        if not isinstance(problem, NetworkProblem) or not tally.is_sound:
            continue
        if problem.site_cost is None and problem.visible is None:
            continue
        cost, standing = None if problem.site_cost is None else 0, problem._standing_sites
        places = problem.site_ids, problem.site_lat.tolist(), problem.site_lon.tolist()
        for name, lat, lon in zip(*places, strict=True):
            sites.setdefault(name, Site(name, lat, lon, name in standing, cost))
        groups = [g for g in tally.plan.groups if isinstance(g, AntennaGroup) and g.site in sites]
        for group in groups:
            kind = "antenna" if group.type is None else str(group.type)
            sites[group.site].antennas[kind + " (existing)" * (group.type in tally.existing)] += 1
            sites[group.site].customers += len(group.members)
        for name, paid in problem._site_costs({group.site for group in groups}).items():
            sites[name].cost = exact_sum([sites[name].cost or 0, paid])
    return list(sites.values())


def site_total(sites: Sequence[Site]) -> Number:
    return exact_sum([site.cost for site in sites if site.cost])


def lines(tallies: Sequence[Tally]) -> Iterator[str]:
    if not (sites := sites_of(tallies)):
        return
    used = sorted((site for site in sites if site.antennas), key=lambda site: site.is_standing)
    if sites[0].cost is None:
        yield f"Sites: {len(used):,} of {len(sites):,} in use"
    else:
        new = sum(not site.is_standing for site in used)
        free = sum(not site.is_standing for site in sites)
        antennas = exact_sum([cost for tally in tallies for cost in tally.costs])
        yield (
            f"Sites: build {new:,} of {free:,}, for {telling(site_total(sites))}; "
            f"the antennas cost {telling(antennas)}"
        )
    for site in used[:_LISTED]:
        price = "" if site.cost is None else f" (build, {telling(site.cost)})"
        name = clipped(site.id) + (" (existing)" if site.is_standing else price)
        equipment = listed(list(map(clipped, site.equipment)), 4)
        yield f"  {name}: {equipment}; {counted(site.customers, 'customer')}"
    if len(used) > _LISTED:
        yield f"  and {len(used) - _LISTED:,} more; a .xlsx file has them all"
