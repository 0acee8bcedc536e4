"""A table of sets: a row for each member, a list in a cell, all pairs with a flag, or a matrix."""

import re
from collections import defaultdict
from collections.abc import Collection, Hashable, Sequence
from itertools import chain
from operator import mul
from typing import Any, NamedTuple

from capcover._reading.advice import naming
from capcover._reading.cells.spelling import same_text, split_list, unify
from capcover._reading.columns import names
from capcover._reading.columns.evidence import NO, YES
from capcover._reading.drafts import Assembly, Draft, assemble
from capcover._reading.fields import Fields
from capcover._reading.record import Doubt
from capcover._reading.table import as_text
from capcover._support.text import quote
from capcover._support.types import Ints


class _Listing(NamedTuple):
    """For each row, some sets and the items that are in all of them. Equal cells share a list."""

    sets: Sequence[Sequence[Hashable]]
    items: Sequence[Sequence[str]]


class Members(NamedTuple):
    sets_by_item: dict[str, list[Hashable]]
    costs: dict[Hashable, Any] | None


def mentions(fields: Fields) -> set[str]:
    """Collect every name that could be an item's, to tell which column holds the items' ids."""
    columns = fields.choice.columns("item")[:1] or range(len(fields.table.columns))[:2]
    distinct = {cell for column in columns for cell in set(fields.table.columns[column])}
    cells = set(map(same_text, distinct))
    words = re.split(r"""[\s,;|\[\]{}'"]+""", "\n".join(cells))
    words += split_list("\n".join(cell.strip("[]{}") for cell in cells if " " in cell))
    return {*cells, *words, *map(same_text, fields.table.header)}


def read_members(fields: Fields, items: Collection[str], items_table: str) -> Assembly[Members]:
    listing = _read_matrix(fields, items) or _read_spread(fields, items, items_table)
    listing = listing or _read_pairs(fields, items)
    if "item" in fields.used:
        reasons = {
            row: f"{items_table} has no " + (f"item {quote(name)}" if named[1:] else "such item")
            for row, named in enumerate(listing.items)
            for name in named
            if name not in items
        }
        fields.reject(fields.used["item"], reasons)
    costs = _read_costs(fields, listing)
    if costs is None:
        _warn_of_full_sets(fields, listing, items)

    def build(rows: Ints) -> Members:
        sets_by_item: dict[str, list[Hashable]] = defaultdict(list)
        for row in rows.tolist():
            for item in listing.items[row]:
                sets_by_item[item] += listing.sets[row]
        return Members(sets_by_item, costs)

    return assemble(Draft(fields=fields, build=build))


def _read_matrix(fields: Fields, items: Collection[str]) -> _Listing | None:
    """Read a row for each set and a column for each item, or the other way round."""
    choice, header = fields.choice, fields.table.header
    if (
        fields.has("set")
        and fields.has("item")
        and not any(same_text(name) in items for name in header)
    ):
        return None
    costs = choice.columns("cost")
    grid = [c for c in choice.free(costs) if c and set(choice.evidence(c).texts) <= YES | NO]
    # The items' own table may be the matrix too, and a demand of 1 is no set.
    amounts = [c.column for c in choice.candidates(names.ITEMS["demand"]) if not c.match.is_loose]
    grid = [c for c in grid if c not in amounts or same_text(header[c]) in items]
    known = [column for column in grid if same_text(header[column]) in items]
    first_cells = list(map(same_text, choice.evidence(0).cells)) if header else []
    lists_items = sum(cell in items for cell in first_cells) / max(len(first_cells), 1)
    if len(grid) < 2 or (not known and lists_items <= 0.5):
        return None
    # With numbers for names, both ways may fit: then the first column's header decides.
    has_item_rows = lists_items > len(known) / len(grid) or (
        lists_items == len(known) / len(grid) and choice.columns("item")[:1] == [0]
    )
    role = "item" if has_item_rows else "set"
    if not fields.is_named(role):
        fields.use(role, 0)
    columns = (
        grid
        if has_item_rows
        else [c for c in choice.free(costs) if c and same_text(header[c]) in items]
    )
    fields.use_each("matrix", columns)
    unused = [
        c
        for c in choice.free([*costs, *amounts, *columns, 0])
        if c in grid or choice.evidence(c).share("numbers") > 0.5
    ]
    if unused:
        why = "holds more than yes and no" if has_item_rows else "is no item"
        fact = f"{fields.table.name} was read as a matrix, without column {choice.name(unused[0])}"
        fields.doubts |= dict.fromkeys(unused, Doubt(f"{fact}, which {why}"))
    flags = [_read_flags(fields, column) for column in columns]
    marked = [
        [header[c] for c, is_in in zip(columns, row, strict=True) if is_in]
        for row in zip(*flags, strict=True)
    ]
    if has_item_rows:
        return _Listing(marked, [[same_text(item)] for item in fields.labels("item")])
    return _Listing(_single_sets(fields), [list(map(same_text, named)) for named in marked])


