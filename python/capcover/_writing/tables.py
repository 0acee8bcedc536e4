"""The tables of a spreadsheet: the user's rows with their group, the groups, and their patterns."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, cast

import numpy as np

from capcover._describing.bars import CuttingPlan, tape_of
from capcover._describing.patterns import Patterns, has_patterns, lengths, multiples
from capcover._describing.sites import sites_of
from capcover._describing.tally import Tally
from capcover._reporting.report import Report
from capcover._support.types import Floats, Ints
from capcover._values.times import comparable

_LONGEST_LIST = 1_000  # characters; the table of rows has every member


class Column(NamedTuple):
    heading: str
    values: Sequence[Any]
    """None is an empty cell."""
    picks: Ints | None = None
    """Each line's place among the values, or -1 for an empty cell. By default, one line each."""

    @property
    def height(self) -> int:
        return len(self.values if self.picks is None else self.picks)

    def cells(self, convert: Callable[[Any], Any] = lambda value: value) -> list[Any]:
        """Give a cell for each line. A value that many lines share is converted once."""
        converted = list(map(convert, self.values))
        if self.picks is None:
            return converted
        converted.append(convert(None))
        return [converted[place] for place in self.picks.tolist()]


def group_columns(report: Report) -> list[Column]:
    """Give a line for each group. For antennas, this is what `--existing` reads."""
    tallies = report.tallies
    columns = [Column("group", range(sum(tally.group_count for tally in tallies)))]
    if report.group_by:
        columns.append(_part_names(report, [tally.group_count for tally in tallies]))
    columns.append(Column("items", [len(group.members) for group in report.groups]))
    columns += _facts(report)
    if report.cutting_plans:
        columns += _cuts(report.cutting_plans)
    elif tallies and (
        _are_antennas(tallies) or tallies[0].model.priced or len(tallies[0].model.resources) > 1
    ):
        columns += limit_columns(tallies)
    if tallies and (tallies[0].has_quantities or report.cutting_plans):
        columns.append(Column("members", [text for t in tallies for text in _members(t)]))
    return columns


def departure_columns(report: Report) -> list[Column]:
    """Give a line for each shipment in the order of leaving, if each has its own departure."""
    tallies = report.tallies
    if not (report.groups and tallies[0].model.is_by_departure):
        return []
    order = [first + g for first, p in report.numbered_parts() for g in p.tally.by_departure]
    if len(tallies) > 1:
        leaving = [group.facts()["departure"] for group in report.groups]
        order.sort(key=lambda g: cast(Any, comparable(leaving[g])))
    columns = {column.heading: column for column in group_columns(report)}
    columns |= {column.heading: column for column in limit_columns(tallies)}
    columns.pop("members", None)
    columns["members"] = Column("members", [text for t in tallies for text in _members(t)])
    columns = {"departure": columns["departure"]} | columns
    return [Column(name, own.cells(), np.array(order)) for name, own in columns.items()]


def row_columns(report: Report, own_cells: Sequence[Sequence[Any]]) -> list[Column]:
    """Give every row of the table in its order: planned, or with the reason why not.

    A row whose pieces went to several groups has a line for each.
    """
    rows, groups, pieces = report.shares
    added = [Column("group", range(len(report.groups)), groups)]
    if any(tally.has_quantities for tally in report.tallies):
        added.append(Column("pieces", [count or None for count in pieces.tolist()]))
    facts = _facts(report)
    if _are_antennas(report.tallies):  # `--existing` reads this table too
        facts += limit_columns(report.tallies)
    added += [Column(f"group_{fact.heading}", fact.values, groups) for fact in facts]
    unserved = {
        int(part.rows[item.row]): item.reason
        for part in report.solved
        for item in part.tally.unserved
    }
    for heading, reasons in (("unserved", unserved), ("skipped", _why_skipped(report))):
        if reasons:
            by_row = [reasons.get(row) for row in range(len(report.table))]
            added.append(Column(heading, by_row, np.where(groups < 0, rows, -1)))

    header, picks = report.table.header, None if len(rows) == len(report.table) else rows
    taken = {name.casefold() for name in header}
    own = [Column(name, cells, picks) for name, cells in zip(header, own_cells, strict=True)]
    return own + [column._replace(heading=_unused(column.heading, taken)) for column in added]


def pattern_columns(report: Report) -> list[Column]:
    """Give a line for each pattern of a cutting list, or nothing for another plan."""
    if not any(has_patterns(tally) for tally in report.tallies):
        return []
    lines, counts = [], []
    for first, part in report.numbered_parts():
        patterns, ids = Patterns(part.tally), part.plan.problem.ids
        counts.append(len(patterns))
        for pattern in patterns.first(len(patterns)):
            members = shortened(multiples((ids[row], pieces) for row, pieces in pattern.pieces))
            cut = lengths(part.tally, pattern)
            lines.append(
                (pattern.repeats, cut and shortened([cut]), members, first + pattern.example)
            )
    repeats, cuts, members_, examples = ([line[n] for line in lines] for n in range(4))
    columns = [_part_names(report, counts)] if report.group_by else []
    columns += [Column("repeats", repeats), *[Column("pattern", cuts)] * any(cuts)]
    picks = np.array(examples, dtype=np.int64)
    columns += [Column(fact.heading, fact.values, picks) for fact in _facts(report)]
    return [*columns, Column("members", members_)]


