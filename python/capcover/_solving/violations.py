"""The rules that the core finds broken, told with the caller's ids, types and amounts."""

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
    labels: Any = problem.together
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
            case "not_allowed", [label, row]:
                yield f"{group(label)}: item {quote(ids[row])} is not allowed{of_type(label)}"
            case "clash", [label, *both] if mixed := model.mixed_labels(both):
                yield f"{group(label)} holds both {mixed}, which must be separate"
            case "clash", [label, left, right]:
                pair = f"{quote(categories[left])} and {quote(categories[right])}"
                yield f"{group(label)} holds both {pair}, which must be apart"
            case "parted", bundle:
                listed = quote_some([ids[row] for row in bundle])
                yield f"the items of {quote(labels[bundle[0]])} ({listed}) are not together"
            case "no_type", [label]:
                yield f"no one type can take {group(label)}"
            case "out_of_stock", [kind, used]:
                short = model.type_named(names[kind])
                times = f"{used:,} times, with {short.available} available"
                yield f"type {quote(short.name)} is used {times}"
            case "site_full", [site, used]:
                yield f"site {quote(model.spots[site])} has {used:,} antennas, above max_per_site"
            case "cannot_share", [label] if getattr(problem, "visible", None) is not None:
                yield f"no one beam covers {group(label)} from a site that all its members see"
            case "cannot_share", [label]:
                yield f"the members of {group(label)} cannot share it: {model.kind.sharing_rule}"
            case _:
                yield f"a rule is broken: {violation}"
