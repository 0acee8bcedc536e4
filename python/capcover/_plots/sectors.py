"""Antennas and their customers from above, north up."""

from collections.abc import Sequence
from typing import Any, cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Patch, Wedge
from matplotlib.ticker import MaxNLocator

from capcover._describing.sites import sites_of
from capcover._describing.tally import Tally
from capcover._plots.style import (
    EXISTING_HATCH,
    GRID,
    INK,
    MOST_LABELS,
    MOST_VECTOR_SHAPES,
    MUTED,
    add_keys,
    dot_area,
    label,
    mark_unserved,
    shades,
    tidy,
)
from capcover._reporting.palette import EXISTING_COLOUR, SITE_COLOURS, colour
from capcover._support.types import Floats, Ints
from capcover._values import geodesy
from capcover.groups import AntennaGroup
from capcover.problems import AntennaProblem, NetworkProblem

_MARGIN = 1.05
_FURTHEST_SHOWN = 3  # times the radius of what is served
_SITE_KEYS = {"build": "build", "existing": "standing", "used": "in use", "unused": "unused"}


def draw_tower(axes: Axes, tally: Tally, first: int) -> None:
    problem, groups = tally.problem, _antennas(tally)
    assert isinstance(problem, AntennaProblem)
    customers = east_north(problem.azimuth, problem.distance)
    towers = np.zeros((len(groups), 2))
    radii = _draw_antennas(axes, tally, first, towers, customers)
    dots = np.vstack([dots.get_offsets() for dots in axes.collections])
    furthest = max(radii.max(initial=0), np.hypot(*dots.T).max())
    _draw_compass(axes, float(furthest) or 1.0, "" if problem.site is None else " km")
    axes.plot(0, 0, "^", color=INK, markersize=8, markeredgecolor="white", zorder=5)
    if len(groups) <= MOST_LABELS:
        tips = east_north(np.array([group.azimuth for group in groups]), radii + 0.03 * furthest)
        number_groups(axes, tips, first)


def draw_network(axes: Axes, tally: Tally, first: int) -> None:
    problem, groups = tally.problem, _antennas(tally)
    assert isinstance(problem, NetworkProblem)
    # A circular mean, so that the antimeridian is not special.
    centre_lon = float(np.degrees(np.angle(np.exp(1j * np.radians(problem.lon)).sum())))
    centre = float(problem.lat.mean()), centre_lon
    customers = east_north(*geodesy.polar(*centre, problem.lat, problem.lon))
    sites = east_north(*geodesy.polar(*centre, problem.site_lat, problem.site_lon))
    numbers = {name: number for number, name in enumerate(problem.site_ids)}
    of_group = np.array([numbers[group.site] for group in groups], dtype=np.int64)
    used = np.unique(of_group)
    keys = _draw_sites(axes, tally, sites, used)
    _draw_antennas(axes, tally, first, sites[of_group], customers, keys)

    axes.set_aspect("equal", adjustable="datalim")
    for site in used.tolist() if len(used) <= MOST_LABELS // 2 else ():
        axes.annotate(
            label(problem.site_ids[site]),
            tuple(sites[site]),
            (0, -13),
            textcoords="offset points",
            ha="center",
            color=INK,
            fontsize=8,
            bbox={"boxstyle": "round,pad=0.15", "color": "white", "alpha": 0.75},
            zorder=6,
        )
    axes.grid(color=GRID)
    tidy(axes, "km east", "km north")


def east_north(azimuth: Floats, distance: Floats | float) -> Floats:
    angle = np.radians(azimuth)
    return np.column_stack([distance * np.sin(angle), distance * np.cos(angle)])


def edge_angles(azimuth: float, width: float) -> tuple[float, float]:
    """Give a sector's edges as matplotlib measures them: anticlockwise from east."""
    return 90 - azimuth - width / 2, 90 - azimuth + width / 2


def number_groups(axes: Axes, points: Floats, first: int) -> None:
    numbers = first + np.arange(len(points))
    for number, (x, y), shade in zip(numbers, points, shades(numbers), strict=True):
        badge = {"boxstyle": "round,pad=0.25", "facecolor": shade, "edgecolor": "white"}
        axes.text(
            x,
            y,
            str(number),
            ha="center",
            va="center",
            color="white",
            fontsize=7,
            bbox=badge,
            zorder=6,
        )


def _antennas(tally: Tally) -> Sequence[AntennaGroup]:
    return cast(Sequence[AntennaGroup], tally.plan.groups)


def _draw_sites(axes: Axes, tally: Tally, places: Floats, used: Ints) -> list[Line2D]:
    """Fill the sites in use, and outline the rest. Return their keys, if sites are weighed."""
    weighed = [site.status for site in sites_of([tally])]
    statuses = np.array(weighed or np.where(np.isin(range(len(places)), used), "used", "unused"))
    area, keys = max(2 * dot_area(8 * len(used)), 6) * (1.8 if weighed else 1), []
    for status, name in _SITE_KEYS.items():
        if len(chosen := places[statuses == status]):
            is_idle = status == "unused"
            fill, edge = ("none", MUTED) if is_idle else (SITE_COLOURS[status], "white")
            look: dict[str, Any] = {"facecolors": fill, "edgecolors": edge, "linewidths": 0.5}
            x, y = chosen.T
            axes.scatter(x, y, s=area / (1 + is_idle), marker="^", zorder=5, **look)
            keys.append(Line2D([], [], ls="", marker="^", ms=8, mfc=fill, mec=edge, label=name))
    return keys if weighed else []


