"""Which column of the types limits which column of the items."""

from collections.abc import Collection
from typing import Any, TypeAlias

from capcover._reading.advice import option
from capcover._reading.columns import names
from capcover._reading.columns.header import both, look_up
from capcover._reading.fields import Fields
from capcover._reading.layouts.resources import Resources
from capcover._reading.layouts.ties import is_offered
from capcover._reading.record import Doubt

OwnLimits: TypeAlias = dict[int, list[Any]]
"""By a column of the items, each row's limit on it, or None."""

_A_LIMIT = frozenset(("max", "capacity", "limit"))


def read_limits(fields: Fields, resources: Resources, prefix: str) -> OwnLimits:
    choice, items, general = fields.choice, resources.fields, prefix + "capacity"
    limits: OwnLimits = {}
    sources: dict[int, int] = {}

    def read(column: int, limited: int) -> None:
        if sources.setdefault(limited, column) != column:
            advice = _option(fields, sources[limited], items, limited)
            complaint = f"limit {items.choice.name(limited)}; choose one, as in {advice}"
            raise both(fields.table, [sources[limited], column], complaint)
        amounts = fields.amounts_with_units(f"{general}[{resources.name(limited)}]", column)
        limits[limited] = [resources.limit(limited, amount, unit) for amount, unit in amounts]

    for theirs, own in fields.options.limit.items():
        column = fields.column_named(own) if prefix == "type_" else look_up(fields.table, own)
        if column is not None:
            read(column, items.column_named(theirs))
    settled = set(limits)
    for column in choice.columns(general) if fields.is_named(general) else ():
        read(column, resources.main(fields.read(column)[1]))

    alike = {
        column: resources.column_like(fields.table.header[column])
        for column in choice.free(fields.used.values())
        if _may_limit(fields, column, prefix)
    }
    pairs = {column: limited for column, limited in alike.items() if limited is not None}
    others = [
        column for column in alike if column not in pairs and _is_general(fields, column, general)
    ]
    unsummed = _sides_that_do_not_add_up(fields, items, pairs, has_others=bool(others or limits))
    for column, limited in alike.items():
        if column in others and (not settled or resources.has_main()):
            limited = resources.main(fields.read(column)[1])
        if limited is not None and limited not in settled and column not in unsummed:
            read(column, limited)
    for limited, column in sources.items() if len(sources) > 1 else ():
        if limited not in settled and _looks_like_label(fields, column, items, limited):
            fields.warnings.append(
                f"{fields.table.name}: column {choice.name(column)} was taken to limit the sum of "
                "the items', though it has the same values, as a label would. To match types by "
                "it, make it text in both tables. Else confirm with "
                f"{_option(fields, column, items, limited)} or do without it with "
                f"{option('ignore', fields.table.header[column])}"
            )

    # A data sheet calls an antenna's capacity its throughput.
    if prefix + "width" in fields.roles.known and general not in fields.roles.chosen and not limits:
        for found in choice.candidates(names.TRAFFIC, fields.used.values())[:1]:
            if resources.has_main():
                read(found.column, resources.main(fields.read(found.column)[1]))
    return limits


def _may_limit(fields: Fields, column: int, prefix: str) -> bool:
    words = fields.choice.headings[column].words
    if names.MATERIALS.match(fields.choice.headings[column]):
        return False  # a grade such as 304
    if words & names.NO_RESOURCE or not fields.choice.filled(column).cells:
        return False
    return prefix == "type_" or bool(words & _A_LIMIT)  # a saved plan has loads beside its limits


def _looks_like_label(fields: Fields, column: int, items: Fields, limited: int) -> bool:
    """As a resource, it would have each item fill some type by itself."""
    header = fields.choice.headings[column]
    if header.words != items.choice.headings[limited].words or fields.choice.measure(column):
        return False
    return "0" not in items.choice.filled(limited).texts and is_offered(
        fields, column, items, limited
    )


def _is_general(fields: Fields, column: int, role: str) -> bool:
    words = fields.choice.headings[column].words
    is_plain = bool(words & names.MEANT_AS_LIMIT) and words <= names.LIMIT_WORDS
    return is_plain and role not in fields.roles.chosen


def _sides_that_do_not_add_up(
    fields: Fields, items: Fields, pairs: dict[int, int], *, has_others: bool
) -> Collection[int]:
    """Of a box, no side is a resource. Of a bar the length is, and of a roll the width."""
    choice = fields.choice
    across = [c for c in pairs if choice.headings[c].words & {"width", "height"}]
    sides = [c for c in pairs if c in across or choice.measure(c) == "length"]
    has_others |= len(pairs) > len(sides)
    if len(sides) == 1 and across and has_others:
        fields.warnings.append(
            f"{fields.table.name}: column {choice.name(sides[0])} was taken to limit the sum of "
            f"the items' {items.choice.name(pairs[sides[0]])}; confirm with "
            f"{_option(fields, sides[0], items, pairs[sides[0]])} or do without it with "
            f"{option('ignore', f'{fields.table.name}:{fields.table.header[sides[0]]}')}"
        )
    if len(sides) < 2:
        return ()
    along = [c for c in sides if "length" in choice.headings[c].words and c not in across]
    unsummed = [c for c in sides if has_others or c not in along[:1]]
    doubt = Doubt(
        f"{fields.table.name}: nothing checks {', '.join(map(choice.name, unsummed))}, as the "
        "sides of an item do not add up",
        f"{_option(fields, unsummed[0], items, pairs[unsummed[0]])} if the items lie in one row",
    )
    fields.doubts |= dict.fromkeys(unsummed, doubt)
    items.choice.exclude([pairs[column] for column in unsummed])
    return unsummed


def _option(fields: Fields, column: int, items: Fields, limited: int) -> str:
    return option("limit", f"{items.table.header[limited]}={fields.table.header[column]}")
