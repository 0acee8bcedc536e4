"""From a problem to a verified plan."""

import math
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from capcover import _core
from capcover._describing import headline
from capcover._describing.earlier import Start
from capcover._solving.live import live_line
from capcover._solving.options import Method, Options, Prefer, Progress, asks_to_stop, check_stable
from capcover._solving.start import start_for
from capcover._values.columns import frozen
from capcover.errors import InputError, Interrupted
from capcover.groups import G_co
from capcover.plan import Plan
from capcover.problems import Problem, model_of


def solve(
    problem: Problem[G_co],
    *,
    method: Method = "auto",
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    epsilon: float | None = None,
    prefer: Prefer | None = None,
    start: Plan[Any] | None = None,
    progress: Progress | bool | None = None,
) -> Plan[G_co]:
    """Find a plan, and a lower bound that says how good it is.

    Parameters
    ----------
    problem
        Any of the problems.
    method
        "auto" searches for the optimum and its proof. "table", "ffd", "knapsack", "pairs" and
        "ptas" are the paper's algorithms, with no search after them. "ptas" takes no `max_items`.
    time_limit
        Seconds to work for, unless a proof comes first. Without one, "auto" does a fixed amount of
        work, so that the same problem and seed give the same plan on any number of threads.
    seed
        Seeds the search.
    threads
        How many threads to use; all cores by default.
    epsilon
        Stop once within 1 + epsilon of optimal. A `LoadProblem` goes on until then, or the time
        limit. With more pieces than its `max_items` it still ends at its time limit, or its fixed
        amount of work, as any other problem does.
    prefer
        Chooses among plans that are no worse: "even" loads, "early" departures (the least waiting
        in all), "tight" antennas (the narrowest beams, and the nearest sites), or in packing and
        cutting, few "patterns" or the spare room gathered as "offcut". That is the default for a
        `CuttingProblem`. With a `start`, "stable" moves the fewest items, and keeps the groups'
        numbers.
    start
        An earlier plan to begin from, whose items are matched by id. What no longer fits is mended.
        If that plan still holds, the result is no worse. See `Plan.changes`.
    progress
        True for a live display on standard error, or a function of (objective, bound, seconds)
        that stops the search by returning True.

    Returns
    -------
    Plan
        Verified against the problem.

    Raises
    ------
    InputError
        If an option cannot be used, or the method does not apply to the problem.
    InfeasibleError, NoPlanError
        If the stock of types is too small: with a proof of that, or without one.
    Interrupted
        On Ctrl-C, with the best plan so far.
    """
    if not isinstance(problem, Problem):
        raise InputError.of_value("problem", problem, "must be one of capcover's problems")
    options = Options(
        method=method,
        time_limit=time_limit,
        seed=seed,
        threads=threads,
        epsilon=epsilon,
        prefer=prefer,
        start=start,
        progress=progress,
    )
    check_stable(prefer, start)
    began, model = time.perf_counter(), model_of(problem)
    earlier = start_for(problem, start)
    if method == "ptas" and model.balances and problem.max_items is not None:
        raise InputError.of_value("method", method, "it cannot keep to max_items; use auto")
    if prefer is None and method == "auto" and model.kind.name == "cutting":
        prefer = "offcut"
    try:
        with _reporter(problem, progress) as report, model.translated():
            solution = model.native.solve(
                method,
                options.time_limit,
                options.seed,
                options.threads,
                options.epsilon,
                prefer,
                report,
                start=None if earlier is None else (earlier.assignment, earlier.choices),
            )
            if report and solution.stopped_by != "caller":  # the core may finish between reports
                report(solution.objective, solution.lower_bound, time.perf_counter() - began)
    except KeyboardInterrupt:
        raise Interrupted from None
    plan = _plan(problem, solution, earlier, prefer == "tight", time.perf_counter() - began)
    if isinstance(solution.error, KeyboardInterrupt):
        raise Interrupted(plan)
    if solution.error is not None:
        raise solution.error
    return plan


@contextmanager
def _reporter(
    problem: Problem[Any], progress: Progress | bool | None
) -> Iterator[Callable[[int, int, float], object] | None]:
    """Give the core's progress hook, which passes its numbers on in the caller's units."""
    convert = model_of(problem).objective_grid.amount
    if callable(progress):
        yield lambda best, bound, seconds: asks_to_stop(
            progress(convert(best), convert(bound), seconds)
        )
    elif progress:
        with live_line("looking for a first plan") as show:
            yield lambda best, bound, _: show(
                headline.of_values(problem, convert(best), convert(bound))
            )
    else:
        yield None


def _plan(
    problem: Problem[G_co],
    solution: _core.Solution,
    start: Start | None,
    is_tight: bool,
    seconds: float,
) -> Plan[G_co]:
    model, assignment = model_of(problem), frozen(solution.assignment)
    choices = None
    if is_tight or model.priced or model.has_stock or (start is not None and len(model.spots)):
        choices = (solution.types.repeat(solution.times), solution.spots.repeat(solution.times))
    grid = model.objective_grid
    objective = (
        grid.amount(solution.objective)
        if grid.is_exact
        else model.objective(model.layout(assignment, choices))
    )
    if math.isinf(objective):
        raise InputError(
            f"the plan's costs add up to more than {sys.float_info.max:.1e}, the largest float; "
            "give them in a larger unit",
            field="cost",
        )
    optimal = solution.stopped_by == "proof"
    bound = objective if optimal else grid.amount(solution.lower_bound)
    if bound >= objective and not optimal:  # a true sum can differ from the grid's by rounding
        bound = math.nextafter(objective, 0)
    return Plan(
        problem=problem,
        assignment=assignment,
        objective=objective,
        lower_bound=bound,
        status="optimal" if optimal else "feasible",
        guarantee=solution.guarantee,
        stopped_by=solution.stopped_by,
        seconds=seconds,
        _choices=choices,
        _is_tight=is_tight,
        _start=start,
        _core_bound=solution.lower_bound,
    )
