"""A bar for each group, built of its items, against the limit."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from capcover._describing.headline import telling, telling_bound
from capcover._describing.tally import Tally, fullness
from capcover._plots.style import (
    EXISTING_HATCH,
    GRID,
    INK,
    MOST_LABELS,
    MOST_VECTOR_SHAPES,
    add_keys,
    label,
    shades,
    tidy,
)
from capcover._reporting.palette import colour
from capcover._support.types import Floats

_MOST_SLICES = 40  # per bar; more would blur into white
_MOST_BARS = 80
_MOST_MEASURES = 4
_BAR_WIDTH = 0.8


class Measure(NamedTuple):
    """A resource, or the count of items."""

    name: str
    loads: Floats
    limits: Floats
    is_count: bool = False


def measures(tally: Tally) -> list[Measure]:
    """Choose what to draw: the resources that have a limit, and of many the fullest."""
    resources = [
        Measure(name, loads, tally.capacities[name]) for name, loads in tally.loads.items()
    ]
    if limited := [measure for measure in resources if np.isfinite(measure.limits).any()]:
        fullest = sorted(limited, key=lambda m: -fullness(m.loads, m.limits).mean())
        return limited if len(limited) <= _MOST_MEASURES else fullest[:_MOST_MEASURES]
    if tally.model.balances or (resources and not np.isfinite(tally.max_items).any()):
        return resources[:_MOST_MEASURES]
    return [Measure("items", tally.sizes, tally.max_items, is_count=True)]


def draw_loads(axes: Axes, tally: Tally, first: int, measure: Measure | None = None) -> None:
    measure = measure or measures(tally)[0]
    limits, caption = measure.limits, "at most" if measure.is_count else "capacity"
    if tally.model.balances:
        limits = np.full(tally.group_count, float(tally.plan.lower_bound))
        caption = f"lower bound {telling_bound(tally.plan.objective, tally.plan.lower_bound)}"
    is_shared = bool((limits == limits[0]).all())
    if is_shared and not tally.model.balances:
        caption += f" {telling(float(limits[0]))}"
    noun, known = tally.model.kind.noun, np.where(np.isfinite(limits), limits, np.nan)
    style: dict[str, Any] = {"color": INK, "linewidth": 1, "linestyle": "--"}

    if tally.group_count <= _MOST_BARS:
        _draw_bars(axes, tally, measure, first)
        left = first + np.arange(len(limits)) - _BAR_WIDTH / 2
        edges = np.column_stack([left, left + _BAR_WIDTH, left + np.nan]).ravel()
        heights = np.repeat(known, 3)
        tidy(axes, noun, label(measure.name))
    else:
        order = np.lexsort((-measure.loads, -limits))
        _draw_profile(axes, measure.loads[order])
        steps = np.flatnonzero(np.append(True, limits[order][1:] != limits[order][:-1]))
        edges = np.column_stack([steps, np.append(steps[1:], len(order))]).ravel()
        heights = np.repeat(known[order][steps], 2)
        for start, end in edges.reshape(-1, 2).tolist() if tally.has_types else ():
            names = {tally.type_names[group] for group in order[start:end].tolist()}
            if len(names) == 1 and end - start > len(order) / 6:
                axes.text(
                    (start + end) / 2, 0, f"{label(*names)}\n", ha="center", color=INK, size=9
                )
        sorting = "the fullest first" if is_shared else "the largest and fullest first"
        tidy(axes, f"{noun}s, {sorting}", label(measure.name))

    if np.isfinite(limits).any():
        if is_shared:
            line = axes.axhline(limits[0], **style)
        else:
            (line,) = axes.plot(edges, heights, **style)
        line.set_label(caption)
        add_keys(axes, [line], "right")
    axes.set_ylim(0, 1.06 * np.nanmax(np.append(known, measure.loads)) or 1)
    axes.grid(axis="y", color=GRID)


def _draw_bars(axes: Axes, tally: Tally, measure: Measure, first: int) -> None:
    numbers = first + np.arange(tally.group_count)
    bars = axes.bar(numbers, measure.loads, _BAR_WIDTH, color=shades(numbers))
    for bar, name in zip(bars, tally.type_names, strict=True):
        if name in tally.existing:
            bar.set(hatch=EXISTING_HATCH, edgecolor="white", linewidth=0)
    axes.set_xlim(first - 0.7, numbers[-1] + 0.7)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    is_sets = tally.model.kind.name == "sets"
    if (is_sets or tally.has_types) and len(numbers) <= (MOST_LABELS if is_sets else 24):
        names = [
            label(group.set if is_sets else f"{number}: {group.type}")  # type: ignore[attr-defined]
            for number, group in zip(numbers, tally.plan.groups, strict=True)
        ]
        axes.set_xticks(numbers, names, rotation=40, ha="right", rotation_mode="anchor")
    if not measure.is_count and tally.sizes.sum() <= _MOST_SLICES * len(numbers):
        _slice_bars(axes, tally, measure, first)


def _slice_bars(axes: Axes, tally: Tally, measure: Measure, first: int) -> None:
    """Draw a line above each piece, the largest at the bottom."""
    is_served = tally.plan.assignment >= 0
    groups = tally.plan.assignment[is_served]
    sizes = tally.model.resources[measure.name][tally.model.piece_rows[is_served]].astype(float)
    order = np.lexsort((-sizes, groups))
    tops = np.cumsum(sizes[order]) - (np.cumsum(measure.loads) - measure.loads)[groups[order]]
    left = first + groups[order] - _BAR_WIDTH / 2
    axes.hlines(tops, left, left + _BAR_WIDTH, color="white", linewidth=0.7)


def _draw_profile(axes: Axes, loads: Floats) -> None:
    starts = np.arange(0, len(loads), 1 + len(loads) // MOST_VECTOR_SHAPES)
    axes.stairs(
        loads[starts],
        np.append(starts, len(loads)),
        fill=True,
        facecolor=(colour(0), 0.3),
        edgecolor=colour(0),
        linewidth=1.5,
    )
    axes.set_xlim(0, len(loads) * 1.01)
