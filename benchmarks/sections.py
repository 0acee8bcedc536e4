"""The tables. Each section's docstring is printed above its table."""

from collections.abc import Callable, Iterator
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory

from benchmarks import ablation as parts
from benchmarks import instances, preferences, priced, reading, solvers, start_up
from benchmarks.instances import Instance
from benchmarks.measure import Result, measure
from benchmarks.tables import Row, Settings, in_brief, in_full

PLAIN = instances.tower, instances.network, instances.orders, instances.sets, instances.sectors
EPSILONS = 0.25, 0.05, 0.01, 0.001


def compare(settings: Settings) -> Iterator[Row]:
    """Five plain problems beside general solvers."""
    return settings.contest(settings.sized(PLAIN, (30, 1000)))


def paper(settings: Settings) -> Iterator[Row]:
    """Small cases beside the paper's algorithms in plain Python."""
    for name, make in settings.chosen(settings.sized(PLAIN, [30])):
        own = settings.run(make, time_limit=settings.time_limit)
        # The reference has no time limit of its own. The extra second is for checking its plan.
        cells = in_full(measure(make, solvers.reference, settings.time_limit + 1))
        reference = {"reference": cells["plan"], "its seconds": cells["seconds"]}
        yield {"case": name, "capcover": in_brief(own)} | reference


def bpplib(settings: Settings) -> Iterator[Row]:
    """Bin packing files beside general solvers."""
    paths = sorted(settings.bpplib.glob("*.txt")) if settings.bpplib else []
    return settings.contest({path.stem: partial(instances.bpplib, path) for path in paths})


def packing(settings: Settings) -> Iterator[Row]:
    """Bins of one size beside PackingSolver, which needs Python 3.12."""
    cases = settings.sized([parts.triplets, parts.large_items], (120, 1200))
    for lengths in (30, 300):
        pieces = settings.size(30_000)
        cases[f"{pieces:,} pieces of {lengths} lengths"] = partial(
            instances.cutting_list, pieces, lengths
        )
    return settings.contest(cases, ["PackingSolver"] if find_spec("packingsolver") else [])


def resources(settings: Settings) -> Iterator[Row]:
    """Several resources beside general solvers: packing with three, and shipping with two."""
    return settings.contest(settings.sized([priced.vectors, priced.freight], (60, 400)))


def types(settings: Settings) -> Iterator[Row]:
    """Priced trucks, antennas and sets beside general solvers."""
    makers = priced.fleet, priced.priced_tower, priced.priced_sets
    return settings.contest(settings.sized(makers, (30, 400)))


def stock(settings: Settings) -> Iterator[Row]:
    """Fleets and towers whose stock binds, beside CP-SAT."""
    return settings.contest(settings.sized(priced.STOCK, (30, 100, 1000, 10_000)), ["CP-SAT"])


def days(settings: Settings) -> Iterator[Row]:
    """Fleets on several lanes whose daily limits bind, beside CP-SAT."""
    makers = priced.daily_fleet, priced.busy_dock
    return settings.contest(settings.sized(makers, (100, 300, 1000, 10_000)), ["CP-SAT"])


def sites(settings: Settings) -> Iterator[Row]:
    """Networks whose sites cost something to build, beside general solvers."""
    return settings.contest(settings.sized([priced.masts], (40, 300, 2000, 10_000)))


def prefer(settings: Settings) -> Iterator[Row]:
    """How far a plan's measure is above the least, by brute force, among the optimal plans."""
    seeds = range(settings.size(40))
    names = "even", "early", "tight", "offcut", "patterns", "stable"
    for name, _ in settings.chosen(dict.fromkeys(names)):
        without, with_it = zip(*(preferences.excesses(name, seed) for seed in seeds), strict=True)
        yield {
            "prefer": name,
            "at the least": f"{with_it.count(0)} of {len(seeds)}",
            "mean": f"{fmean(with_it):.2%}",
            "worst": f"{max(with_it):.2%}",
            "mean without it": f"{fmean(without):.2%}",
        }


def exact(settings: Settings) -> Iterator[Row]:
    """Antennas without capacity, solved exactly."""
    sizes = dict.fromkeys(["disc", "towns", "bell", "narrow"], (1_000_000,))
    sizes |= {"nested": (100_000, 1_000_000), "every scale": (1000, 10_000)}
    cases = {
        f"{shape}, {n:,}": partial(instances.uncapacitated, n, shape)
        for shape in sizes
        for n in map(settings.size, sizes[shape])
    } | settings.sized([priced.priced_beams], (2000, 100_000))
    for name, make in settings.chosen(cases):
        yield {"case": name} | in_full(settings.run(make))


