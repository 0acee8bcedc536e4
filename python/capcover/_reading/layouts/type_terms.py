"""What a type costs, and how many of it there are."""

import re
from typing import Any

from numpy.typing import NDArray

from capcover._reading.advice import naming
from capcover._reading.cells.units import KILOMETRES, MEASURE_OF, convert, unit_name
from capcover._reading.columns.contents import holds_prices, values_of
from capcover._reading.columns.evidence import NO, YES
from capcover._reading.columns.words import heading
from capcover._reading.fields import Fields
from capcover._reading.record import Doubt
from capcover._reading.table import as_text
from capcover._values.columns import objects

_COST, _STOCK = "type_cost", "type_available"
_MEASURED = frozenset(("distance", "length", "weight", "volume", "area", "pallets", "time"))
_A_DAY = frozenset(("d", "day", "days"))
"""A day's hire is a cost like any other."""
_PER = re.compile(r"(?:/|\b(?:per|pro|je|par|por)\b) ?(?:\d+ ?)?(\w+)")
_RUNNING = {"lm": "m", "lfm": "m", "rm": "m", "lf": "ft"}
_COMPOUND = re.compile(r"\b(kilometer|km|meter|kilo|kg|tonne)n?-?(?:preis|prijs|pris|satz|kosten)")


def read_costs(fields: Fields, otherwise: str = "1") -> NDArray[Any] | None:
    """Read the cost of one group, which a rate by the km or the metre is not."""
    choice = fields.choice
    rates = rates_in(fields)
    choice.exclude(rates)
    priced = [column for column in choice.fitting(_COST) if holds_prices(choice.filled(column))]
    if priced and not choice.columns(_COST):
        fields.use(_COST, priced[0])
    has_cost = fields.has(_COST, may_be_empty=True)
    for column, per in rates.items():
        fact = f"{fields.table.name}: column {choice.name(column)} is a rate, and so is unused"
        fields.doubts[column] = (
            Doubt(fact)
            if has_cost
            else Doubt(f"{fact}: each costs {otherwise}", _as_cost(fields, column, per))
        )
    return fields.optional_numbers(_COST) if has_cost else None


def rates_in(fields: Fields) -> dict[int, str]:
    """By column of prices, what they are for, unless that is a whole group."""
    return {c: per for c in fields.choice.fitting(_COST) if (per := _per(fields.table.header[c]))}


def _per(header: str) -> str:
    """Give the unit or the measure that a price is for, unless that is a whole group."""
    own = heading(header)
    text = header.casefold().replace("_", " ")
    for written in (own.unit, *_PER.findall(text), *_COMPOUND.findall(text)):
        unit = _RUNNING.get(written) or unit_name(written)
        if (unit in MEASURE_OF or unit in KILOMETRES) and unit not in _A_DAY:
            return unit
    is_each = "each" in own.words or "/" in header
    return min(own.words & _MEASURED, default="") if is_each else ""


def _as_cost(fields: Fields, column: int, per: str) -> str:
    choice, header = fields.choice, fields.table.header
    for other in choice.free() if per not in ("km", "mi") else ():
        if choice.measure(other) == MEASURE_OF.get(per, per):
            unit = choice.headings[other].unit
            scale = convert(1, unit, per) if unit else 1
            product = f"{header[column]}*{header[other]}" + (
                "" if scale in (1, None) else f"*{scale}"
            )
            return f"{naming(_COST, product)} to multiply it out" + (
                "" if unit else f" (if {choice.name(other)} is in {per})"
            )
    return f"{fields.naming(_COST, column)} if it applies to every group alike"


def read_stock(fields: Fields) -> NDArray[Any] | None:
    """Read how many there are of each type, or None for no limit: a count, or yes and no."""
    choice = fields.choice
    for column in choice.with_word("status"):
        if len(values_of(fields.table.columns[column]).names) > 1:
            _doubt_as_choice(fields, column, "is unused")
    if fields.is_named(_STOCK):
        return _counts(fields, _STOCK)
    fitting = choice.fitting(_STOCK, fields.used.values())
    flags = [column for column in fitting if choice.filled(column).kind == "flag"]
    for column in fitting:
        if choice.filled(column).kind == "text" and not choice.share(column, "numbers"):
            choice.exclude([column])
            _doubt_as_choice(fields, column, "holds neither counts nor yes and no")
    choice.exclude(flags[:1])
    stock = _counts(fields, _STOCK) if fields.has(_STOCK, may_be_empty=True) else None
    if not flags:
        return stock
    role = _STOCK if stock is None else f"{_STOCK}[{fields.table.header[flags[0]]}]"
    fields.use(role, flags[0])
    switches = _counts(fields, role)
    if stock is None:
        return switches
    return objects(
        0 if switch == 0 else count for count, switch in zip(stock, switches, strict=True)
    )


def _doubt_as_choice(fields: Fields, column: int, fact: str) -> None:
    kept = fields.where(column, f"={as_text(fields.choice.filled(column).cells[0])}")
    fields.doubts[column] = Doubt(
        f"{fields.table.name}: column {fields.choice.name(column)} {fact}, so every row was taken "
        "as available",
        f"{kept} or the like to choose rows by it",
    )


def _counts(fields: Fields, role: str) -> NDArray[Any]:
    counts, column = fields.optional_numbers(role), fields.use(role)
    texts = [as_text(cell).casefold() for cell in fields.table.columns[column]]
    # Where a cross or a yes is all that is ever written, nothing is a no.
    is_ticked = set(texts) - {""} <= YES - {"1"} and any(texts)
    is_flag = fields.choice.filled(column).kind == "flag"
    for row, text in enumerate(texts):
        is_blank = text == "" or (text == "-" and not is_flag)
        if text in YES - {"1"} or (text in NO and not is_blank) or (is_blank and is_ticked):
            counts[row] = None if text in YES else 0
            fields.accept(column, row)
    if is_ticked and "" in texts:
        ticked = fields.where(column, f"={next(filter(None, texts))}")
        fields.warnings.append(
            f"{fields.table.name}: an empty cell in column {fields.choice.name(column)} was taken "
            f"as a no; confirm with {ticked}"
        )
    return counts