def site_columns(report: Report) -> list[Column]:
    """Give a line for each site of a network, those in use first, or nothing for another plan."""
    sites = sorted(sites_of(report.tallies), key=lambda site: not site.antennas)
    lines = [{"site": s.id, "site_lat": s.lat, "site_lon": s.lon, **s.facts()} for s in sites]
    return [Column(name, [line[name] for line in lines]) for name in lines[0]] if lines else []


def flat_facts(facts: Mapping[str, Any]) -> dict[str, Any]:
    """Give each resource's load a name of its own, such as load_kg."""
    flat: dict[str, Any] = {}
    for name, fact in facts.items():
        is_mapping = isinstance(fact, Mapping)
        flat |= {f"{name}_{key}": v for key, v in fact.items()} if is_mapping else {name: fact}
    return flat


def _facts(report: Report) -> list[Column]:
    groups, tallies = report.groups, report.tallies
    if not groups:
        return []
    columns = []
    if _are_antennas(tallies) and tallies[0].model.priced:
        columns.append(Column("name", report.antenna_names))
    if tallies[0].existing:
        statuses = [tally.status_of(name) for tally in tallies for name in tally.type_names]
        columns.append(Column("status", statuses))
    for name in tallies[0].model.fact_names:
        values = [getattr(group, name) for group in groups]
        if (tape := tape_of(tallies[0])) and name in ("load", "length", "offcut"):
            columns.append(Column(name, list(map(tape.cell, values))))
        elif isinstance(values[0], Mapping):
            columns += [Column(f"{name}_{key}", [v[key] for v in values]) for key in values[0]]
        elif any(value is not None for value in values):
            columns.append(Column(name, values))
    return columns


def _cuts(plans: Sequence[CuttingPlan]) -> list[Column]:
    """Give each bar's pattern, and where to cut it."""
    ends, picks = list[str](), list[Ints]()
    for plan in plans:
        picks.append(len(ends) + plan.pattern_of)
        for bars in plan.patterns:
            ends.append(shortened([plan.tape.bare(end) for cut in bars.cuts for end in cut.ends]))
    chosen = np.concatenate(picks)
    return [Column("pattern", range(1, len(ends) + 1), chosen), Column("cut at", ends, chosen)]


def _are_antennas(tallies: Sequence[Tally]) -> bool:
    return bool(tallies) and tallies[0].model.kind.noun == "antenna"


def limit_columns(tallies: Sequence[Tally]) -> Iterator[Column]:
    """Give each group's limits. Those of antennas say which column they are on, if it is named."""
    resources = tallies[0].model.resources
    is_named = _are_antennas(tallies) and isinstance(tallies[0].problem.demand, Mapping)
    limits: dict[str, list[Floats]] = {
        f"capacity_{name}" if is_named or len(resources) > 1 else "capacity": [
            t.capacities[name] for t in tallies
        ]
        for name in resources
    }
    limits["max_items"] = [tally.max_items for tally in tallies]
    for heading, parts in limits.items():
        if np.isfinite(values := np.concatenate(parts)).any():
            yield Column(heading, values.tolist())


def _members(tally: Tally) -> list[str]:
    rows, groups, pieces = tally.shares.served
    ids = tally.problem.ids
    members: list[list[str]] = [[] for _ in range(tally.group_count)]
    texts = multiples(zip((ids[row] for row in rows.tolist()), pieces.tolist(), strict=True))
    for group, text in zip(groups.tolist(), texts, strict=True):
        members[group].append(text)
    return list(map(shortened, members))


def shortened(entries: Sequence[str]) -> str:
    text = ", ".join(entries)
    return text if len(text) <= _LONGEST_LIST else f"{text[:_LONGEST_LIST]}..."


def _part_names(report: Report, lines: Sequence[int]) -> Column:
    names = [part.name for part in report.solved]
    return Column(" / ".join(report.group_by), names, np.repeat(np.arange(len(names)), lines))


def _why_skipped(report: Report) -> dict[int, str]:
    reasons = {
        row: "its part has no plan: " + part.reason.partition("\n")[0]
        for part in report.failed
        for row in part.rows.tolist()
    }
    return reasons | {f.row: f.explanation for f in report.skipped if f.table is report.table}


def _unused(name: str, taken: set[str]) -> str:
    while name.casefold() in taken:
        name = f"plan_{name}"
    return name
