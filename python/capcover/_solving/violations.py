"""The rules that the core finds broken, told with the caller's ids, types and amounts."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

from capcover._support.text import amount, counted, printable, quote, quote_some
from capcover._support.types import Ints
from capcover.problems import Choices, Problem, model_of


def explained(
    problem: Problem[Any],
    assignment: Ints,
    choices: Choices | None,
    violations: list[tuple[str, list[int]]],
) -> Iterator[str]:
    model, ids = model_of(problem), problem.ids
    if len(assignment) != len(model.piece_rows):
        wanted = counted(len(model.piece_rows), "item" if problem.quantity is None else "piece")
        yield f"the assignment has {counted(len(assignment), 'value')} for {wanted}"
        return
    rows: dict[int, list[int]] = model.rows_by_group(assignment)
    categories: Any = problem.category
    names = [kind.name for kind in problem.types] if problem.types else [None]

    def group(label: int) -> str:
        return f"group {label} ({quote_some([ids[row] for row in rows[label]])})"

    def type_of(label: int) -> str | int | None:
        return names[0 if choices is None else choices[0][label]]

    def of_type(label: int) -> str:
        return f" for {quote(type_of(label))}" if problem.types else ""

    for violation in violations:
        match violation:
            case "unassigned", [piece]:
                yield f"item {quote(ids[model.piece_rows[piece]])} is in no group"
            case "too_many_groups", [used, allowed]:
                yield f"{used:,} groups are used, but count is {allowed:,}"
            case "overloaded", [label, *_] if model.kind.name == "cutting":
                yield f"{group(label)} is too long{of_type(label)}, with the kerfs and trims"
            case "overloaded", [label, resource, units]:
                name = list(model.resources)[resource]
                (load,) = model.loads(name, [rows[label]], [units])
                unit = f" {printable(name)}" if isinstance(problem.demand, Mapping) else ""
                yield (
                    f"{group(label)} has a load of {amount(load)}{unit}, above the capacity of "
                    f"{model.capacity_of(type_of(label))[name]:,}{of_type(label)}"
                )
            case "too_many_items", [label, size]:
                most = model.max_items_of(type_of(label))
                limit = f"max_items is {most:,}{of_type(label)}"
                yield f"{group(label)} has {size:,} items, but {limit}"
            case "not_allowed", [label, row] if model.pinned_type(row) not in (
                None,
                type_of(label),
            ):
                pin = f"is pinned to {quote(model.pinned_type(row))}, not {quote(type_of(label))}"
                yield f"{group(label)}: item {quote(ids[row])} {pin}"
            case "not_allowed", [label, row]:
                yield f"{group(label)}: item {quote(ids[row])} is not allowed{of_type(label)}"
            case "clash", [label, *both] if len(pins := model.pins_of(both)) > 1:
                yield f"{group(label)} holds items pinned to {quote(pins[0])} and {quote(pins[1])}"
            case "clash", [label, *both] if mixed := model.mixed_labels(both):
                yield f"{group(label)} holds both {mixed}, which must be separate"
            case "clash", [label, left, right]:
                pair = f"{quote(categories[left])} and {quote(categories[right])}"
                yield f"{group(label)} holds both {pair}, which must be apart"
            case "parted", bundle:
                yield from _parted(problem, assignment, bundle)
            case "no_type", [label]:
                yield f"no one type can take {group(label)}"
            case "out_of_stock", [kind, used]:
                short = model.type_named(names[kind])
                times = f"{used:,} times, with {short.available} available"
                yield f"type {quote(short.name)} is used {times}"
            case "out_of_stock_at", [kind, spot, used]:
                short = model.type_named(names[kind])
                times = f"{counted(used, 'time')} at the departure of {quote(model.spots[spot])}"
                limit = f"per_departure is {short.per_departure}"
                yield f"type {quote(short.name)} is used {times}, but {limit}"
            case "departure_full", [spot, used]:
                full = f"the departure of {quote(model.spots[spot])}"
                yield f"{full} has {used:,} shipments, above max_per_departure"
            case "cannot_share", [label] if model.is_by_departure and choices is not None:
                when = quote(model.spots[choices[1][label]])
                yield f"the members of {group(label)} cannot all leave at its departure, {when}"
            case "site_full", [site, used]:
                yield f"site {quote(model.spots[site])} has {used:,} antennas, above max_per_site"
            case "cannot_share", [label] if getattr(problem, "visible", None) is not None:
                yield f"no one beam covers {group(label)} from a site that all its members see"
            case "cannot_share", [label]:
                yield f"the members of {group(label)} cannot share it: {model.kind.sharing_rule}"
            case _:
                yield f"a rule is broken: {violation}"


def _parted(problem: Problem[Any], assignment: Ints, bundle: list[int]) -> Iterator[str]:
    """Name the labels that are parted. To the core, pins and bundles that overlap are one."""
    piece_rows = model_of(problem).piece_rows
    firsts, ends = piece_rows.searchsorted(bundle), piece_rows.searchsorted(bundle, "right")
    for labels, word in ((problem.together, "of"), (problem.pinned, "pinned to")):
        rows, groups = defaultdict(list), defaultdict(set)
        for row, first, end in zip(bundle, firsts, ends, strict=True):
            if labels is not None and labels[row] is not None:
                rows[labels[row]].append(problem.ids[row])
                groups[labels[row]].update(assignment[first:end].tolist())
        for label in (label for label in rows if len(groups[label]) > 1):
            yield f"the items {word} {quote(label)} ({quote_some(rows[label])}) are not together"
