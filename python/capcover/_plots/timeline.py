"""Orders' windows on a time line, gathered by shipment, with each shipment's departure."""

from collections.abc import Sequence
from datetime import date, datetime
from typing import Any, NamedTuple, cast

import matplotlib.dates as mdates
import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from capcover._describing.patterns import multiples
from capcover._describing.tally import Tally
from capcover._plots.style import (
    GRID,
    INK,
    MOST_LABELS,
    MOST_VECTOR_SHAPES,
    MUTED,
    add_keys,
    label,
    mark_unserved,
    shades,
    tidy,
)
from capcover._support.types import Floats, Ints
from capcover._values.moments import clock_text
from capcover.groups import ShipmentGroup
from capcover.problems import ShipmentProblem

_MOST_LEGIBLE_ORDERS = 400
_MOST_NAMED = 60
_LONGEST_WAIT_DAYS = 365
_NEVER = 2_500_000.0  # days on the axis: the year 8814
_ORDERS_IN_CLOSE_UP = 60


class _Windows(NamedTuple):
    opens: Floats
    closes: Floats

    def at(self, chosen: Any) -> "_Windows":
        return _Windows(self.opens[chosen], self.closes[chosen])


def draw_timeline(axes: Axes, tally: Tally, first: int) -> None:
    problem = tally.problem
    assert isinstance(problem, ShipmentProblem)
    orders, shipments = _windows(problem, cast(Sequence[ShipmentGroup], tally.plan.groups))
    rows, groups, pieces = tally.shares.served
    is_by_departure = tally.model.is_by_departure
    order = np.lexsort((orders.opens[rows], groups, *[tally.spots[groups]] * is_by_departure))
    rows, groups, pieces = rows[order], groups[order], pieces[order]
    left = tally.shares.unserved
    left = left.where(np.argsort(orders.opens[left.rows], kind="stable"))
    lines = len(rows) + len(left.rows)
    thickness = _thickness(170, lines + 0.6 * tally.group_count)

    heights = _draw_orders(axes, orders.at(rows), shipments, groups, first, thickness)
    departure = "last departure" if problem.ready is None else "first departure"
    if is_by_departure:
        departure = "departure"
        if tally.has_types and lines <= _MOST_NAMED:
            _name_vehicles(axes, tally, groups, heights)
    keys = [
        Line2D([], [], color=MUTED, linewidth=3, label="an order's window"),
        Line2D([], [], color=INK, linewidth=0, marker="|", markersize=10, label=departure),
    ]
    if len(left.rows):
        below = heights.max(initial=0) + max(2, lines / 40) + np.arange(len(left.rows))
        opens, closes = orders.at(left.rows)
        is_dense = lines > MOST_VECTOR_SHAPES
        axes.hlines(below, opens, closes, MUTED, linewidth=thickness / 3, rasterized=is_dense)
        keys.append(mark_unserved(axes, np.column_stack([closes, below]), lines))
        heights = np.append(heights, below)
    _draw_time_axis(axes, problem, most_ticks=8)
    columns = [times for times in (problem.ready, problem.deadline) if times is not None]
    has_zone = any(getattr(times[0], "tzinfo", None) for times in columns)
    tidy(axes, "time (UTC)" if has_zone else "", "orders, by shipment")
    if lines <= MOST_LABELS:
        ids = [label(problem.ids[row]) for row in np.append(rows, left.rows).tolist()]
        axes.set_yticks(heights, multiples(zip(ids, np.append(pieces, left.pieces), strict=True)))
    add_keys(axes, keys)

    if len(rows) <= _MOST_LEGIBLE_ORDERS:
        return
    # Many short windows make a thin diagonal, which leaves the corner above it free.
    opens, closes = orders.at(rows)
    span = closes.max() - opens.min()
    if closes[: int(0.4 * lines)].max() < opens.min() + 0.62 * span:
        places = _places(groups)
        early = places <= places[_ORDERS_IN_CLOSE_UP]
        close_up = axes.inset_axes((0.64, 0.62, 0.35, 0.33))
        thickness = _thickness(60, early.sum() + 0.6 * places[_ORDERS_IN_CLOSE_UP])
        _draw_orders(close_up, orders.at(rows[early]), shipments, groups[early], first, thickness)
        _draw_time_axis(close_up, problem, most_ticks=5)
        tidy(close_up, "", "")
        close_up.set_title("the first shipments", loc="left", color=MUTED, fontsize=8)


