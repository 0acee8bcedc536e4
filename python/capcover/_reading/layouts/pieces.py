"""Whether a row is one item, or a count of pieces that each have its demand."""

import re
from collections.abc import Mapping, Set
from itertools import combinations

import numpy as np

from capcover._reading.advice import naming
from capcover._reading.cells.column import EMPTY
from capcover._reading.cells.numbers import NumberColumn
from capcover._reading.cells.units import convert
from capcover._reading.columns import names
from capcover._reading.fields import Fields
from capcover._reading.record import Doubt
from capcover._support.text import counted
from capcover._support.types import Numbers

_ROLE = "quantity"
_OF_ONE = frozenset(("each", "unit", "pieces", "length", "longitud", "width", "size"))
"""Nobody lists the summed length of twelve rails without calling it a total."""
_CUT = names.CUTTING["demand"]
_ROUNDING = 0.01
_COUNTING = frozenset(("quantity", "count", "pieces", "number"))
_NUMBER_OF = re.compile(r"\b(?:no|nr|num|number)\.? of\b", re.IGNORECASE)


def read_quantity(fields: Fields, demands: Mapping[int, Numbers]) -> Numbers | None:
    """Read the counts, if the user names them or the demands are plainly each piece's."""
    choice = fields.choice
    if fields.is_named(_ROLE) or _ROLE in fields.used:
        for column in demands:
            if _is_total(fields, column):
                fields.warnings.append(
                    f"column {choice.name(column)} looks like each row's total, but was taken as "
                    "each piece's; name that with --column demand=NAME, or drop the quantity"
                )
        return _read_counts(fields)
    # Where a count is itself the demand, there are no pieces left to count.
    if not demands or set(demands) & set(choice.columns(_ROLE)):
        return None
    if not fields.has(_ROLE, may_be_empty=True):
        _doubt_unknown_counts(fields, next(iter(demands)))
        return None
    column = _count_column(fields)
    if (peeked := fields.peek(column)) is None:
        fields.doubts[column] = Doubt(
            f"column {choice.name(column)} is unused, as its decimal mark is unclear",
            "--decimal with a point or a comma if it counts pieces",
            _ROLE,
        )
        return None
    counts = peeked[0].values.copy()
    counts[_empty_ones(fields, peeked[0])] = 1
    if (counts[fields.sound()] == 1).all():
        return None
    verdicts = {_is_each_pieces(fields, demand, counts) for demand in demands}
    if True in verdicts and False not in verdicts:
        _settle_count(fields, column)
        _doubt_single_amounts(fields, next(iter(demands)), counts)
        return _read_counts(fields)
    first = next(iter(demands))
    if verdicts != {False} and counts.dtype.kind == "i" and not choice.is_doubtful(_ROLE):
        fields.doubts[column] = Doubt(
            f"column {choice.name(column)} is unused, so {choice.name(first)} was taken as each "
            "row's total",
            f"{fields.naming(_ROLE, column)} if it is each piece's",
            _ROLE,
        )
    elif verdicts == {False} and _is_summed_length(fields, first):
        fields.doubts[column] = Doubt(
            f"column {choice.name(column)} is unused, so each row's {choice.name(first)} is one "
            "piece. For the single pieces, the table needs their length",
            role=_ROLE,
        )
    return None


def exclude_summed_lengths(fields: Fields) -> None:
    """Beside a count and a piece's length, their product is never what is cut."""
    choice = fields.choice
    lengths = [column for column in choice.columns("demand") if _is_length(fields, column)]
    totals = [column for column in lengths if _is_total(fields, column)]
    pieces = [column for column in lengths if column not in totals]
    if not (totals and pieces):
        return
    if not choice.columns(_ROLE) and _ROLE not in fields.roles.chosen:
        for column in choice.free(lengths):  # Under any header, the sums show which is the count.
            peeked = fields.peek(column) if choice.filled(column).kind == "number" else None
            if peeked and _multiplies(fields, pieces[0], peeked[0].values, totals[0]):
                fields.use(_ROLE, column)
                break
    if _ROLE in fields.used or choice.columns(_ROLE):
        choice.exclude(totals)
    else:
        fields.doubts[pieces[0]] = Doubt(
            f"column {choice.name(pieces[0])} is unused, so each row's {choice.name(totals[0])} is "
            "one piece. For the single pieces, name their count with --column quantity=NAME"
        )


def _count_column(fields: Fields) -> int:
    """Of the counts per member, of members and in all, the cells show which is the last."""
    found = fields.choice.columns(_ROLE, fields.used.values())
    return next((c for c in found if _is_total(fields, c) and _is_product(fields, c)), found[0])


def _is_product(fields: Fields, column: int) -> bool:
    factors = {c: own for c, own in _plain_counts(fields).items() if (own != 1).any()}
    total = factors.pop(column, None)
    return total is not None and any(
        np.array_equal(one * other, total) for one, other in combinations(factors.values(), 2)
    )


def _settle_count(fields: Fields, column: int) -> None:
    """Use a count, and doubt another that it may be only a factor of."""
    choice, header = fields.choice, fields.whole.header
    if _is_total(fields, column):
        fields.use(_ROLE, column if _is_product(fields, column) else None)
        return
    fields.use(_ROLE)
    for other in _plain_counts(fields, _COUNTING).keys() - {column}:
        if _is_per_unit(fields, other):
            count = f"{header[column]}*{header[other]}"
        elif _is_total(fields, other):
            count = header[other]
        else:
            continue
        if choice.evidence(other).cells != choice.evidence(column).cells:
            fields.doubts[other] = Doubt(
                f"column {choice.name(other)} is unused, as {choice.name(column)} is the count",
                f"{naming(_ROLE, count)} if that is how many there are",
            )


