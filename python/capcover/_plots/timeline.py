"""Orders' windows on a time line, gathered by shipment, with each shipment's departure."""

from datetime import date, datetime
from typing import Any

import matplotlib.dates as mdates
import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from numpy.typing import NDArray

from capcover._plots.style import (
    GRID,
    INK,
    MOST_LABELS,
    MOST_VECTOR_SHAPES,
    MUTED,
    label,
    shades,
    tidy,
)
from capcover._types import Floats
from capcover.groups import ShipmentGroup
from capcover.plan import Plan
from capcover.problems import ShipmentProblem


def draw_timeline(axes: Axes, plan: Plan[ShipmentGroup], first: int) -> None:
    problem = plan.problem
    assert isinstance(problem, ShipmentProblem)
    opens, closes = _moments(problem.ready), _moments(problem.deadline, end_of_day=True)
    order = np.lexsort((opens, plan.assignment))
    groups = plan.assignment[order]
    height = np.arange(len(order)) + 0.6 * groups
    thickness = float(np.clip(170 / (height[-1] + 1), 0.4, 6))
    is_dense = len(order) > MOST_VECTOR_SHAPES
    colours = shades(first + groups, 0.85)
    axes.hlines(
        height,
        opens[order],
        closes[order],
        colors=colours.tolist(),
        linewidth=thickness,
        rasterized=is_dense,
    )
    instant = opens[order] == closes[order]
    axes.scatter(
        opens[order][instant],
        height[instant],
        s=thickness**2,
        c=colours[instant],
        rasterized=is_dense,
    )

    starts = np.flatnonzero(np.diff(groups, prepend=-1))
    earliest = np.maximum.reduceat(opens[order], starts)
    latest = np.minimum.reduceat(closes[order], starts)
    top, bottom = height[starts] - 0.5, np.maximum.reduceat(height, starts) + 0.5
    if len(starts) <= 10 * MOST_LABELS:
        axes.barh(
            top, latest - earliest, bottom - top, earliest, align="edge", color=INK, alpha=0.13
        )
    axes.vlines(
        earliest, top, bottom, color=INK, linewidth=min(1.6, 2 * thickness), rasterized=is_dense
    )

    axes.use_sticky_edges = False
    axes.margins(0.02)
    axes.invert_yaxis()
    axes.set_yticks([])
    if len(order) <= MOST_LABELS:
        axes.set_yticks(height, [label(problem.ids[item]) for item in order.tolist()])
    if problem.ready.dtype.kind not in "if":
        locator = mdates.AutoDateLocator(minticks=3, maxticks=8)  # type: ignore[no-untyped-call]
        axes.xaxis.set_major_locator(locator)
        axes.xaxis.set_major_formatter(mdates.ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
    axes.grid(axis="x", color=GRID)
    has_zone = any(getattr(times[0], "tzinfo", None) for times in (problem.ready, problem.deadline))
    tidy(axes, "time (UTC)" if has_zone else "", "orders, by shipment")
    keys = [
        Line2D([], [], color=MUTED, linewidth=3, label="an order's window"),
        Line2D(
            [],
            [],
            color=INK,
            marker="|",
            markersize=10,
            markeredgewidth=1.6,
            linewidth=0,
            label="first departure",
        ),
    ]
    axes.legend(handles=keys, loc="upper right", fontsize=8, labelcolor=MUTED, edgecolor="none")


def _moments(times: NDArray[Any], *, end_of_day: bool = False) -> Floats:
    """Convert to numbers on the axis: days, if the times are dates."""
    if times.dtype.kind in "if":
        return times.astype(np.float64)
    moments = {time: _days(time, end_of_day) for time in set(times)}
    return np.array([moments[time] for time in times])


def _days(time: date | np.datetime64, end_of_day: bool) -> float:
    plain = time.item() if isinstance(time, np.datetime64) else time
    is_whole_day = isinstance(plain, date) and not isinstance(plain, datetime)
    return float(mdates.date2num(time)) + (end_of_day and is_whole_day)  # type: ignore[no-untyped-call]
