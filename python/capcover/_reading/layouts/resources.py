"""The columns of demands that limits apply to, and those limits in the columns' units."""

import re
from collections import Counter
from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np

from capcover._reading.cells.numbers import read_amount
from capcover._reading.cells.units import (
    MEASURE_OF,
    MEASURES,
    MOST_CORES,
    convert,
    is_known,
    unit_name,
    why_unlike,
)
from capcover._reading.columns import names
from capcover._reading.columns.header import look_up
from capcover._reading.columns.words import heading
from capcover._reading.fields import Fields
from capcover._reading.table import as_text
from capcover._support.text import quote
from capcover._support.types import Number, Numbers
from capcover.errors import InputError

Limits: TypeAlias = dict[int, Any]
"""The limit on each of some columns."""

_AMOUNT = r"\s*([-+]?[\d_.]+(?:e[-+]?\d+)?|inf|nan)\s*([^\W\d_][\w/]*)?\s*"
_TONS, _POUNDS = {"ton", "tons"}, {"lb", "lbs", "pound", "pounds", "oz"}


def split_unit(field: str, given: object) -> tuple[Any, str]:
    """Part "1.5t" into its number and its unit. What is not text has no unit."""
    if not isinstance(given, str):
        return given, ""
    if match := re.fullmatch(_AMOUNT, given.replace("²", "2").replace("³", "3"), re.IGNORECASE):
        for kind in (int, float):
            try:
                return kind(match[1]), unit_name(match[2] or "")
            except ValueError:
                continue
    if read := read_amount(given):  # such as 7' 6"
        return read
    raise InputError.of_value(field, given, "must be a plain number such as 24000, or 1.5t")


