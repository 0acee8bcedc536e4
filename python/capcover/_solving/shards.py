"""A split of tests that every runner of a suite can work out alone."""

from collections.abc import Sequence
from typing import cast

import numpy as np

from capcover._solving.solve import solve
from capcover.problems import LoadProblem

_GRAIN = 1000
"""Microseconds. Finer weights are noise, which the search would spend its work on."""


def split(times: Sequence[int | None], count: int) -> list[list[int]]:
    """Give the rows of each shard that has any. Times are microseconds, or None if unknown."""
    known = [time for time in times if time is not None]
    mean = sum(known) // len(known) if known else _GRAIN
    # A weight of 0 stays so, as the solver then spreads such tests by their number.
    weights = [((mean if time is None else time) + _GRAIN // 2) // _GRAIN for time in times]
    problem = LoadProblem(demand=np.array(weights), count=min(count, len(weights)))
    # With no time limit and no epsilon the work is fixed, and threads do not change the plan.
    groups = solve(problem, seed=0).groups
    return [sorted(cast("Sequence[int]", group.members)) for group in groups]
