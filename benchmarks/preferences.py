"""How far a preference ends from the best plan by its measure, among the optimal ones."""

from collections.abc import Sequence
from functools import partial
from itertools import count
from typing import Any

import numpy as np

ITEMS = 11
PIECES, LENGTHS = 18, 6
CAPACITY = 100
WIDTH = 120


def excesses(prefer: str, seed: int) -> tuple[float, float]:
    """Give how far the measure is above the least, as a part of it: without `prefer`, and with."""
    from tests.reference import brute_force, checker, preferences

    import capcover as cc

    if prefer in ("offcut", "patterns"):
        return _of_cuts(prefer, np.random.default_rng(seed))
    if prefer == "stable":
        return _of_moves(np.random.default_rng(seed))
    instance, problem = _case(prefer, np.random.default_rng(seed))
    demerit = partial(getattr(preferences, prefer), instance)
    fewest, least = brute_force.fewest_then_least(instance, demerit)

    def excess(which: Any) -> float:
        groups = checker.groups_of(cc.solve(problem, prefer=which).assignment.tolist())
        if checker.objective(instance, groups) != fewest:
            raise ValueError(f"seed {seed} has a plan of {fewest} groups, not {len(groups)}")
        return (sum(map(demerit, groups)) - least) / max(least, 1)

    return excess(None), excess(prefer)


def _of_cuts(prefer: str, rng: np.random.Generator) -> tuple[float, float]:
    """For a list of few lengths. Of the sum of squared offcuts, it is how far that falls short."""
    import capcover as cc

    def measure(bars: Sequence[tuple[int, ...]]) -> int:
        squares = sum((CAPACITY - sum(bar)) ** 2 for bar in bars)
        return len(set(bars)) if prefer == "patterns" else -squares

    pieces = sorted(rng.choice(rng.integers(12, 60, LENGTHS), PIECES).tolist(), reverse=True)
    problem = cc.PackingProblem(demand=pieces, capacity=CAPACITY)
    plans = (cc.solve(problem, prefer=which).groups for which in (None, prefer))
    found = [[tuple(pieces[i] for i in bar.members) for bar in plan] for plan in plans]
    ways = {((),) * len(found[0])}
    for piece in pieces:
        ways = {
            tuple(sorted((*way[:place], (*bar, piece), *way[place + 1 :])))
            for way in ways
            for place, bar in enumerate(way)
            if sum(bar) + piece <= CAPACITY
        }
    least = min(map(measure, ways))
    without, with_it = ((measure(bars) - least) / max(abs(least), 1) for bars in found)
    return without, with_it


def _of_moves(rng: np.random.Generator) -> tuple[float, float]:
    """For a plan of which two items have gone, one has another size, and three are new."""
    import capcover as cc

    sizes = rng.integers(15, 60, ITEMS + 2).tolist()
    before = cc.PackingProblem(ids=list(range(ITEMS - 1)), demand=sizes[:-3], capacity=CAPACITY)
    start = cc.solve(before)
    sizes[2] = int(rng.integers(15, 60))
    ids = list(range(2, ITEMS + 2))
    problem = cc.PackingProblem(ids=ids, demand=sizes[2:], capacity=CAPACITY)
    plans = [cc.solve(problem, start=start, prefer=which) for which in (None, "stable")]
    homes, most = dict(enumerate(start.assignment.tolist())), len(plans[0].groups)

    def can_pack(items: list[int], loads: list[int], moves: int) -> bool:
        if moves < 0 or max(loads) > CAPACITY or np.count_nonzero(loads) > most:
            return False
        return not items or any(
            can_pack(
                items[1:],
                [load + sizes[items[0]] * (g == group) for g, load in enumerate(loads)],
                moves - (homes.get(items[0], group) != group),
            )
            for group in range(len(loads))
        )

    least = next(n for n in count() if can_pack(ids, [0] * max(most, len(start.groups)), n))
    without, with_it = ((len(p.changes["moved"]) - least) / max(least, 1) for p in plans)
    return without, with_it


def _case(prefer: str, rng: np.random.Generator) -> tuple[Any, Any]:
    """Draw one case, for the reference and for capcover."""
    from tests.reference.instances import Antennas, Shipments

    import capcover as cc

    limits = {"demand": rng.integers(5, 50, ITEMS).tolist(), "capacity": CAPACITY}
    if prefer == "tight":
        azimuth, beam = rng.integers(240, size=ITEMS).tolist(), cc.PowerLaw(width=WIDTH, reach=1)
        problem = cc.AntennaProblem(azimuth=azimuth, distance=[1] * ITEMS, beam=beam, **limits)
        return Antennas(azimuth=azimuth, width=[WIDTH] * ITEMS, **limits), problem
    ready = rng.integers(10, size=ITEMS)
    times = {"ready": ready.tolist(), "deadline": (ready + rng.integers(3, 10, ITEMS)).tolist()}
    return Shipments(**times, **limits), cc.ShipmentProblem(**times, **limits)
