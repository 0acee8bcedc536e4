"""The tables of a cutting plan: its patterns, what to buy, and the stock that remains."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from capcover._describing import cutting
from capcover._describing.bars import CuttingPlan, Labels
from capcover._reading.fields import Fields
from capcover._reporting.report import Report
from capcover._support.types import Number
from capcover._values.lengths import exact, plain
from capcover._writing.tables import Column, shortened
from capcover.group_types import GroupType
from capcover.problems import model_of

_Row = dict[str, Any]
_TERMS = ("type_length", "type_cost", "type_available")


def sheets(report: Report) -> dict[str, list[Column]]:
    plans = report.cutting_plans
    tables = {"patterns": _patterns(report), "buy": _orders(plans), "stock": _remaining(report)}
    return {title: _columns(rows) for title, found in tables.items() if (rows := list(found))}


def _columns(rows: Sequence[_Row]) -> list[Column]:
    headings = dict.fromkeys(heading for row in rows for heading in row)
    return [Column(heading, [row.get(heading) for row in rows]) for heading in headings]


def _patterns(report: Report) -> Iterator[_Row]:
    """Give a line for each length of each pattern. What is the whole pattern's stands once."""
    number = 0
    for part, plan in zip(report.solved, report.cutting_plans, strict=True):
        tape = plan.tape
        for bars in plan.patterns:
            number += 1
            lead: _Row = {" / ".join(report.group_by): part.name} if report.group_by else {}
            lead |= _labelled(plan, bars.labels)
            lead |= {"bars": bars.repeats, tape.heading("bar length"): tape.cell(bars.length)}
            for cut in bars.cuts:
                rest = tape.cell(bars.offcut) if bars.offcut and cut is bars.cuts[-1] else None
                yield (
                    {"pattern": number}
                    | lead
                    | {
                        "parts in each bar": len(cut.ends),
                        tape.heading("part length"): tape.cell(cut.length),
                        "part": shortened(cutting.names(cut)),
                        "cut at": shortened(list(map(tape.bare, cut.ends))),
                        tape.heading("offcut"): rest if bars.is_kept else None,
                        tape.heading("scrap"): None if bars.is_kept else rest,
                    }
                )
                lead = {}


def _labelled(plan: CuttingPlan, labels: Labels) -> _Row:
    taken = ("pattern", "bars", "part", "count", "cost", "length")
    headings = [f"{name} (label)" if name in taken else name for name in plan.headings]
    return dict(zip(headings, labels, strict=True))


def _orders(plans: Sequence[CuttingPlan]) -> Iterator[_Row]:
    tape = plans[0].tape
    for material, stock, length, bars in cutting.orders(plans):
        row: _Row = {"material": material} if plans[0].headings else {}
        row |= {"stock": stock.name, tape.heading("bar length"): tape.cell(length), "bars": bars}
        row["from"] = "to buy" if stock.available is None else "in stock"
        yield row | (
            {"cost": plain(exact(stock.cost) * bars)} if plans[0].problem._is_priced else {}
        )


def _remaining(report: Report) -> Iterator[_Row]:
    """Give the stock less what is used, and then the offcuts, as `--stock` reads them."""
    plans = report.cutting_plans
    first, tables = plans[0], report.reading.tables[1:] if report.reading else []
    used, offcuts = Counter[GroupType](), Counter[tuple[GroupType, Labels, Number]]()
    for bars in (bars for plan in plans for bars in plan.patterns):
        used[bars.stock] += bars.repeats
        if bars.is_kept:
            offcuts[bars.stock, bars.labels, bars.offcut] += bars.repeats

    def terms(stock: Any, length: Number, count: int | None) -> _Row:
        row = {first.tape.heading("length"): first.tape.cell(length), "count": count}
        # An offcut is worth its part of the bar.
        cost = (
            stock.cost
            if length == stock.capacity
            else round(stock.cost * length / stock.capacity, 2)
        )
        return row | {"cost": cost} if first.problem._is_priced else row

    stock: Sequence[Any] = first.problem.stock
    cells, tied = _as_written(tables[0]) if tables else (_by_allowed(first), {})
    rows = dict(zip(stock, [*cells, *[{}] * (len(stock) - len(cells))], strict=True))
    blank = _labelled(first, (None,) * len(first.headings))
    blank = {tied.get(heading, heading): None for heading in blank}
    for bar, row in rows.items():
        left = None if bar.available is None else max(bar.available - used[bar], 0)
        yield blank | row | terms(bar, bar.capacity, left)
    for (bar, labels, length), count in sorted(offcuts.items(), key=lambda entry: -entry[0][2]):
        row = {heading: rows[bar].get(heading) for heading in tied.values()}
        known = {tied.get(h, h): v for h, v in _labelled(first, labels).items() if v is not None}
        yield row | known | terms(bar, length, count)


def _as_written(table: Fields) -> tuple[list[_Row], dict[str, str]]:
    """Give each bar's other cells, and its table's name for each column that ties it to parts."""
    header = table.whole.header
    spent = {column for role, column in table.used.items() if role.startswith(_TERMS)}
    kept = [column for column in range(len(header)) if column not in spent]
    rows = [row for row, is_bar in enumerate(table.sound()) if is_bar]
    return [{header[c]: table.whole.columns[c][row] for c in kept} for row in rows], table.ties


def _by_allowed(plan: CuttingPlan) -> list[_Row]:
    """Without a table, a bar's material is that of the parts which it may take."""
    problem, rows = plan.problem, list[_Row]()
    if problem.allowed is None:
        return rows
    for bar in problem.stock:
        takes = [names is None or bar.name in names for names in problem.allowed]
        held = (set(own[takes]) - {None} for own in model_of(problem).separating.values())
        labels = tuple("; ".join(sorted(map(str, own))) or bar.name for own in held)
        rows.append(_labelled(plan, labels))
    return rows
