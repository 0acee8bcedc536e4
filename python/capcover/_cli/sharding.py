"""``capcover shard``: the tests that one of several runners is to run."""

import glob
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

from capcover._cli.parsing import Flag
from capcover._cli.terminal import Exit, tell
from capcover._reading.formats.sources import STANDARD_INPUT, read_bytes
from capcover._reading.formats.timings import Timing, read_timings
from capcover._reading.suites.listing import read_tests
from capcover._reading.suites.matching import likeliest, times_of
from capcover._solving.shards import split
from capcover._support.text import counted
from capcover._values import scalars
from capcover.errors import InputError


def shard(
    tests: Annotated[
        list[str],
        Flag(
            "TEST",
            "Today's tests, or their files; by default, the lines of standard input. Put them "
            "before --timings, or after --.",
            takes_many=True,
        ),
    ],
    /,
    *,
    count: Annotated[int, Flag("N", "How many shards there are.")],
    index: Annotated[int, Flag("N", "The shard to print, from 1.")],
    timings: Annotated[
        list[str] | None,
        Flag(
            "FILE",
            "Earlier times, the same for every runner: JUnit XML, or the files of pytest-split, "
            "Knapsack or parallel_tests.",
            takes_many=True,
        ),
    ] = None,
) -> Exit:
    """Print the tests of one shard of a suite, a line each, so that all shards take as long.

    The list decides what runs. Timings are only weights, and a test without one takes the mean.
    Start no runner on an empty shard: given no tests, most run them all.

    For example:

        pytest --collect-only -q | capcover shard --count 4 --index 2 --timings timings/*.xml
        capcover shard spec/*_spec.rb --count 4 --index 2 --timings knapsack_rspec_report.json
    """
    scalars.whole("--count", count, least=1)
    if not 1 <= index <= count:
        raise InputError.of_value("--index", index, f"must be from 1 to {count}, the --count")
    listed = _listed(tests)
    reports = [read_timings(read_bytes(path), path) for path in _found(timings or [])]
    times = times_of(listed, reports)
    _warn_of_unknown(listed, times, reports)
    shards = split(times, count)
    if index > len(shards):
        tell(
            f"warning: shard {index} of {count} is empty, as the list has only "
            f"{counted(len(listed), 'test')}. Skip the runner, as in `if [ -s shard.txt ]`: "
            "given no tests, pytest runs them all"
        )
        return Exit.PLAN
    # Not through `show`, whose escapes would name other tests.
    lines = "".join(f"{listed[row]}\n" for row in shards[index - 1])
    sys.stdout.buffer.write(lines.encode("utf-8", "surrogateescape"))
    return Exit.PLAN


def _listed(words: Sequence[str]) -> list[str]:
    if not words and sys.stdin and not sys.stdin.isatty():
        words = [STANDARD_INPUT]
    parts = (read_bytes(word) if word == STANDARD_INPUT else os.fsencode(word) for word in words)
    if tests := read_tests(b"\n".join(parts)):
        return tests
    raise InputError(
        "no tests are listed; give them on standard input, or as arguments before --timings"
    )


def _found(patterns: Sequence[str]) -> list[str]:
    """Expand what the shell has not. On a first run, there is nothing to find."""
    paths: set[str] = set()
    for pattern in patterns:
        if pattern == STANDARD_INPUT or Path(pattern).exists():
            paths.add(pattern)
        elif matches := glob.glob(pattern, recursive=True):  # noqa: PTH207 - it may be absolute
            paths.update(matches)
        else:
            tell(f"warning: there is no file of timings {pattern}")
    return sorted(paths)


def _warn_of_unknown(
    tests: Sequence[str], times: Sequence[int | None], reports: Sequence[Sequence[Timing]]
) -> None:
    known = len(times) - times.count(None)
    if not any(reports):
        tell("warning: there are no timings yet, so the tests are split evenly by number")
    elif 2 * known < len(tests):
        unknown = tests[times.index(None)]
        # In full, as `quote` might cut out where they differ.
        tell(
            f"warning: there are timings for only {known:,} of {counted(len(tests), 'test')}. The "
            f"list has {unknown!r}, and the timings have {likeliest(unknown, reports)!r}. "
            "Do their paths begin differently?"
        )
