"""A table whose rows are single vehicles or machines: their names, and how to tell such a table."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from capcover._reading.advice import naming, option
from capcover._reading.cells.spelling import folded, same_text
from capcover._reading.columns import names
from capcover._reading.fields import Fields
from capcover._reading.formats.sources import Frame
from capcover._support.text import quote
from capcover._values.columns import objects
from capcover.errors import InputError
from capcover.group_types import GroupType

_NAME, _KIND = "type_name", "type_kind"
ROLES = {_KIND: names.NAMED}
"""What a fleet has beyond a table of types."""
_PLATE = r"(?=.*\d.*\d)(?=.*[A-Z].*[A-Z])[A-Z\d]+(?:[- ][A-Z\d]+){0,2}"


def naming_column(fields: Fields) -> int | None:
    """Find the column that tells vehicles apart: a plate, sooner than a model."""
    choice, used = fields.choice, fields.used.values()
    if _NAME in fields.roles.chosen:
        return next(iter(choice.columns(_NAME)), None)
    plates = [found.column for found in choice.candidates(names.VEHICLES, used)]
    named = sorted(choice.columns(_NAME, used), key=lambda c: "type" in choice.headings[c].words)
    is_item = list(map(fields.is_item, range(len(fields.table))))
    for column in [*plates, *named, *fields.spare_texts(_NAME)]:
        texts = [
            same_text(c)
            for c, kept in zip(fields.table.columns[column], is_item, strict=True)
            if kept
        ]
        if all(texts) and len(set(texts)) == len(texts):
            return column
    return None


def read_names(fields: Fields, column: int | None) -> NDArray[Any]:
    """Name each vehicle. Without a name of its own, the second van is "van 2"."""
    kinds = fields.choice.columns(_NAME, [*fields.used.values(), -1 if column is None else column])
    kinds = [kind for kind in kinds if kind != column] or (
        [] if column is not None else fields.spare_texts(_NAME)
    )
    if kinds:
        fields.use(_KIND, kinds[0])
    if column is not None:
        fields.use(_NAME, column)
        return fields.labels(_NAME).astype(object)
    so_far: Counter[str] = Counter()
    own = []
    for row in range(len(fields.table)):
        kind = (same_text(fields.table.columns[kinds[0]][row]) if kinds else "") or "vehicle"
        so_far[kind] += fields.is_item(row)
        own.append(f"{kind} {so_far[kind]}")
    return objects(own)


def kinds_of(fields: Fields, vehicles: Sequence[GroupType]) -> dict[str, tuple[Any, ...]]:
    """List the vehicles of each kind, so that an item may allow "van" for all of those."""
    kinds: dict[str, tuple[Any, ...]] = {}
    if _KIND in fields.used:
        cells = fields.table.columns[fields.used[_KIND]]
        for row, vehicle in zip(np.flatnonzero(fields.sound()).tolist(), vehicles, strict=True):
            if kind := folded(cells[row]):
                kinds[kind] = (*kinds.get(kind, ()), vehicle.name)
    return kinds


def check_are_types(fields: Fields, types: Sequence[GroupType]) -> None:
    """Point to --fleet where the rows look like vehicles, each of which could be used for ever."""
    table, named = fields.table, [kind.name for kind in types if kind.name is not None]
    fleet = "fleet=" if isinstance(fields.source, Frame) else option("fleet", table.name)
    advice = f"If each row is one vehicle, give {fleet} in place of --types"
    if repeated := [name for name, count in Counter(named).items() if count > 1]:
        raise InputError(
            f"{table.name}: two types are named {quote(repeated[0])}. {advice}", field="types"
        )
    if "type_available" in fields.roles.chosen or any(
        t.available or t.per_departure for t in types
    ):
        return
    is_numbered = bool(named) and all(re.search(r"\d", str(name)) for name in named)
    are_plates = len(named) > 1 and all(re.fullmatch(_PLATE, str(name)) for name in named)
    if (
        fields.choice.candidates(names.VEHICLES)
        or any(fields.choice.filled(c).kind == "text" for c in fields.choice.with_word("driver"))
        or (is_numbered and len(_distinct_rows(fields)) < len(types))
        or (are_plates and not any(kind.beam for kind in types) and "type_cost" not in fields.used)
    ):
        fields.warnings.append(
            f"{table.name} looks like a list of vehicles, but each row may be used any number of "
            f"times. {advice} or else confirm with {naming('type_available')}"
        )


def _distinct_rows(fields: Fields) -> set[tuple[str, ...]]:
    """Two types that differ in nothing that the plan uses are pointless."""
    columns = [fields.table.columns[c] for role, c in fields.used.items() if role != _NAME]
    rows = np.flatnonzero(fields.sound()).tolist()
    return {tuple(same_text(cells[row]) for cells in columns) for row in rows}