def _read_spread(fields: Fields, items: Collection[str], items_table: str) -> _Listing | None:
    """Read a list that runs over several columns: member 1, member 2; or set 1, set 2."""
    choice, header = fields.choice, fields.table.header
    by_stem: dict[str, list[int]] = defaultdict(list)
    stem = ""
    for column in sorted({*choice.free(), *choice.columns("item"), *choice.columns("set")}):
        if header[column] != f"column {column + 1}":  # A nameless one goes on from the last.
            stem = re.sub(r"[\W\d_]+", "", header[column]).casefold()
        by_stem[stem].append(column)

    def lists_items(column: int) -> bool:
        cells = choice.filled(column).cells
        return 2 * sum(same_text(cell) in items for cell in cells) >= len(cells)

    for spread in by_stem.values():
        filled = [column for column in spread if choice.filled(column).cells]
        if len(filled) < 2 and not (filled and spread[1:] and header[spread[0]][-1].isdecimal()):
            continue
        has_items = all(map(lists_items, filled))
        role, listed = ("set", "item") if has_items else ("item", "set")
        others = [c for c in [*choice.columns(role), *choice.free()] if c not in spread]
        if not others or not _may_list(fields, listed, spread, others[0]):
            continue
        if not has_items and not lists_items(others[0]):
            continue
        fields.use(role, others[0])
        fields.use_each(listed, spread)
        cells = [list(map(same_text, fields.table.columns[column])) for column in spread]
        names = [list(filter(None, row)) for row in zip(*cells, strict=True)]
        if not has_items:
            return _Listing(names, [[same_text(item)] for item in fields.labels("item")])
        for column, own in zip(spread, cells, strict=True):
            unknown = (row for row, name in enumerate(own) if name and name not in items)
            fields.reject(column, dict.fromkeys(unknown, f"{items_table} has no such item"))
        return _Listing(_single_sets(fields), names)
    return None


def _may_list(fields: Fields, role: str, spread: Collection[int], owner: int) -> bool:
    """Whether these columns play a role: a header says so, or there is nothing else that could."""
    choice = fields.choice
    if named := set(choice.columns(role)) - {owner}:
        return not named.isdisjoint(spread)
    texts = {column for column in choice.free([owner]) if choice.filled(column).kind == "text"}
    return role == "item" or (bool(texts) and texts <= set(spread))


def _warn_of_full_sets(fields: Fields, listing: _Listing, items: Collection[str]) -> None:
    """Warn of a table of all pairs, among which a distance or the like has yet to choose."""
    pairs = sum(map(mul, map(len, listing.sets), map(len, listing.items)))
    if pairs < len(items) * len(set(chain.from_iterable(listing.sets))):
        return
    held: dict[Hashable, set[str]] = defaultdict(set)
    for sets, own in zip(*listing, strict=True):
        for name in sets:
            held[name].update(own)
    if len(held) < 2 or len(items) < 2 or any(len(own) < len(items) for own in held.values()):
        return
    warning = f"every set of {fields.table.name} holds every item, so the sets limit nothing"
    for column in fields.unused():
        if fields.choice.filled(column).kind == "number" and (peeked := fields.peek(column)):
            nearest: dict[str, float] = {}
            for own, value in zip(listing.items, peeked[0].values.tolist(), strict=True):
                nearest |= {item: min(value, nearest.get(item, value)) for item in own}
            test = fields.where(column, f"<={max(nearest.values())}")
            warning += (
                f"; choose pairs by column {fields.choice.name(column)}, as with "
                f"{test} which is the least that serves all"
            )
            break
    fields.warnings.append(warning)


def _read_pairs(fields: Fields, items: Collection[str]) -> _Listing:
    choice = fields.choice
    if not (fields.has("set") and fields.has("item")):
        _use_the_only_two(fields, items)
    if "sets" in choice.headings[fields.use("set")].words:
        sets: Sequence[Sequence[Hashable]] = list(map(split_list, fields.labels("set")))
    else:
        sets = _single_sets(fields)
    cells = fields.labels("item").tolist()
    named = {cell: _items_in(cell, items) for cell in set(cells)}
    listing = _Listing(sets, [named[cell] for cell in cells])
    if (column := _flag_column(fields, listing)) is None:
        return listing
    flags = _read_flags(fields, fields.use("covers", column))
    return _Listing(
        sets, [own if is_in else () for own, is_in in zip(listing.items, flags, strict=True)]
    )


