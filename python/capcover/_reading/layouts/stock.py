"""The bars to cut from: lengths, or a table with a length, a cost, a count and a material."""

import os
import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from capcover._reading.cells.spelling import same_text
from capcover._reading.cells.units import MEASURE_OF, convert
from capcover._reading.columns import contents, names
from capcover._reading.drafts import Assembly, Draft, assemble
from capcover._reading.fields import Fields
from capcover._reading.formats.sources import as_source
from capcover._reading.layouts import separate, ties, type_rows
from capcover._reading.layouts.resources import split_unit
from capcover._reading.layouts.type_terms import rates_in, read_costs, read_stock
from capcover._reading.record import Doubt
from capcover._reading.table import as_text
from capcover._support.text import counted, fresh_name, quote_some
from capcover._support.types import Ints, Number
from capcover._values import scalars
from capcover._values.lengths import Tape, exact, plain
from capcover.errors import Fault, InputError
from capcover.group_types import GroupType

_LENGTH, _NAME, _COST = "type_length", "type_name", "type_cost"
_LIKE_A_LENGTH = r"\s*[-+.]?\d(?!.*\.[^\W\d]\w*$).*"
"""It begins with a number, and has no extension."""


class Ruler(NamedTuple):
    """The parts' unit."""

    convert: Callable[[Any, str], Any]
    """Gives an amount in some unit, or in none, in that one."""
    tape: Callable[[], Tape]
    """It may be known only once a length has stated it."""


class Stock(NamedTuple):
    bars: list[Any]
    """Those of the table come first."""
    table: Assembly[list[GroupType]] | None = None
    allowed: NDArray[Any] | None = None


def read_bars(
    given: object, sheet: str | None, parts: Fields, sides: list[int], ruler: Ruler
) -> Stock:
    is_list = isinstance(given, list | tuple) or getattr(given, "ndim", 0) == 1
    entries: list[Any] = list(given) if is_list else [given]  # type: ignore[call-overload]
    sources = list(filter(is_table, entries))
    if len(sources) > 1:
        raise InputError("the stock can come from only one table", field="stock")
    others = [
        entry if isinstance(entry, GroupType) else ruler.convert(*split_unit("stock", entry))
        for entry in entries
        if not is_table(entry)
    ]
    if not sources:
        return Stock(others)
    fields = Fields(as_source(sources[0]), names.STOCK, parts.options.for_types(sheet))
    table, tied = _read_table(fields, parts, ruler)
    named = [*table.only, *(_named(bar, ruler.tape()) for bar in others)]
    taken: dict[object, int] = {}  # Several may be called "offcut".
    bars = [replace(bar, name=fresh_name(str(bar.name), taken)) for bar in named]
    own = [bar.name for bar in bars]
    table_last = own[len(table.only) :] + own[: len(table.only)]
    return Stock(
        bars, table, ties.allowed_by(tied, fields, parts, table_last, sides) if tied else None
    )


def is_table(entry: object) -> bool:
    """Whether some stock is a file or a frame, and not a length such as 6m."""
    if isinstance(entry, str):
        return Path(entry).is_file() or not re.fullmatch(_LIKE_A_LENGTH, entry)
    return isinstance(entry, os.PathLike) or hasattr(entry, "columns")


def _read_table(
    fields: Fields, parts: Fields, ruler: Ruler
) -> tuple[Assembly[list[GroupType]], list[ties.Tie]]:
    column = fields.use(_LENGTH)
    written = fields.amounts_with_units(_LENGTH, column)
    lengths = [ruler.convert(amount, unit) for amount, unit in written]
    costs, counts = _costs(fields, lengths, ruler.tape().unit), read_stock(fields)
    type_rows.set_aside(fields, [column], has_default=True)
    name = next(iter(fields.choice.columns(_NAME, fields.used.values())), None)
    tied = ties.tie_stock(fields, parts, separate.columns_in_use(parts), name)
    _doubt_untied(fields, has_untied_parts=len(separate.columns_in_use(parts)) > len(tied))
    own_names = fields.optional_labels(_NAME) if fields.has(_NAME, may_be_empty=True) else None
    if costs is not None and (
        gaps := [r for r in np.flatnonzero(fields.sound()) if costs[r] is None]
    ):
        fields.warnings.append(
            f"{fields.table.name} has no price in {counted(len(gaps), 'row')}, such as "
            f"{fields.cite(int(gaps[0]))}, so each of those costs its length; write 0 for a bar "
            "that is paid for"
        )

    def bar(place: int, row: int) -> GroupType:
        stated = {"cost": costs, "available": counts}
        cells = {
            n: own[row] for n, own in stated.items() if own is not None and own[row] is not None
        }
        try:
            if lengths[row] is None:
                raise InputError("the cell needs a number", field="length")
            made = GroupType(capacity=scalars.positive("length", lengths[row]), **cells)
        except InputError as error:
            reason = str(error).rpartition(": ")[2]
            raise InputError.of_faults(
                [Fault(place, row, f"type_{error.field}", None, reason)]
            ) from None
        if own_names is not None and own_names[row] is not None:
            return replace(made, name=same_text(own_names[row]))
        labels = (as_text(fields.table.columns[tie.types_column][row]) for tie in tied)
        return _named(made, ruler.tape(), " ".join(filter(None, labels)))

    def build(rows: Ints) -> list[GroupType]:
        return [bar(place, row) for place, row in enumerate(rows.tolist())]

    table = assemble(Draft(fields=fields, build=build, may_skip=False))
    if not table.only:
        raise InputError(f"{fields.table.name} lists no stock", field="stock")
    return table, tied


def _costs(fields: Fields, lengths: list[Any], unit: str) -> Any:
    """Read each bar's price, or multiply out one by the metre or the foot."""
    rates = {c: per for c, per in rates_in(fields).items() if MEASURE_OF.get(per) == "length"}
    if (costs := read_costs(fields, "its length")) is not None or not rates:
        return costs
    column, per = next(iter(rates.items()))
    if not unit:
        raise InputError(
            f"{fields.table.name}: column {fields.choice.name(column)} is a price by the {per}, "
            "but no length states its unit; write that in the header, as in 'length (mm)'"
        )
    fields.use(_COST, column)

    def cost(rate: Number | None, length: Number | None) -> Number | None:
        long = None if length is None else convert(length, unit, per)
        return None if rate is None or long is None else plain(exact(rate) * exact(long))

    return list(map(cost, fields.optional_numbers(_COST), lengths))


def _doubt_untied(fields: Fields, *, has_untied_parts: bool) -> None:
    for found in fields.choice.candidates(names.MATERIALS, fields.used.values()):
        values = contents.values_of(fields.table.columns[found.column]).names
        if len(values) > 1 or (values and has_untied_parts):
            fields.doubts[found.column] = Doubt(
                f"{fields.table.name}: column {fields.choice.name(found.column)} has "
                f"{quote_some(values)}, but no column of the parts matches it, so any bar may take "
                "any part",
                f"{fields.where(found.column, f'={values[0]}')} or the like to choose bars by it",
            )


def _named(bar: Any, tape: Tape, material: str = "") -> GroupType:
    if not isinstance(bar, GroupType):
        bar = GroupType(capacity=scalars.positive("stock", bar))
    if bar.name is not None or not isinstance(bar.capacity, int | float):
        return bar  # type: ignore[no-any-return]
    return replace(bar, name=f"{tape.full(bar.capacity)} {material}".strip())  # type: ignore[no-any-return]
