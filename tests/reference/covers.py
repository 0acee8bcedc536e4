"""Covers without capacity, as lists of sets of items that may share."""

from functools import cache
from math import inf


def table_cover(antennas):
    """The fewest antennas, by the table of section 3, tried from every cut of the circle.

    Some optimal cover leaves a gap between neighbours uncrossed, so one of the cuts is right.
    """
    narrowest = {}
    for azimuth, width in zip(antennas.azimuth, antennas.width, strict=True):
        if width != inf:  # an antenna that serves the narrowest at an azimuth serves the rest
            narrowest[azimuth % 360] = min(width, narrowest.get(azimuth % 360, inf))
    if not narrowest:
        return [set(antennas.items)] if antennas.items else []
    points = sorted(narrowest.items())
    lines = (points[cut:] + [(a + 360, w) for a, w in points[:cut]] for cut in range(len(points)))
    sectors = min(map(_cover_line, lines), key=len)
    return [antennas.sector(start, span) for start, span in sectors]


def _cover_line(points):
    """Cover (azimuth, width) points in ascending order with the fewest (start, span) sectors."""
    azimuth, width = zip(*points, strict=True)

    @cache
    def from_to(i, j):
        """The antenna from i to j and the paper's C[i, j]: a cover of those that it misses."""
        span = azimuth[j] - azimuth[i]
        return [(azimuth[i], span), *cover([k for k in range(i, j) if width[k] < span])]

    def cover(todo):
        """The shortest path in the paper's graph G: best[m] covers the first m of `todo`."""
        best = [[]]
        for m, j in enumerate(todo):
            options = (
                best[k] + from_to(i, j)
                for k, i in enumerate(todo[: m + 1])
                if azimuth[j] - azimuth[i] <= min(width[i], width[j])
            )
            best.append(min(options, key=len))
        return best[-1]

    return cover(range(len(points)))


def stabbing_cover(shipments):
    """The fewest shipments: leave at the earliest open deadline, with all that is ready."""
    cover, waiting = [], set(shipments.items)
    while waiting:
        departure = min(shipments.deadline[i] for i in waiting)
        cover.append({i for i in waiting if shipments.ready[i] <= departure})
        waiting -= cover[-1]
    return cover


def greedy_cover(instance):
    """Take the set with the most uncovered items until none is left, then drop redundant sets."""
    family, cover, uncovered = instance.family(), [], set(instance.items)
    while uncovered:
        cover.append(max(family, key=lambda members: len(members & uncovered)))
        uncovered -= cover[-1]
    for members in list(cover):
        if members <= set().union(*(other for other in cover if other != members)):
            cover.remove(members)
    return cover
