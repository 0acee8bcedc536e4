"""The record of what became of every line and every column of one table.

Layouts write in it as they read. The warnings, the summary and the JSON's `reading` come from it.
"""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from capcover._reading.advice import naming, option
from capcover._reading.cells.column import Reasons
from capcover._reading.columns import missing
from capcover._reading.columns.choice import Choice, columns_called
from capcover._reading.columns.header import find_column
from capcover._reading.columns.names import RoleTable
from capcover._reading.formats.sources import Source
from capcover._reading.options import ReadOptions
from capcover._reading.rows import asides
from capcover._reading.rows.faults import RowFault
from capcover._reading.shaping.opening import OpenTable
from capcover._support.text import quote
from capcover._support.types import Ints, Mask

TIE = "tie"
"""The role of the columns that tie items to types."""
_NO_HEED = ("id", "where", "lookup_key", TIE)
_LOADS = ("demand", "weight", "quantity")


class Doubt(NamedTuple):
    """Why a column looks meant. It becomes a warning if the column stays unused."""

    fact: str
    remedy: str = ""
    """An option that puts the column to work, and when to give it."""
    role: str = ""
    """The role to leave empty so as to do without. By default, the column is to be ignored."""


class Record(OpenTable):
    """A column is used, ignored or unused. A row is sound, faulty or no item.

    The lines that are no rows are in the table's `passed_over`.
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
        self.choice = Choice(self.table, self.roles, self.product_headings)
        # A count that went into the weight must not count a second time.
        spent = (column for role in _LOADS for column in self.factors.get(role, ()))
        self.choice.exclude([*self.ignored, *spent])
        self.notes = list(self.table.notes)
        self.key_columns = [find_column(self.table, name) for name in options.group_by]

        self.used: dict[str, int] = {}
        """The column of each role that was read."""
        self.needed: list[str] = []
        """Roles that will be read, to be named with the first that is missing."""
        self.wanted: set[str] = set()
        """Roles that would have been read, had a column suited."""
        self.doubts: dict[int, Doubt] = {}
        self.distinctions: set[int] = set()
        """The columns whose headers say that their values should not share a group."""
        self.resources: dict[str, int] = {}
        """The column of each resource, in the problem's order, by its name in a fault's field."""
        self.outranked: set[int] = set()
        """Unused columns that say what a used one says, as a finished length beside a raw one."""
        self.ties: dict[str, str] = {}
        """In a table of stock, by a header of the parts, its own for the same thing."""
        self.units: dict[str, str] = {}
        self.values: dict[int, NDArray[Any]] = {}
        """By column, the numbers or dates that say the same as the cells."""

        self._ids: NDArray[np.object_] | None = None
        self._faults: dict[int, tuple[int | None, str]] = {
            row: (None, reason) for row, reason in self.table.faults.items()
        }
        self._no_items = dict(self.table.no_items)
        self._has_found_asides = False

    def has(self, role: str, *, may_be_empty: bool = False) -> bool:
        """Whether a column can play a role. A mostly empty guess needs a role that allows that."""
        if role in self.used or self.is_named(role):
            return True
        for found in self.choice.candidates(role, self.used.values()):
            if may_be_empty or not (found.is_guess and self.choice.is_sparse(found.column)):
                return True
        self.wanted.add(role)
        return False

    def is_named(self, role: str) -> bool:
        """Whether the user has named a column for this role."""
        return bool(self.roles.chosen.get(role))

    def use(self, role: str, column: int | None = None) -> int:
        """Give a role this column, or else the one that suits it best."""
        if column is not None:
            self.used[role] = column
        elif role not in self.used:
            if self._lacks(role):
                roles = dict.fromkeys([*missing.needed_with(role, self.roles.known), *self.needed])
                lacking = list(filter(self._lacks, roles))
                raise missing.missing(self.choice, self.whole, lacking, self.used.values())
            self.used[role], doubts = self.choice.settle(role, self.used.values())
            self.warnings += doubts
        return self.used[role]

    def use_each(self, role: str, columns: Iterable[int]) -> None:
        """Give a role several columns, as the members of a matrix."""
        self.used |= self._each(role, columns)

    def guess(self, role: str, column: int, holding: str) -> int:
        """Give a role the only spare column of its kind, with a warning."""
        self.warnings.append(
            f"column {self.choice.name(column)} was taken as the {role}, as the only other one of "
            f"{holding}; confirm with {self.naming(role, column)} or name another"
        )
        return self.use(role, column)

    def naming(self, role: str, column: int) -> str:
        """Spell the option that gives a role this column."""
        return naming(role, self.whole.header[column])

    def where(self, column: int, test: str) -> str:
        """Spell the option that keeps this table's rows by a test such as "<=5"."""
        name, items = self.whole.header[column], self.options.beside
        is_taken = items is not None and columns_called(items, name)
        return option("where", f"{self.whole.name}:{name}{test}" if is_taken else name + test)

    def accounts(self) -> dict[str, int]:
        """Give `used`, and the columns that the options have put to work."""
        accounts = self.used | self._each("group_by", self.key_columns)
        for role, columns in self.factors.items():
            accounts |= self._each(f"{role}_factor", columns)
        if self.catalogue:
            accounts["lookup_key"] = self.catalogue.key
        return accounts | self._each("where", sorted(self.selecting))

    def unused(self) -> list[int]:
        """List the columns that the plan knows nothing of, with those that only select rows."""
        at_work = {column for role, column in self.accounts().items() if role[:6] != "where["}
        return [c for c in range(len(self.whole.header)) if c not in at_work | self.ignored]

    def unfit(self) -> dict[int, str]:
        """By column, a wanted role that its header fits, and its cells do not."""
        roles = sorted(self.wanted - self.used.keys())
        return {column: role for role in roles for column in self.choice.fitting(role)}

    def idle(self) -> list[str]:
        """Give the headers of the unused columns that do not even select rows."""
        return [self.whole.header[c] for c in self.unused() if c not in self.selecting]

    def tied(self) -> list[int]:
        return [column for role, column in self.used.items() if role.startswith(f"{TIE}[")]

    def unheeded(self) -> list[int]:
        """List the distinctions that play no role which could keep their values apart."""
        heeded = {c for role, c in self.accounts().items() if role.split("[")[0] not in _NO_HEED}
        return sorted(self.distinctions - heeded - self.ignored)

    def reject(self, column: int, reasons: Reasons) -> None:
        """Record faults. A row keeps the first that was found."""
        for row, reason in reasons.items():
            self._faults.setdefault(row, (column, reason))

    def accept(self, column: int, row: int) -> None:
        """Withdraw the fault of a cell that has a meaning after all."""
        if self._faults.get(row, (None,))[0] == column:
            del self._faults[row]

    def leave_out(self, reasons: Mapping[int, str]) -> None:
        """Record rows that are no items, with what each is."""
        self._no_items |= reasons

    def fault(
        self, row: int, column: int | None, reason: str, *, unservable: bool = False
    ) -> RowFault:
        return RowFault(
            table=self.whole,
            row=row,
            column=column,
            reason=reason,
            field=next((role for role, used in self.used.items() if used == column), ""),
            id=None if self._ids is None else self._ids[row],
            is_unservable=unservable,
        )

    def is_item(self, row: int) -> bool:
        """Whether a row is not yet known to be something else."""
        return row not in self._no_items

    def sound(self) -> Mask:
        """Once all is read, mark the rows that are items, and have no fault."""
        if not self._has_found_asides:
            self._has_found_asides = True
            self._find_asides()
        is_sound = np.ones(len(self.table), dtype=np.bool_)
        is_sound[[*self._faults, *self._no_items]] = False
        return is_sound

    def sort_rows(self) -> tuple[Ints, list[RowFault], list[RowFault]]:
        """Once all is read, give the sound rows, the faulty ones, and those that are no items."""
        rows = np.flatnonzero(self.sound())
        faulty = sorted(self._faults.keys() - self._no_items)
        return (
            rows,
            [self.fault(row, *self._faults[row]) for row in faulty],
            [self.fault(row, None, reason) for row, reason in self._no_items.items()],
        )

    def cite(self, row: int) -> str:
        """Point to a row in a warning."""
        name = "" if self._ids is None else f" ({quote(self._ids[row])})"
        return self.table.locate(row) + name

    def _lacks(self, role: str) -> bool:
        return role not in self.used and not self.choice.columns(role, self.used.values())

    def _each(self, role: str, columns: Iterable[int]) -> dict[str, int]:
        each: dict[str, int] = {}
        for column in dict.fromkeys(columns):
            name = f"{role}[{self.whole.header[column]}]"
            each[f"{name} {column + 1}" if name in each else name] = column
        return each

    def _find_asides(self) -> None:
        table, last = self.table, len(self.table) - 1
        if 0 not in self.values:  # else the first column holds amounts, and numbers nothing
            faulty = [row for row, (column, _) in self._faults.items() if column]
            self.leave_out(
                dict.fromkeys(asides.only_numbered(table, faulty), "only a row's number")
            )
        if last in self._no_items:
            return
        demands = {c: self.values[c] for c in self.resources.values() if c in self.values}
        is_unreadable = last in self._faults
        if asides.ends_with_labelled_total(table, self.values, is_unreadable):
            self.leave_out({last: asides.TOTALS})
        elif total := asides.unlabelled_total(table, demands, is_unreadable):
            self.warnings.append(total.warning)
            self.leave_out({last: asides.TOTALS} if total.is_left_out else {})
