"""What a column holds, whatever its header: amounts, a few repeated values, or neither."""

import math
import re
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from capcover._reading.cells.column import distinct_cells, sample_of
from capcover._reading.cells.spelling import folded
from capcover._reading.cells.units import CURRENCY, CURRENCY_CODES
from capcover._reading.columns import names
from capcover._reading.columns.evidence import Evidence
from capcover._reading.columns.words import Heading
from capcover._reading.table import Cells, as_text
from capcover._support.types import Ints

NO_VALUE = -1
_CELLS_SAMPLED = 1000
_FEW = 30
_REPEATED = 0.8
"""Values repeat if there are at most so many for each cell."""


class Values(NamedTuple):
    names: list[str]
    numbers: Ints
    """Each row's place among the names, or `NO_VALUE`."""


def filled_evidence(cells: Cells) -> Evidence:
    """Sample the cells that hold something, since an empty one is no evidence."""
    evidence = Evidence(cells)
    if all(evidence.texts):
        return evidence
    some = evidence.cells if any(evidence.texts) else distinct_cells(cells)[0]
    return Evidence([cell for cell in some if as_text(cell)])


def values_of(cells: Cells) -> Values:
    """Give each of a column's values a number. Letter case makes no difference."""
    distinct, places = distinct_cells(cells)
    known: dict[str, int] = {"": NO_VALUE}
    spelled, numbers = list[str](), list[int]()
    for cell in distinct:
        if (key := folded(cell)) not in known:
            known[key] = len(spelled)
            spelled.append(as_text(cell))
        numbers.append(known[key])
    return Values(spelled, np.array(numbers, dtype=np.int64)[places])


def few_repeated(cells: Cells) -> Values | None:
    """Give a column's values, if they are few and repeat. A sample rules out most others."""
    most = max(_FEW, math.isqrt(len(cells)))
    sample = [text for text in map(as_text, sample_of(cells, _CELLS_SAMPLED)) if text]
    if len(set(sample)) > min(most, _REPEATED * len(sample)) and len(cells) > _CELLS_SAMPLED:
        return None
    values = values_of(cells)
    filled = np.count_nonzero(values.numbers != NO_VALUE)
    return values if 1 < len(values.names) <= min(most, _REPEATED * filled) else None


def holds_prices(evidence: Evidence) -> bool:
    """Whether most cells are a number with a currency, which may stand before it."""
    price = rf"(?:{CURRENCY}) ?\d[\d.,' ]*|\d[\d.,' ]*(?:{CURRENCY})"
    found = sum(bool(re.fullmatch(price, as_text(cell))) for cell in evidence.cells)
    return 2 * found > len(evidence.cells)


def is_money(header: Heading, evidence: Evidence) -> bool:
    has_code = header.unit.upper() in CURRENCY_CODES.split()
    return has_code or bool((header.words | header.hints) & names.MONEY) or holds_prices(evidence)


def holds_amounts(header: Heading, evidence: Evidence) -> bool:
    """Whether a column's numbers may add up: they are not known to be money, labels or places."""
    if evidence.kind != "number" or is_money(header, evidence):
        return False
    is_count = any(role.match(header) for role in (names.ITEMS["quantity"], *names.FILLING))
    if header.words & names.NO_SUM and not is_count:
        return False
    return not counts_rows(evidence) and not any(re.match(r"[-−]|0\d", t) for t in evidence.texts)


def counts_rows(evidence: Evidence) -> bool:
    """Whether a column runs 1, 2, 3 and on. A sample of it has even steps."""
    if len(evidence.texts) <= 3 or not all(map(str.isdecimal, evidence.texts)):
        return False
    numbers = list(map(int, evidence.texts))
    steps = {after - before for before, after in pairwise(numbers)}
    return numbers[0] <= 1 and len(steps) == 1 and min(steps) > 0
