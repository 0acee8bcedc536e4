"""A table's columns read by role, with a fault for each row that cannot be read."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import compress
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from capcover._reading.cells import coordinates
from capcover._reading.cells.column import (
    EMPTY,
    Reasons,
    distinct_labels,
    read_labels,
    reasons_where,
)
from capcover._reading.cells.decimal_mark import choose_mark
from capcover._reading.cells.frame_column import FrameColumn
from capcover._reading.cells.numbers import NumberColumn, read_numbers
from capcover._reading.cells.spelling import unify
from capcover._reading.cells.time_codes import are_packed_clocks
from capcover._reading.cells.time_columns import End, TimeColumns
from capcover._reading.columns.choice import Choice
from capcover._reading.columns.evidence import Evidence
from capcover._reading.columns.header import Roles, find_column, without_header
from capcover._reading.columns.names import RoleTable
from capcover._reading.formats.sources import Frame, Source, read_table
from capcover._reading.options import ReadOptions
from capcover._reading.rows import asides
from capcover._reading.rows.faults import RowFault
from capcover._reading.rows.selection import select
from capcover._reading.table import as_text
from capcover._support.text import quote
from capcover._support.types import Floats, Ints, Mask, Numbers
from capcover._values.columns import objects
from capcover.errors import InputError

_NO_NUMBER = frozenset(("", "-", "inf", "∞", "unlimited", "none"))


class Fields:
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
        chosen = {role: name for role, name in options.columns.items() if role in known}
        self.source, self.options = source, options
        self.roles = Roles(known, chosen, options.group_by)
        table = read_table(source, self.roles, options)
        if may_lack_header and not isinstance(source, Frame):
            is_named = self.roles.rank_as_header(table.header)[0]
            if not is_named and any(Evidence([name]).kind == "number" for name in table.header):
                table = without_header(table)
        if options.beside is None:
            self.options = replace(options, items=table)
        self.table = select(table, options.where)
        self.choice = Choice(self.table, self.roles)
        self.notes = list(self.table.notes)
        self.warnings = list(self.table.warnings)
        self.used: dict[str, int] = {}
        """The column of each role that was read."""
        self.resources: dict[str, int] = {}
        """The column of each named resource, by its name in a fault's field."""
        self.units: dict[str, str] = {}
        self.values: dict[int, NDArray[Any]] = {}
        """By column, the numbers or dates that say the same as the cells."""
        self._ids: NDArray[np.object_] | None = None
        self._faults: dict[int, tuple[int | None, str]] = {
            row: (None, reason) for row, reason in self.table.faults.items()
        }
        self._number_columns = self._best_columns(
            name for name, role in known.items() if role.holds in ("numbers", "times", "degrees")
        )
        id_columns = self._best_columns(name for name in known if name.endswith(("id", "name")))
        self._units_row = asides.units_below_header(self.table, self._number_columns, id_columns)
        self.key_columns = [find_column(self.table, name) for name in options.group_by]
        self.keys = self._read_keys() if self.key_columns else None
        """The name of each row's part, if the table is split."""

    def has(self, role: str) -> bool:
        return role in self.used or bool(self.choice.columns(role, self.used.values()))

    def is_named(self, role: str) -> bool:
        """Whether the user has named a column for this role."""
        return bool(self.roles.chosen.get(role))

    def has_positions(self, prefix: str = "") -> bool:
        return any(self.has(prefix + role) for role in ("lat", "lon", "coordinates"))

    def use(self, role: str, column: int | None = None) -> int:
        """Give a role this column, or else the one that suits it best."""
        if column is not None:
            self.used[role] = column
        elif role not in self.used:
            self.used[role], doubts = self.choice.settle(role, self.used.values())
            self.warnings += doubts
        return self.used[role]

    def guess(self, role: str, column: int, holding: str) -> int:
        """Give a role the only spare column of its kind, with a warning."""
        self.warnings.append(
            f"column {self.choice.name(column)} was taken as the {role}, as the only other one of "
            f"{holding}; confirm or correct that with --column {role}=NAME"
        )
        return self.use(role, column)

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
        return [column for column in free if self.choice.evidence(column).kind == "text"]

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
        mark, doubts = self.options.decimal, list[str]()
        if mark is None:
            degrees = [self.used[axis] for axis in ("lat", "lon") if axis in self.used]
            mark, doubts = choose_mark(self.table, column, self._number_columns, degrees)
        if merged := self.table.doubtful_amounts.get(column):
            doubts.append(merged)
        self.warnings += [doubt for doubt in doubts if doubt not in self.warnings]
        stated = (self._units_row or {}).get(column) or self.choice.headings[column].unit
        read = read_numbers(self.table.columns[column], mark, stated)
        return read, read.unit or stated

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

    def reject(self, column: int, reasons: Reasons) -> None:
        """Record faults. A row keeps the first that was found."""
        for row, reason in reasons.items():
            self._faults.setdefault(row, (column, reason))

    def fault(
        self, row: int, column: int | None, reason: str, *, unservable: bool = False
    ) -> RowFault:
        return RowFault(
            table=self.table,
            row=row,
            column=column,
            reason=reason,
            field=next((role for role, used in self.used.items() if used == column), ""),
            id=None if self._ids is None else self._ids[row],
            is_unservable=unservable,
        )

    def sound(self) -> Mask:
        """Once all is read, mark the rows that are items, and have no fault."""
        is_sound = np.ones(len(self.table), dtype=np.bool_)
        is_sound[[*self._faults, *self._no_items]] = False
        return is_sound

    def sort_rows(self) -> tuple[Ints, list[RowFault], list[RowFault]]:
        """Once all is read, give the sound rows, the faulty ones, and those that are no items."""
        faulty = sorted(self._faults.keys() - self._no_items)
        return (
            np.flatnonzero(self.sound()),
            [self.fault(row, *self._faults[row]) for row in faulty],
            [self.fault(row, None, reason) for row, reason in self._no_items.items()],
        )

    def cite(self, row: int) -> str:
        """Point to a row in a warning."""
        name = "" if self._ids is None else f" ({quote(self._ids[row])})"
        return self.table.locate(row) + name

    @cached_property
    def _no_items(self) -> dict[int, str]:
        found = ({0: "a row of units"} if self._units_row else {}) | dict(self.table.no_items)
        last = len(self.table) - 1
        demands = {c: self.values[c] for c in self.resources.values() if c in self.values}
        is_unreadable = last in self._faults
        if asides.ends_with_labelled_total(self.table, self.values, is_unreadable):
            found[last] = "a row of totals"
        elif total := asides.unlabelled_total(self.table, demands, is_unreadable):
            self.warnings.append(total.warning)
            found |= {last: "a row of totals"} if total.is_left_out else {}
        return found

    def _without_blanks(self, column: int, values: Numbers) -> NDArray[np.object_]:
        numbers = objects(values.tolist())
        self.values.pop(column, None)
        for row, cell in enumerate(self.table.columns[column]):
            if not numbers[row] and as_text(cell).lower() in _NO_NUMBER:
                numbers[row] = None
                if self._faults.get(row, (None,))[0] == column:
                    del self._faults[row]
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
