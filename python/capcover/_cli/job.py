"""One run of a planning command: check the outputs, read, solve, write, and sum up."""

import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from capcover._cli import summary
from capcover._cli.flags import Shared
from capcover._cli.solving import solve_parts
from capcover._cli.terminal import Exit, show, tell
from capcover._reading.drafts import Assembly, Draft, assemble
from capcover._reading.formats.sources import STANDARD_INPUT
from capcover._reading.options import ReadOptions
from capcover._solving.options import Options, check_stable
from capcover._support.extras import require
from capcover._writing import outputs
from capcover._writing.outputs import Output
from capcover.errors import InputError
from capcover.problems import Problem


def run(
    read: Callable[[str, ReadOptions], Draft[Any]],
    given: Sequence[str | None],
    shared: Shared | None,
) -> Exit:
    """Plan the first of the `given` files, which `read` turns into a draft."""
    flags = shared or Shared()
    inputs = [path for path in (*given, flags.lookup, flags.start) if path is not None]
    Options(**flags.solving())  # refuses a bad option before a large file is read
    check_stable(flags.prefer, flags.start)
    if inputs.count(STANDARD_INPUT) > 1:
        raise InputError("only one table can come from standard input")
    files = _checked_outputs(flags, inputs)

    assembly = assemble(read(inputs[0], flags.reading()))
    for fault in assembly.skipped:
        tell(f"skipped {fault}")
    _check_formats_suit(files, assembly)
    report, was_interrupted = solve_parts(assembly, flags)
    unwritten = outputs.write(report, files)

    for part in report.failed:
        tell(f"{part.verdict}: {part.name}: {part.reason}")
    (tell if flags.json else show)(summary.of(report, flags))
    if written := [str(file.path) for file in files if file.path not in unwritten]:
        tell(f"Wrote {', '.join(written)}")
    for path, reason in unwritten.items():
        tell(f"error: cannot write {path}: {reason}")
    if flags.json:
        from capcover._writing import json_report

        sys.stdout.write(json_report.render(report).decode())
    if was_interrupted:
        return Exit.INTERRUPTED
    if unwritten:
        return Exit.BAD_INPUT
    return Exit.INFEASIBLE if report.failed else Exit.PLAN


def _checked_outputs(flags: Shared, inputs: Sequence[str]) -> list[Output]:
    for path in flags.plot:
        if Path(path).suffix.lower() not in outputs.PICTURES:
            raise InputError.of_value("--plot", path, f"must end in {', '.join(outputs.PICTURES)}")
    files = outputs.outputs_for([*flags.output, *flags.plot], like_input=flags.csv_like_input)
    outputs.check_no_overwriting(files, inputs)
    for file in files:
        outputs.check_writable(file.path)
        if file.suffix in outputs.PICTURES:
            require("matplotlib", extra="plot")
    return files


def _check_formats_suit(files: Sequence[Output], assembly: Assembly[Problem[Any]]) -> None:
    suffixes = {file.suffix for file in files}
    if ".xlsx" in suffixes:
        from capcover._writing.workbook import check_fits

        check_fits(assembly.draft.fields.whole)
    if suffixes.intersection(outputs.MAPS):
        from capcover._writing.features import check_mappable

        for part in assembly.parts:
            if isinstance(part.built, Problem):
                check_mappable(part.built, assembly.draft.places)
