"""The command line."""

import gc
import io
import os
import sys
from collections.abc import Callable, Sequence
from itertools import takewhile

from capcover._cli import commands, recheck, sharding
from capcover._cli.parsing import UsageError, arguments_for, help_for
from capcover._cli.terminal import Exit, show, tell
from capcover._core import __version__
from capcover._reading.formats.sources import STANDARD_INPUT
from capcover.errors import InfeasibleError, InputError, NoPlanError

_COMMANDS: tuple[Callable[..., Exit], ...] = (
    commands.pack,
    commands.cut,
    commands.antennas,
    commands.balance,
    commands.ship,
    commands.cover,
    sharding.shard,
    recheck.verify,
)
_HELP = """Usage: capcover COMMAND FILE [OPTIONS]

Plan bins, cuts, antennas, shipments and covers, with a proof of how close to optimal the plan is.

{commands}

For example:

    capcover pack parcels.csv --capacity 30
    capcover cut cuts.csv --stock 6000 --kerf 3 -o cuts.pdf
    capcover antennas customers.csv --site 50.37,-3.52 --beam 30:8,60:6
    capcover balance durations.json --count 8
    capcover ship orders.xlsx --capacity 24000 --separate destination
    capcover cover items.csv --sets members.csv --capacity 10
    capcover shard tests/test_*.py --count 4 --index 2 --timings timings/*.xml
    capcover verify plan.json

A command with --help lists its options, and --version gives the version.
Exit status: 0 a plan; 1 no plan, or verify found a fault; 2 bad input or usage; 130 interrupted.
"""


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status."""
    if arguments is None:  # The process is ours, and its modules need no collecting at exit.
        gc.freeze()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        status = _run(sys.argv[1:] if arguments is None else arguments)
        sys.stdout.flush()
    except UsageError as error:
        tell(f"error: {error}\nTry --help.")
        return Exit.BAD_INPUT
    except InfeasibleError as error:
        tell(f"infeasible: {error}")
        return Exit.INFEASIBLE
    except NoPlanError as error:
        tell(f"no plan found: {error}")
        return Exit.INFEASIBLE
    except BrokenPipeError:
        # The reader has left, as `head` does. Python would fail again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return Exit.PLAN
    except (InputError, ModuleNotFoundError, OSError) as error:
        tell(f"error: {error}")
        return Exit.BAD_INPUT
    except MemoryError:
        tell("error: the input needs more memory than there is")
        return Exit.BAD_INPUT
    except KeyboardInterrupt:
        tell("interrupted; nothing was written")
        return Exit.INTERRUPTED
    return status


def _run(arguments: Sequence[str]) -> int:
    words = [STANDARD_INPUT if word == "-" else word for word in arguments]
    options = set(takewhile(lambda word: word != "--", words))
    by_name = {command.__name__: command for command in _COMMANDS}
    command = by_name.get(words[0]) if words else None
    if "--version" in options:
        show(__version__)
    elif options & {"--help", "-h"}:
        show(help_for(command) if command else _overview())
    elif command:
        positional, named = arguments_for(command, words[1:])
        return command(*positional, **named)
    elif words:
        raise UsageError(f"there is no command {words[0]}; there are {', '.join(by_name)}")
    else:
        tell(_overview())
        return Exit.BAD_INPUT
    return Exit.PLAN


def _overview() -> str:
    purposes = {c.__name__: (c.__doc__ or "").partition("\n")[0] for c in _COMMANDS}
    lines = (f"    {name:10}{purpose}" for name, purpose in purposes.items())
    return _HELP.format(commands="\n".join(lines)).rstrip()
