"""Rows of a table that are no items: units below the header, and totals at the foot."""

import math
import re
from collections.abc import Collection, Mapping
from typing import Any

from numpy.typing import NDArray

from capcover._reading.table import Table, as_text

_TOTAL = re.compile(
    r"(grand |sub-?)?(totals?|totale|totaal|sum|summe|gesamt|итого|合计|合計):?", re.IGNORECASE
)
_UNIT = re.compile(
    r"[(\[]?(-|°|deg|degrees|rad|k?m|mi|ft|k?g|t|lbs?|[kmg]bps|[kmg]bit/s|days|h|hours|min)[)\]]?",
    re.IGNORECASE,
)
_ROUNDING = 1e-3


def units_below_header(
    table: Table, columns: Collection[int], id_columns: Collection[int]
) -> dict[int, str] | None:
    """Give the unit of each of `columns`, if the first row has nothing else there, and no id."""
    if not len(table) or any(as_text(table.columns[c][0]).strip("-") for c in id_columns):
        return None
    cells = {column: text for column in columns if (text := as_text(table.columns[column][0]))}
    units = {c: unit[1] for c, text in cells.items() if (unit := _UNIT.fullmatch(text))}
    if not units or len(units) < len(cells):
        return None
    return {column: unit.casefold().strip("-") for column, unit in units.items()}


def ends_with_totals(table: Table, values: Mapping[int, NDArray[Any]], is_unreadable: bool) -> bool:
    """Whether the last row is labelled as a total and acts like one: "Total" is also a name."""
    if len(table) < 2 or not any(_TOTAL.fullmatch(as_text(cells[-1])) for cells in table.columns):
        return False
    return is_unreadable or any(
        column[-1] and math.isclose(column[:-1].sum(dtype=float), column[-1], rel_tol=_ROUNDING)
        for column in values.values()
        if column.dtype.kind in "if"
    )
