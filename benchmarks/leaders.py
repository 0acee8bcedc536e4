"""Describes every possible group by its leader, the item that constrains it most.

That is the narrowest customer, the earliest deadline, the heaviest item of a set, or the first
position. A plan has then one description, which spares the general solvers the symmetry of
numbered groups.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from benchmarks.geometry import views
from benchmarks.instances import Instance

STEPS_PER_DEGREE = 1000


@dataclass(frozen=True)
class Leader:
    """An item, and those that may join it, most constrained first.

    For antennas, the members' `offsets` from the leader must also lie within one `width`.
    """

    item: int
    followers: list[int]
    offsets: dict[int, int] = field(default_factory=dict)
    width: int = 0

    def extents(self, members: list[int]) -> tuple[int, int]:
        """Measure how far the members lie to the left and to the right of the leader."""
        offsets = [0, *(self.offsets.get(member, 0) for member in members)]
        return -min(offsets), max(offsets)


def leaders(instance: Instance) -> list[Leader]:
    """List the leaders, most constrained first. Every item is one at least once."""
    match instance.kind:
        case "Antenna" | "Network":
            return sorted(_of_antennas(instance), key=lambda leader: leader.width)
        case "Shipment":
            return list(_of_shipments(instance))
        case "SetCover":
            demand = instance.demand
            return sorted(_of_sets(instance), key=lambda leader: -demand[leader.item])
        case "Load":
            return list(_of_loads(instance))


def _of_antennas(instance: Instance) -> Iterator[Leader]:
    """Needs beams of at most 180 degrees, so that each offset has one sign."""
    for azimuth, width in views(instance):
        order = np.lexsort((azimuth, width))[np.count_nonzero(width == 0) :]
        for rank, item in enumerate(order.tolist()):
            later = order[rank + 1 :]
            degrees = (azimuth[later] - azimuth[item] + 180) % 360 - 180
            steps = np.sign(degrees) * np.ceil(np.abs(degrees) * STEPS_PER_DEGREE - 1e-6)
            limit = round(width[item] * STEPS_PER_DEGREE)
            near = np.abs(steps) <= limit
            offsets = dict(zip(later[near].tolist(), steps[near].astype(int).tolist(), strict=True))
            yield Leader(item, list(offsets), offsets, limit)


def _of_shipments(instance: Instance) -> Iterator[Leader]:
    order = np.lexsort((-instance["weight"], instance["deadline"]))
    for rank, item in enumerate(order.tolist()):
        later = order[rank + 1 :]
        yield Leader(item, later[instance["ready"][later] <= instance["deadline"][item]].tolist())


def _of_sets(instance: Instance) -> Iterator[Leader]:
    demand = instance.demand
    for members in instance["sets"]:
        order = sorted(members.tolist(), key=lambda item: -demand[item])
        for rank, item in enumerate(order):
            yield Leader(item, order[rank + 1 :])


def _of_loads(instance: Instance) -> Iterator[Leader]:
    position = instance["position"]
    order = np.argsort(position)
    for rank, item in enumerate(order.tolist()):
        later = np.roll(order, -rank)[1:]
        near = (position[later] - position[item]) % 360 <= instance["width"] + 1e-10
        yield Leader(item, later[near].tolist())