def _use_the_only_two(fields: Fields, items: Collection[str]) -> None:
    """Whatever they are called, the column that mentions items is not that of the sets."""
    choice = fields.choice
    everyone = [c for c in range(len(fields.table.header)) if c not in fields.ignored]
    texts = [c for c in everyone if choice.filled(c).kind not in ("number", "empty")]
    two = everyone if len(everyone) == 2 else texts
    if len(two) != 2 or fields.roles.chosen.keys() & {"set", "item"}:
        return
    mentioning = [
        column
        for column in two
        if any(
            name in items
            for cell in choice.evidence(column).cells
            for name in _items_in(cell, items)
        )
    ]
    if len(mentioning) != 1:
        return
    other = sum(two) - mentioning[0]
    fields.use("item", mentioning[0])
    if two is everyone:
        fields.use("set", other)
    elif not fields.has("set"):  # Sets may have numbers for names, so this is only a guess.
        fields.guess("set", other, "text")


def _items_in(cell: object, items: Collection[str]) -> list[str]:
    """Read one item, or a list of them if no item has the cell's whole text for its name."""
    text = same_text(cell)
    if text in items:
        return [text]
    listed = split_list(text)
    is_spaced = len(listed) == 1 and all(word in items for word in listed[0].split())
    return listed[0].split() if is_spaced else listed


def _flag_column(fields: Fields, listing: _Listing) -> int | None:
    choice = fields.choice
    if "covers" in fields.roles.chosen:
        return next(iter(choice.columns("covers")), None)
    for column in choice.free([*fields.used.values(), *choice.columns("cost")]):
        if not set(choice.evidence(column).texts) <= YES | NO:
            continue
        texts = {as_text(cell).casefold() for cell in set(fields.table.columns[column])}
        if not (texts <= YES | NO and texts & YES and texts & NO):
            continue
        if column in choice.columns("covers"):
            return column
        name = choice.name(column)
        sets, items = ({key for keys in side for key in keys} for side in listing)
        has_all_pairs = len(sets) > 1 and len(listing.sets) == len(sets) * len(items)
        effect = "was taken to say" if has_all_pairs else "is unused, but may say"
        fields.warnings.append(
            f"column {name} {effect} whether a set holds an item; add "
            f"{fields.naming('covers', column)} if it does, or {naming('covers')} if not"
        )
        return column if has_all_pairs else None
    return None


def _read_flags(fields: Fields, column: int) -> list[bool]:
    texts = [as_text(cell).casefold() for cell in fields.table.columns[column]]
    unclear = (row for row, text in enumerate(texts) if text not in YES and text not in NO)
    fields.reject(column, dict.fromkeys(unclear, "neither yes nor no, nor 1 or 0"))
    return [text in YES for text in texts]


def _single_sets(fields: Fields) -> list[tuple[Hashable]]:
    spelled, doubts = unify(fields.labels("set").tolist())
    fields.warnings += doubts
    alone = {name: (name,) for name in set(spelled)}
    return [alone[name] for name in spelled]


def _read_costs(fields: Fields, listing: _Listing) -> dict[Hashable, Any] | None:
    """Read each set's cost, which any or all of its rows may state."""
    if not fields.is_named("cost"):
        for column in fields.choice.fitting("cost")[:1]:
            fields.doubts[column] = Doubt(
                f"column {fields.choice.name(column)} is unused, so the plan has the fewest groups",
                f"{fields.naming('cost', column)} for the least cost",
                "cost",
            )
        return None
    stated, column = fields.optional_numbers("cost"), fields.used["cost"]
    costs: dict[Hashable, Any] = {}
    for row, (sets, is_sound) in enumerate(zip(listing.sets, fields.sound(), strict=True)):
        for name in sets if is_sound and stated[row] is not None else ():
            if stated[row] < 0:
                fields.reject(column, {row: "must not be negative"})
            elif costs.setdefault(name, stated[row]) != stated[row]:
                fields.reject(column, {row: f"an earlier row gives this set {costs[name]}"})
    unpriced = (row for row, sets in enumerate(listing.sets) if not costs.keys() >= set(sets))
    fields.reject(column, dict.fromkeys(unpriced, "no row gives this set's cost"))
    return costs