def scale(settings: Settings) -> Iterator[Row]:
    """Large cases by `pairs`. Growth is the time over that of a case a tenth of the size."""
    families: list[tuple[str, Callable[[int], Instance], int]] = [
        ("customers of one tower", instances.tower, 100_000),
        ("orders over 3,650 days", partial(instances.orders, days=3650), 1_000_000),
        ("items, each in 10 sets of 100", partial(instances.sets, size=100, memberships=10), 10**5),
        ("customers, 200 a site", instances.network, 100_000),
    ]
    cases = {f"{settings.size(n):,} {name}": (make, n) for name, make, n in families}
    for name, (make, full) in settings.chosen(cases):
        sizes = map(settings.size, (full // 10, full))
        tenth, result = (settings.run(partial(make, n), method="pairs") for n in sizes)
        has_both = isinstance(result, Result) and isinstance(tenth, Result)
        growth = f"{result.seconds / tenth.seconds:.1f}" if has_both else ""
        yield {"case": name} | in_full(result) | {"growth": growth}


def auto(settings: Settings) -> Iterator[Row]:
    """Two ends of `auto`, in twice the time: a tower that cheap bounds close, and many orders."""
    few, many, mixed = map(settings.size, (300, 1_000_000, 100_000))
    cases = {
        f"{few:,} customers": partial(instances.tower, few, radius=4),
        f"{many:,} orders": partial(instances.orders, many, 3650),
        f"{mixed:,} orders, two resources and three types": partial(priced.fleet, mixed, 3650),
    }
    for name, make in settings.chosen(cases):
        yield {"case": name} | in_full(settings.run(make, time_limit=2 * settings.time_limit))


def short(settings: Settings) -> Iterator[Row]:
    """Plans under short time limits, with the seconds taken, beside first-fit decreasing."""
    few, some, many = map(settings.size, (20_000, 100_000, 1_000_000))
    cases = {
        f"{few:,} pieces of 800 lengths": partial(instances.cutting_list, few, 800),
        f"{many:,} pieces of 100 lengths": partial(instances.cutting_list, many, 100),
        f"{some:,} customers of one tower": partial(instances.tower, some),
        f"{some:,} customers, 200 a site": partial(instances.network, some),
        f"{many:,} orders": partial(instances.orders, many, 3650),
    }
    runs = {"ffd": {"method": "ffd"}} | {f"{s:g} s": {"time_limit": s} for s in (0, 0.1, 1)}
    for name, make in settings.chosen(cases):
        cells = {run: in_full(settings.run(make, **options)) for run, options in runs.items()}
        plans = {run: f"{it['plan']} in {it['seconds']}" for run, it in cells.items()}
        yield {"case": name} | plans | {"bound": cells["1 s"]["bound"]}


def bulk(settings: Settings) -> Iterator[Row]:
    """Millions of pieces of few lengths, in 2 s."""
    n = settings.size(16_000_000)
    cases = {
        f"{n:,} pieces of {lengths:,} lengths": partial(instances.cutting_list, n, lengths)
        for lengths in (2, 500, 2000)
    }
    for name, make in settings.chosen(cases):
        yield {"case": name} | in_full(settings.run(make, time_limit=2))


def ablation(settings: Settings) -> Iterator[Row]:
    """One part of the solver switched off at a time, in a tenth of the time limit."""
    return parts.table(settings, settings.time_limit / 10)


def hostile(settings: Settings) -> Iterator[Row]:
    """Shapes that stall packing solvers, by `auto`."""
    shapes = "all equal", "one azimuth", "just over a half", "just over a third", "deep nesting"
    n = settings.size(100_000)
    cases = {f"{shape}, {n:,}": partial(instances.hostile, n, shape) for shape in shapes}
    for name, make in settings.chosen(cases):
        yield {"case": name} | in_full(settings.run(make, time_limit=settings.time_limit))


def ptas(settings: Settings) -> Iterator[Row]:
    """Seconds that method `ptas` takes to prove 1 + ε; a dash where the time limit came first."""
    sizes = [(each, settings.size(n)) for each, n in [(3, 300), (10, 1000), (10, 100_000)]]
    cases = {
        f"{make.__name__}, {n:,} items, {each} each": partial(make, n, each)
        for make in (instances.machines, instances.sectors)
        for each, n in sizes
    }
    for name, make in settings.chosen(cases):
        row = {"case": name} | {f"ε = {epsilon}": "-" for epsilon in EPSILONS}
        for epsilon in EPSILONS:
            limit = settings.time_limit
            result = settings.run(make, method="ptas", epsilon=epsilon, time_limit=limit)
            is_late = isinstance(result, str) or result.seconds >= limit
            if is_late or result.objective > (1 + epsilon) * result.bound:
                break
            row[f"ε = {epsilon}"] = f"{result.seconds:.3f}"
        yield row


def files(settings: Settings) -> Iterator[Row]:
    """Seconds to a validated problem from a CSV, a frame and columns; and for pandas to a frame."""
    rows = settings.size(1_000_000)
    for kind, _ in settings.chosen(dict.fromkeys(["azimuths", "coordinates", *reading.ORDERS])):
        with TemporaryDirectory() as folder:
            path = Path(folder) / "table.csv"
            reading.write_table(path, kind, rows)
            seconds = reading.seconds_to_read(path, kind)
        yield {"table": kind, "rows": f"{rows:,}"} | {k: f"{s:.2f}" for k, s in seconds.items()}


def start(_: Settings) -> Iterator[Row]:
    """Seconds for a whole process: `capcover ship examples/orders.csv --capacity 24000`."""
    seconds = start_up.least_seconds()
    for name, taken in seconds.items():
        ratio = taken / seconds["import numpy"]
        yield {"process": name, "seconds": f"{taken:.3f}", "beside NumPy": f"{ratio:.2f}"}


_CONTESTS = compare, packing, paper, bpplib, resources, types, stock, days, sites
_OTHERS = prefer, exact, scale, auto, short, bulk, ablation, hostile, ptas, files, start
SECTIONS = {run.__name__: run for run in _CONTESTS + _OTHERS}
