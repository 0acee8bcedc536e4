"""What was read, in words: the lines under the headline, and each table's account at the foot."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from capcover._describing import cutting
from capcover._describing.bars import tape_of
from capcover._describing.headline import item_noun, telling
from capcover._reading import rules
from capcover._reading.advice import naming, option
from capcover._reading.fields import Fields
from capcover._reading.shaping.selection import LEFT_OUT
from capcover._reporting.reading import Reading
from capcover._reporting.report import Report
from capcover._support.text import clipped, counted, listed, quote
from capcover.problems import shared_arguments

_DETAILED = 3
_DIGITS_OF_A_COUNT = 3
_LISTED = 8
_ROLES_LISTED = 14
_ENDS = (("ready", "from"), ("deadline", "by"))


def lines(report: Report, reading: Reading) -> Iterator[str]:
    if report.solved:
        yield f"Planned: {'; '.join(_planned(report, reading.items))}"
    left_out = [
        own if table is reading.items else f"in {table.whole.name}: {own}"
        for table in reading.tables
        if (own := _left_out(report, table))
    ]
    if left_out:
        yield f"Left out: {'; '.join(left_out)}"
    if reading.mixed:
        yield f"Mixed: {_mixed(report, reading)}"
    if reading.unlimited and report.solved:
        yield f"Not limited: {_unlimited(report, reading)}"
    unused = [_listed(reading.names(reading.unused))] if reading.unused else []
    others = [(table.whole.name, table.idle()) for table in reading.tables[1:]]
    unused += [f"in {name}: {_listed(own)}" for name, own in others if own]
    if unused:
        yield f"Not used: {'; '.join(unused)}"


def account(fields: Fields, report: Report) -> Iterator[str]:
    table = fields.whole
    counts = [counted(len(table), "row")]
    skipped = sum(fault.table is table for fault in report.skipped)
    unplanned = sum(len(part.rows) for part in report.failed) if table is report.table else 0
    if skipped or unplanned:
        counts += [f"{len(table) - skipped - unplanned:,} used"]
    if skipped:
        counts += [f"{skipped:,} skipped"]
    if unplanned:
        counts += [f"{unplanned:,} without a plan"]
    yield f"{table.name}: {', '.join(counts)}"
    roles = [
        f"{role}={quote(table.header[column])}"
        + (f" in {fields.units[role]}" if role in fields.units else "")
        for role, column in fields.used.items()
    ]
    more = f" and {len(roles) - _ROLES_LISTED:,} more" if len(roles) > _ROLES_LISTED else ""
    yield f"Columns: {', '.join(roles[:_ROLES_LISTED])}{more}"
    if fields.ignored:
        yield f"Ignored: {_listed([table.header[column] for column in sorted(fields.ignored)])}"
    if fields.catalogue:
        key = quote(table.header[fields.catalogue.key])
        yield f"Looked up by {key} in {fields.catalogue.table.name}"
    for own in rules.tables_of(fields):
        for passed in (passed for passed in own.passed_over if passed.reason != LEFT_OUT):
            place = ("" if own is table else f"{own.name}, ") + rules.describe_lines(own, passed)
            yield f"Passed over: {place}, {passed.reason}: {quote(passed.text)}"
    yield from (f"Note: {note}" for note in fields.notes)


def _planned(report: Report, items: Fields) -> Iterator[str]:
    tallies, header = report.tallies, items.whole.header
    first = tallies[0]
    pieces = counted(sum(len(tally.plan.assignment) for tally in tallies), item_noun(first))
    rows = counted(sum(len(part.rows) for part in report.solved), "row")
    yield f"{pieces} in {rows}" if first.has_quantities else pieces

    kinds = [kind.name for kind in first.problem.types or ()] or [None]
    limits = [first.model.capacity_of(name) for name in kinds]
    columns = list(items.resources.values())
    one = f"in {'an' if first.model.kind.noun[0] in 'aeiou' else 'a'} {first.model.kind.noun}"
    for name, column in zip(first.model.resources, columns, strict=False):
        total = sum(
            float(tally.model.resources[name][tally.model.piece_rows].sum(dtype=np.float64))
            for tally in tallies
        )
        role = next(role for role, used in items.used.items() if used == column)
        unit = f" {items.units[role]}" if items.units.get(role) else ""
        amounts = f"{clipped(header[column])} {_amount(total)}{unit} in all"
        if tape := tape_of(first):
            yield f"{tape.total(float(f'{total:.12g}'))} in all"
            yield from cutting.settings(first.problem)
            continue
        if not first.model.balances:
            most = _span([own.get(name) for own in limits])
            amounts += f", at most {most} {one}" if most else ", with no limit"
        yield amounts
    if most := _span(list(map(first.model.max_items_of, kinds))):
        yield f"at most {most} {item_noun(first)}{'' if most == '1' else 's'} {one}"
    if window := [
        f"{word} {clipped(header[items.used[role]])}" for role, word in _ENDS if role in items.used
    ]:
        yield f"leaving {' '.join(window)}"
    if docks := getattr(first.problem, "max_per_departure", None):
        yield f"at most {counted(docks, 'shipment')} at a departure"
    if first.model.separating:
        yield f"kept apart by {_listed(list(first.model.separating))}"
    if "pinned" in items.used:
        yield f"pinned by {clipped(header[items.used['pinned']])}"
    if tied := [clipped(header[column]) for column in items.tied()]:
        yield f"types matched by {', '.join(tied)}"


def _span(limits: Sequence[float | None]) -> str:
    stated = sorted({limit for limit in limits if limit is not None})
    if not stated:
        return ""
    span = _amount(stated[0]) + (f" to {_amount(stated[-1])}" if len(stated) > 1 else "")
    return f"{span} (or any amount)" if None in limits else span


def _left_out(report: Report, fields: Fields) -> str:
    table = fields.whole
    reasons: Counter[tuple[str, str]] = Counter()
    for passed in table.passed_over:
        why = "by --where" if passed.reason == LEFT_OUT else passed.reason
        reasons[passed.line_word or table.line_word, why] += len(passed.lines)
    for fault in (fault for fault in report.skipped if fault.table is table):
        reasons["row", "by --skip-invalid" if fields.is_item(fault.row) else fault.reason] += 1
    for part in report.failed if table is report.table else ():
        reasons["row", "in parts without a plan"] += len(part.rows)
    counts = [f"{counted(n, word)} ({why})" for (word, why), n in reasons.most_common() if n]
    return ", ".join(counts[:_DETAILED]) + (", and more" if len(counts) > _DETAILED else "")


def _mixed(report: Report, reading: Reading) -> str:
    groups = counted(
        sum(tally.group_count for tally in report.tallies), report.tallies[0].model.kind.noun
    )
    names = reading.names([mixed.column for mixed in reading.mixed])
    counts = [
        f"{clipped(n)} in {m.groups:,}"
        for n, m in zip(names[:_DETAILED], reading.mixed, strict=False)
    ]
    counts[0] += f" of {groups}"
    whose = "its" if len(names) == 1 else "a column's"
    flag = (
        "separate"
        if "separate" in shared_arguments(type(report.tallies[0].problem))
        else "group-by"
    )
    advice = f"To keep {whose} values apart: {option(flag, names[0])}"
    return f"{', '.join(counts)}{_others(names)}. {advice}"


def _unlimited(report: Report, reading: Reading) -> str:
    names, model = reading.names(reading.unlimited), report.tallies[0].model
    entries = [
        clipped(name)
        + ("" if most is None else f", up to {_amount(most)} in one {model.kind.noun}")
        for name, most in zip(
            names, map(reading.most_in_a_group, reading.unlimited[:_DETAILED]), strict=False
        )
    ]
    whom = "it" if len(names) == 1 else "one"
    advice = f"To limit {whom}: {option('capacity', f'{names[0]}=AMOUNT')}"
    if tape_of(report.tallies[0]):
        advice = _as_count(reading).replace(" or, to", ". To", 1)
        return f"{'; '.join(entries)}{_others(names)}{advice}"
    if model.balances:
        advice = f"To balance {whom} instead: {naming('demand', names[0])}"
    return f"{'; '.join(entries)}{_others(names)}. {advice}{_as_count(reading)}"


def _as_count(reading: Reading) -> str:
    """Offer a column of small whole numbers as a count, which no known word may have named."""
    items, choice = reading.items, reading.items.choice
    counts = [
        column
        for column in reading.unlimited
        if all(t.isdecimal() and len(t) <= _DIGITS_OF_A_COUNT for t in choice.filled(column).texts)
        and not (choice.measure(column) or choice.headings[column].unit or column in items.doubts)
        and not choice.headings[column].words & {"stock", "available"}
    ]
    is_advised = any(doubt.role == "quantity" for doubt in items.doubts.values())
    quantity = items.used.get("quantity")
    is_total = quantity is not None and "total" in choice.headings[quantity].words
    if not counts or not items.resources or is_advised or is_total:
        return ""
    factors = [quantity, counts[0]]
    product = "*".join(items.whole.header[column] for column in factors if column is not None)
    return f" or, to count pieces: {naming('quantity', product)}"


def _others(names: Sequence[str]) -> str:
    return f"; also {_listed(names[_DETAILED:], _DETAILED)}" if len(names) > _DETAILED else ""


def _listed(names: Sequence[str], most: int = _LISTED) -> str:
    return listed(list(map(clipped, names)), most)


def _amount(value: float) -> str:
    """Write a sum without the noise of adding."""
    return telling(float(f"{value:.12g}") if isinstance(value, float) else value)
