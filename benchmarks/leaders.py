"""Describes every possible group by its leader, the item that constrains it most.

That is the narrowest customer, the earliest deadline, the heaviest item of a set, or the first
position. A plan has then one description, which spares the general solvers the symmetry of
numbered groups.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from benchmarks.geometry import Floats, views
from benchmarks.instances import Instance

STEPS_PER_DEGREE = 1000
MOST_PAIRS = 2_000_000
"""Of leader and follower. Each is a variable, and a larger model takes minutes and gigabytes."""


class TooLargeError(Exception):
    """The model would have more than `MOST_PAIRS` variables."""


@dataclass(frozen=True)
class Leader:
    """An item, and those that may join it, most constrained first.

    For antennas, the members' `offsets` from the leader must also lie within one `width`. One
    that points a given way has no item of its own. `cost` is that of its set, and `place` its site,
    or its departure where that matters.
    """

    item: int | None
    followers: list[int]
    offsets: dict[int, int] = field(default_factory=dict)
    width: int = 0
    types: tuple[int, ...] = (0,)
    cost: int = 0
    place: int = 0

    @property
    def items(self) -> list[int]:
        """All that may be members."""
        return self.followers if self.item is None else [self.item, *self.followers]

    def extents(self, members: list[int]) -> tuple[int, int]:
        """Measure how far the members lie to the left and to the right of the leader."""
        offsets = [0, *(self.offsets.get(member, 0) for member in members)]
        return -min(offsets), max(offsets)


def leaders(instance: Instance) -> list[Leader]:
    """List the leaders, most constrained first. Every item is one at least once."""
    match instance.kind:
        case "Antenna" | "Network":
            return sorted(_listed(_of_antennas(instance)), key=lambda leader: leader.width)
        case "Packing" | "Shipment":
            return _listed(_of_shipments(instance))
        case "SetCover":
            demand = instance.demand
            return sorted(_listed(_of_sets(instance)), key=lambda leader: -demand[leader.items[0]])
        case "Load":
            return _listed(_of_loads(instance))


def _listed(leaders: Iterator[Leader]) -> list[Leader]:
    listed, pairs = [], 0
    for leader in leaders:
        listed.append(leader)
        if (pairs := pairs + len(leader.followers)) > MOST_PAIRS:
            raise TooLargeError
    return listed


def _of_antennas(instance: Instance) -> Iterator[Leader]:
    for number, kind in enumerate(instance.types):
        for site, (azimuth, width) in enumerate(views(instance, kind["beam"])):
            if "azimuth" in kind:  # with a beam of one width
                offset = np.abs((azimuth - kind["azimuth"] + 180) % 360 - 180)
                served = np.flatnonzero((width > 0) & (2 * offset <= width)).tolist()
                yield from [Leader(None, served, types=(number,))] * kind["available"]
            else:
                yield from _of_site(azimuth, width, number, site)


def _of_site(azimuth: Floats, width: Floats, kind: int, site: int) -> Iterator[Leader]:
    """Needs beams of at most 180 degrees, so that each offset has one sign."""
    order = np.lexsort((azimuth, width))[np.count_nonzero(width == 0) :]
    for rank, item in enumerate(order.tolist()):
        later = order[rank + 1 :]
        degrees = (azimuth[later] - azimuth[item] + 180) % 360 - 180
        steps = np.sign(degrees) * np.ceil(np.abs(degrees) * STEPS_PER_DEGREE - 1e-6)
        limit = round(width[item] * STEPS_PER_DEGREE)
        near = np.abs(steps) <= limit
        offsets = dict(zip(later[near].tolist(), steps[near].astype(int).tolist(), strict=True))
        yield Leader(item, list(offsets), offsets, limit, (kind,), place=site)


def _of_shipments(instance: Instance) -> Iterator[Leader]:
    demand, types = np.array(instance.demand), tuple(range(len(instance.types)))
    ready, deadline = (instance.arguments.get(name, 0 * demand) for name in ("ready", "deadline"))
    order = np.lexsort((-demand, deadline))
    lane, has_days = (
        instance.arguments.get("separate", 0 * demand),
        "departures" in instance.arguments,
    )
    for rank, item in enumerate(order.tolist()):
        later = order[rank + 1 :]
        later = later[lane[later] == lane[item]]
        for day in range(deadline[item], (ready[item] if has_days else deadline[item]) - 1, -1):
            yield Leader(item, later[ready[later] <= day].tolist(), types=types, place=day)


def _of_sets(instance: Instance) -> Iterator[Leader]:
    demand, costs = instance.demand, instance.arguments.get("cost", [0] * len(instance["sets"]))
    for members, cost in zip(instance["sets"], costs, strict=True):
        order = sorted(members.tolist(), key=lambda item: -demand[item])
        for rank, item in enumerate(order):
            yield Leader(item, order[rank + 1 :], cost=int(cost))


def _of_loads(instance: Instance) -> Iterator[Leader]:
    position = instance["position"]
    order = np.argsort(position)
    for rank, item in enumerate(order.tolist()):
        later = np.roll(order, -rank)[1:]
        near = (position[later] - position[item]) % 360 <= instance["width"] + 1e-10
        yield Leader(item, later[near].tolist())