def _doubt_single_amounts(fields: Fields, demand: int, counts: Numbers) -> None:
    """Doubt a column that, times the count, gives what was taken as each piece's."""
    choice = fields.choice
    for other in choice.free(fields.used.values()):
        is_alike = _words(fields, other) == {"each"} or (
            choice.measure(other) and choice.measure(other) == choice.measure(demand)
        )
        if is_alike and _multiplies(fields, other, counts, demand):
            fields.doubts[other] = Doubt(
                f"column {choice.name(demand)} was taken as each piece's, though it is "
                f"{choice.name(other)} times the count",
                f"{fields.naming('demand', other)} if it is the row's total",
            )


def _doubt_unknown_counts(fields: Fields, demand: int) -> None:
    """Doubt what the sums, or a header such as "No. of bars", show to count pieces."""
    choice = fields.choice
    if _ROLE in fields.roles.chosen or not _is_length(fields, demand):
        return
    lengths = [column for column in choice.free([demand]) if _is_length(fields, column)]
    plain = _plain_counts(fields) if lengths else _plain_counts(fields, _COUNTING)
    counts = {column: own for column, own in plain.items() if (own != 1).any()}
    shown = [c for c in counts if any(_multiplies(fields, demand, counts[c], t) for t in lengths)]
    named = [
        column
        for column in counts
        if _NUMBER_OF.search(fields.table.header[column]) or _is_per_unit(fields, column)
    ]
    if factors := shown[:1] or named:
        product = "*".join(fields.whole.header[column] for column in factors)
        fields.doubts[factors[0]] = Doubt(
            f"column {choice.name(factors[0])} is unused, so each row is one piece",
            f"{naming(_ROLE, product)} to count pieces",
            _ROLE,
        )


def _is_per_unit(fields: Fields, column: int) -> bool:
    """Whether a header is such as "Qty per assembly"."""
    return "each" in _words(fields, column) and bool(_words(fields, column) & _COUNTING)


def _plain_counts(fields: Fields, words: Set[str] = frozenset()) -> dict[int, Numbers]:
    """Read the spare columns of whole numbers without a unit, or only those with one of `words`."""
    choice = fields.choice
    return {
        column: peeked[0].values
        for column in choice.free(fields.resources.values())
        if (not words or words & _words(fields, column))
        and not choice.measure(column)
        and choice.filled(column).kind == "number"
        and (peeked := fields.peek(column))
        and peeked[0].values.dtype.kind == "i"
    }


def _read_counts(fields: Fields) -> Numbers:
    """Where most cells are empty, only the counts other than 1 seem to have been written."""
    column, is_named = fields.use(_ROLE), fields.is_named(_ROLE)
    if not fields.choice.evidence(column).texts.count("") or (
        is_named and fields.options.skip_invalid
    ):
        return fields.numbers(_ROLE)
    ones = _empty_ones(fields, fields.read(column)[0])
    counts = fields.numbers(_ROLE).copy()
    if ones:
        counts[ones] = 1
        fields.values.pop(column, None)
        for row in ones:
            fields.accept(column, row)
        name = fields.choice.name(column)
        fact = f"column {name} is empty in {counted(len(ones), 'row')}, each taken as 1 piece"
        if is_named:
            fields.notes.append(fact)
        else:
            fields.warnings.append(
                f"{fact}; confirm with {fields.naming(_ROLE, column)} or leave them out with "
                f"{fields.where(column, '>0')}"
            )
    return counts


def _empty_ones(fields: Fields, read: NumberColumn) -> list[int]:
    """List the items without a count, if they are at least half. Fewer were forgotten."""
    is_sound = fields.sound()
    empty = [row for row, reason in read.reasons.items() if reason == EMPTY and is_sound[row]]
    return empty if 2 * len(empty) >= is_sound.sum() else []


def _is_length(fields: Fields, column: int) -> bool:
    return fields.choice.measure(column) == "length"


def _is_summed_length(fields: Fields, column: int) -> bool:
    return _is_length(fields, column) and _is_total(fields, column)


def _is_total(fields: Fields, column: int) -> bool:
    words = _words(fields, column)
    return "total" in words or ("line" in words and "item" not in words)


def _is_each_pieces(fields: Fields, column: int, counts: Numbers) -> bool | None:
    """Ask the header, and then a column that differs from this by the count. None is no answer."""
    if _is_total(fields, column):
        return False
    if _words(fields, column) & _OF_ONE or fields.roles.known.get("demand") is _CUT:
        return True
    choice = fields.choice
    for other in choice.free(fields.used.values()) if choice.measure(column) else ():
        if choice.measure(other) == choice.measure(column):
            if _multiplies(fields, column, counts, other):
                return True
            if _multiplies(fields, other, counts, column):
                return False
    return None


def _multiplies(fields: Fields, each: int, counts: Numbers, total: int) -> bool:
    """Whether one column times the counts is the other, in whichever units."""
    one, whole = fields.peek(each), fields.peek(total)
    if one is None or whole is None:
        return False
    with np.errstate(all="ignore"):
        products = one[0].values * float(convert(1, one[1], whole[1]) or 1) * counts
        is_close = np.isclose(products, whole[0].values, rtol=_ROUNDING)
    return bool(products.any() and is_close[products != 0].all())


def _words(fields: Fields, column: int) -> set[str]:
    """Give a header's words, and those in its brackets; a unit is no such word."""
    header = fields.choice.headings[column]
    return {*header.words, *(header.hints - {"length", "size"})}
