"""Whether 1/2/24 is in January. One order holds for a whole file, and never by custom."""

import re
from collections.abc import Mapping

import numpy as np

from capcover._reading.cells.column import shapes_with
from capcover._reading.cells.dates import SpelledColumn
from capcover._reading.options import DateOrder, setting
from capcover._reading.table import Table
from capcover.errors import InputError


def choose_order(table: Table, columns: Mapping[int, SpelledColumn]) -> tuple[DateOrder, list[str]]:
    """Ask the columns in use, and then the rest of the file. Also give a warning, if in doubt."""
    examples = _examples_by_order(table, columns)
    if list(examples) == [None]:
        others = {
            column: SpelledColumn(cells)
            for column, cells in enumerate(table.columns)
            if column not in columns
            and re.search(r"\d[-/.] ?\d\d?[-/.]", shapes_with(cells, "-/."))
        }
        examples = _examples_by_order(table, others) | examples
    advice = f"{setting('date_order', 'dmy')} or {setting('date_order', 'mdy')}"
    if "dmy" in examples and "mdy" in examples:
        raise InputError(
            f"{table.name}: {examples['dmy']} has the day first, but {examples['mdy']} the month. "
            f"Correct one, or say which holds: {advice}"
        )
    if list(examples) == [None]:
        raise InputError(
            f"{table.name}: {examples[None]} could have the day or the month first. Set {advice}"
        )
    if "dmy" in examples and _may_begin_with_years(columns):
        doubt = f"{table.name}: {examples['dmy']} was read with the day first, but could have the"
        return "dmy", [f"{doubt} year first; settle it with {setting('date_order', 'ymd')} or dmy"]
    return "mdy" if "mdy" in examples else "dmy", []


def _examples_by_order(
    table: Table, columns: Mapping[int, SpelledColumn]
) -> dict[DateOrder | None, str]:
    """Cite a cell for each order that some cell demands, and under None one that allows both."""
    examples: dict[DateOrder | None, str] = {}
    for column, spelled in columns.items():
        rows, (first, second, _) = spelled.open_dates()
        least, most = np.minimum(first, second), np.maximum(first, second)
        tells = (first != second) & (least >= 1) & (least <= 12) & (most <= 31)
        demands: dict[DateOrder | None, object] = {
            "dmy": first > 12,
            "mdy": second > 12,
            None: most <= 12,
        }
        for order, is_demanded in demands.items():
            found = rows[tells & np.asarray(is_demanded)]
            if len(found) and order not in examples:
                examples[order] = table.cite(int(found[0]), column)
    return examples


def _may_begin_with_years(columns: Mapping[int, SpelledColumn]) -> bool:
    """As in 25/03/04 and 25/03/09: days vary more than years do."""
    first, _, last = np.hstack([spelled.open_dates()[1] for spelled in columns.values()])
    return bool(last.min() >= 1 and last.max() <= 31 and np.ptp(first) < np.ptp(last))
