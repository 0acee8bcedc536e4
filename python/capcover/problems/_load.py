"""Least peak load: the paper's MinAntLoad, and its generalisation to intervals and arcs."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Unpack

import numpy as np

from capcover import _core
from capcover._support.text import quote
from capcover._support.types import Column, Floats
from capcover._values import scalars
from capcover._values.columns import Rows, frozen, length
from capcover.errors import Fault, InputError
from capcover.groups import LoadGroup
from capcover.problems._base import Kind, Layout, Problem
from capcover.problems._native import native_items
from capcover.problems._sectors import apart
from capcover.problems._shared import Balancing, takes_shared

_SLACK = 5e-11  # of the period: the core keeps 12 digits of it, and widens by a few of the last


@takes_shared
class LoadProblem(Problem[LoadGroup]):
    """Share items among a fixed number of machines, sectors or intervals, for the least peak load.

    Parameters
    ----------
    position
        Each item's azimuth, or its place on a line. Without positions any items may share, and no
        group is idle while another has two items. Only then can there be `together`.
    demand
        Each item's load.
    count
        The most groups to use.
    width
        The length of the stretch that one group can serve, wherever it is placed.
    intervals
        In place of `width`, the (start, end) stretches to choose from, each as often as wanted.
        On a circle, an end below its start wraps around.
    period
        The length of the circle, or None for a line.
    {shared}

    Raises
    ------
    InputError
        If an argument cannot be used.
    InfeasibleError
        If an item is in no interval, a bundle has more pieces than `max_items`, or `count` groups
        cannot cover the positions or hold the pieces.
    NoPlanError
        If bundles could not be fitted within `max_items`, though there may be a way.
    """

    position: Floats | Any = None
    _kind = Kind(
        "load", "group", LoadGroup, "no one sector or interval holds them all", ("position",)
    )

    def __init__(
        self,
        *,
        position: Column | None = None,
        demand: Column,
        count: int,
        width: float | None = None,
        intervals: Iterable[Sequence[float]] | None = None,
        period: float | None = 360,
        **shared: Unpack[Balancing],
    ) -> None:
        field, column = ("demand", demand) if position is None else ("position", position)
        rows = Rows.of(field, column, shared.get("ids"))
        if position is not None:
            self.position = rows.floats("position", position)
        self.demand = rows.amounts("demand", demand)
        self._read_shared(rows, shared)
        self.count = scalars.whole("count", count, least=1)
        self.period = None if period is None else scalars.positive("period", period)
        if position is None:
            if width is not None or intervals is not None:
                raise InputError.of_value("position", None, "a width or intervals need positions")
        elif (width is None) == (intervals is None):
            raise InputError("give either width or intervals, and not both", field="width")
        elif self.together is not None:
            raise InputError("together is for balancing without positions", field="together")
        self.width = None if width is None else scalars.non_negative("width", width)
        self.intervals = None if intervals is None else self._read_intervals(intervals)
        self._finish()

    def _read_intervals(self, intervals: Any) -> Floats:
        if hasattr(intervals, "__array__"):
            intervals = np.asarray(intervals)
        if not isinstance(intervals, Iterable):
            raise InputError.of_value("intervals", intervals, "must list (start, end) pairs")
        pairs = []
        for number, pair in enumerate(intervals):
            field = f"intervals[{number}]"
            if length(field, pair) != 2:
                raise InputError.of_value(field, pair, "must be a (start, end) pair")
            start, end = (scalars.number(field, value) for value in pair)
            if self.period is None and end < start:
                raise InputError.of_value(field, pair, "on a line it cannot end before it starts")
            pairs.append((start, end))
        return frozen(np.array(pairs, dtype=np.float64).reshape(-1, 2))

    def _build_native(self) -> _core.Model:
        return _core.Model(native_items(self), [], self._sharing(), self.count, self.max_items)

    def _sharing(self) -> dict[str, Any]:
        if self.position is None:
            return {"rule": "any"}
        ends = None if self.intervals is None else tuple(self.intervals.T)
        line = {"position": self.position, "period": self.period, "width": self.width}
        return {"rule": "line", "intervals": ends} | line

    def _uncovered(self, rows: list[int]) -> list[Fault]:
        return [self._fault(row, "position", self.position[row], "in no interval") for row in rows]

    def _formats(self) -> Iterator[int]:
        yield from super()._formats()
        if self.position is None:
            yield 2

    def _arguments(self) -> dict[str, Any]:
        own = ("position", "demand", "count", "width", "intervals", "period")
        return super()._arguments() | {name: getattr(self, name) for name in own}

    def _describe(self, layout: Layout) -> Sequence[Sequence[Any]]:
        facts, nothing = layout.facts, [None] * len(layout.facts["type"])
        if self.position is None:
            return nothing, nothing, nothing
        if self.intervals is None:
            return facts["centre"].tolist(), [self.width] * len(nothing), nothing
        centre, width = self._extent(self.intervals[facts["interval"]])
        return centre.tolist(), width.tolist(), facts["interval"].tolist()

    def _extent(self, intervals: Floats) -> tuple[Floats, Floats]:
        """Give the centre and the length of each interval."""
        start, end = intervals.T
        if self.period is None:
            return (start + end) / 2, end - start
        width = np.where(end < start, (end - start) % self.period, end - start)
        width = np.minimum(width, self.period)
        return (start + width / 2) % self.period, width

    def _offers(self, group: LoadGroup) -> bool:
        """Whether a group's stated stretch is one that the problem allows."""
        if self.intervals is None:
            return group.interval is None and group.width == self.width
        if group.interval is None or not 0 <= group.interval < len(self.intervals):
            return False
        centre, width = self._extent(self.intervals[[group.interval]])
        return bool(group.azimuth == centre[0] and group.width == width[0])

    def _misstated(self, layout: Layout, groups: Sequence[LoadGroup]) -> Iterator[tuple[int, str]]:
        if self.position is None:
            return
        centre = np.array([group.azimuth for group in groups], dtype=np.float64)
        width = np.array([group.width for group in groups], dtype=np.float64)
        for g, group in enumerate(groups):
            if not self._offers(group):
                yield g, f"no stretch of width {width[g]:g} at {centre[g]:g} is allowed"
        rows, of = layout.rows, layout.group
        if self.period is None:
            off_centre = np.abs(self.position[rows] - centre[of])
        else:
            off_centre = apart(self.position[rows], centre[of], self.period)
        scale = self.period or float(np.abs(self.position).max(initial=0))
        slack = _SLACK * max(scale, 60)
        for i in np.flatnonzero(~(off_centre <= width[of] / 2 + slack)).tolist():
            yield int(of[i]), f"item {quote(self.ids[rows[i]])} is outside the stated stretch"