def _draw_antennas(
    axes: Axes,
    tally: Tally,
    first: int,
    towers: Floats,
    customers: Floats,
    site_keys: Sequence[Line2D] = (),
) -> Floats:
    """Draw each beam as far as its furthest customer, and return those radii."""
    rows, groups, _ = tally.shares.served
    radii = np.zeros(len(towers))
    np.maximum.at(radii, groups, np.hypot(*(customers[rows] - towers[groups]).T))
    radii *= _MARGIN
    keys: list[Any] = _draw_beams(axes, tally, first, towers, radii) if len(towers) else []
    axes.scatter(
        customers[rows, 0],
        customers[rows, 1],
        s=dot_area(len(customers)),
        c=shades(first + groups),
        edgecolors="white",
        linewidths=0.5 if len(customers) <= 1000 else 0,
        rasterized=len(customers) > MOST_VECTOR_SHAPES,
        zorder=4,
    )
    if tally.unserved_count:
        left = customers[tally.shares.unserved.rows]
        shown = _brought_near(left, np.vstack([towers, customers[rows]])) if len(rows) else left
        keys.append(mark_unserved(axes, shown, len(customers)))
        if not np.allclose(shown, left):
            keys[-1].set_label("unserved, the furthest at the edge")
    if keys or site_keys:
        add_keys(axes, [*site_keys, *keys])
    return radii


def _brought_near(points: Floats, others: Floats) -> Floats:
    """Move far points in towards the others, which they would otherwise shrink to a dot."""
    centre = (others.min(axis=0) + others.max(axis=0)) / 2
    edge = _FURTHEST_SHOWN * np.hypot(*(others - centre).T).max() or np.inf
    distances = np.hypot(*(points - centre).T)
    scales = np.divide(edge, distances, out=np.ones(len(points)), where=distances > edge)
    return np.asarray(centre + (points - centre) * scales[:, None])


def _draw_beams(axes: Axes, tally: Tally, first: int, towers: Floats, radii: Floats) -> list[Patch]:
    """Draw new beams in colour and existing ones hatched. Return their keys, if there are both."""
    beams = _antennas(tally)
    # Beams pile up where capacity binds: thin the colour by the depth of the pile.
    depth = sum(beam.width for beam in beams) / 360 / len(np.unique(towers, axis=0))
    is_crowded = depth > 5
    largest_first = np.argsort(-radii, kind="stable")
    is_existing = np.array([beams[g].type in tally.existing for g in largest_first.tolist()])
    old, new = largest_first[is_existing], largest_first[~is_existing]
    old_look: dict[str, Any] = {"facecolor": "none", "edgecolor": (EXISTING_COLOUR, 0.45)}
    old_look |= {"edgecolor": INK, "zorder": 4.7} if is_crowded else {"hatch": EXISTING_HATCH}
    new_look = {
        "facecolors": shades(first + new, 0 if is_crowded else 0.16 / max(1, depth)),
        "edgecolors": shades(first + new, 0.35 if is_crowded else 0.8),
    }
    for chosen, look in ((old, old_look), (new, new_look)):
        wedges = [
            Wedge(tuple(towers[g]), radii[g], *edge_angles(beams[g].azimuth, beams[g].width))
            for g in chosen.tolist()
        ]
        if wedges:
            thickness = 0.8 if len(wedges) <= MOST_LABELS else 0.35
            is_dense = len(wedges) > MOST_VECTOR_SHAPES
            axes.add_collection(
                PatchCollection(wedges, linewidths=thickness, rasterized=is_dense, **look)
            )
    if not tally.existing:
        return []
    shade = colour(first)
    new_key = Patch(facecolor=(shade, 0.16), edgecolor=shade, label="new")
    return [Patch(label="existing", **old_look), new_key]


def _draw_compass(axes: Axes, radius: float, unit: str) -> None:
    rings = np.array(MaxNLocator(4).tick_values(0, radius)[1:])
    for ring in rings[rings <= radius * _MARGIN]:
        axes.add_patch(Circle((0, 0), ring, fill=False, color=GRID, zorder=0))
        axes.text(
            0, -ring, f"{ring:g}{unit}", ha="center", va="top", color=MUTED, fontsize=8, zorder=5
        )
    edge = radius * 1.12
    axes.plot(
        [-edge, edge, np.nan, 0, 0],
        [0, 0, np.nan, -edge, radius * _MARGIN],
        color=GRID,
        linewidth=1,
        zorder=0,
    )
    axes.text(0, edge, "N", ha="center", va="top", color=MUTED, fontweight="bold")
    axes.set(xlim=(-edge, edge), ylim=(-edge, edge), aspect="equal")
    axes.set_axis_off()
