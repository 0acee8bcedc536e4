"""A table that capcover saved, as the input of another plan.

There a row of several pieces has a line for each group that it went to, each with the row's whole
count. Those lines become one row again.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace

from capcover._reading.cells.column import take
from capcover._reading.cells.numbers import read_numbers
from capcover._reading.columns.header import Roles
from capcover._reading.columns.words import heading
from capcover._reading.table import PassedOver, Table, as_text

_ADDED = r"(?:plan_)*(?:group|pieces|group_.+|unserved|skipped)"


def without_split_rows(table: Table, roles: Roles, filters: Collection[str]) -> Table:
    """Undo the split. If the user goes by the plan's own columns, count each line's pieces."""
    bare = [re.sub("^(?:plan_)+", "", name) for name in table.header]
    places = [c for c in range(1, len(bare) - 2) if bare[c : c + 2] == ["group", "pieces"]]
    if not places or not re.fullmatch("group_.+|unserved|skipped", bare[places[-1] + 2]):
        return table
    first = places[-1]
    added = [c for c in range(first, len(bare)) if re.fullmatch(_ADDED, table.header[c])]
    pieces = read_numbers(table.columns[first + 1], ".").values.tolist()
    alike: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for row, cells in enumerate(zip(*table.columns[:first], strict=True)):
        if pieces[row] and row not in table.faults:
            alike[tuple(map(as_text, cells))].append(row)
    sets = list(alike.values())
    totals = [sum(pieces[row] for row in rows) for rows in sets]
    column, copies = _counts(table, first, sets, totals, roles)

    named = {heading(name).key for name in (*roles.chosen.values(), *roles.reserved, *filters)}
    if any(heading(table.header[c]).key in named for c in added):
        if column is None:
            return table
        counts = zip(pieces, table.columns[column], strict=True)
        columns = list(table.columns)
        columns[column] = [own or whole for own, whole in counts]
        note = f"{table.name} is a saved plan, so each line counts for its own pieces"
        return replace(table, columns=columns, notes=[*table.notes, note])

    extra = sorted(row for rows, count in zip(sets, copies, strict=True) for row in rows[count:])
    if not extra:
        return table
    rows = sorted(set(range(len(table))).difference(extra))
    own = [c for c in range(len(bare)) if c not in added]
    entry = PassedOver(
        [table.lines[row] for row in extra],
        "more pieces of a row that a saved plan has split",
        ", ".join(as_text(cells[extra[0]]) for cells in table.columns),
        looks_like_data=column is None,
    )
    note = (
        f"{table.name} is a saved plan, whose columns from {table.header[first]!r} on were left out"
    )
    return replace(
        table,
        header=[table.header[c] for c in own],
        columns=[take(table.columns[c], rows) for c in own],
        lines=[table.lines[row] for row in rows],
        faults={new: table.faults[row] for new, row in enumerate(rows) if row in table.faults},
        no_items={new: table.no_items[r] for new, r in enumerate(rows) if r in table.no_items},
        doubtful_amounts={c: why for c, why in table.doubtful_amounts.items() if c < first},
        passed_over=[*table.passed_over, entry],
        notes=[*table.notes, note],
    )


def _counts(
    table: Table, width: int, sets: Sequence[list[int]], totals: Sequence[float], roles: Roles
) -> tuple[int | None, list[int]]:
    """Find the column of counts, and so how many equal rows each set of equal lines once was."""
    found = []
    role = roles.known.get("quantity")
    for column in range(width):
        cells = take(table.columns[column], [rows[0] for rows in sets])
        counts = read_numbers(cells, table.decimal).values.tolist()
        copies = [total / (count or 1) for total, count in zip(totals, counts, strict=True)]
        if any(counts) and all(
            n.is_integer() and 1 <= n <= len(rows) for n, rows in zip(copies, sets, strict=True)
        ):
            is_named = bool(role and role.match(heading(table.header[column])))
            found.append((not is_named, sum(copies), column, list(map(int, copies))))
    return min(found)[2:] if found else (None, [1] * len(sets))
