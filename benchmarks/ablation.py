"""What each part of the solver gains: the same cases, with one part switched off at a time."""

import time
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from statistics import fmean
from typing import Any

import numpy as np

from benchmarks import instances, priced, solvers
from benchmarks.instances import Instance
from benchmarks.measure import Maker
from benchmarks.tables import Row, Settings

PARTS = [
    "construction",
    "local_search",
    "ejection",
    "exchange",
    "ruin_and_recreate",
    "site_moves",
    "regions",
    "row_weighting",
    "priced_cover",
    "rates",
    "dual_feasible",
    "exhaustive",
    "first_order_lp",
    "dive",
    "tree",
    "tree_cuts",
    "capacity_rows",
    "count_lp",
]


@dataclass(frozen=True)
class _Outcome:
    objective: int
    bound: int
    seconds: float
    sources: list[str]


def triplets(n: int) -> Instance:
    """Cut bins into three pieces each, so that only exact fits reach the optimum."""
    rng = np.random.default_rng(n)
    first = rng.integers(380, 490, n // 3)
    second = rng.integers(250, (1000 - first) // 2 + 1)
    return instances.bin_packing(np.concatenate([first, second, 1000 - first - second]), 1000)


def large_items(n: int) -> Instance:
    """Draw items of which two or three fit a bin, where the total is a weak bound."""
    return instances.bin_packing(np.random.default_rng(n).integers(20_000, 70_000, n), 100_000)


def large_numbers(n: int) -> Instance:
    """Split numbers of twelve digits in two, where the LP's precision falls short."""
    demand = np.random.default_rng(n).integers(10**11, 10**12, n)
    return instances.machines(n, n // 2).with_(demand=demand)


def plain_cover(n: int) -> Instance:
    """Choose the fewest sets, with no capacity."""
    return Instance("SetCover", {"sets": instances.sets(n, memberships=8).arguments["sets"]})


def cases(settings: Settings) -> dict[str, Maker]:
    """Give each family in a size that can be proved, and in one that cannot."""
    plain = instances.tower, instances.network, instances.orders, instances.sets, instances.sectors
    wide = priced.vectors, priced.fleet, priced.priced_tower, priced.priced_sets, priced.short_fleet
    return (
        settings.sized([*plain, triplets, large_items, plain_cover], (120, 3000))
        | settings.sized(wide, (20, 100, 3000))
        | settings.sized([priced.priced_beams, large_items], [50_000])
        | settings.sized([priced.masts, priced.daily_fleet], [300])
        | settings.sized([large_numbers], [18])
        | {"cutting list": partial(instances.cutting_list, settings.size(1_000_000), 2000)}
    )


def table(settings: Settings, time_limit: float) -> Iterator[Row]:
    """Give a row for the whole solver, and one for each part."""
    problems = [solvers.problem(make()) for _, make in settings.chosen(cases(settings))]
    run = partial(_solve, time_limit=time_limit, threads=settings.threads)
    whole = [run(problem, []) for problem in problems]
    for part in ["nothing", *PARTS]:
        # The first row runs everything again, and so shows the noise.
        rest = [run(problem, [part] if part in PARTS else []) for problem in problems]
        pairs = list(zip(whole, rest, strict=True))
        plans = [b.objective / a.objective - 1 for a, b in pairs]
        bounds = [b.bound / a.bound - 1 for a, b in pairs]
        found = (sum(it.sources[which] == part for it in whole) for which in (0, 1))
        yield {
            "without": part.replace("_", " "),
            "its plans / bounds": " / ".join(map(str, found)),
            "proved": f"{sum(it.objective == it.bound for it in rest)} of {len(rest)}",
            "plans": f"{fmean(plans):+.2%} ({max(plans):+.1%})",
            "bounds": f"{fmean(bounds):+.2%} ({min(bounds):+.1%})",
            "seconds": f"{sum(it.seconds for it in rest):.1f}",
        }


def _solve(problem: Any, without: list[str], time_limit: float, threads: int) -> _Outcome:
    from capcover.problems import model_of

    native, start = model_of(problem).native, time.perf_counter()
    found = native.solve("auto", time_limit, 0, threads, None, None, None, without)
    return _Outcome(found.objective, found.lower_bound, time.perf_counter() - start, found.sources)
