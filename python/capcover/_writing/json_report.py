"""JSON: one plan as `Plan.to_dict` has it, or a report that holds a plan for each part."""

import json
from collections.abc import Mapping
from typing import Any

from capcover._describing import changes
from capcover._describing.headline import gap, totals
from capcover._describing.plan_format import encode, encode_reasons
from capcover._describing.tally import Tally
from capcover._reading.record import Record
from capcover._reading.rows.faults import RowFault
from capcover._reading.rules import tables_of
from capcover._reading.table import as_text
from capcover._reporting.reading import Reading
from capcover._reporting.report import Report
from capcover.plan import Plan
from capcover.problems import model_of


def render(report: Report) -> bytes:
    return json.dumps(_document(report), allow_nan=False).encode() + b"\n"


def overview(plans: Mapping[str, Plan[Any]]) -> dict[str, Any]:
    """Give what a report states of its parts together, under the keys that one plan uses."""
    objective, bound = totals([Tally(plan) for plan in plans.values()])
    groups = [
        {"part": name, **group.facts(), "members": group.members}
        for name, plan in plans.items()
        for group in plan.groups
    ]
    document = {
        "objective": encode(objective),
        "lower_bound": encode(bound),
        "gap": encode(gap(objective, bound)),
        "status": "optimal" if objective == bound else "feasible",
        "groups": encode(groups),
    }
    if _format(plans) > 1:
        document["unserved"] = encode([item for p in plans.values() for item in p.unserved])
        document["unserved_reasons"] = [
            {"part": name, **entry}
            for name, plan in plans.items()
            for entry in encode_reasons(plan.unserved_reasons)
        ]
    return document


def _format(plans: Mapping[str, Plan[Any]]) -> int:
    return max((model_of(plan.problem).format for plan in plans.values()), default=1)


def _document(report: Report) -> dict[str, Any]:
    skipped = [_skipped(fault) for fault in report.skipped]
    reading = {"reading": _reading(report.reading)} if report.reading else {}
    if since := changes.together(report.tallies):
        reading = {"changes": encode(dict(since.ids))} | reading
    if not report.group_by:
        remarks = {"warnings": list(report.warnings), "skipped": skipped}
        found = {key: entries for key, entries in remarks.items() if entries}
        return report.plans[0].to_dict() | found | reading
    plans = {part.name: part.plan for part in report.solved}
    return {
        "format": _format(plans),
        "group_by": list(report.group_by),
        **overview(plans),
        "plans": [{"part": part.name, **part.plan.to_dict()} for part in report.solved],
        "failed": [
            {
                "part": part.name,
                "reason": part.reason,
                "lines": [report.table.lines[row] for row in part.rows.tolist()],
            }
            for part in report.failed
        ],
        "warnings": list(report.warnings),
        "skipped": skipped,
        **reading,
    }


def _reading(reading: Reading) -> dict[str, Any]:
    items, *others = reading.tables
    document = _table(items) | {
        "mixed": reading.names(sorted(mixed.column for mixed in reading.mixed)),
        "unlimited": reading.names(sorted(reading.unlimited)),
        "unused": reading.names(reading.unused),
    }
    if others:
        document["tables"] = [{"file": table.whole.name, **_table(table)} for table in others]
    return document


def _table(record: Record) -> dict[str, Any]:
    header = record.whole.header
    rare = {
        "ignored": [header[column] for column in sorted(record.ignored)],
        "passed_over": [
            {"file": table.name, "lines": list(map(int, passed.lines)), "reason": passed.reason}
            for table in tables_of(record)
            for passed in table.passed_over
        ],
    }
    return {
        "used": {role: header[column] for role, column in record.accounts().items()},
        "unused": record.idle(),
        **{key: entries for key, entries in rare.items() if entries},
    }


def _skipped(fault: RowFault) -> dict[str, Any]:
    has_cell = fault.column is not None
    return {
        "file": fault.table.name,
        "line": fault.table.lines[fault.row],
        "id": encode(fault.id),
        "column": None if fault.column is None else fault.table.header[fault.column],
        "value": as_text(fault.value) if has_cell else None,
        "reason": fault.reason,
    }
