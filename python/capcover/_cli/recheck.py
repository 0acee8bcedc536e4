"""``capcover verify``: a saved plan or report, checked against the problems that it holds."""

from typing import Annotated, Any

from capcover._cli.parsing import OUTPUT, Flag
from capcover._cli.terminal import Exit, show
from capcover._reading.formats.sources import read_bytes
from capcover._reading.saved_plans import decode_plan, decode_report, is_report, parse_json
from capcover._solving import verify as _verify
from capcover._support.text import counted, quote
from capcover.errors import InputError


def verify(
    file: Annotated[str, Flag("FILE", "JSON that -o or --json wrote, or - for standard input.")],
    /,
    *,
    json: Annotated[bool, Flag("", "Print the result as JSON.", OUTPUT)] = False,
) -> Exit:
    """Check a saved plan against the problem that is saved with it.

    For example:

        capcover verify plan.json
        capcover ship orders.csv --capacity 24000 --json | capcover verify -
    """
    content = read_bytes(file)
    try:
        document = parse_json(content)
        subject, faults = (_check_report if is_report(document) else _check_plan)(document)
    except InputError as error:
        error.args = (f"{file}: {error}",)
        raise
    if json:
        from json import dumps

        show(dumps({"valid": not faults, "faults": faults}))
    elif faults:
        show("\n".join([f"Not valid: {counted(len(faults), 'fault')}", *faults]))
    else:
        show(f"Valid: {subject}")
    return Exit.INFEASIBLE if faults else Exit.PLAN


def _check_plan(document: object) -> tuple[str, list[str]]:
    plan = decode_plan(document)
    subject = f"{counted(len(plan.problem), 'item')} in {counted(len(plan.groups), 'group')}"
    return subject, _verify.verify(plan.problem, plan)


def _check_report(report: Any) -> tuple[str, list[str]]:
    from capcover._writing.json_report import overview

    parts, _ = decode_report(report)
    faults = [
        f"part {quote(name)}: {fault}"
        for name, plan in parts.items()
        for fault in _verify.verify(plan.problem, plan)
    ]
    faults += [
        f"{key!r} of the whole report does not agree with its plans"
        for key, value in overview(parts).items()
        if report.get(key) != value
    ]
    subject = counted(len(parts), "plan")
    if report["failed"]:
        subject += f"; the report lists {counted(len(report['failed']), 'part')} without one"
    return subject, faults
