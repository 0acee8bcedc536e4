"""A plan as a short table of its groups or patterns, for a terminal or a notebook."""

import math
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from itertools import chain, islice, pairwise, repeat
from typing import Any, NamedTuple

from capcover._describing import cutting, headline, overview
from capcover._describing.bars import CuttingPlan, tape_of
from capcover._describing.patterns import Patterns, has_patterns, lengths, multiples
from capcover._describing.tally import Outcome, Tally
from capcover._support.text import clipped, counted, listed, percent
from capcover._values.moments import clock_text
from capcover.groups import Group

_ROWS = 20
_MEMBERS = 4
_NAMES = 2
_LIST_WIDTH = 60


class _Table(NamedTuple):
    columns: list[list[str]]
    """Each under its heading."""
    remainder: list[str]
    flush_left: Collection[int] = ()


def text(plan: Outcome) -> str:
    tally = Tally(plan)
    return "\n".join([headline.of_plans([tally]), *overview.lines([tally]), *table(tally)])


def html(plan: Outcome) -> str:
    from html import escape

    tally = Tally(plan)
    shown = _table(tally)
    body = "".join(
        "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row) + "</tr>"
        for tag, row in zip(
            chain(["th"], repeat("td")), zip(*shown.columns, strict=True), strict=False
        )
    )
    below = [*shown.remainder, *overview.lines([tally]), *_bottleneck(plan)]
    # The classes keep MathJax from typesetting what lies between two dollar signs.
    plain = 'class="tex2jax_ignore mathjax_ignore"'
    return (
        f"<table {plain}><caption>{escape(headline.of_plans([tally]))}</caption>{body}</table>"
        + "".join(f"<p {plain}>{escape(line)}</p>" for line in below)
    )


def table(tally: Tally) -> list[str]:
    """Lay out the first groups as lines of text, and under them what holds the plan up."""
    shown = _table(tally)
    lines = aligned(shown.columns, shown.flush_left) if shown.columns else []
    return [*lines, *shown.remainder, *_bottleneck(tally.plan)]


def aligned(columns: Sequence[Sequence[str]], flush_left: Collection[int] = ()) -> list[str]:
    """Join columns into lines, flush right but for the last and some others."""
    padded = []
    for place, column in enumerate(columns):
        width = max(map(len, column))
        is_left = place in (*flush_left, len(columns) - 1)
        padded.append([cell.ljust(width) if is_left else cell.rjust(width) for cell in column])
    return ["  ".join(row).rstrip() for row in zip(*padded, strict=True)]


def _bottleneck(plan: Outcome) -> list[str]:
    return [plan.bottleneck] if plan.bottleneck else []


def _table(tally: Tally) -> _Table:
    if tape_of(tally) and tally.group_count and tally.is_sound:
        return _of_cuts(CuttingPlan(tally))
    if has_patterns(tally) and tally.group_count and tally.is_sound:
        return _of_patterns(tally)
    if tally.model.is_by_departure and tally.group_count and tally.is_sound:
        return _of_departures(tally)
    return _of_groups(tally) if tally.listed_count else _Table([], [])


def _of_groups(tally: Tally) -> _Table:
    numbers: Sequence[int] = range(tally.listed_count)
    if tally.existing:  # What is to be bought must not fall off the end.
        numbers = sorted(numbers, key=lambda g: tally.type_names[g] in tally.existing)
    shown = numbers[:_ROWS]
    groups = tally.some_groups(shown)
    columns = [
        ["group", *map(str, shown)],
        ["items", *(f"{len(group.members):,}" for group in groups)],
        *_loads(tally, groups),
    ]
    for name in tally.model.fact_names:
        values = [getattr(group, name) for group in groups]
        if name != "load" and any(value is not None for value in values):
            columns.append([name, *map(_cell, values)])
    if tally.existing:
        columns.append(["status", *(tally.status_of(group.type) for group in groups)])
    columns.append(["members", *(_members(Counter(group.members).items()) for group in groups)])
    return _Table(columns, [f"and {len(numbers) - _ROWS:,} more"] * (len(numbers) > _ROWS))


def _of_departures(tally: Tally) -> _Table:
    shown = tally.by_departure[:_ROWS]
    groups: Sequence[Any] = tally.some_groups(shown)
    times = [_cell(group.departure) for group in groups]
    columns = [
        ["departure", *("" if t == above else t for above, t in pairwise(["", *times]))],
        ["group", *map(str, shown)],
        *[["type", *(_cell(group.type) for group in groups)]] * tally.has_types,
        ["items", *(f"{len(group.members):,}" for group in groups)],
    ]
    for name, loads in tally.loads.items():
        pairs = zip(loads[shown].tolist(), tally.capacities[name][shown].tolist(), strict=True)
        columns.append([clipped(name), *(_share(*pair) for pair in pairs)])
    for name in ("cost", "earliest", "latest"):
        cells = [_cell(getattr(group, name)) for group in groups]
        if any(cells) and (name == "cost" or cells != times):
            columns.append([name, *cells])
    columns.append(["members", *(_members(Counter(group.members).items()) for group in groups)])
    more = f"and {tally.group_count - _ROWS:,} more; an .xlsx file has them all"
    return _Table(columns, [more] * (tally.group_count > _ROWS), [0, *[2] * tally.has_types])


