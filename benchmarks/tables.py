"""What the sections share: their settings, and results as rows of a table."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from benchmarks import solvers
from benchmarks.instances import Instance
from benchmarks.measure import Maker, Result, measure

Row = dict[str, str]
_Case = TypeVar("_Case")

GRACE_SECONDS = 60
"""For building a model, for overrunning the time limit, and for methods that run to their end."""
QUICK = 1 / 50
"""The part of the time limit that capcover gets in a second run."""
PEERS = {"CP-SAT": solvers.cp_sat, "HiGHS": solvers.highs, "PackingSolver": solvers.packingsolver}
GENERAL = ("CP-SAT", "HiGHS")


@dataclass(frozen=True)
class Settings:
    """The command line's options."""

    time_limit: float
    threads: int
    shrink: int
    only: str
    bpplib: Path | None

    def size(self, n: int) -> int:
        """Scale a number of items for a trial run."""
        return max(10, n // self.shrink)

    def chosen(self, cases: dict[str, _Case]) -> Iterator[tuple[str, _Case]]:
        """Keep the cases that were asked for."""
        return ((name, case) for name, case in cases.items() if re.search(self.only, name))

    def sized(
        self, makers: Iterable[Callable[[int], Instance]], sizes: Iterable[int]
    ) -> dict[str, Maker]:
        """Name a case for each family in each size."""
        return {
            f"{make.__name__.replace('_', ' ')}, {n:,}": partial(make, n)
            for make in makers
            for n in map(self.size, sizes)
        }

    def run(self, make: Maker, **options: Any) -> Result | str:
        """Measure capcover."""
        solve = partial(solvers.capcover, threads=self.threads, **options)
        return measure(make, solve, self.time_limit + GRACE_SECONDS)

    def contest(self, cases: dict[str, Maker], peers: Iterable[str] = GENERAL) -> Iterator[Row]:
        """Run capcover and its peers on each case, on the same cores with the same time."""
        limit = self.time_limit
        for name, make in self.chosen(cases):
            quick, own = (self.run(make, time_limit=seconds) for seconds in (QUICK * limit, limit))
            results = {"capcover": own}
            for peer in peers:
                solve = partial(PEERS[peer], time_limit=limit, threads=self.threads)
                results[peer] = measure(make, solve, limit + GRACE_SECONDS)
            row = {"case": name, f"capcover in {QUICK * limit:g} s": in_brief(quick)}
            row |= {"capcover": "", "gap": in_full(own)["gap"]}
            row |= {solver: in_brief(result) for solver, result in results.items()}
            yield row | {"MB": " / ".join(in_full(it)["MB"] or "-" for it in results.values())}


def in_brief(result: Result | str) -> str:
    """Give a proved plan in bold with its time, and any other with its bound."""
    if isinstance(result, str):
        return result
    if result.objective == result.bound:
        return f"**{result.objective:,}** in {result.seconds:.2g} s"
    return f"{result.objective:,} ({in_full(result)['bound'] or 'none'})"


def in_full(result: Result | str) -> Row:
    """Give a cell for each figure."""
    if isinstance(result, str):
        return {"plan": result, "bound": "", "gap": "", "seconds": "", "MB": ""}
    return {
        "plan": f"{result.objective:,}",
        "bound": "" if result.bound is None else f"{result.bound:,}",
        "gap": f"{result.gap:.2%}",
        "seconds": f"{result.seconds:.3f}",
        "MB": f"{result.megabytes:.0f}",
    }
