"""The items and groups of a plan that we wrote as a table or a map, perhaps edited since."""

import re
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from itertools import count
from typing import NamedTuple

from capcover._describing.earlier import Earlier, Share
from capcover._reading.cells.spelling import folded
from capcover._reading.columns import names
from capcover._reading.columns.header import Roles, list_columns, look_up
from capcover._reading.fields import Fields
from capcover._reading.formats.sources import read_table
from capcover._reading.options import ReadOptions
from capcover._reading.rules import describe_lines
from capcover._reading.table import Table, Unusable, as_text
from capcover._support.text import quote
from capcover._values.limits import check_limit
from capcover.errors import InputError

_ROLES = Roles({"id": names.ITEMS["id"]}, {}, ["group", "plan_group"])
_MAP_WORDS = ("feature", "placemark")
_SPARE_NUMBERS = 1000
_GUARD = re.compile(r"(?:^|(?<=[,;\t\r\n]))'(?=[\t\r]|[\s\"]*[=+\-@＝＋－＠])")
"""The apostrophe that keeps a spreadsheet from running a cell of our CSV."""


class Written(NamedTuple):
    earlier: Earlier
    parts: Sequence[str] | None
    """The part of each share, if the plan says."""
    by_cells: bool
    """Whether its ids are the cells of the items' own column, which may repeat."""
    warnings: Sequence[str] = ()


def read_written(path: str, items: Fields, spot_field: str) -> Written:
    options = ReadOptions(beside=items.whole)
    table = read_table(path, _ROLES, options)
    is_map = table.line_word in _MAP_WORDS
    group = _group_column(table)
    for row, reason in table.faults.items():
        raise InputError(f"{table.name}, {table.locate(row)}: {reason}", field="start")

    def added(name: str) -> Sequence[object]:
        """Give a column of ours. The items' own, of whatever name, stand before the group."""
        found = _named(table, name, 0 if is_map else group + 1)
        return table.columns[found[-1]] if found else [""] * len(table)

    labels = [_label(table, row, group) for row in range(len(table))]
    numbers = _numbers(labels)
    pieces = _pieces(table, added("pieces"))
    own_id = None if is_map or "id" not in items.used else items.whole.header[items.used["id"]]
    column = look_up(table, own_id) if own_id else None
    by_cells = column is not None
    if column is None and (own_id or look_up(items.whole, "id") is None or is_map):
        column = look_up(table, "id")  # as maps and `Plan.save` call it
    if column is None and (own_id or is_map):
        lack = f"{table.name} has no column {quote(own_id or 'id')} to match the items by"
        raise InputError(f"{lack}. {list_columns(table)}", field="start")
    ids = _row_numbers(table, group, pieces, items) if column is None else _ids(table, column)

    # The parts of a cutting list may have no name.
    may_lack_ids = by_cells and "" in map(as_text, items.whole.columns[items.used["id"]])
    skipped, reasons, rows = added("skipped"), added("reason"), []
    for row, label in enumerate(labels):
        is_unplanned = not reasons[row] if is_map else bool(skipped[row]) or ids[row] == ""
        if row in table.no_items or (not label and is_unplanned):
            continue
        if ids[row] == "" and not may_lack_ids:
            place = f"{table.name}, {table.locate(row, column)}"
            raise InputError(f"{place} is empty, so group {label} lacks an item", field="start")
        rows.append(row)
    shares = [Share(ids[row], numbers[labels[row]], pieces[row]) for row in rows]
    check_limit("start", sum(share.pieces for share in shares), "items")

    facts = []
    for name in ("type", spot_field):
        cells = added(name if is_map else f"group_{name}")
        stated = _from_sheet(path, table, name) or _by_vote(labels, cells)
        facts.append({numbers[g]: _plain(own) for g, own in stated.items() if g and g in numbers})
    headers = ["part"] if is_map else [items.whole.header[c] for c in items.key_columns]
    keys = [table.columns[c] for name in headers if (c := look_up(table, name)) is not None]
    parts = [" / ".join(as_text(_plain(cells[row])) for cells in keys) for row in rows]
    warnings = [
        f"{table.name}: what looks like data was not read ({describe_lines(table, passed)}, "
        f"{quote(passed.text)}): {passed.reason}"
        for passed in table.passed_over
        if passed.looks_like_data
    ]
    earlier = Earlier(shares, facts[0], facts[1], has_ids=column is not None)
    return Written(earlier, parts if keys else None, by_cells, warnings)


