"""The rules that hold for every table, as warnings drawn from its record.

1. A line that is passed over, but looks like data, is a warning.
2. So is an unused column whose header fits a role, or says that it matters.
3. Every other column is only shown; `_reporting.reading` works out what the plan did to it.
4. In a table of types, vehicles or existing antennas, all numbers and flags are meant.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from capcover._reading.advice import ignoring, naming, option
from capcover._reading.columns import contents, names
from capcover._reading.columns.choice import columns_called
from capcover._reading.columns.evidence import YES
from capcover._reading.columns.header import list_columns
from capcover._reading.record import Doubt, Record
from capcover._reading.table import PassedOver, Table, as_text
from capcover._support.text import counted, quote, quote_some
from capcover._support.types import Ints
from capcover.errors import InputError

_COST = "type_cost"
_TERMS = (
    *("type_available", "type_per_departure", _COST, "type_max_items"),
    *("type_width", "type_reach", "existing_reach"),
)
_NUMBERING = frozenset(("id", "number", "row", "line", "position", "set"))
"""Such a column only numbers the rows, as "group" does in a saved plan."""
_Records = Sequence[Record]
"""Those of all the tables, with the items' first."""


def check_names(records: _Records) -> None:
    """Refuse a name in --where or --ignore that no table has."""
    items, answered = records[0], {name for record in records for name in record.answered}
    asked = [*(condition.column for condition in items.options.conditions), *items.options.ignored]
    for name in asked:
        if name not in answered:
            lacks = (
                f"{r.whole.name} has no column {name!r}. {list_columns(r.whole)}" for r in records
            )
            raise InputError("\n".join(lacks))


def warnings(records: _Records) -> list[str]:
    """Give the warnings that hold whatever the plan."""
    found: list[str] = []
    for record in records:
        found += record.warnings
        for table in tables_of(record):
            found += [_on_lines(table, own) for own in table.passed_over if own.looks_like_data]
        found += _on_columns(record, records)
    return list(dict.fromkeys(found))


def tables_of(record: Record) -> list[Table]:
    return [record.whole, *([record.catalogue.table] if record.catalogue else [])]


def may_be_mixed(records: _Records, parts: Sequence[Ints]) -> dict[int, str]:
    """Give a warning for each column that matters, and has several values within a part."""
    items, found = records[0], dict[int, str]()
    for column in items.unheeded():
        values = contents.values_of(items.table.columns[column])
        for rows in parts:
            present = np.flatnonzero(np.bincount(values.numbers[rows] + 1)[1:])
            if len(present) > 1:
                found[column] = (
                    f"column {items.choice.name(column)} has "
                    f"{quote_some([values.names[n] for n in present.tolist()])}, and nothing keeps "
                    f"them apart; add {option('separate', items.whole.header[column])} to do "
                    f"so, or {_ignoring(items, [column], records)} to let them share"
                )
                break
    return found


def describe_lines(table: Table, passed: PassedOver) -> str:
    """Write "line 3" or "12 lines from line 3"."""
    word = passed.line_word or table.line_word
    first = f"{word} {passed.lines[0]}"
    return first if len(passed.lines) == 1 else f"{counted(len(passed.lines), word)} from {first}"


def _on_lines(table: Table, passed: PassedOver) -> str:
    return (
        f"{table.name}: what looks like data was not read ({describe_lines(table, passed)}, "
        f"{quote(passed.text)}): {passed.reason}. To plan it, make it part of the table"
    )


def _on_columns(record: Record, records: _Records) -> Iterator[str]:
    choice, chosen, known = record.choice, record.roles.chosen, record.roles.known
    declined = [known[role] for role, name in chosen.items() if not name]
    is_all_meant = any(role.startswith(("type_", "existing_")) for role in known)
    unfit = record.unfit()
    spare, doubted = list[int](), dict[Doubt, list[int]]()
    for column in record.unused():
        if column in record.selecting or not choice.filled(column).cells:
            continue
        if column in record.doubts:
            doubted.setdefault(record.doubts[column], []).append(column)
        elif column in choice.excluded or any(r.match(choice.headings[column]) for r in declined):
            continue
        elif column in unfit and (doubt := _on_cells(record, column, unfit[column])):
            doubted[doubt] = [column]
        elif is_all_meant and _is_meant(record, column):
            spare.append(column)
    if spare:
        doubted[_on_spare(record, spare, records[0])] = spare
    for (fact, remedy, role), columns in doubted.items():
        without = naming(role) if role else _ignoring(record, columns, records)
        yield f"{fact}; add {remedy}{', or ' if remedy else ''}{without} to do without"