class Resources:
    """Each column is read when a limit first applies to it."""

    def __init__(self, fields: Fields, role: str, *, may_guess: bool = False) -> None:
        """With `may_guess`, the table's only column of numbers will do under any header."""
        self.fields, self.role, self.may_guess = fields, role, may_guess
        self.demands: dict[int, Numbers] = {}
        self.converted: set[int] = set()
        """The columns that state a unit, as their limit does."""
        self._units: dict[int, str] = {}
        self._names: dict[int, str] = {}
        """What the user called the columns."""

    def limits(self, capacity: object) -> Limits:
        """Read one amount or a mapping from names to amounts, each with or without a unit."""
        given = capacity if isinstance(capacity, Mapping) else {None: capacity}
        limits: Limits = {}
        for name, written in given.items() if capacity is not None else ():
            amount, unit = split_unit("capacity", written)
            column = self.main(unit) if name is None else self._named(name)
            if column in limits:
                raise InputError(f"capacity: {self.fields.choice.name(column)} has two limits")
            limits[column] = self.limit(column, amount, unit)
        return limits

    def main(self, unit: str = "") -> int:
        """Find the demand that a limit without a name applies to. Its unit may tell."""
        fields, choice = self.fields, self.fields.choice
        if self.role in fields.used:
            return fields.used[self.role]
        for other in ("weight", "length") if not fields.is_named(self.role) else ():
            if fields.is_named(other):
                return fields.use(self.role, choice.columns(other)[0])
        columns = choice.columns(self.role, fields.used.values())
        spare = [] if columns else choice.unclaimed(self.role, fields.used.values())
        if unit in MEASURE_OF and not fields.is_named(self.role):
            alike = [c for c in columns or spare if choice.measure(c) == MEASURE_OF[unit]]
            if alike and alike[0] not in columns[:1]:
                return fields.use(self.role, alike[0])
        # Cells such as "100 Mbps" say what a header such as "Plan" does not.
        known = fields.roles.known[self.role]
        measured = [c for c in spare if known.match(heading(choice.measure(c) or ""))]
        if len(measured) == 1:
            return fields.use(self.role, measured[0])
        if len(spare) == 1 and self.may_guess:
            if len(fields.table.header) > 2:
                return fields.guess(self.role, spare[0], "numbers")
            return fields.use(self.role, spare[0])
        return fields.use(self.role)

    def has_main(self) -> bool:
        """Whether a header or the user says which column `main` is."""
        return self.fields.has(self.role, may_be_empty=True)

    def column_like(self, header: str) -> int | None:
        """Find the items' column that a limit of this name applies to: "Max kg" to "Gross wt"."""
        choice, named = self.fields.choice, heading(header)
        if (column := look_up(self.fields.table, header)) is not None:
            return column if choice.share(column, "numbers") else None
        words = named.words - names.LIMIT_WORDS or named.hints
        if not words:
            return None
        chosen = choice.columns(self.role) if self.fields.is_named(self.role) else []
        if chosen and words <= MEASURES.keys() and choice.measure(chosen[0]) in (None, *words):
            return chosen[0]
        roles = (choice.roles.known[self.role], *names.OTHER_LIMITS.values())
        alike = [column for column, own in enumerate(choice.headings) if own.words == words]
        for column in [*alike, *(found.column for r in roles for found in choice.candidates(r))]:
            if words <= choice.headings[column].words | {choice.measure(column)}:
                return column
        return None

    def limit(self, column: int, amount: Any, unit: str) -> Any:
        """Give a limit on a column in that column's unit."""
        self.read(column, may_convert=bool(unit))
        own, name = self._units[column], self.fields.choice.name(column)
        if own == "millicores" and not unit and _counts_cores(amount, self.demands[column]):
            unit = "cores"
        if not unit or amount is None:
            return amount
        if not own:
            self._units[column] = unit
            stated = self.fields.choice.headings[column].unit
            if stated == unit:  # unknown, but the same on both sides
                return amount
            lack = f"has {quote(stated)}, which is no known unit" if stated else "states no unit"
            self.fields.warnings.append(
                f"column {name} {lack}, so it was taken to be in {unit}, like its limit; "
                "give that limit as a plain number, in the column's own unit"
            )
            return amount
        converted = convert(amount, unit, own)
        self.converted.add(column)
        if converted is None:
            why = "" if is_known(unit) and is_known(own) else f": {why_unlike(unit, own)}"
            raise InputError(
                f"a capacity in {quote(unit)} cannot limit column {name}, which is in "
                f"{quote(own)}{why}",
                field="capacity",
            )
        if {unit, own} & _TONS and {unit, own} & _POUNDS:
            self.fields.warnings.append("a ton was taken as 1,000 kg; give the capacity in lb or t")
        return converted

    def read(self, column: int, *, may_convert: bool) -> None:
        """Read a column of demands. Rows in another unit than most are converted, or refused."""
        fields = self.fields
        if column in self.demands:
            return
        role = self.role
        if fields.used.get(role) != column:
            role = f"demand[{self.name(column)}]"
        read, unit = fields.read(fields.use(role, column))
        values, others, reasons = read.values, read.other_units, read.reasons
        if not read.unit and (beside := fields.choice.unit_column(column)) is not None:
            unit, others = _stated_units(fields, fields.use("unit", beside), values)
            if others and not may_convert:
                raise InputError(
                    f"{fields.table.name}: column {fields.choice.name(beside)} has several units, "
                    f"so the capacity needs one too, as in --capacity 1000{unit}",
                    field="capacity",
                )
        elif not read.unit:
            fields.values[column] = values
        if others and not may_convert:
            reasons = {
                row: f"{why}; a capacity with a unit converts them"
                for row, why in read.mixed.items()
            } | reasons
        elif others:
            numbers: list[Number] = values.tolist()
            for row, other in others.items():
                if (converted := convert(numbers[row], other, unit)) is None:
                    reasons.setdefault(row, why_unlike(other, unit))
                else:
                    numbers[row] = converted
            values = np.array(numbers)
        if read.unit and fields.choice.evidence(column).kind == "clock":
            # Seconds are whole where hours are not.
            values, unit = np.round(values * (convert(1, unit, "s") or 1), 6), "s"
        fields.reject(column, reasons)
        if read.unit or "unit" in fields.used:
            fields.units[role] = unit
        # Brackets may hold a remark, which is no unit.
        is_unit = read.unit or unit in MEASURE_OF
        fields.resources[repr(self.name(column))] = column
        self.demands[column], self._units[column] = values, unit if is_unit else ""

    def unit(self, column: int) -> str:
        """Give a read column's own unit, or else that of its first limit to state one."""
        return self._units[column]

    def name(self, column: int) -> str:
        return self._names.get(column, self.fields.table.header[column])

    def spell(self, by_column: Mapping[int, Any]) -> Any:
        """Give demands or limits as a constructor takes them: one, or a mapping by name."""
        if not by_column or not (self._names or len(self.demands) > 1):
            return next(iter(by_column.values()), None)
        return {self.name(column): value for column, value in by_column.items()}

    def _named(self, name: str) -> int:
        fields = self.fields
        role = self.role if name == "demand" else name
        column = look_up(fields.table, str(name))
        if column is None and fields.is_named(role):
            column = fields.choice.columns(role)[0]
        if column is None:
            column = self.column_like(str(name))
        if column is None:
            column = fields.column_named(str(name))  # which refuses it
        self._names[column] = name
        return column


def _counts_cores(limit: object, millicores: Numbers) -> bool:
    """Whether a plain limit is in cores: as millicores, it would not hold the largest item."""
    return isinstance(limit, int | float) and limit < min(MOST_CORES, millicores.max(initial=0))


def _stated_units(fields: Fields, column: int, values: Numbers) -> tuple[str, dict[int, str]]:
    """Give the commonest unit in a column of units, and by row the others."""
    cells = list(fields.table.columns[column])
    spelled = {cell: heading(f"x ({as_text(cell)})").unit for cell in set(cells)}
    stated = {row: spelled[cells[row]] for row in np.flatnonzero(values).tolist()}
    counts = Counter(filter(None, stated.values()))
    usual = max(counts, key=counts.__getitem__, default="")
    differs = {unit for unit in spelled.values() if convert(1, unit, usual) != 1}
    return usual, {row: unit for row, unit in stated.items() if unit in differs}
