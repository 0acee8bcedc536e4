"""A table's columns read by role, with a fault for each row that cannot be read."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import compress
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from capcover._reading.cells import coordinates
from capcover._reading.cells.column import (
    EMPTY,
    distinct_labels,
    read_labels,
    reasons_where,
)
from capcover._reading.cells.frame_column import FrameColumn
from capcover._reading.cells.numbers import NumberColumn, read_numbers
from capcover._reading.cells.spelling import unify
from capcover._reading.cells.time_codes import are_packed_clocks
from capcover._reading.cells.time_columns import End, TimeColumns
from capcover._reading.cells.units import MEASURE_OF, convert
from capcover._reading.columns.contents import holds_prices
from capcover._reading.columns.names import RoleTable
from capcover._reading.formats.sources import Source
from capcover._reading.options import ReadOptions
from capcover._reading.record import Record
from capcover._reading.rows import asides
from capcover._reading.table import as_text
from capcover._support.text import quote
from capcover._support.types import Floats, Mask, Numbers
from capcover._values.columns import objects
from capcover.errors import InputError

_NO_NUMBER = frozenset(("", "-", "inf", "∞", "unlimited", "none"))


class Fields(Record):
    """Each reading method returns a value for every row, with a filler where the row is faulty.

    A method that takes a `role` chooses that role's column, unless `use` has already done so.
    """

    def __init__(
        self,
        source: Source,
        known: RoleTable,
        options: ReadOptions,
        *,
        may_lack_header: bool = False,
    ) -> None:
        super().__init__(source, known, options, may_lack_header=may_lack_header)
        self._number_columns = self._best_columns(
            name for name, role in known.items() if role.holds in ("numbers", "times", "degrees")
        )
        id_columns = self._best_columns(name for name in known if name.endswith(("id", "name")))
        self._units_row = asides.units_below_header(self.table, self._number_columns, id_columns)
        self.leave_out({0: "a row of units"} if self._units_row else {})
        self.keys = self._read_keys() if self.key_columns else None
        """The name of each row's part, if the table is split."""

    def has_positions(self, prefix: str = "") -> bool:
        return any(self.has(prefix + role) for role in ("lat", "lon", "coordinates"))

    def ids(self, role: str = "id", spare: Sequence[int] = ()) -> NDArray[np.object_] | None:
        """Once all else is read, read the ids as written, or give None if no column holds them.

        A column that the user did not name, or one of the `spare` ones, must tell rows apart.
        """
        if self.is_named(role) or role in self.used:
            self._ids = self.labels(role)
        else:
            columns = [*self.choice.columns(role, self.used.values()), *spare]
            for column in dict.fromkeys(columns):
                if (labels := self._as_ids(column)) is not None:
                    self.used[role], self._ids = column, labels
                    break
            if columns and self._ids is None:
                name = self.choice.name(columns[0])
                self.notes.append(f"{name} has repeats or gaps, so rows are numbered from 0")
        if role in self.used:
            self.used = {role: self.used[role]} | self.used
        return self._ids

    def spare_texts(self, role: str = "id") -> list[int]:
        """List the unused columns of text, which may name the rows if the user has not said."""
        free = [] if role in self.roles.chosen else self.choice.free(self.used.values())
        known = self.roles.known
        meant = {*self.doubts, *(c for c, r in self.unfit().items() if known[r].holds == "numbers")}
        evidence = {column: self.choice.evidence(column) for column in free if column not in meant}
        return [c for c, own in evidence.items() if own.kind == "text" and not holds_prices(own)]

    def labels(self, role: str) -> NDArray[np.object_]:
        return self._labels(self.use(role))

    def optional_labels(self, role: str) -> NDArray[np.object_]:
        """Read labels, with None for an empty cell."""
        labels, reasons = read_labels(self.table.columns[self.use(role)])
        self.reject(self.use(role), {row: why for row, why in reasons.items() if why != EMPTY})
        cells = enumerate(labels.tolist())
        return objects(None if row in reasons or cell == "" else cell for row, cell in cells)

    def read(self, column: int) -> tuple[NumberColumn, str]:
        """Read a column's numbers and their unit, and record no fault."""
        degrees = [self.used[axis] for axis in ("lat", "lon") if axis in self.used]
        mark = self.mark(column, self._number_columns, degrees)
        if (merged := self.table.doubtful_amounts.get(column)) and merged not in self.warnings:
            self.warnings.append(merged)
        stated = (self._units_row or {}).get(column) or self.choice.headings[column].unit
        read = read_numbers(self.table.columns[column], mark, stated)
        if stated in MEASURE_OF and read.unit and convert(1, read.unit, stated) != 1:
            conflict = (
                f"{self.table.name}: column {self.choice.name(column)} was read in {read.unit}, as "
                f"its cells say, though its header says {stated}; make them agree"
            )
            self.warnings += [] if conflict in self.warnings else [conflict]
        return read, read.unit or stated

    def peek(self, column: int) -> tuple[NumberColumn, str] | None:
        """As `read`, for a column that plays no role, and so must raise no warning or error."""
        before = len(self.warnings)
        try:
            return self.read(column)
        except InputError:
            return None
        finally:
            del self.warnings[before:]

    def numbers(self, role: str, scales: Mapping[str, float] | None = None) -> Numbers:
        """Read numbers. With `scales`, convert them from the unit that the file states."""
        column = self.use(role)
        read, stated = self.read(column)
        known = {row: u for row, u in read.other_units.items() if {u, stated} <= set(scales or ())}
        mixed = {row: reason for row, reason in read.mixed.items() if row not in known}
        self.reject(column, mixed | read.reasons)
        if read.unit or known:
            self.units[role] = stated
        else:
            self.values[column] = read.values
        unit = _unit_among(scales, stated) if scales else ""
        if scales is None or not unit:
            return read.values
        if unit not in scales:
            raise InputError(
                f"{self.table.name}, column {quote(self.table.header[column])}: {quote(unit)} is "
                f"no unit of {role}; write one of {', '.join(scales)}, or none"
            )
        self.units[role] = unit
        if scales[unit] == 1 and not known:
            return read.values
        factors = np.full(len(read.values), float(scales[unit]))
        factors[list(known)] = [scales[other] for other in known.values()]
        # Rounding takes away the noise of the product, so that 700 m is exactly 0.7 km.
        return np.asarray(np.round(read.values * factors, 12))

    def optional_numbers(
        self, role: str, scales: Mapping[str, float] | None = None
    ) -> NDArray[np.object_]:
        """Read numbers, with None for an empty cell or an infinite one."""
        return self._without_blanks(self.use(role), self.numbers(role, scales))

    def amounts_with_units(self, role: str, column: int) -> list[tuple[Any, str]]:
        """Read optional numbers, each with its own unit."""
        read, unit = self.read(self.use(role, column))
        self.reject(column, read.reasons)
        self.reject(
            column, dict.fromkeys(np.flatnonzero(read.values < 0).tolist(), "must not be negative")
        )
        amounts = self._without_blanks(column, read.values)
        return [(amount, read.other_units.get(row, unit)) for row, amount in enumerate(amounts)]

    def positions(self, prefix: str = "") -> tuple[Floats, Floats]:
        """Read latitudes and longitudes, from two columns or from one."""
        lat_role, lon_role, pair_role = (prefix + role for role in ("lat", "lon", "coordinates"))
        is_apart = self.has(lat_role) and not self.is_named(pair_role)
        if not is_apart and self.has(pair_role):
            return self._pairs(self.use(pair_role))
        lat_column, lon_column = self.use(lat_role), self.use(lon_role)
        if lat_column == lon_column:
            return self._pairs(lat_column)
        return self._degrees(lat_column, "latitude"), self._degrees(lon_column, "longitude")

    def times(self, roles: Sequence[str]) -> list[Any]:
        """Read columns that are all times, or else all numbers. `[rows]` indexes each."""
        reader = TimeColumns(self.table, [self._end(role) for role in roles], self.options)
        times = reader.read()
        self.warnings += reader.warnings
        self.values |= cast(dict[int, NDArray[Any]], reader.same_as_cells)  # they act as arrays
        for column, reasons in reader.reasons:
            self.reject(column, reasons)
        return times or [self.numbers(role) for role in roles]

    def peek_times(self, column: int) -> tuple[Any, Mask]:
        """Read a column of times that plays no role, and mark the rows that could be read."""
        reader = TimeColumns(self.table, [self._with_partner(column)], self.options)
        if times := reader.read():
            faulty = [row for _, reasons in reader.reasons for row in reasons]
        else:
            read, _ = self.read(column)
            times, faulty = [read.values], list(read.reasons)
        return times[0], ~np.isin(np.arange(len(self.table)), faulty)

    def durations(self, role: str, scales: Mapping[str, float]) -> NDArray[Any]:
        """Read lengths of time: as a frame holds them, or else as `numbers` does."""
        cells = self.table.columns[self.use(role)]
        if not (isinstance(cells, FrameColumn) and cells.kind == "m"):
            return self.numbers(role, scales)
        self.reject(self.use(role), reasons_where(cells.missing, EMPTY))
        return cells.array

    def _without_blanks(self, column: int, values: Numbers) -> NDArray[np.object_]:
        numbers = objects(values.tolist())
        self.values.pop(column, None)
        for row, cell in enumerate(self.table.columns[column]):
            if not numbers[row] and as_text(cell).lower() in _NO_NUMBER:
                numbers[row] = None
                self.accept(column, row)
        return numbers

    def _best_columns(self, roles: Iterable[str]) -> list[int]:
        return [column for role in roles for column in self.choice.columns(role)[:1]]

    def _read_keys(self) -> list[str]:
        labels = [map(as_text, self._labels(column)) for column in self.key_columns]
        keys, doubts = unify([" / ".join(parts) for parts in zip(*labels, strict=True)])
        self.warnings += doubts
        return keys

    def _labels(self, column: int) -> NDArray[Any]:
        labels, reasons = read_labels(self.table.columns[column])
        self.reject(column, reasons)
        return labels

    def _as_ids(self, column: int) -> NDArray[Any] | None:
        """Give a column's labels if the sound rows of each part have a different one each."""
        cells, is_sound = self.table.columns[column], self.sound()
        labels, reasons = read_labels(cells)
        if is_sound[list(reasons)].any():
            return None
        if (distinct := distinct_labels(cells, labels)) is not None:
            return distinct
        named = zip(self.keys, labels.tolist(), strict=True) if self.keys else labels.tolist()
        kept = list(compress(named, is_sound.tolist()))
        return labels if len(set(kept)) == len(kept) else None

    def _end(self, role: str) -> End:
        """Give a role its column of dates, and its column of times of day if it has one."""
        column, clock_role = self.use(role), f"{role}_time"
        if clock_role in self.roles.chosen:
            return End(column, self.use(clock_role) if self.is_named(clock_role) else None)
        end = self._with_partner(column)
        if end.clock is not None:
            self.use(role, end.column)
            self.use(clock_role, end.clock)
        return end

    def _with_partner(self, column: int) -> End:
        choice = self.choice
        kind = choice.evidence(column).kind
        if kind == "clock" and (days := choice.partner(column, "date")) is not None:
            return End(days, column)
        if kind != "date":
            return End(column)
        packed = choice.partner(column, "number")
        if packed is not None and not are_packed_clocks(choice.evidence(packed).texts):
            packed = None
        clock = choice.partner(column, "clock")
        return End(column, packed if clock is None else clock)

    def _degrees(self, column: int, axis: coordinates.Axis) -> Floats:
        self.values[column], reasons = coordinates.read_degrees(self.table.columns[column], axis)
        self.reject(column, reasons)
        return self.values[column]

    def _pairs(self, column: int) -> tuple[Floats, Floats]:
        lon_first = self.table.header[column].casefold().startswith(("lon", "lng"))
        lat, lon, reasons = coordinates.read_pairs(self.table.columns[column], lon_first=lon_first)
        self.reject(column, reasons)
        return lat, lon


def _unit_among(scales: Mapping[str, float], stated: str) -> str:
    """Find the unit in a phrase like "m from the tower". A lone word is taken for one."""
    words = stated.replace(",", " ").split()
    return next((word for word in words if word in scales), stated if len(words) == 1 else "")
