"""The options of `solve`, checked."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias, get_args

import numpy as np

from capcover._describing.earlier import Start
from capcover._values import scalars
from capcover.errors import InputError
from capcover.plan import Plan

Method: TypeAlias = Literal["auto", "table", "ffd", "knapsack", "pairs", "ptas"]
Prefer: TypeAlias = Literal["even", "early", "tight", "offcut", "patterns", "stable"]
Progress: TypeAlias = Callable[[float, float, float], object]

_FOREVER = 1e9  # seconds


@dataclass(frozen=True, kw_only=True)
class Options:
    """What `solve` takes besides the problem."""

    method: Method = "auto"
    time_limit: float | None = None
    seed: int = 0
    threads: int | None = None
    epsilon: float | None = None
    prefer: Prefer | None = None
    start: Plan[Any] | Start | None = None
    progress: Progress | bool | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.method, str) or self.method not in get_args(Method):
            methods = ", ".join(get_args(Method))
            raise InputError.of_value("method", self.method, f"must be one of {methods}")
        choices = get_args(Prefer)
        if self.prefer is not None and not (
            isinstance(self.prefer, str) and self.prefer in choices
        ):
            raise InputError.of_value("prefer", self.prefer, f"must be one of {', '.join(choices)}")
        if not isinstance(self.start, Plan | Start | None):
            raise InputError.of_value("start", self.start, "must be a Plan; load_plan reads one")
        if not (
            self.progress is None or isinstance(self.progress, bool) or callable(self.progress)
        ):
            raise InputError.of_value("progress", self.progress, "must be True or a function")
        checked = vars(self)
        checked["seed"] = scalars.whole("seed", self.seed, least=0, most=2**64 - 1)
        if self.time_limit is not None:
            seconds = scalars.non_negative("time_limit", self.time_limit, infinite=True)
            checked["time_limit"] = min(seconds, _FOREVER)
        if self.threads is not None:
            checked["threads"] = scalars.whole("threads", self.threads, least=1)
        if self.epsilon is not None:
            checked["epsilon"] = scalars.positive("epsilon", self.epsilon)


def check_stable(prefer: Prefer | None, start: object) -> None:
    if prefer == "stable" and start is None:
        reason = "it needs an earlier plan to stay close to: --start FILE (start=plan in Python)"
        raise InputError.of_value("prefer", prefer, reason)


def asks_to_stop(answer: object) -> bool:
    """Whether a progress callback returned True, rather than, say, a count of bytes written."""
    return answer is True or answer is np.True_
