"""A bar for each group, built of its items, against the limit."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.ticker import MaxNLocator

from capcover._plots.style import GRID, INK, MOST_LABELS, MOST_VECTOR_SHAPES, label, shades, tidy
from capcover._text import amount
from capcover._types import Floats
from capcover.plan import Plan
from capcover.problems import LoadProblem, SetCoverProblem

_MOST_SLICES = 40  # per bar; more would blur into white
_MOST_SLICED_BARS = 120


def draw_loads(axes: Axes, plan: Plan[Any], first: int) -> None:
    problem, count = plan.problem, len(plan.groups)
    counts_items = problem.demand is None or (problem.capacity is None and bool(problem.max_items))
    sizes = np.ones(len(problem))
    if problem.demand is not None and not counts_items:
        sizes = problem.demand.astype(np.float64)
    loads = np.bincount(plan.assignment, sizes)
    numbers = first + np.arange(count)
    half = 0.4 if count <= _MOST_SLICED_BARS else 0.5

    corners = [
        (numbers + side * half, top * loads) for side, top in ((-1, 0), (-1, 1), (1, 1), (1, 0))
    ]
    bars = PolyCollection(
        list(np.transpose(corners, (2, 0, 1))),
        facecolors=shades(numbers if count <= _MOST_SLICED_BARS else 0 * numbers),
        linewidths=0,
        antialiaseds=count <= _MOST_SLICED_BARS,
        rasterized=count > MOST_VECTOR_SHAPES,
    )
    axes.add_collection(bars)
    if count <= _MOST_SLICED_BARS and len(problem) <= _MOST_SLICES * count and not counts_items:
        _slice_bars(axes, plan, sizes, first, half)

    limit, caption = _limit(plan, counts_items)
    if limit is not None:
        axes.axhline(limit, color=INK, linewidth=1, linestyle="--")
        axes.annotate(
            f"{caption} {amount(limit)}",
            (1, limit),
            (0, 4),
            xycoords=("axes fraction", "data"),
            textcoords="offset points",
            ha="right",
            color=INK,
            fontsize=9,
        )
    axes.set(
        xlim=(first - 0.7, first + count - 0.3), ylim=(0, 1.1 * max(loads.max(), limit or 0) or 1)
    )
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.grid(axis="y", color=GRID)
    tidy(axes, problem._noun, "items" if counts_items else problem._demands.field)
    if isinstance(problem, SetCoverProblem) and count <= MOST_LABELS:
        names = [label(group.set) for group in plan.groups]
        axes.set_xticks(numbers, names, rotation=35, ha="right", rotation_mode="anchor")


def _slice_bars(axes: Axes, plan: Plan[Any], sizes: Floats, first: int, half: float) -> None:
    """Draw a line above each item, the largest at the bottom."""
    order = np.lexsort((-sizes, plan.assignment))
    groups = plan.assignment[order]
    loads = np.bincount(plan.assignment, sizes)
    tops = np.cumsum(sizes[order]) - (np.cumsum(loads) - loads)[groups]
    axes.hlines(tops, first + groups - half, first + groups + half, color="white", linewidth=0.7)


def _limit(plan: Plan[Any], counts_items: bool) -> tuple[float | None, str]:
    if isinstance(plan.problem, LoadProblem):
        return plan.lower_bound, "lower bound"
    if counts_items:
        return plan.problem.max_items, "at most"
    return plan.problem.capacity, "capacity"