def _loads(tally: Tally, groups: Sequence[Group]) -> list[list[str]]:
    if not isinstance(groups[0].load, Mapping):
        loads = [group.load for group in groups]
        return [["load", *map(_cell, loads)]] if any(loads) else []
    is_sound = tally.is_sound
    limits = [tally.model.capacity_of(g.type) if is_sound else {} for g in groups]
    return [
        [
            clipped(name),
            *(_share(g.load[name], of.get(name)) for g, of in zip(groups, limits, strict=True)),
        ]
        for name in tally.model.resources
    ]


def _of_patterns(tally: Tally) -> _Table:
    patterns = Patterns(tally)
    shown, ids = patterns.first(_ROWS), tally.problem.ids
    groups = [pattern.example for pattern in shown]
    members = [_members([(ids[row], n) for row, n in pattern.pieces]) for pattern in shown]
    cuts = [lengths(tally, pattern) for pattern in shown]
    digits = len(f"{shown[0].repeats:,}")
    columns = [
        [
            "pattern",
            *(
                f"{pattern.repeats:>{digits},} × ({clipped(cut or names, _LIST_WIDTH)})"
                for pattern, cut, names in zip(shown, cuts, members, strict=True)
            ),
        ]
    ]
    for name, loads in tally.loads.items():
        pairs = list(
            zip(loads[groups].tolist(), tally.capacities[name][groups].tolist(), strict=True)
        )
        if len(tally.loads) > 1:
            columns.append([clipped(name), *(_share(*pair) for pair in pairs)])
            continue
        columns.append(["load", *(_cell(load) for load, _ in pairs)])
        if name in tally.limited:
            spare = (
                0 if math.isclose(*pair, rel_tol=1e-12) else pair[1] - pair[0] for pair in pairs
            )
            columns.append(["spare", *map(_cell, spare)])
    if tally.has_types:
        columns.append(["type", *(clipped(tally.type_names[g]) for g in groups)])
    if cuts[0] and not isinstance(ids, range):
        columns.append(["members", *members])
    else:
        columns.append([""] * len(columns[0]))
    left = tally.group_count - sum(pattern.repeats for pattern in shown)
    more = f"and {counted(len(patterns) - _ROWS, 'more pattern')}, for "
    return _Table(columns, [more + counted(left, tally.model.kind.noun)] * (left > 0), [0])


def _of_cuts(plan: CuttingPlan) -> _Table:
    tape, rows = plan.tape, [["pattern", "bars", "stock", "parts", "name", "cut at", "left"]]
    for number, bars in enumerate(plan.patterns[:_ROWS], 1):
        stock = cutting.stock_text(bars.stock, bars.length, tape)
        lead = [str(number), f"{bars.repeats:,}", cutting.with_material(stock, bars.material)]
        for cut in bars.cuts:
            names = listed(list(map(clipped, cutting.names(cut))), _NAMES)
            ends = listed(list(map(tape.bare, cut.ends)))
            rest = cutting.rest(bars, tape) if cut is bars.cuts[-1] else ""
            rows.append([*lead, f"{len(cut.ends):,} × {tape.bare(cut.length)}", names, ends, rest])
            lead = [""] * len(lead)
    columns = [list(column) for column in zip(*rows, strict=True) if any(column[1:])]
    others = plan.patterns[_ROWS:]
    more = (
        f"and {counted(len(others), 'more pattern')}, for "
        f"{counted(sum(bars.repeats for bars in others), 'bar')}; a .pdf or .xlsx file has them all"
    )
    return _Table(columns, [more] * bool(others), range(2, len(columns)))


def _members(counts: Collection[tuple[object, int]]) -> str:
    first = multiples((clipped(member), count) for member, count in islice(counts, _MEMBERS))
    while len(first) > 1 and len(", ".join(first)) > _LIST_WIDTH:
        first.pop()
    return ", ".join(first) + (", ..." if len(counts) > len(first) else "")


def _share(load: float, limit: float | None) -> str:
    if not limit or math.isinf(limit):
        return _cell(load)
    return f"{_cell(load)} {f'({percent(load / limit)})':>6}"


def _cell(value: object) -> str:
    if not isinstance(value, float):
        return "" if value is None else clock_text(value) or clipped(value)
    return f"{value:.6g}" if abs(value) < 1000 else f"{value:.2f}".rstrip("0").rstrip(".")
