"""Rows of a table that are no items: units below the header, and totals at the foot."""

import math
from collections.abc import Collection, Iterable, Mapping
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from capcover._reading.cells.numbers import read_amount
from capcover._reading.cells.units import DEGREES, KILOMETRES, MEASURE_OF, unit_name
from capcover._reading.columns.words import heading
from capcover._reading.table import Table, as_text
from capcover._support.types import Mask

_UNITS = {"", "pcs", *"$€£¥", "eur", "usd", "gbp", *MEASURE_OF, *KILOMETRES, *DEGREES} - {"true"}
_BESIDE_TOTAL = frozenset(("total", "grand", "sub", "weight", "length", "time", "duration", "load"))
TOTALS = "a row of totals"
_ROUNDING = 1e-3
_ROWS_READ_BY_EYE = 5000
"""Subtotals are for people, who read no longer tables."""
_FEW_ROWS = 4
"""Among so few, one may well be the sum of the others by chance."""


class Total(NamedTuple):
    warning: str
    is_left_out: bool


def units_below_header(
    table: Table, columns: Collection[int], id_columns: Collection[int]
) -> dict[int, str] | None:
    """Give each column's unit, if the first row has no id, and only units in the `columns`."""
    if not len(table) or any(as_text(table.columns[c][0]).strip("-") for c in id_columns):
        return None
    texts = {c: as_text(cells[0]) for c, cells in enumerate(table.columns)}
    filled = {column for column, text in texts.items() if text}
    units = {c: unit for c in filled if (unit := unit_name(texts[c].strip("()[]-"))) in _UNITS}
    # Which columns are resources is not known yet, so with none of `columns` all must be units.
    checked = filled.intersection(columns) or filled
    return units if units and checked <= units.keys() else None


def only_numbered(table: Table, rows: Iterable[int]) -> list[int]:
    """Pick the rows of a form that hold nothing but their running number, and formulas' zeros."""
    if len(table) > _ROWS_READ_BY_EYE or not (rows := sorted(rows)):
        return []
    first, *others = table.columns
    numbers = [
        int(n) if (n := as_text(c).rstrip(".")).isdecimal() and len(n) < 9 else None for c in first
    ]
    steps = [a is not None and b == a + 1 for a, b in pairwise(numbers)]
    found = [
        row
        for row in rows
        if any(steps[max(row - 1, 0) : row + 1])
        and not any(as_text(cells[row]).strip("0.,") for cells in others)
    ]
    if len(others) > 1:
        return found
    # Beside a single column, a gap among the items may as well be a forgotten amount.
    return [row for after, row in enumerate(reversed(found), 1) if row == len(table) - after]


def ends_with_labelled_total(
    table: Table, values: Mapping[int, NDArray[Any]], is_unreadable: bool
) -> bool:
    """Whether the last row is labelled as a total and acts like one: "Total" is also a name."""
    if len(table) < 2 or total_label(table, len(table) - 1) is None:
        return False
    return is_unreadable or any(map(_ends_with_sum, values.values()))


def unlabelled_total(
    table: Table, demands: Mapping[int, NDArray[Any]], is_unreadable: bool
) -> Total | None:
    """Judge a last row whose demand is the sum of the others'."""
    summed = next((column for column, values in demands.items() if _ends_with_sum(values)), None)
    if summed is None or len(table) < 3:
        return None
    fact = f"{table.name}, {table.locate(len(table) - 1, summed)} is the sum of the rows above"
    *names, own_name = map(as_text, table.columns[0])
    if is_unreadable or (all(names) and not own_name):
        return Total(f"{fact} and was left out; if it is an item, fill in its row", True)
    has_gap = any(
        not as_text(cells[-1]) and all(map(as_text, cells[:-1])) for cells in table.columns
    )
    if has_gap or len(table) > _FEW_ROWS or len(table.columns) == 1 or _has_two_sums(table):
        return Total(f"{fact} and was planned; if it is a total, delete it", False)
    return None


def differ_in_shape(first_shares: Iterable[float]) -> bool:
    """Whether several sums are separate evidence: columns in proportion add up together."""
    return len({round(share, 6) for share in first_shares}) > 1


def subtotal(table: Table, demands: NDArray[Any], is_item: Mask) -> int | None:
    """Find an item that is labelled as a total, and is the sum of the rows just above it."""
    if len(table) > _ROWS_READ_BY_EYE:
        return None
    above = np.cumsum(np.r_[0, demands * is_item], dtype=float)
    starts = above[:-1] - demands
    # Few rows are such a sum, so few labels have to be read.
    places = np.searchsorted(above, starts - _ROUNDING * demands).clip(max=len(table))
    is_sum = is_item & (demands > 0) & (np.abs(above[places] - starts) <= _ROUNDING * demands)
    return next(
        (row for row in np.flatnonzero(is_sum).tolist() if total_label(table, row) is not None),
        None,
    )


def total_label(table: Table, row: int) -> int | None:
    """Find the column in which a row calls itself a total."""
    for column, cells in enumerate(table.columns):
        words = heading(text).words if (text := as_text(cells[row]))[:1].isalpha() else set()
        if "total" in words and words <= _BESIDE_TOTAL:
            return column
    return None


def _has_two_sums(table: Table) -> bool:
    columns = [[read_amount(as_text(cell)) for cell in cells] for cells in table.columns[1:]]
    numbers = [np.array([cell[0] if cell else 0 for cell in own], float) for own in columns]
    return differ_in_shape(own[0] / own[-1] for own in numbers if _ends_with_sum(own))


def _ends_with_sum(numbers: NDArray[Any]) -> bool:
    if numbers.dtype.kind not in "if" or not len(numbers) or not numbers[-1]:
        return False
    return math.isclose(numbers[:-1].sum(dtype=float), numbers[-1], rel_tol=_ROUNDING)
