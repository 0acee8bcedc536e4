"""The rows that `--where` keeps."""

import operator
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, date, datetime
from typing import Any, NamedTuple

import numpy as np

from capcover._reading.cells.column import EMPTY, Reasons, distinct_cells, take
from capcover._reading.cells.numbers import NumberColumn, read_numbers
from capcover._reading.cells.spelling import folded
from capcover._reading.cells.time_columns import End, TimeColumns
from capcover._reading.cells.units import KILOMETRES, convert
from capcover._reading.columns.contents import filled_evidence
from capcover._reading.options import Condition, ReadOptions
from capcover._reading.table import PassedOver, Table, as_text
from capcover._support.text import quote, quote_some
from capcover._support.types import Mask
from capcover._values.moments import Moments
from capcover._values.times import DAY, to_micros
from capcover.errors import InputError

LEFT_OUT = "left out by --where"
_CODE = r"0\d+$"
_COMPARE = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


class _Outcome(NamedTuple):
    holds: Mask
    unreadable: Reasons
    doubts: list[str]


def select(
    table: Table,
    column: int,
    condition: Condition,
    options: ReadOptions,
    numbers: Callable[[int], NumberColumn],
) -> tuple[Table, list[str]]:
    """Keep the rows that meet a condition, and give the warnings from reading their cells."""
    kind = filled_evidence(table.columns[column]).kind

    def compare(test: Callable[[Any, Any], Any], value: object) -> _Outcome:
        if isinstance(value, date) or kind == "date":
            return _compare_times(table, column, test, value, options)
        return _compare_numbers(numbers(column), test, value, options)

    if condition.operator in _COMPARE:
        holds, unreadable, doubts = compare(_COMPARE[condition.operator], condition.values[0])
    else:
        holds, unreadable, doubts = np.zeros(len(table), dtype=np.bool_), {}, []
        for value in condition.values:
            equal = _spelled(table, column, value)
            if (
                not equal.any()
                and kind in ("number", "date")
                and not re.match(_CODE, as_text(value))
            ):
                with suppress(InputError):  # 5 is also 5.0, and a date has many spellings
                    equal, _, more = compare(operator.eq, value)
                    doubts += more
            holds |= equal
        if condition.operator == "!=":
            if not holds.any() and kind == "text":
                doubts.append(
                    f"{table.name}: --where left out no row, as {_lack(table, column, condition)}"
                )
            holds = ~holds

    # A row that cannot be judged stays, to be refused. So does one whose cells may have slipped.
    name, cells = quote(table.header[column]), table.columns[column]
    faults = {
        row: f"column {name} is {quote(cells[row])}: {reason}, so --where cannot compare it"
        for row, reason in unreadable.items()
        if reason != EMPTY
    } | dict(table.faults)
    holds[list(faults)] = True
    if not holds.any():
        raise InputError(
            f"{table.name}: --where leaves no row, as {_lack(table, column, condition)}",
            field="where",
        )
    return _only(replace(table, faults=faults), holds), doubts


def _lack(table: Table, column: int, condition: Condition) -> str:
    present = distinct_cells(table.columns[column])[0]
    asked = " or ".join(map(quote, condition.values))
    sign = f"{condition.operator} " if condition.operator in _COMPARE else "like "
    name = quote(table.header[column])
    return f"column {name} has {quote_some(present)}, and nothing {sign}{asked}"


def _only(table: Table, is_kept: Mask) -> Table:
    if is_kept.all():
        return table
    rows, lines = np.flatnonzero(is_kept).tolist(), np.asarray(table.lines)
    place, first = np.cumsum(is_kept) - 1, int(is_kept.argmin())
    text = ", ".join(as_text(cells[first]) for cells in table.columns)
    return replace(
        table,
        columns=[take(cells, rows) for cells in table.columns],
        lines=lines[is_kept].tolist(),
        faults={int(place[row]): why for row, why in table.faults.items()},
        no_items={int(place[row]): why for row, why in table.no_items.items() if is_kept[row]},
        passed_over=[*table.passed_over, PassedOver(lines[~is_kept].tolist(), LEFT_OUT, text)],
    )


def _spelled(table: Table, column: int, value: object) -> Mask:
    """Mark the cells with this text, in any letter case. A map's folder holds its subfolders."""
    distinct, places = distinct_cells(table.columns[column])
    wanted = folded(value)
    if table.line_word == "placemark" and table.header[column] == "folder":
        matches = [_path(wanted) in _path(folded(cell)) for cell in distinct]
    else:
        matches = [folded(cell) == wanted for cell in distinct]
    return np.array(matches, dtype=np.bool_)[places]


def _path(text: str) -> str:
    return f"/{'/'.join(part.strip() for part in text.split('/'))}/"


def _compare_numbers(
    read: NumberColumn, test: Callable[[Any, Any], Any], value: object, options: ReadOptions
) -> _Outcome:
    text = as_text(value)
    given = read_numbers([text], "," if options.decimal == "," and "," in text else ".", read.unit)
    if given.reasons or ("," in text and options.decimal is None):
        reason = "must be a plain number such as 5000 or 2.5km, as its column holds no dates"
        raise InputError.of_value("--where", value, reason)
    bound = _in_unit(given.values[0].item(), given.unit or read.unit, read.unit)
    if bound is None:
        reason = f"its column is in {quote(read.unit)}" if read.unit else "its column has no unit"
        raise InputError.of_value("--where", value, f"{reason}; give a plain number")
    values, unreadable = read.values.astype(np.float64), dict(read.reasons)
    for row, unit in read.other_units.items():
        if (converted := _in_unit(values[row].item(), unit, read.unit)) is None:
            unreadable.setdefault(row, "its unit is unlike the others'")
        else:
            values[row] = converted
    holds = test(values, bound)
    holds[list(unreadable)] = False
    return _Outcome(holds, unreadable, [])


def _in_unit(amount: float, unit: str, into: str) -> float | None:
    if unit != into and {unit, into} <= KILOMETRES.keys():
        return round(amount * KILOMETRES[unit] / KILOMETRES[into], 9)
    return amount if unit == into else convert(amount, unit, into)


def _compare_times(
    table: Table, column: int, test: Callable[[Any, Any], Any], value: object, options: ReadOptions
) -> _Outcome:
    """Let a date stand for its whole day, on either side."""
    try:
        moment = datetime.fromisoformat(as_text(value))
    except ValueError:
        reason = "must be a date such as 2025-03-07, or 2025-03-07T16:00, as its column holds dates"
        raise InputError.of_value("--where", value, reason) from None
    columns = list(table.columns)
    columns[column] = list(columns[column])  # a frame's own times would come back as they are
    reader = TimeColumns(replace(table, columns=columns), [End(column)], options)
    (moments,) = reader.read() or [None]
    if not isinstance(moments, Moments):
        raise InputError.of_value("--where", value, "is a date, but its column holds none")
    own, bound = moments.local, np.full(len(table), to_micros(moment.replace(tzinfo=None)))
    if moment.tzinfo is not None:
        own = moments.micros
        bound[moments.is_aware] = to_micros(moment.astimezone(UTC).replace(tzinfo=None))
    by_day = moments.is_date | (len(as_text(value)) <= len("yyyy-mm-dd"))
    holds = np.where(by_day, test(own // DAY, bound // DAY), test(own, bound))
    unreadable = {row: why for _, reasons in reader.reasons for row, why in reasons.items()}
    holds[list(unreadable)] = False
    return _Outcome(holds, unreadable, reader.warnings)
