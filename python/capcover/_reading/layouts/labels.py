"""The columns that say which items belong together or apart, and which types may take them."""

from collections.abc import Hashable, Mapping
from typing import Any

from numpy.typing import NDArray

from capcover._reading.cells.spelling import folded, split_list, unify
from capcover._reading.fields import Fields
from capcover._support.text import quote, quote_some
from capcover._values.columns import objects
from capcover.problems import shared_arguments

_ANY = frozenset(("", "any", "all", "*", "-"))


def read_labels(fields: Fields, problem: type, arguments: dict[str, Any]) -> dict[str, Any]:
    """Read each of the problem's columns of labels or prices that the user named or implied."""
    type_names = {
        folded(name): name
        for place, kind in enumerate(arguments.get("types", ()))
        for name in [place if kind.name is None else kind.name]
    }
    if "apart" in arguments:
        arguments["apart"] = list(arguments["apart"])
    categories = {
        folded(name): name
        for pair in arguments.get("apart", ())
        for name in (pair if isinstance(pair, tuple | list | set | frozenset) else ())
    }
    _find_categories(fields, categories)
    _find_allowed(fields, type_names)
    _warn_of_penalties(fields, arguments)

    columns = {}
    for name, argument in shared_arguments(problem).items():
        if not fields.is_named(name) and name not in fields.used:
            continue
        if argument.cells == "label":
            columns[name] = _read_label(fields, name, categories if name == "category" else {})
        elif argument.cells == "labels":
            columns[name] = _read_types_named(fields, name, type_names)
        elif argument.cells == "price":
            usual = arguments.pop(name, None)
            prices = fields.optional_numbers(name)
            columns[name] = objects(usual if price is None else price for price in prices)
    if "category" in columns:
        _warn_of_idle_categories(fields, columns["category"], categories)
    return columns


def _read_label(fields: Fields, role: str, spelling: Mapping[str, Hashable]) -> NDArray[Any]:
    labels = fields.optional_labels(role).tolist()
    if spelling:
        spelled = {label: spelling.get(folded(label), label) for label in set(labels) - {None}}
        return objects(map(spelled.get, labels))
    labels, doubts = unify(labels)
    fields.warnings += doubts
    return objects(labels)


def _read_types_named(fields: Fields, role: str, known: Mapping[str, Hashable]) -> NDArray[Any]:
    cells = fields.optional_labels(role).tolist()
    named = {cell: _types_in(cell, known) for cell in set(cells)}
    return objects(map(named.get, cells))


def _types_in(cell: object, known: Mapping[str, Hashable]) -> tuple[Hashable, ...] | None:
    if cell is not None and folded(cell) in known:
        return (known[folded(cell)],)
    if cell is None or folded(cell) in _ANY:
        return None
    listed = split_list(cell)
    if len(listed) == 1 and set(words := folded(listed[0]).replace("/", " ").split()) <= set(known):
        listed = words
    return tuple(known.get(folded(name), name) for name in listed)


def _find_categories(fields: Fields, categories: Mapping[str, Hashable]) -> None:
    """Take the one column that holds the categories which are to be kept apart."""
    if not categories or fields.is_named("category"):
        return
    holding = [
        column
        for column in fields.choice.free(fields.used.values())
        if not categories.keys().isdisjoint(map(folded, set(fields.table.columns[column])))
    ]
    fields.use("category", holding[0] if len(holding) == 1 else None)


def _warn_of_idle_categories(
    fields: Fields, labels: NDArray[Any], categories: Mapping[str, Hashable]
) -> None:
    name, present = fields.choice.name(fields.used["category"]), dict.fromkeys(labels)
    if not categories:
        fields.warnings.append(f"column {name} keeps no items apart without --apart ONE:OTHER")
    elif absent := [category for category in categories.values() if category not in present]:
        fields.warnings.append(
            f"--apart names {quote(absent[0])}, but column {name} has only "
            f"{quote_some([label for label in present if label is not None])}"
        )


def _find_allowed(fields: Fields, known: Mapping[str, Hashable]) -> None:
    """Use a column of types' names if its header says "allowed", and else warn of it."""
    choice = fields.choice
    if not known or "allowed" in fields.roles.chosen:
        return
    for column in choice.free(fields.used.values()):
        is_headed = column in choice.columns("allowed")
        if not is_headed and choice.evidence(column).kind not in ("text", "empty"):
            continue
        cells = choice.evidence(column).cells
        if is_headed or not any(choice.evidence(column).texts):
            cells = list(set(fields.table.columns[column]))
        listed = {name for cell in cells for name in _types_in(cell, known) or ()}
        if listed and listed <= set(known.values()):
            if is_headed:
                fields.use("allowed", column)
            else:
                fields.warnings.append(
                    f"column {choice.name(column)} names types, but is unused. If only those may "
                    f"take a row, add --column allowed={choice.name(column)}; if not, "
                    "--column allowed="
                )
            return


def _warn_of_penalties(fields: Fields, arguments: Mapping[str, Any]) -> None:
    if not fields.is_named("penalty") and ("types" in arguments or "penalty" in arguments):
        for column in fields.choice.columns("penalty", fields.used.values())[:1]:
            name = fields.choice.name(column)
            fields.warnings.append(
                f"column {name} is unused. To leave rows out at that cost, add --column "
                f"penalty={name}; or confirm with --column penalty="
            )
