"""The categories that --apart keeps out of each other's groups."""

import re
from collections.abc import Hashable, Sequence
from itertools import combinations
from typing import Any

from numpy.typing import NDArray

from capcover._reading.cells.column import distinct_cells
from capcover._reading.cells.spelling import folded, split_list, unify
from capcover._reading.fields import Fields
from capcover._support.text import quote, quote_some
from capcover._values.columns import objects

_ROLE = "category"


def read_categories(fields: Fields, arguments: dict[str, Any]) -> NDArray[Any] | None:
    """Spell the categories as --apart does. A cell with several is one, with the pairs of each."""
    if "apart" in arguments:
        arguments["apart"] = list(arguments["apart"])
    pairs = [tuple(pair) for pair in arguments.get("apart", ()) if _is_pair(pair)]
    known = {folded(name): name for pair in pairs for name in pair}
    if not fields.is_named(_ROLE):
        if not known:
            return None
        fields.use(_ROLE, _only_column_with(fields, known))
    labels, column = fields.optional_labels(_ROLE).tolist(), fields.use(_ROLE)
    if not known:
        fields.warnings.append(
            f"column {fields.choice.name(column)} keeps no items apart without --apart ONE:OTHER"
        )
        labels, doubts = unify(labels)
        fields.warnings += doubts
        return objects(labels)

    held = {label: _named_in(label, known) for label in dict.fromkeys(labels) if label is not None}
    spelled = {label: own[0] if len(own) == 1 else label for label, own in held.items()}
    apart = {*pairs, *(pair[::-1] for pair in pairs)}
    clashing = {label for label, own in held.items() if not apart.isdisjoint(combinations(own, 2))}
    if clashing:
        rows = (row for row, label in enumerate(labels) if label in clashing)
        fields.reject(column, dict.fromkeys(rows, "--apart keeps these from each other"))
    kinds = {spelled[label]: own for label, own in held.items() if own}
    arguments["apart"] += [
        (one, other)
        for one, other in combinations(kinds, 2)
        if len(kinds[one]) + len(kinds[other]) > 2
        and any((left, right) in apart for left in kinds[one] for right in kinds[other])
    ]
    _warn_of_absent(fields, column, known)
    return objects(map(spelled.get, labels))


def pairs_among(apart: Sequence[Any], categories: NDArray[Any]) -> list[Any] | None:
    """Keep the pairs that some rows have both of, and any that the constructor must refuse."""
    present = set(categories.tolist())
    return [pair for pair in apart if not _is_pair(pair) or present.issuperset(pair)] or None


def _is_pair(pair: Any) -> bool:
    if not isinstance(pair, tuple | list | set | frozenset) or len(pair) != 2:
        return False
    return (
        all(isinstance(name, Hashable) and name is not None for name in pair) and len({*pair}) == 2
    )


def _named_in(cell: object, known: dict[str, Hashable]) -> list[Hashable]:
    if (text := folded(cell)) in known:
        return [known[text]]
    listed = [
        [name] if name in known else re.split(r"\s*[/+&]\s*", name) for name in split_list(text)
    ]
    return list(dict.fromkeys(known[name] for names in listed for name in names if name in known))


def _all_cells(fields: Fields, column: int) -> Sequence[object]:
    """Give a column's distinct cells, with those of the rows that --where left out."""
    return distinct_cells((fields.options.items or fields.table).columns[column])[0]


def _only_column_with(fields: Fields, known: dict[str, Hashable]) -> int | None:
    """Prefer cells that are a category to those that list one, as a description may."""
    used = {*fields.used.values()} - {*fields.tied()}
    columns = [*fields.choice.free(used), *fields.key_columns]
    cells = {column: _all_cells(fields, column) for column in columns}
    holding = [c for c in cells if not known.keys().isdisjoint(map(folded, cells[c]))]
    holding = holding or [c for c in cells if any(_named_in(cell, known) for cell in cells[c])]
    return holding[0] if len(holding) == 1 else None


def _warn_of_absent(fields: Fields, column: int, known: dict[str, Hashable]) -> None:
    cells = [cell for cell in _all_cells(fields, column) if folded(cell)]
    present = {name for cell in cells for name in _named_in(cell, known)}
    if absent := [name for name in known.values() if name not in present]:
        fields.warnings.append(
            f"--apart names {quote(absent[0])}, but column {fields.choice.name(column)} has only "
            f"{quote_some(cells)}"
        )
