"""Many independent problems, on threads, processes or a cluster."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack, suppress
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias

from capcover._solving.live import live_line
from capcover._solving.options import Options, Progress, asks_to_stop, check_stable
from capcover._solving.solve import solve
from capcover.errors import InputError, Interrupted, NoPlanError
from capcover.plan import Plan
from capcover.problems import Problem

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

_Task: TypeAlias = Problem[Any] | Callable[[], Problem[Any]]
_Result: TypeAlias = Plan[Any] | InputError

# Short waits: on Windows, or once polars is loaded, Ctrl-C does not end a long one.
_POLL_SECONDS = 0.05
_SECONDS_TO_HAND_IN = 10

_stopped_batches: set[bytes] = set()
"""The batches whose searches in this process are to end."""


class _DaskClient(Protocol):
    def get_executor(self, *, pure: bool) -> Executor: ...


def solve_many(
    problems: Iterable[_Task], executor: Executor | _DaskClient | None = None, **options: Any
) -> list[_Result]:
    """Solve independent problems side by side.

    Parameters
    ----------
    problems
        Problems, or functions without arguments that each build one, such as
        ``functools.partial(ShipmentProblem, ready=...)``. These are called on the workers.
    executor
        Any `concurrent.futures` executor or a Dask client, which is left open. By default, a
        thread for each core.
    **options
        As for `solve`. A time limit is for each problem; ``progress=True`` counts those solved.
        `start` is one plan for all, or a list with one for each.

    Returns
    -------
    list
        Each problem's plan, in order. Where a problem cannot be built or solved, its
        `InputError` or `InfeasibleError` stands in its place, so that the others are not lost.
        Where its worker or the cluster is lost, a `NoPlanError` whose `field` is "executor" does.

    Raises
    ------
    InputError
        If an option cannot be used, before any work starts.
    Interrupted
        On Ctrl-C, with the results so far in `plans`. Any other exception from one of the
        caller's functions also ends the batch, and is given the same attribute.
    """
    from concurrent.futures import ThreadPoolExecutor

    tasks, starts = list(problems), options.pop("start", None)
    checked = Options(**options)
    starts = starts if type(starts) in (list, tuple) else [starts] * len(tasks)
    if len(starts) != len(tasks):
        raise InputError(f"start lists {len(starts):,} for {len(tasks):,} problems", field="start")
    for start in starts:
        check_stable(checked.prefer, replace(checked, start=start).start)
    for task in tasks:
        if not (isinstance(task, Problem) or callable(task)):
            raise InputError.of_value("problems", task, "must be a problem, or build one")
    each = replace(checked, progress=checked.progress if callable(checked.progress) else None)
    batch = os.urandom(16)
    futures: list[Future[_Result | None]] = []
    with ExitStack() as stack:
        stop: Callable[[], object] | None = None
        if executor is None:
            cores = os.cpu_count() or 1
            executor = stack.enter_context(ThreadPoolExecutor(cores))
            each = replace(each, threads=each.threads or max(1, cores // max(1, len(tasks))))
        if hasattr(executor, "get_executor"):
            from capcover._solving.cluster import ClusterExecutor

            executor = stack.enter_context(ClusterExecutor(executor))
            stop = partial(executor.run_everywhere, _stop, batch)
        elif isinstance(executor, ThreadPoolExecutor):  # Ctrl-C reaches the main thread only
            stop = partial(_stop, batch)
        try:
            for task, start in zip(tasks, starts, strict=True):
                work = partial(_attempt, task, replace(each, start=start), batch)
                futures.append(_submit(executor, work))
            _wait(futures, stack.enter_context(live_line("")) if checked.progress is True else None)
            return [_result(future) for future in futures]
        except BaseException as error:
            plans = _wind_up(futures, stop) + [None] * (len(tasks) - len(futures))
            if isinstance(error, KeyboardInterrupt):
                raise Interrupted(plans=plans) from None
            vars(error)["plans"] = plans
            raise


def is_lost(result: object) -> bool:
    """Whether a result of `solve_many` stands for a worker or a cluster that went away."""
    return isinstance(result, NoPlanError) and result.field == "executor"


def _submit(executor: Executor, work: Callable[[], _Result | None]) -> Future[_Result | None]:
    from concurrent.futures import BrokenExecutor, Future

    try:
        return executor.submit(work)
    except BrokenExecutor as error:
        failed: Future[_Result | None] = Future()
        failed.set_exception(error)
        return failed


def _attempt(task: _Task, options: Options, batch: bytes) -> _Result | None:
    if batch in _stopped_batches:
        return None
    callback = options.progress if callable(options.progress) else None
    watched: dict[str, Any] = vars(options) | {"progress": partial(_should_stop, batch, callback)}
    try:
        return solve(task if isinstance(task, Problem) else task(), **watched)
    except InputError as error:
        return error


def _stop(batch: bytes) -> None:
    _stopped_batches.add(batch)


def _should_stop(
    batch: bytes, callback: Progress | None, objective: float, bound: float, seconds: float
) -> bool:
    return batch in _stopped_batches or (
        callback is not None and asks_to_stop(callback(objective, bound, seconds))
    )


def _wait(futures: Sequence[Future[_Result | None]], show: Callable[[str], None] | None) -> None:
    """Wait for all, but raise the first unexpected error at once."""
    from concurrent.futures import FIRST_EXCEPTION, wait

    pending = set(futures)
    while pending:
        wait(pending, _POLL_SECONDS, FIRST_EXCEPTION)
        # `wait` overlooks a future that was cancelled before it began.
        for future in [future for future in pending if future.done()]:
            _result(future)
            pending.remove(future)
        if show:
            show(f"{len(futures) - len(pending):,} of {len(futures):,} solved")


def _result(future: Future[_Result | None]) -> _Result:
    from concurrent.futures import BrokenExecutor, CancelledError

    try:
        result = future.result()
    except (BrokenExecutor, CancelledError) as error:
        return NoPlanError(f"no plan came back: {str(error) or 'cancelled'}", field="executor")
    assert result is not None
    return result


def _wind_up(
    futures: Sequence[Future[_Result | None]], stop: Callable[[], object] | None
) -> list[_Result | None]:
    """End the searches, and collect what they have found. A second Ctrl-C ends the wait."""
    with suppress(KeyboardInterrupt):
        if stop:
            stop()
        for future in futures:
            future.cancel()
        # Other processes cannot be told, but a terminal sends them the Ctrl-C too.
        deadline = time.monotonic() + (_SECONDS_TO_HAND_IN if stop else 1)
        while time.monotonic() < deadline and not all(future.done() for future in futures):
            time.sleep(_POLL_SECONDS)
    return [_result_so_far(future) for future in futures]


def _result_so_far(future: Future[_Result | None]) -> _Result | None:
    if not future.done() or future.cancelled():
        return None
    error = future.exception()
    if error is None:
        return future.result()
    return error.plan if isinstance(error, Interrupted) else None
