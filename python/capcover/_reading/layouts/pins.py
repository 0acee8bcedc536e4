"""The column that says which rows are loaded already, and perhaps on what."""

from collections.abc import Hashable, Mapping
from typing import Any

from numpy.typing import NDArray

from capcover._reading.cells.spelling import folded, same_text, unify
from capcover._reading.fields import Fields
from capcover._support.text import counted, quote
from capcover._values.columns import objects

ROLE = "pinned"
_NOTHING = frozenset(("-", "--", "?", "n/a", "na", "none", "null", "no", "tbd", "0"))


def read_pins(
    fields: Fields, types: Mapping[str, tuple[Hashable, ...]]
) -> tuple[NDArray[Any], NDArray[Any] | None]:
    """Give each row's pin, and the vehicles that it allows where it names a kind of them."""
    labels, _ = unify(fields.optional_labels(ROLE).tolist())  # The problem warns of near twins.
    column = fields.choice.name(fields.used[ROLE])
    spelled: dict[Any, Hashable] = {}
    kinds = {}
    for label in (label for label in dict.fromkeys(labels) if label is not None):
        named = types.get(folded(label), ())
        if len(named) == 1 and folded(named[0]) == folded(label):
            spelled[label] = named[0]
            if same_text(named[0]) != same_text(label):
                fields.warnings.append(
                    f"in column {column}, {quote(label)} was taken for {quote(named[0])}; spell "
                    "them alike to confirm"
                )
        elif named:
            kinds[label] = named
        elif folded(label) in _NOTHING and (same_text(label) != "0" or _is_lone_number(labels)):
            fields.warnings.append(
                f"in column {column}, {quote(label)} pins {counted(labels.count(label), 'row')} "
                "to one group; empty the cells of the rows that are free"
            )
    pins = objects(spelled.get(label, label) for label in labels)
    return pins, objects(map(kinds.get, labels)) if kinds else None


def _is_lone_number(labels: list[Any]) -> bool:
    """Among numbered trucks there may be a 0; among named ones it means none."""
    others = {same_text(label) for label in set(labels) if label is not None} - {"0"}
    return bool(others) and not any(map(str.isdecimal, others))