def _windows(
    problem: ShipmentProblem, groups: Sequence[ShipmentGroup]
) -> tuple[_Windows, _Windows]:
    """Give the orders' windows and the shipments', with the ends that are open cut short."""
    is_dated = _is_dated(problem)
    closes = _moments(problem.deadline, is_dated, end_of_day=True)
    opens = closes if problem.ready is None else _moments(problem.ready, is_dated)
    real = opens[opens < _NEVER] if is_dated and opens.min() < _NEVER else opens
    # 9999-12-31 is a usual way to say "no deadline".
    horizon = real.max() + max(np.ptp(real), _LONGEST_WAIT_DAYS) if is_dated else np.inf
    if problem.ready is None:  # All are ready now, whenever that is.
        opens = np.full(len(closes), real.min() - (0.1 * (np.median(real) - real.min()) or 1))
    latest = _moments([group.latest for group in groups], is_dated, end_of_day=True)
    earliest = np.full(len(groups), opens.min())
    if groups and groups[0].earliest is not None:
        earliest = _moments([group.earliest for group in groups], is_dated)
    opens, closes, earliest, latest = (
        np.minimum(times, horizon) for times in (opens, closes, earliest, latest)
    )
    # A shipment's window begins at the departure that is marked.
    ends = (earliest, latest)
    if problem.ready is None and not (groups and groups[0].departure is not None):
        ends = (latest, earliest)
    return _Windows(opens, closes), _Windows(*ends)


def _places(groups: Ints) -> Ints:
    """Give the place of each line's shipment, from the top."""
    return np.asarray(np.cumsum(np.diff(groups, prepend=-1) != 0) - 1)


def _name_vehicles(axes: Axes, tally: Tally, groups: Ints, heights: Floats) -> None:
    names = axes.secondary_yaxis("right")
    shown = np.unique(groups).tolist()
    middles = [heights[groups == group].mean() for group in shown]
    names.set_yticks(middles, [label(tally.type_names[group]) for group in shown])
    names.tick_params(length=0, colors=MUTED, labelsize=8)
    names.spines["right"].set_visible(False)


def _thickness(points_high: float, lines: float) -> float:
    return float(np.clip(points_high / lines, 0.4, 6))


def _draw_orders(
    axes: Axes, orders: _Windows, shipments: _Windows, groups: Ints, first: int, thickness: float
) -> Floats:
    """Draw a line for each order and a departure across each shipment. Return the heights."""
    axes.use_sticky_edges = False
    axes.margins(0.02)
    axes.invert_yaxis()
    axes.set_yticks([])
    heights: Floats = np.arange(len(groups)) + 0.6 * _places(groups)
    if not len(groups):
        return heights
    is_dense = len(groups) > MOST_VECTOR_SHAPES
    opens, closes = orders
    # Thousands of long windows would fill the page, and hide the departures.
    is_solid = len(groups) > _MOST_LEGIBLE_ORDERS and np.mean(closes - opens) > np.ptp(orders) / 5
    colours = shades(first + groups, max(0.02, 100 / len(groups)) if is_solid else 0.85)
    axes.hlines(heights, opens, closes, colours.tolist(), linewidth=thickness, rasterized=is_dense)
    brief = opens == closes
    axes.scatter(opens[brief], heights[brief], thickness**2, colours[brief], rasterized=is_dense)

    starts = np.flatnonzero(np.diff(groups, prepend=-1))
    marked, other = shipments.at(groups[starts])
    top, bottom = heights[starts] - 0.5, np.maximum.reduceat(heights, starts) + 0.5
    if len(groups) <= _MOST_LEGIBLE_ORDERS:
        axes.barh(top, other - marked, bottom - top, marked, align="edge", color=INK, alpha=0.13)
    if is_solid:
        axes.scatter(marked, top, 2, INK, linewidths=0, rasterized=is_dense, zorder=3)
    axes.vlines(marked, top, bottom, INK, linewidth=min(1.6, 2 * thickness), rasterized=is_dense)
    return heights


def _is_dated(problem: ShipmentProblem) -> bool:
    return isinstance(problem.deadline[0], date | np.datetime64)


def _draw_time_axis(axes: Axes, problem: ShipmentProblem, most_ticks: int) -> None:
    axes.grid(axis="x", color=GRID)
    if _is_dated(problem):
        locator = mdates.AutoDateLocator(minticks=2, maxticks=most_ticks)  # type: ignore[no-untyped-call]
        axes.xaxis.set_major_locator(locator)
        axes.xaxis.set_major_formatter(mdates.ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
        axes.xaxis.get_offset_text().set_fontsize(8)
        if clock_text(problem.deadline[0]):
            axes.xaxis.set_major_formatter(mdates.DateFormatter("%H:%M"))  # type: ignore[no-untyped-call]


def _moments(times: Any, is_dated: bool, *, end_of_day: bool = False) -> Floats:
    """Convert to numbers on the axis: days, if the times are dates."""
    if not is_dated:
        return np.asarray(times, dtype=np.float64)
    moments = {time: _days(time, end_of_day) for time in set(times)}
    return np.array([moments[time] for time in times])


def _days(time: date | np.datetime64, end_of_day: bool) -> float:
    plain = time.item() if isinstance(time, np.datetime64) else time
    is_whole_day = isinstance(plain, date) and not isinstance(plain, datetime)
    return float(mdates.date2num(time)) + (end_of_day and is_whole_day)  # type: ignore[no-untyped-call]
