"""The five problems as plain data, each with its rule for which items may share a group."""

from dataclasses import dataclass
from itertools import pairwise
from math import inf


def shortest_arc(positions, period=360):
    """The length of the shortest stretch that holds the positions; a line if period is None."""
    if not positions:
        return 0
    if period is None:
        return max(positions) - min(positions)
    ordered = sorted(position % period for position in positions)
    return period - max(b - a for a, b in pairwise([*ordered, ordered[0] + period]))


def maximal(sets):
    """The distinct non-empty sets that no other one contains, in a fixed order."""
    distinct = {frozenset(members) for members in sets if members}
    return sorted((s for s in distinct if not any(s < other for other in distinct)), key=sorted)


@dataclass(frozen=True, kw_only=True)
class Covering:
    """What the four problems that count groups have in common."""

    demand: list
    capacity: int | None = None
    max_items: int | None = None

    @property
    def items(self):
        return range(len(self.demand))

    def load(self, group):
        return sum(self.demand[i] for i in group)

    def allows(self, group):
        """Whether the items fit in one group and may share it."""
        return (
            (self.capacity is None or self.load(group) <= self.capacity)
            and (self.max_items is None or len(group) <= self.max_items)
            and self.may_share(group)
        )

    def may_share(self, group):
        raise NotImplementedError

    def family(self):
        """The largest sets of items that may share, written out."""
        raise NotImplementedError


@dataclass(frozen=True, kw_only=True)
class Antennas(Covering):
    """`width` is each customer's widest beam: infinite on the tower, 0 out of reach."""

    azimuth: list
    width: list

    def may_share(self, group):
        away = [i for i in group if self.width[i] != inf]
        narrowest = min((self.width[i] for i in away), default=inf)
        return narrowest > 0 and shortest_arc([self.azimuth[i] for i in away]) <= narrowest

    def may_share_towards(self, azimuth, group):
        """Whether an antenna that points this way can serve the group."""
        width = min(360, *(self.width[i] for i in group))
        return set(group) <= self.sector(azimuth - width / 2, width)

    def sector(self, start, span):
        """The customers served by the antenna that turns `span` clockwise from `start`."""
        return {
            i
            for i, (azimuth, width) in enumerate(zip(self.azimuth, self.width, strict=True))
            if width == inf or (width > 0 and (azimuth - start) % 360 <= span <= width)
        }

    def family(self):
        return maximal(self.sector(a, (b - a) % 360) for a in self.azimuth for b in self.azimuth)


@dataclass(frozen=True, kw_only=True)
class Network(Covering):
    """`sites` holds all the customers as each site sees them."""

    sites: list[Antennas]

    def may_share(self, group):
        return any(site.may_share(group) for site in self.sites)

    def family(self):
        return maximal(members for site in self.sites for members in site.family())


@dataclass(frozen=True, kw_only=True)
class Shipments(Covering):
    ready: list
    deadline: list

    def may_share(self, group):
        return max(self.ready[i] for i in group) <= min(self.deadline[i] for i in group)

    def family(self):
        return maximal(
            {i for i in self.items if self.ready[i] <= time <= self.deadline[i]}
            for time in self.deadline
        )


@dataclass(frozen=True, kw_only=True)
class Sets(Covering):
    sets: list

    def may_share(self, group):
        return any(set(group) <= set(members) for members in self.sets)

    def family(self):
        return maximal(self.sets)


@dataclass(frozen=True, kw_only=True)
class Load:
    """At most `count` groups, each within `width` or one of `intervals` if there are positions.

    Each piece is an item of its own.
    """

    position: list | None = None
    demand: list
    count: int
    width: int | None = None
    intervals: list | None = None
    period: int | None = 360
    max_items: int | None = None
    together: list | None = None

    @property
    def items(self):
        return range(len(self.demand))

    def load(self, group):
        return sum(self.demand[i] for i in group)

    def windows(self):
        """Every stretch worth using, as (start, length)."""
        if self.intervals is None:
            return [(start, self.width) for start in self.position]
        return [(a, b - a if a <= b else (b - a) % self.period) for a, b in self.intervals]

    def offset(self, start, item):
        """How far past `start` an item lies."""
        distance = self.position[item] - start
        return distance if self.period is None else distance % self.period

    def family(self):
        """The largest sets of items that may share, written out."""
        return maximal(
            {i for i in self.items if 0 <= self.offset(start, i) <= length}
            for start, length in self.windows()
        )

    def allows(self, group):
        return (
            (self.max_items is None or len(group) <= self.max_items)
            and self.keeps_bundles(group)
            and (self.position is None or self.is_in_a_window(group))
        )

    def keeps_bundles(self, group):
        labels = self.together or [None] * len(self.demand)
        held = {labels[i] for i in group} - {None}
        return all(i in group for i in self.items if labels[i] in held)

    def is_in_a_window(self, group):
        return any(
            all(0 <= self.offset(start, i) <= length for i in group)
            for start, length in self.windows()
        )
