"""How far the ground rises into radio paths.

A profile has a point wherever its path crosses a row or a column of cell centres. Even steps
would pass over a crest that is one cell wide.
"""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from capcover._reading.terrain.elevation import Heights
from capcover._support.types import Floats, Ints

_RADIUS = 4 / 3 * 6_371_000
"""In metres. The air bends a ray as if the earth were this much flatter."""
_FRESNEL_SHARE = 0.6
_LIGHT = 0.299792458  # metres in a nanosecond
_STRAY = 0.1
"""How many cells a straight leg may lie from the true path, which is a curve on the grid."""
_BATCH = 2**16  # points: so many stay in the processor's cache


class Paths(NamedTuple):
    """From sites to customers. A place on the grid is a row of columns above a row of rows."""

    start: Floats
    middle: Floats
    end: Floats
    metres: Floats
    start_height: Floats
    """Above the ground."""
    end_height: Floats

    def only(self, chosen: Ints) -> "Paths":
        return Paths(*(column[..., chosen] for column in self))

    def within(self, corner: Ints) -> "Paths":
        """Count the cells from a window's corner."""
        start, middle, end = (place - corner[:, None] for place in self[:3])
        return self._replace(start=start, middle=middle, end=end)

    @property
    def sag(self) -> Floats:
        return self.middle - (self.start + self.end) / 2

    def at(self, share: Floats) -> Floats:
        return self.start + share * (self.end - self.start + 4 * (1 - share) * self.sag)


def ground(heights: Heights, places: Floats) -> Floats:
    """Interpolate between the four cells around each place."""
    (column, row), (across, down) = np.floor(places).astype(np.int64), places % 1
    upper, lower = (
        heights[r, column] * (1 - across) + heights[r, column + 1] * across for r in (row, row + 1)
    )
    return np.asarray(upper * (1 - down) + lower * down)


def shortfalls(
    heights: Heights,
    paths: Paths,
    gigahertz: float | None,
    advance: Callable[[float], None],
    every: int = 1,
) -> tuple[Floats, Floats]:
    """Give the metres of clearance that each path lacks, which is 0 or less if it is clear.

    The second array has the share of the way at which a path meets a void, or else NaN.
    `advance` is told how many more paths' worth of work is done. With `every`, only one point in
    so many is looked at, so a path may lack more than is said.
    """
    from concurrent.futures import ThreadPoolExecutor
    from os import cpu_count

    start = ground(heights, paths.start) + paths.start_height
    rise = ground(heights, paths.end) + paths.end_height - start
    bulge = paths.metres**2 / (2 * _RADIUS)
    zone = _FRESNEL_SHARE * np.sqrt(paths.metres * _LIGHT / (gigahertz or np.inf))
    path, low, high = _legs(paths)
    legs = paths.only(path)
    ends, flat = (legs.at(low), legs.at(high)), heights.ravel()
    strides = 1, heights.shape[1]
    lacking, void = np.full(len(start), -np.inf), np.full(len(start), np.nan)
    total = max(float(np.abs(np.floor(ends[1]) - np.floor(ends[0])).sum()), 1)

    def cross(axis: int) -> None:
        (a, b), (side_a, side_b) = ((ends[0][n], ends[1][n]) for n in (axis, 1 - axis))
        first = np.floor(np.minimum(a, b)) + 1
        counts = (np.floor(np.maximum(a, b)) + 1 - first).astype(np.int64)
        counts = -(-counts // every)
        along, aside = strides[axis], strides[1 - axis]
        # A leg that all but lies on a line may cross it anywhere.
        step = 1 / np.where(np.abs(b - a) < 1e-9, np.inf, b - a)
        lead = (first - a) * step
        side, share = side_b - side_a, high - low
        terms = [side_a + lead * side, step * side, low + lead * share, step * share]
        terms += [rise[path], bulge[path], zone[path]]
        table, origin = np.array(terms, dtype=np.float32), first.astype(np.intp) * along
        worst, gap = np.full(len(path), -np.inf), np.full(len(path), np.nan)

        def measure(batch: Ints) -> int:
            y0, dy, t0, dt, climb, curve, fresnel = table[:, batch, None]
            k = every * np.arange(counts[batch[0]], dtype=np.float32)
            y = y0 + dy * k
            whole = np.floor(y)
            y -= whole
            index = whole.astype(np.intp)
            index *= aside
            index += origin[batch, None]
            index += np.arange(len(k)) * (every * along)
            near, level = flat.take(index), flat[aside:].take(index)
            level -= near
            level *= y
            level += near
            t = t0 + dt * k
            arch = np.abs(t - t * t)
            level += curve * arch
            level -= climb * t
            if gigahertz:
                level += fresnel * np.sqrt(arch)
            worst[batch] = peak = level.max(axis=1)
            if (is_void := np.isnan(peak)).any():
                gap[batch[is_void]] = t[is_void, np.isnan(level[is_void]).argmax(axis=1)]
            return every * int(level.size)

        pool = ThreadPoolExecutor(min(cpu_count() or 1, 4))  # more would wait for the GIL
        try:
            for points in pool.map(measure, _batches(counts)):
                advance(len(start) * points / total)
        finally:
            pool.shutdown(cancel_futures=True)
        np.fmax.at(lacking, path, worst)
        np.fmin.at(void, path, gap)

    cross(0)
    cross(1)
    return lacking - start, void


def _legs(paths: Paths) -> tuple[Ints, Floats, Floats]:
    """Cut paths into straight legs: each one's path, and the shares of it that it runs between."""
    counts = np.sqrt(np.hypot(*paths.sag) / _STRAY).astype(np.int64) + 1
    path = np.repeat(np.arange(len(counts)), counts)
    number = np.arange(len(path)) - (np.cumsum(counts) - counts)[path]
    return path, number / counts[path], (number + 1) / counts[path]


def _batches(counts: Ints) -> Iterator[Ints]:
    """Yield legs that have the same number of points."""
    order = np.argsort(counts, kind="stable")
    distinct, starts = np.unique(counts[order], return_index=True)
    for count, (start, end) in zip(distinct, pairwise([*starts, len(order)]), strict=True):
        size = _BATCH // max(count, 1) + 1
        if count:
            yield from (order[n : min(n + size, end)] for n in range(start, end, size))
