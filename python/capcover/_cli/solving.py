"""Solving the parts of a table: here, or on a Dask cluster."""

import sys
from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cache
from typing import Any, TypeAlias

from capcover._cli.flags import Shared
from capcover._reading.drafts import Assembly, strict_error
from capcover._reporting.reading import Reading
from capcover._reporting.report import Failed, Report, Solved
from capcover._solving.batch import is_lost, solve_many
from capcover._solving.solve import solve
from capcover._support.extras import require
from capcover._support.text import counted
from capcover.errors import InfeasibleError, InputError, Interrupted, NoPlanError
from capcover.plan import Plan
from capcover.problems import Problem

_Result: TypeAlias = Plan[Any] | InputError | None

_CONNECT_SECONDS = 10
_CLOSE_SECONDS = 2


def solve_parts(assembly: Assembly[Problem[Any]], flags: Shared) -> tuple[Report, bool]:
    """Return the report, and whether Ctrl-C cut the search short."""
    if flags.group_by:
        problems = [part.built for part in assembly.parts if isinstance(part.built, Problem)]
    else:
        problems = [assembly.only]
    warnings = list(assembly.warnings)
    starts: Sequence[Any] = [None] * len(problems)
    gone: tuple[Hashable, ...] = ()
    if flags.start is not None:
        from capcover._reading.starts import read_starts

        starts, gone, doubts = read_starts(flags.start, assembly)
        if doubts and flags.strict:
            raise strict_error(doubts)
        warnings += doubts
    results, was_interrupted = _solve(problems, starts, flags)
    if lost := [result for result in results if is_lost(result)]:
        warnings.append(
            f"--scheduler: for {counted(len(lost), 'part')} of {len(results):,}, {lost[0]}. "
            "Each has a first plan instead, made here without a search"
        )
    outcomes = (_outcome(*own, flags) for own in zip(results, problems, starts, strict=True))
    solved, failed = [], []
    for part in assembly.parts:
        outcome = next(outcomes) if isinstance(part.built, Problem) else part.built
        if isinstance(outcome, Plan):
            if gone and (start := outcome._start):  # Some part has to count those of none.
                outcome, gone = replace(outcome, _start=start._replace(gone=start.gone + gone)), ()
            solved.append(Solved(part.name, part.rows, outcome))
        elif flags.group_by and isinstance(outcome, InfeasibleError | NoPlanError):
            is_proved = isinstance(outcome, InfeasibleError)
            failed.append(Failed(part.name, part.rows, str(outcome), is_proved))
        else:  # The problems were built here, so another error is in the options that they share.
            raise outcome
    fields = assembly.draft.fields
    report = Report(
        table=fields.whole,
        solved=solved,
        failed=failed,
        skipped=assembly.skipped,
        warnings=warnings,
        group_by=[fields.table.header[column] for column in fields.key_columns],
        values=fields.values,
        places=assembly.draft.places,
    )
    reading = Reading(assembly.all_fields, cache(lambda: report.shares.served))
    mixed = {found.column for found in reading.mixed}
    mixing = [text for column, text in assembly.mixing_warnings.items() if column in mixed]
    if mixing and flags.strict:
        raise strict_error(mixing)
    return replace(report, warnings=[*warnings, *mixing], reading=reading), was_interrupted


def _solve(
    problems: Sequence[Problem[Any]], starts: Sequence[Any], flags: Shared
) -> tuple[Sequence[_Result], bool]:
    options: dict[str, Any] = flags.solving() | {"progress": sys.stderr.isatty()}
    try:
        if not flags.group_by and flags.scheduler is None:
            return [solve(problems[0], start=starts[0], **options)], False
        with _cluster(flags.scheduler) as client:
            return solve_many(problems, client, start=list(starts), **options), False
    except Interrupted as interruption:
        so_far = interruption.plans or [interruption.plan]
        if not flags.group_by and so_far == [None]:
            raise
        return so_far, True


def _outcome(
    result: _Result, problem: Problem[Any], start: Any, flags: Shared
) -> Plan[Any] | InputError:
    """Give a part that was lost or had not begun its first plan, so that every row is planned."""
    if result is not None and not is_lost(result):
        return result
    at_once: dict[str, Any] = flags.solving() | {"time_limit": 0}
    try:
        return solve(problem, start=start, **at_once)
    except InputError as error:
        return error


@contextmanager
def _cluster(address: str | None) -> Iterator[Any]:
    if address is None:
        yield None
        return
    import logging

    distributed = require("distributed", extra="dask")
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError.of_value("--scheduler", address, f"cannot connect: {error}") from None
    # Dask logs tracebacks when a scheduler goes away, which the summary says in a line.
    logging.disable(logging.ERROR)
    try:
        yield client
    finally:
        with suppress(OSError):  # The plans are here, whatever has become of the cluster.
            client.close(timeout=_CLOSE_SECONDS)
        logging.disable(logging.NOTSET)
