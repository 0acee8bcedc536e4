"""Whether a row is one item, or a count of pieces that each have its demand."""

from collections.abc import Mapping

import numpy as np

from capcover._reading.advice import option
from capcover._reading.cells.column import EMPTY
from capcover._reading.cells.numbers import NumberColumn
from capcover._reading.cells.units import convert
from capcover._reading.fields import Fields
from capcover._reading.record import Doubt
from capcover._support.text import counted
from capcover._support.types import Numbers

_ROLE = "quantity"
_OF_ONE = frozenset(("each", "unit", "pieces", "length", "longitud", "width", "size"))
"""Nobody lists the summed length of twelve rails without calling it a total."""
_ROUNDING = 0.01


def read_quantity(fields: Fields, demands: Mapping[int, Numbers]) -> Numbers | None:
    """Read the counts, if the user names them or the demands are plainly each piece's."""
    choice = fields.choice
    if fields.is_named(_ROLE):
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
        return None
    column = choice.columns(_ROLE, fields.used.values())[0]
    if (peeked := fields.peek(column)) is None:
        return None
    counts = peeked[0].values.copy()
    counts[_empty_ones(fields, peeked[0])] = 1
    if (counts[fields.sound()] == 1).all():
        return None
    verdicts = {_is_each_pieces(fields, demand, counts) for demand in demands}
    if True in verdicts and False not in verdicts:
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
    lengths = [c for c in choice.columns("demand") if _is_length(fields, c)]
    totals = [column for column in lengths if _is_total(fields, column)]
    if len(totals) < len(lengths) and choice.columns(_ROLE):
        choice.exclude(totals)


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
        name, header = fields.choice.name(column), fields.table.header[column]
        fact = f"column {name} is empty in {counted(len(ones), 'row')}, each taken as 1 piece"
        if is_named:
            fields.notes.append(fact)
        else:
            fields.warnings.append(
                f"{fact}; confirm with {fields.naming(_ROLE, column)} or leave them out with "
                f"{option('where', f'{header}>0')}"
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
    if _words(fields, column) & _OF_ONE:
        return True
    choice = fields.choice
    for other in choice.free(fields.used.values()) if choice.measure(column) else ():
        if choice.measure(other) == choice.measure(column) and (theirs := fields.peek(other)):
            own, unit = fields.read(column)
            numbers = theirs[0].values * float(convert(1, theirs[1], unit) or 1)
            if _agree(own.values * 1.0 * counts, numbers):
                return True
            if _agree(numbers * counts, own.values):
                return False
    return None


def _words(fields: Fields, column: int) -> set[str]:
    """Give a header's words, and those in its brackets; a unit is no such word."""
    header = fields.choice.headings[column]
    return {*header.words, *(header.hints - {"length", "size"})}


def _agree(products: Numbers, totals: Numbers) -> bool:
    return bool(np.isclose(products, totals, rtol=_ROUNDING)[products != 0].all())
