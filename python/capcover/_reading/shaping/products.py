"""A role as a product of columns and numbers, such as ``frames*qty``. Nothing is evaluated."""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from capcover._reading.cells.column import EMPTY
from capcover._reading.cells.numbers import NumberColumn
from capcover._reading.cells.units import MEASURE_OF
from capcover._reading.columns.header import find_column
from capcover._reading.columns.words import Heading, heading
from capcover._reading.table import Cells, Table, Unusable, as_text
from capcover._support.text import quote
from capcover.errors import InputError

_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2})?"
_EXACT_IN_FLOAT = 2**53
_DIGITS = 14
"""So many take away the noise of a product, so that 3 × 0.1 is exactly 0.3."""


class Terms(NamedTuple):
    columns: list[int]
    constant: float


def names_in(text: str) -> list[str]:
    """List the columns that a product names. What is no product names none."""
    parts = [part.strip() for part in text.split("*")] if "*" in text else []
    return [part for part in parts if part and not re.fullmatch(_NUMBER, part)]


def terms_of(table: Table, text: str) -> Terms | None:
    """Give None unless the text is a product. A header that is spelled so wins."""
    headers = {_plain(name) for name in table.header}
    if "*" not in text or _plain(text) in headers:
        return None
    parts, columns, constant = text.split("*"), list[int](), 1.0
    while parts:
        # Forms mark a field as "Qty*", so the longest run of parts that is a header is one.
        runs = (n for n in range(len(parts), 1, -1) if _plain("*".join(parts[:n])) in headers)
        length = next(runs, 1)
        name, parts = "*".join(parts[:length]).strip(), parts[length:]
        if not name:
            reason = "must be columns and numbers with * between them, as in frames*qty"
            raise InputError.of_value("--column", text, reason)
        if re.fullmatch(_NUMBER, name) and name not in headers:
            constant *= float(name)
        else:
            columns.append(find_column(table, name))
    return Terms(columns, constant)


def multiply(
    table: Table, terms: Terms, numbers: Callable[[int], NumberColumn]
) -> tuple[Cells, Heading]:
    """Give the product's cells, and what its header would say if it had one."""
    values, faults, units = np.full(len(table), terms.constant), dict[int, Unusable](), list[str]()
    for column in terms.columns:
        read = numbers(column)
        with np.errstate(over="ignore", invalid="ignore"):
            values *= read.values
        units += filter(None, [read.unit])
        negative = dict.fromkeys(np.flatnonzero(read.values < 0).tolist(), "must not be negative")
        for row, reason in (read.mixed | negative | read.reasons).items():
            text = "" if reason == EMPTY else as_text(table.columns[column][row])
            if not faults.get(row):  # an empty cell may be allowed, and must hide no other fault
                faults[row] = Unusable.of(text, f"in {quote(table.header[column])}, {reason}")
    if (values == np.rint(values)).all() and (values < _EXACT_IN_FLOAT).all():
        cells = values.astype(np.int64).astype(object)
    else:
        distinct, places = np.unique(values, return_inverse=True)
        cells = np.array([float(f"{v:.{_DIGITS}g}") for v in distinct.tolist()], object)[places]
    for row, cell in faults.items():
        cells[row] = cell

    # A number may well convert the unit, and two units make a third.
    unit = units[0] if len(units) == 1 and units[0] in MEASURE_OF and terms.constant == 1 else ""
    alone = heading(table.header[terms.columns[0]]).words if len(terms.columns) == 1 else None
    hints = frozenset([MEASURE_OF[unit]] if unit else [])
    return cells.tolist(), heading("")._replace(words=alone or frozenset(), hints=hints, unit=unit)


def _plain(name: str) -> str:
    return " ".join(name.casefold().split())
