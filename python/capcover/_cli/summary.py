"""The report in plain words: what to do, how good that is, and how the file was read."""

from collections.abc import Iterator

from capcover._cli import understood
from capcover._cli.flags import Shared
from capcover._describing import cutting, overview, summary
from capcover._describing.tally import Tally
from capcover._reporting.report import Report
from capcover._support.text import counted, printable

_POINT = "Point each antenna at its azimuth, in degrees clockwise from true north."
_WHAT_TO_DO = {
    "antennas": _POINT,
    "network": _POINT,
    "load": "Centre each sector or interval on its azimuth.",
    "shipments": "Send each shipment at any time from its earliest to its latest.",
    "cutting": cutting.WHERE_TO_CUT,
    "sets": "Serve each group from its set.",
}
_WHY_UNPROVED = {
    "caller": "Interrupted: this is the best plan so far.",
    "time_limit": "The time ran out. A longer --time-limit may find a better plan, or a proof.",
    "work_limit": "A longer search, with --time-limit SECONDS, may find a better plan, or a proof.",
    "memory_limit": "The search reached its cap on memory. A larger --epsilon needs less.",
}


def of(report: Report, flags: Shared) -> str:
    reading = report.reading
    assert reading is not None
    paragraphs = [
        [*_result(report), *understood.lines(report, reading)],
        overview.lines(report.tallies),
        [] if flags.json else [*_details(report), *_advice(report, flags)],
        [line for fields in reading.tables for line in understood.account(fields, report)],
    ]
    return "\n\n".join("\n".join(lines) for lines in paragraphs if lines)


def _result(report: Report) -> Iterator[str]:
    if report.group_by:
        parts = counted(len(report.solved), "part")
        failures = f", and {len(report.failed):,} without a plan" if report.failed else ""
        yield f"{report.headline} ({parts} by {' / '.join(report.group_by)}{failures})"
    else:
        yield report.headline
    yield from (f"Warning: {text}" for text in report.warnings)
    reasons = {plan.stopped_by for plan in report.plans if plan.status != "optimal"}
    yield from [advice for reason, advice in _WHY_UNPROVED.items() if reason in reasons][:1]


def _details(report: Report) -> Iterator[str]:
    if report.group_by:
        rows = [(part.name, len(part.rows), part.plan.headline) for part in report.solved]
        rows += [(part.name, len(part.rows), part.verdict) for part in report.failed]
        cells = [(printable(name), f"{size:,}", result) for name, size, result in sorted(rows)]
        heading = (" / ".join(report.group_by), "rows", "result")
        yield from summary.aligned(list(zip(heading, *cells, strict=True)))
        yield "For each part's groups, write the plan with -o plan.xlsx or -o plan.csv."
    elif (tally := report.solved[0].tally).group_count:
        yield from filter(None, [_what_to_do(tally)])
        yield from summary.table(tally)


def _what_to_do(tally: Tally) -> str | None:
    kind, problem = tally.model.kind.name, tally.problem
    if kind == "load" and "azimuth" not in tally.model.fact_names:
        return None
    if tally.existing:
        return _POINT.replace("each", "each new")
    if tally.model.is_by_departure:
        return "Send each shipment at its departure."
    if kind == "shipments" and getattr(problem, "departures", None) is not None:
        return "Send each shipment on any departure from its earliest to its latest."
    if kind == "shipments" and getattr(problem, "ready", None) is None:
        return "Send each shipment no later than its latest."
    return _WHAT_TO_DO.get(kind)


def _advice(report: Report, flags: Shared) -> Iterator[str]:
    is_open = flags.prefer is None and flags.start is None and flags.method == "auto"
    if is_open and 2 * sum(map(overview.is_uneven, report.tallies)) > len(report.solved):
        yield "The loads are uneven. --prefer even looks for a plan as good that spreads them."
    if flags.prefer is None and any((plan.changes or {}).get("moved") for plan in report.plans):
        yield "--prefer stable looks for a plan as good that moves fewer."
