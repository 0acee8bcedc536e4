"""The command line."""

import io
import os
import sys
from collections.abc import Callable, Sequence

from cyclopts import App, CycloptsError, Parameter

from capcover import __version__
from capcover._cli import commands, recheck
from capcover._cli.terminal import Exit, tell
from capcover._reading.sources import STANDARD_INPUT
from capcover.errors import InfeasibleError, InputError

_COMMANDS: tuple[Callable[..., Exit], ...] = (
    commands.antennas,
    commands.balance,
    commands.ship,
    commands.cover,
    recheck.verify,
)
_HELP = """Plan antennas, shipments and covers, with a proof of how close to optimal the plan is.

For example:

```
capcover antennas customers.csv --site 50.37,-3.52 --beam 30:8,60:6
capcover balance customers.csv --site 50.37,-3.52 --count 6 --width 90
capcover ship orders.xlsx --capacity 24000 --group-by destination
capcover cover items.csv --sets members.csv --capacity 10
capcover verify plan.json
```

Exit status: 0 a plan; 1 infeasible, or verify found a fault; 2 bad input or usage; 130 interrupted.
"""


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        status = _run(sys.argv[1:] if arguments is None else arguments)
        sys.stdout.flush()
    except CycloptsError as error:
        tell(f"error: {error}\nTry --help.")
        return Exit.BAD_INPUT
    except InfeasibleError as error:
        tell(f"infeasible: {error}")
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
    app = App(
        name="capcover",
        help=_HELP,
        version=__version__,
        default_parameter=Parameter(negative=(), show_default=False),
        result_action="return_value",
        print_error=False,
        exit_on_error=False,
        suppress_keyboard_interrupt=False,
    )
    for place, command in enumerate(_COMMANDS):
        app.command(command, sort_key=place)
    if not arguments:
        app.help_print([], console=app.error_console)
        return Exit.BAD_INPUT
    # Cyclopts would take a lone dash for an option.
    words = [STANDARD_INPUT if word == "-" else word for word in arguments]
    return int(app(words) or Exit.PLAN)