def _named(table: Table, name: str, first: int = 0) -> list[int]:
    """List the columns of this name, with ours last: a name that was taken got "plan_" in front."""
    columns = range(first, len(table.header))
    found = [c for c in columns if re.fullmatch(f"(?:plan_)*{name}", table.header[c])]
    return sorted(found, key=lambda column: len(table.header[column]))


def _group_column(table: Table) -> int:
    if not (found := _named(table, "group")):
        raise InputError(
            f"{table.name} is no plan that capcover wrote, as it has no column 'group'. "
            f"{list_columns(table)}",
            field="start",
        )
    if table.header[0] == "group" and "items" in table.header[1:3]:
        raise InputError(
            f"{table.name} lists a plan's groups; give the file that lists its rows", field="start"
        )
    return found[-1]


def _label(table: Table, row: int, column: int) -> str:
    cell = table.columns[column][row]
    if isinstance(cell, Unusable):
        place = f"{table.name}, {table.locate(row, column)}"
        raise InputError(f"{place} is {quote(cell)}: {cell.reason}", field="start")
    text = folded(cell)
    return "" if text == "-1" else re.sub(r"^0*(\d+)(?:[.,]0+)?$", r"\1", text)


def _numbers(labels: Sequence[str]) -> dict[str, int]:
    """Keep each group's number. Any other label, such as "new", is one more group."""
    distinct, most = dict.fromkeys(labels), len(labels) + _SPARE_NUMBERS
    numbers = {g: int(g) for g in distinct if g.isdecimal() and len(g) < 10 and int(g) < most}
    fresh = count(max(numbers.values(), default=-1) + 1)
    return numbers | {g: next(fresh) for g in distinct if g and g not in numbers} | {"": -1}


def _pieces(table: Table, cells: Sequence[object]) -> list[int]:
    texts = [as_text(cell) or "1" for cell in cells]
    for row, text in enumerate(texts):
        if not text.isdecimal() or len(text) > 18:
            place = f"{table.name}, {table.locate(row)}"
            raise InputError(f"{place}: pieces is {quote(text)}: must be a count", field="start")
    return list(map(int, texts))


def _plain(cell: object) -> Hashable:
    if isinstance(cell, str):
        return _GUARD.sub("", cell).strip()
    return cell if isinstance(cell, Hashable) else str(cell)


def _ids(table: Table, column: int) -> Sequence[Hashable]:
    return list(map(_plain, table.columns[column]))


def _row_numbers(
    table: Table, width: int, pieces: Sequence[int], items: Fields
) -> Sequence[Hashable]:
    """Give each line its row. One that went to several groups has a line for each."""
    quantity = items.used.get("quantity")
    column = None if quantity is None else look_up(table, items.whole.header[quantity])

    def numbered() -> Iterator[int]:
        number, left, above = -1, 0.0, None
        for row in range(len(table)):
            cells = [own[row] for own in table.columns[:width]]
            if left <= 0 or cells != above:
                number, left, above = number + 1, 1, cells
                with suppress(ValueError):
                    left = 1 if column is None else float(as_text(table.columns[column][row]))
            left -= pieces[row]
            yield number

    return list(numbered())


def _from_sheet(path: str, rows: Table, name: str) -> dict[str, object]:
    """Read a fact of each group from the sheet of groups, which moving rows leaves true."""
    if rows.origin.sheet != "rows":
        return {}
    try:
        table = read_table(path, _ROLES._replace(known={}), ReadOptions(sheet="groups"))
    except InputError:
        return {}
    if name not in table.header or table.header[0] != "group":
        return {}
    cells = table.columns[_named(table, name)[-1]]
    return {_label(table, row, 0): cell for row, cell in enumerate(cells)}


def _by_vote(labels: Sequence[str], cells: Sequence[object]) -> dict[str, object]:
    """Give each group what most of its lines say. A moved row still has its old group's."""
    votes = Counter((label, _plain(cell)) for label, cell in zip(labels, cells, strict=True))
    in_all = Counter(map(_plain, cells))
    ranked = sorted(votes, key=lambda pair: (votes[pair], -in_all[pair[1]]))
    return {label: cell for label, cell in ranked if cell != ""}
