"""Cutting stock: packing by length, where each cut and each end of a bar loses some.

With n - 1 kerfs between n parts, each part takes its length and a kerf from a bar that is one kerf
longer, less its trims. The core sees only that.
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import cache, cached_property
from typing import Any, Unpack, cast, get_args

import numpy as np

from capcover import _core
from capcover._support.text import fresh_name, quote
from capcover._support.types import Column, Number, Numbers
from capcover._values import decimals, scalars
from capcover._values.columns import Rows, by_label
from capcover._values.lengths import Notation, Tape, exact, plain
from capcover.errors import InfeasibleError, InputError
from capcover.group_types import UNSTATED_COST, GroupType
from capcover.groups import CuttingGroup
from capcover.problems._base import Kind, Layout, Problem, type_error
from capcover.problems._native import native_items
from capcover.problems._shared import Parts, takes_shared
from capcover.problems._terms import read_types, separating

_LONGEST = 10**15


@takes_shared
class CuttingProblem(Problem[CuttingGroup]):
    """Cut parts to length from the least stock, or the cheapest.

    Parts fit a bar if their lengths, and a kerf between each two, fit it less its trims.

    Parameters
    ----------
    length
        Each part's.
    stock
        The length of a bar, or several; or a `GroupType` for each, whose `capacity` is its length.
        A bar without a cost costs its length, and one without a name is named after it.
    kerf
        The width of a cut.
    trim
        What is cut off each end of a bar, with that cut; or a pair, for its start and its end.
    min_offcut
        Outputs count a shorter offcut as scrap; it does not change the plan. By default it is the
        shortest part, or about a tenth of the longest bar if that is less.
    unit
        What outputs call the unit of all these lengths, such as "mm".
    notation
        How they write a length: "decimal", or for inches, "fractions" (47 5/8") or "feet"
        (3' 11 5/8").
    {shared}

    Raises
    ------
    InputError
        If an argument cannot be used.
    InfeasibleError
        If a part fits no bar.
    """

    _kind = Kind(
        "cutting", "bar", CuttingGroup, "no one bar takes them all", demand_field="length", format=3
    )

    def __init__(
        self,
        *,
        length: Column,
        stock: float | GroupType | Iterable[float | GroupType],
        kerf: float = 0,
        trim: float | tuple[float, float] = 0,
        min_offcut: float | None = None,
        unit: str = "",
        notation: Notation = "decimal",
        **shared: Unpack[Parts],
    ) -> None:
        rows = Rows.of("length", length, shared.get("ids"))
        self.length: Numbers = rows.amounts("length", length)
        self.kerf, self.trim = _length("kerf", kerf), _trims(trim)
        self.min_offcut = None if min_offcut is None else _length("min_offcut", min_offcut)
        self.unit, self.notation = _checked_notation(unit, notation)
        self.stock = read_types(rows, "stock", _bars(stock, self._tape))
        self.demand, self.types = self.length, self.stock
        self._read_shared(rows, shared, "length")
        is_cut = self.quantity is None or self.quantity > 0
        rows.reject("length", self.length, (self.length == 0) & is_cut, "must be above 0")
        rows.reject("length", self.length, self.length > _LONGEST, "is too long")
        self._finish()

    @property
    def _tape(self) -> Tape:
        return Tape(self.unit, self.notation)

    @property
    def _is_priced(self) -> bool:
        return any(bar.cost != bar.capacity for bar in self.stock)

    @cached_property
    def _least_kept(self) -> Number:
        if self.min_offcut is not None:
            return self.min_offcut
        tenth = max(exact(cast("Number", bar.capacity)) for bar in self.stock) / 10
        tenth = Decimal(f"{tenth:.2g}")
        return cast(
            "Number", min([plain(tenth), *np.unique(self.length[self.length > 0])[:1].tolist()])
        )

    def _sharing(self) -> dict[str, Any]:
        return {"rule": "any"}

    def _build_native(self) -> _core.Model:
        taken = self.length + self.kerf
        if taken.dtype.kind == "f" and self.kerf:
            taken = decimals.add(self.length * 1.0, np.full(len(taken), float(self.kerf)))
        types = self._native_types()
        for own, bar in zip(types, self.stock, strict=True):
            own["capacity"] = [plain(exact(self._trimmed(bar)) + exact(self.kerf))]
        return _core.Model(
            native_items(self) | {"resources": [taken]}, types, self._sharing(), None
        )

    def _trimmed(self, bar: Any) -> Number:
        return max(plain(exact(bar.capacity) - sum(map(exact, self.trim))), 0)

    def _totals(self, groups: Iterable[list[int]]) -> list[Number]:
        """Add up the lengths of each group of rows, without the noise of adding."""
        lengths = self.length.tolist()
        if self.length.dtype.kind == "i":
            return [sum(map(lengths.__getitem__, rows)) for rows in groups]
        return [float(f"{math.fsum(map(lengths.__getitem__, rows)):.15g}") for rows in groups]

    def _offcut(self, bar: GroupType, total: Number, parts: int) -> Number:
        return max(plain(exact(self._trimmed(bar)) - exact(total) - parts * exact(self.kerf)), 0)

    def _describe(self, layout: Layout) -> Sequence[Sequence[Any]]:
        groups, types = by_label(layout.rows, layout.group).values(), layout.facts["type"].tolist()
        offcut = cache(lambda kind, total, parts: self._offcut(self.stock[kind], total, parts))
        offcuts = list(map(offcut, types, self._totals(groups), map(len, groups)))
        return [self.stock[kind].capacity for kind in types], offcuts

    def _misstated(self, layout: Layout, groups: Sequence[Any]) -> Iterator[tuple[int, str]]:
        for name, actual in zip(("length", "offcut"), self._describe(layout), strict=True):
            for number, (group, true) in enumerate(zip(groups, actual, strict=True)):
                if (stated := getattr(group, name)) != true:
                    yield number, f"the {name} is {true:,}, not {quote(stated)}"

    def _too_heavy(self, rows: list[int]) -> InfeasibleError:
        faults = []
        for row in rows:
            allowed = None if self.allowed is None else self.allowed[row]
            bars = [bar for bar in self.stock if allowed is None or bar.name in allowed]
            labels = [own[row] for own in separating(self).values() if own[row] is not None]
            which = (
                f" for {', '.join(map(quote, labels))}" if labels and allowed is not None else ""
            )
            if not bars:
                faults.append(self._fault(row, "allowed", allowed, f"there is no stock{which}"))
                continue
            longest = self._tape.full(max(map(self._trimmed, bars)))
            reason = f"the longest bar{which} has {longest}" + " once trimmed" * any(self.trim)
            faults.append(self._fault(row, "length", self.length[row], reason))
        return InfeasibleError.of_faults(faults)

    def _arguments(self) -> dict[str, Any]:
        own = ("length", "stock", "kerf", "trim", "min_offcut", "unit", "notation")
        return {name: getattr(self, name) for name in own} | super()._arguments()


def _length(field: str, value: object) -> Number:
    length = scalars.non_negative(field, value)
    if length > _LONGEST:
        raise InputError.of_value(field, value, "is too long")
    return length


def _trims(trim: Any) -> tuple[Number, Number]:
    ends = list(trim) if isinstance(trim, list | tuple) or np.ndim(trim) == 1 else [trim, trim]
    if len(ends) != 2:
        raise InputError.of_value("trim", trim, "must be one length for both ends, or a pair")
    return _length("trim", ends[0]), _length("trim", ends[1])


def _checked_notation(unit: str, notation: Notation) -> tuple[str, Notation]:
    if not isinstance(unit, str):
        raise InputError.of_value("unit", unit, 'must be text, such as "mm"')
    if not isinstance(notation, str) or notation not in get_args(Notation):
        raise InputError.of_value("notation", notation, "must be decimal, fractions or feet")
    if notation != "decimal" and unit not in ("", "in"):
        raise InputError.of_value("notation", notation, f"is for inches, not for {quote(unit)}")
    return "in" if notation == "feet" else unit, notation


def _bars(stock: Any, tape: Tape) -> list[GroupType]:
    """Give each bar a length, a cost and a name."""
    is_list = isinstance(stock, Iterable) and not isinstance(stock, str | bytes | Mapping)
    listed = list(stock) if is_list and getattr(stock, "ndim", 1) != 0 else [stock]
    if not listed:
        raise InputError.of_value("stock", stock, "must have at least one length")
    bars = []
    names: dict[object, int] = {bar.name: 1 for bar in listed if isinstance(bar, GroupType)}
    for given in listed:
        if not isinstance(given, GroupType):
            given = GroupType(capacity=scalars.positive("stock", given))
        if given.capacity is None or isinstance(given.capacity, Mapping):
            raise type_error(given, "capacity", given.capacity, "must be the bar's length")
        length, name = _length("stock", given.capacity), given.name
        if name is None:
            name = fresh_name(tape.full(length), names)
        cost = length if given.cost is UNSTATED_COST else given.cost
        bars.append(replace(given, name=name, cost=cost))
    return bars
