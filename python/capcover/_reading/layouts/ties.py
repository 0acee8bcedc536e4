"""A column of text that items and types both have, such as a material, ties each to its like."""

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from capcover._reading.cells.column import distinct_cells, sample_of
from capcover._reading.cells.spelling import folded, same_number, split_list
from capcover._reading.columns import contents, names
from capcover._reading.columns.choice import columns_called
from capcover._reading.fields import Fields
from capcover._reading.record import TIE, Doubt
from capcover._values.columns import objects
from capcover._values.lengths import NO_SIDE

ANY = frozenset(("", "any", "all", "*", "-"))
_CELLS_SAMPLED = 1000


class Tie(NamedTuple):
    items_column: int
    types_column: int


def find_ties(types: Fields, items: Fields, name_column: int | None) -> list[Tie]:
    choice, ties = types.choice, list[Tie]()
    is_cut = [items.choice.measure(column) for column in items.resources.values()] == ["length"]
    for own in choice.free(types.used.values()):
        header = choice.headings[own]
        matters = names.MATERIALS.match(header) or names.LANES.match(header)
        is_text = choice.filled(own).kind == "text" and not header.words & names.NO_TIE
        is_side = names.SIDES.match(header) is not None or choice.measure(own) == "length"
        if own == name_column or not (matters or is_text or is_side):
            continue
        for column in _headed_alike(types, own, items)[:1]:
            if column in items.choice.columns("allowed") or not header.words:
                continue
            if is_side and not is_text:  # as the diameter of a bar, and unlike the width of a box
                if is_cut and is_offered(types, own, items, column):
                    ties.append(Tie(column, own))
                continue
            # What --where left out counts too: it may leave only what no type is for.
            cells = (items.options.items or items.table).columns[column]
            wanted = [text for text in map(_key, sample_of(cells, _CELLS_SAMPLED)) if text]
            offered = {value for cell in types.table.columns[own] for value in _values_in(cell)}
            shared = sum(text in offered for text in wanted)
            if shared and (matters or 2 * shared >= len(wanted)):
                ties.append(Tie(column, own))
            elif shared or (matters and wanted and offered):
                types.doubts[own] = Doubt(
                    f"{types.table.name}: column {choice.name(own)} has "
                    f"{'few' if shared else 'none'} of the values in that of {items.table.name}, "
                    "so any type may take any item"
                )
    types.use_each(f"type_{TIE}", [tie.types_column for tie in ties])
    items.use_each(TIE, [tie.items_column for tie in ties])
    return ties


def tie_stock(stock: Fields, parts: Fields, separate: Sequence[int], name: int | None) -> list[Tie]:
    """Tie bars by all that keeps parts separate, even if that leaves some without stock."""
    ties, free = list[Tie](), stock.choice.free(stock.used.values())
    for column in separate:
        wanted = set(map(_key, distinct_cells(parts.table.columns[column])[0])) - ANY
        alike = [own for own in free if column in _headed_alike(stock, own, parts)] or [
            own
            for own in free
            if stock.choice.filled(own).kind == "text"
            and not wanted.isdisjoint(map(_key, stock.table.columns[own]))
        ]
        ties += [Tie(column, own) for own in alike[:1]]
        free = [own for own in free if own not in alike[:1]]
    stock.use_each(f"type_{TIE}", [tie.types_column for tie in ties])
    ties += find_ties(stock, parts, name)
    stock.ties = {parts.whole.header[theirs]: stock.whole.header[own] for theirs, own in ties}
    return ties


def _headed_alike(types: Fields, own: int, items: Fields) -> list[int]:
    words = types.choice.headings[own].words
    alike = [column for column, other in enumerate(items.choice.headings) if other.words == words]
    return columns_called(items.table, types.table.header[own]) or alike


def is_offered(types: Fields, own: int, items: Fields, column: int) -> bool:
    """Whether each value in a column of the items is one that a type has, in the same unit."""
    if types.choice.headings[own].unit != items.choice.headings[column].unit:
        return False
    offered = set(map(folded, types.table.columns[own]))
    return all(folded(cell) in offered for cell in distinct_cells(items.table.columns[column])[0])


def allowed_by(
    ties: Sequence[Tie],
    types: Fields,
    items: Fields,
    type_names: Sequence[Hashable],
    sides: Sequence[int] = (),
) -> NDArray[Any]:
    """Give each item the names of its types. The table's types are the last of `type_names`.

    `sides` are the items' columns that make up a bar's section.
    """
    of_items = sections(items, sides)
    own_sides = [c for c, header in enumerate(types.choice.headings) if names.SIDES.match(header)]
    of_types = sections(types, [c for c in own_sides if sides and c != types.used["type_length"]])
    rows = np.flatnonzero(types.sound()).tolist()
    others = [frozenset[str]()] * (len(type_names) - len(rows))
    allowed, places = [tuple(type_names)], np.zeros(len(items.table), dtype=np.int64)
    for tie in ties:
        cells = of_types.get(tie.types_column) or types.table.columns[tie.types_column]
        offered = [*others, *(_values_in(cells[row]) for row in rows)]
        if not all(offered):  # such a type takes any value, and so several at once
            items.distinctions.add(tie.items_column)
        values = contents.values_of(
            of_items.get(tie.items_column) or items.table.columns[tie.items_column]
        )
        takers = [
            {
                name
                for name, own in zip(type_names, offered, strict=True)
                if not own or value in own or value in ANY
            }
            for value in ["", *map(_key, values.names)]
        ]
        pairs, places = np.unique(places * len(takers) + values.numbers + 1, return_inverse=True)
        allowed = [
            tuple(name for name in allowed[before] if name in takers[value])
            for before, value in (divmod(pair, len(takers)) for pair in pairs.tolist())
        ]
    return objects(None if len(own) == len(type_names) else own for own in allowed)[places]


def sections(fields: Fields, sides: Sequence[int]) -> dict[int, list[str]]:
    """Read widths, diameters and the like. A side is left open only if a row's others are too."""
    read = {column: list(map(same_number, fields.table.columns[column])) for column in sides}
    is_open = [ANY.issuperset(row) for row in zip(*read.values(), strict=True)]
    return {
        column: [
            "" if is_any else NO_SIDE if side in ("", "-") else side
            for side, is_any in zip(own, is_open, strict=True)
        ]
        for column, own in read.items()
    }


def _values_in(cell: object) -> frozenset[str]:
    """Give the values that a type is for; none if it is for any."""
    text = _key(cell)
    return frozenset(() if text in ANY else (text, *split_list(text)))


def _key(cell: object) -> str:
    return folded(same_number(cell))
