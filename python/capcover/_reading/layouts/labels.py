"""The columns that say which items belong together, which types may take them, and penalties."""

from collections.abc import Hashable, Mapping
from typing import Any, TypeAlias

from numpy.typing import NDArray

from capcover._reading.cells.column import distinct_cells
from capcover._reading.cells.spelling import folded, split_list, unify
from capcover._reading.fields import Fields
from capcover._reading.layouts import pins, separate
from capcover._reading.layouts.categories import read_categories
from capcover._reading.layouts.ties import ANY
from capcover._reading.record import Doubt
from capcover._values.columns import objects
from capcover.problems import shared_arguments

TypesByName: TypeAlias = Mapping[str, tuple[Hashable, ...]]
"""The types that each folded name stands for."""


def read_labels(
    fields: Fields, problem: type, arguments: dict[str, Any], types: TypesByName
) -> dict[str, Any]:
    """Read each of the problem's columns of labels or prices that the user named or implied."""
    shared, columns = shared_arguments(problem), dict[str, Any]()
    if "category" in shared and (categories := read_categories(fields, arguments)) is not None:
        columns["category"] = categories
    if lanes := separate.read_separate(fields, separate.named_columns(fields)):
        columns[separate.ROLE] = lanes
        separate.warn_of_gaps(fields, list(lanes.values()))
    kinds = None
    if fields.is_named(pins.ROLE):
        columns[pins.ROLE], kinds = pins.read_pins(fields, types)
    _find_allowed(fields, types)
    if "types" in arguments or "penalty" in arguments:
        _doubt_penalties(fields)

    for name, argument in shared.items():
        if name in columns or not (fields.is_named(name) or name in fields.used):
            continue
        if argument.cells == "label":
            labels, doubts = unify(fields.optional_labels(name).tolist())
            fields.warnings += doubts
            columns[name] = objects(labels)
        elif argument.cells == "labels":
            columns[name] = _read_types_named(fields, name, types)
        elif argument.cells == "price":
            usual = arguments.pop(name, None)
            prices = fields.optional_numbers(name)
            columns[name] = objects(usual if price is None else price for price in prices)
    if kinds is not None:
        columns["allowed"] = allowed_by_both(columns.get("allowed"), kinds)
    return columns


def allowed_by_both(named: NDArray[Any] | None, tied: NDArray[Any]) -> NDArray[Any]:
    """Allow each row the types that it names and is tied to."""
    if named is None:
        return tied
    pairs = list(zip(named.tolist(), tied.tolist(), strict=True))
    return objects(map({pair: _common(*pair) for pair in set(pairs)}.get, pairs))


def _common(one: tuple[Any, ...] | None, other: tuple[Any, ...] | None) -> tuple[Any, ...] | None:
    if one is None or other is None:
        return other if one is None else one
    return tuple(name for name in one if name in other)


def _read_types_named(fields: Fields, role: str, known: TypesByName) -> NDArray[Any]:
    cells = fields.optional_labels(role).tolist()
    named = {cell: _types_in(cell, known) for cell in set(cells)}
    return objects(map(named.get, cells))


def _types_in(cell: object, known: TypesByName) -> tuple[Hashable, ...] | None:
    if isinstance(cell, tuple | frozenset):
        cell = ", ".join(map(str, cell))
    if cell is not None and folded(cell) in known:
        return known[folded(cell)]
    if cell is None or folded(cell) in ANY:
        return None
    listed = split_list(cell)
    if len(listed) == 1 and set(words := folded(listed[0]).replace("/", " ").split()) <= set(known):
        listed = words
    return tuple(kind for name in listed for kind in known.get(folded(name), (name,)))


def _find_allowed(fields: Fields, known: TypesByName) -> None:
    """Use a column of types' names if its header says "allowed", and else doubt it."""
    choice = fields.choice
    if not known or "allowed" in fields.roles.chosen:
        return
    types = {kind for kinds in known.values() for kind in kinds}
    headed = choice.fitting("allowed", fields.used.values())
    for column in dict.fromkeys([*headed, *choice.free(fields.used.values())]):
        is_text = choice.filled(column).kind == "text"
        if column not in headed and not is_text:
            continue
        cells = (
            distinct_cells(fields.table.columns[column])[0]
            if column in headed
            else choice.filled(column).cells
        )
        listed = {name for cell in cells for name in _types_in(cell, known) or ()}
        found = listed & types
        if (
            column in headed
            and "allowed" not in fields.used
            and found
            and (is_text or found == listed)
        ):
            fields.use("allowed", column)
        elif listed and (2 * len(found) >= len(listed) or (column in headed and is_text)):
            holds = "names types, but is unused" if found else "is unused, as it names no type"
            fields.doubts[column] = Doubt(
                f"column {choice.name(column)} {holds}",
                f"{fields.naming('allowed', column)} if only those may take a row" if found else "",
                "" if "allowed" in fields.used else "allowed",
            )


def _doubt_penalties(fields: Fields) -> None:
    for column in fields.choice.fitting("penalty", fields.used.values())[:1]:
        fields.doubts[column] = Doubt(
            f"column {fields.choice.name(column)} is unused",
            f"{fields.naming('penalty', column)} to leave rows out at that cost",
            "penalty",
        )
