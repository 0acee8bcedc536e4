"""The first-fit plan that the general solvers start from."""

import math
from bisect import bisect_left
from collections import defaultdict

from benchmarks.instances import Instance
from benchmarks.leaders import Leader

Groups = dict[int, tuple[int, list[int]]]
"""The type and members of each group, by its leader's place in the list of leaders."""


def warm_start(instance: Instance, leaders: list[Leader]) -> Groups:
    """Fill groups by urgency and by size, and keep the better plan. Stock may run out."""

    def pack(instance: Instance) -> Groups:
        plans = [_FirstFit(instance, leaders, by_size) for by_size in (False, True)]
        return min(plans, key=_FirstFit.rank).groups

    if instance.kind != "Load":
        return pack(instance)

    def is_enough(peak: int) -> bool:
        return len(pack(instance.with_(capacity=peak))) <= instance["count"]

    peaks = range(max(instance.demand), sum(instance.demand) + 1)
    return pack(instance.with_(capacity=peaks[bisect_left(peaks, True, key=is_enough)]))


class _FirstFit:
    """Gives each item in turn the group, of those that it leads, that costs least for its load."""

    def __init__(self, instance: Instance, leaders: list[Leader], by_size: bool) -> None:
        self.groups: Groups = {}
        self._types, self._leaders, self._by_size = instance.types, leaders, by_size
        self._limits = [instance.limits(kind) for kind in self._types]
        self._needs = list(zip(*instance.demands, strict=True))
        self._penalties, self._waiting, self._paid = (
            instance.penalties,
            set(range(len(self._needs))),
            0,
        )
        largest = [max(limits) for limits in zip(*self._limits, strict=True)]
        self._size = [
            max(d / most for d, most in zip(n, largest, strict=True)) for n in self._needs
        ]
        self._stock = [kind.get("available", math.inf) for kind in self._types]
        self._dock = instance.arguments.get("max_per_departure", math.inf)
        self._site_costs = instance.arguments.get("site_cost")
        self._placed: dict[int, list[int]] = defaultdict(list)  # the types at each place
        led_by = defaultdict(list)
        for number, leader in enumerate(leaders):
            led_by[-1 - number if leader.item is None else leader.item].append(number)
        for item, numbers in led_by.items():
            if item < 0 or item in self._waiting:
                self._open_best(numbers)

    def rank(self) -> tuple[int, int]:
        """Count the items that must be served and are not, and then the cost."""
        if self._penalties:
            return 0, self._paid + sum(self._penalties[item] for item in self._waiting)
        return len(self._waiting), self._paid

    def _open_best(self, numbers: list[int]) -> None:
        options = []
        for number in numbers:
            leader = self._leaders[number]
            for kind in leader.types:
                there = self._placed[leader.place]
                daily = self._types[kind].get("per_departure", math.inf)
                has_room = (
                    self._stock[kind] and len(there) < self._dock and there.count(kind) < daily
                )
                members = self._filled(leader, kind) if has_room else []
                cost = self._types[kind]["cost"] + leader.cost
                if self._site_costs is not None and not there:
                    cost += self._site_costs[leader.place]
                worth = sum(self._penalties[i] for i in members) if self._penalties else math.inf
                if members and cost < worth:
                    load = sum(self._size[item] for item in members)
                    options.append((cost / load, -load, number, kind, members, cost))
        if options:
            *_, number, kind, members, cost = min(options)
            self.groups[number] = kind, members
            self._waiting.difference_update(members)
            self._stock[kind] -= 1
            self._placed[self._leaders[number].place].append(kind)
            self._paid += cost

    def _filled(self, leader: Leader, kind: int) -> list[int]:
        waiting = [item for item in leader.followers if item in self._waiting]
        if self._by_size:
            waiting.sort(key=lambda item: -self._size[item])
        members: list[int] = []
        room = self._limits[kind]
        for item in waiting if leader.item is None else [leader.item, *waiting]:
            left = [free - need for free, need in zip(room, self._needs[item], strict=True)]
            if min(left) >= 0 and sum(leader.extents([*members, item])) <= leader.width:
                members.append(item)
                room = left
            elif item == leader.item:
                break
        return members