def _on_cells(record: Record, column: int, role: str) -> Doubt | None:
    """Doubt a column that fits a role by its header alone, unless that may mean anything."""
    choice, known = record.choice, record.roles.known[role]
    holds, match = known.holds, known.match(choice.headings[column])
    share = choice.share(column, holds)
    is_plain = holds == "numbers" and match and match.tier != known.doubtful_tier
    if holds == "text" or not (share or is_plain):
        return None
    example = quote(choice.filled(column).cells[0])
    flaw = "most of its cells are empty" if share == 1 else f"it holds few {holds}"
    return Doubt(
        f"{record.whole.name}: column {choice.name(column)} looks like the {role}, but is unused, "
        f"as {flaw} (it begins with {example})",
        f"{record.naming(role, column)} to use it all the same",
        role,
    )


def _is_meant(record: Record, column: int) -> bool:
    evidence, header = record.choice.filled(column), record.choice.headings[column]
    if evidence.kind != "number":
        return evidence.kind == "flag" or contents.holds_prices(evidence)
    is_label = bool(header.words) and header.words <= _NUMBERING
    # To say that there is no cost is to say so of the numbers that look like nothing else.
    is_declined = record.roles.chosen.get("type_cost") == "" and not (
        header.hints or header.words & names.MEANT_AS_LIMIT
    )
    return not (is_label or is_declined)


def _on_spare(record: Record, columns: Sequence[int], items: Record) -> Doubt:
    choice = record.choice
    advice = []
    if numbers := [column for column in columns if choice.filled(column).kind != "flag"]:
        advice += _uses(record, numbers, items)
    if flags := [column for column in columns if column not in numbers]:
        cells = map(as_text, choice.filled(flags[0]).cells)
        yes = next((cell for cell in cells if cell.casefold() in YES), "VALUE")
        advice.append(f"{record.where(flags[0], f'={yes}')} to choose rows by it")
    listed = ", ".join(map(choice.name, columns))
    subject = f"column {listed} is" if len(columns) == 1 else f"columns {listed} are"
    return Doubt(f"{record.whole.name}: {subject} unused", ", or ".join(advice))


def _uses(record: Record, columns: Sequence[int], items: Record) -> list[str]:
    """Propose a use only where something speaks for it: a measure that agrees, or a currency."""
    choice, header = record.choice, record.whole.header
    is_limited = any(role.startswith("type_capacity") for role in record.used)
    open_ones = [*([] if is_limited else items.resources.values()), *items.unused()]
    free = {items.choice.measure(column): column for column in reversed(open_ones)}
    roles = [role for role in _TERMS if role in record.roles.known and role not in record.used]
    uses, unknown = list[str](), list[int]()
    for column in columns:
        if (measure := choice.measure(column)) and measure in free:
            uses.append(
                option("limit", f"{items.whole.header[free.pop(measure)]}={header[column]}")
            )
        elif _COST in roles and contents.is_money(choice.headings[column], choice.filled(column)):
            uses.append(record.naming(roles.pop(roles.index(_COST)), column))
        else:
            unknown.append(column)
    advice = [f"{' '.join(uses)} if that is what is meant"] if uses else []
    if unknown and not uses:
        advice.append(f"{option('limit', f'ITEMS_COLUMN={header[unknown[0]]}')} for a limit")
    if unknown and roles:
        advice.append(f"{record.naming('ROLE', unknown[0])} for one of {', '.join(roles)}")
    return advice


def _ignoring(record: Record, columns: Sequence[int], records: _Records) -> str:
    """Name the file too, where another table needs a column of the same name."""

    def name(column: int) -> str:
        header = record.whole.header[column]
        is_needed = any(
            other is not record and {*columns_called(other.whole, header)} & {*other.used.values()}
            for other in records
        )
        return f"{record.whole.name}:{header}" if is_needed else header

    return ignoring(map(name, columns))
