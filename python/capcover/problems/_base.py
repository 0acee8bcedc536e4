"""What all problems share: items, immutability, and the hooks that each fills in."""

import os
from abc import ABC, abstractmethod
from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from functools import cached_property
from typing import Any, ClassVar, Generic, NamedTuple, Self, TypeAlias

import numpy as np

from capcover import _core
from capcover._support.text import amount, counted, quote
from capcover._support.types import Ids, Ints
from capcover._values.columns import Rows, frozen, unboxed
from capcover._values.core_errors import translated
from capcover._values.resources import check_names, field_of
from capcover._values.times import comparable
from capcover.errors import Fault, InfeasibleError, InputError
from capcover.group_types import GroupType
from capcover.groups import G_co, Group
from capcover.problems._native import native_items, native_types
from capcover.problems._pins import warn_of_spellings
from capcover.problems._refusals import short_of_stock, too_few_groups, too_heavy, unbundled
from capcover.problems._released import upgraded
from capcover.problems._shared import Argument
from capcover.problems._terms import Terms, check_together, separating, types_of


class Kind(NamedTuple):
    """What is the same for every problem of one class."""

    name: str
    """As saved plans call it."""
    noun: str
    """What one group is called."""
    group: type[Group]
    sharing_rule: str
    """Why a group's members cannot be together."""
    item_columns: tuple[str, ...] = ()
    """The attributes that may hold a value for each item, besides the shared ones."""
    demand_field: str = "demand"
    format: int = 1
    """The first format of saved plans that has it."""


Choices: TypeAlias = tuple[Ints, Ints]
"""Each group's place among the types, and among the sites, sets or departures."""


class Layout(NamedTuple):
    """A valid assignment, with what the core says of its groups."""

    rows: Ints
    """The row of each piece that is served."""
    group: Ints
    """Each such piece's group, from 0 without gaps."""
    left_out: Ints
    """The row of each other piece."""
    facts: dict[str, Any]
    tight: bool
    """Whether antennas get the narrowest beam that will do."""

    def only(self, groups: Sequence[int]) -> "Layout":
        """Keep these groups, numbered in this order."""
        chosen = np.array(groups, dtype=np.int64)
        number = np.full(len(self.facts["type"]), -1)
        number[chosen] = np.arange(len(chosen))
        is_kept = number[self.group] >= 0
        facts: dict[str, Any] = {
            name: column[chosen] if len(column) else column
            for name, column in self.facts.items()
            if isinstance(column, np.ndarray)
        }
        facts["loads"] = [[loads[group] for group in groups] for loads in self.facts["loads"]]
        return self._replace(
            rows=self.rows[is_kept], group=number[self.group[is_kept]], facts=facts
        )


class Problem(Terms, ABC, Generic[G_co]):
    """The base of the problems, which are immutable, validated when built, and picklable.

    Every constructor argument can be read back as an attribute, columns as read-only NumPy
    arrays. ``len(problem)`` is the number of items, of which a row with a quantity is one.

    Attributes
    ----------
    ids : sequence
        The items' ids; ``range(n)`` if none were given.
    """

    _kind: ClassVar[Kind]
    _shared: ClassVar[Mapping[str, Argument]]
    _is_by_departure = False  # whether each departure has only so much room
    _files: tuple[str, ...] = ()
    _demand_field = "demand"  # what the caller called the demands

    @classmethod
    def from_file(cls, path: str | os.PathLike[str], **arguments: Any) -> Self:
        """Build the problem from a CSV, a workbook, JSON or KML, as the command line does.

        Parameters
        ----------
        path
            The table of items. Its columns are recognised by their usual names.
        **arguments
            The constructor's arguments that are not columns, such as ``capacity`` and ``beam``.
            ``site=(lat, lon)`` places a tower. ``sites``, ``sets``, ``types``, ``fleet``,
            ``existing`` and ``lookup`` take a second path or frame.
            ``columns={"ready": "PO date", "quantity": "frames*qty"}`` names columns, and
            ``ignore=["Height"]`` hides some. ``where`` keeps rows: ``{"status": "open"}``, or
            tests such as ``["distance<=5000"]``. ``limit={"Peso": "Capac. Kg"}`` says which column
            of the types limits which of the items. ``lookup_key``, ``sheet``, ``sites_sheet`` and
            the like, ``encoding``, ``delimiter``, ``decimal``, ``date_order``,
            ``oversubscription``, ``skip_invalid`` and ``strict`` act like the command's options.

        Raises
        ------
        InputError
            If the file is ambiguous or has a faulty row, naming the line, column and value.

        Warns
        -----
        UserWarning
            With every row that was skipped, every judgement made in reading, and every column
            that looks meant but is unused.
        """
        from capcover._reading.entry import read_problem

        return read_problem(cls, path, arguments)

    @classmethod
    def from_frame(cls, frame: Any, **arguments: Any) -> Self:
        """Build the problem from a pandas or polars data frame, as `from_file` does."""
        from capcover._reading.entry import read_problem
        from capcover._reading.formats.sources import Frame

        return read_problem(cls, Frame(frame), arguments)

    def __len__(self) -> int:
        return len(self.ids)

    def __repr__(self) -> str:
        limits = self.capacity if isinstance(self.capacity, Mapping) else {"": self.capacity}
        stated = [f"{amount(v)} {name}".strip() for name, v in limits.items() if v is not None]
        capacity = f", capacity {' and '.join(stated)}" if stated else ""
        types = f", {counted(len(self.types), 'type')}" if self.types else ""
        return f"<{type(self).__name__}: {counted(len(self), 'item')}{capacity}{types}>"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Problem) or type(self) is not type(other):
            return NotImplemented
        return self is other or _plain(self._arguments()) == _plain(other._arguments())

    def __hash__(self) -> int:
        return hash((type(self), len(self), self.capacity))

    def __setattr__(self, name: str, value: object) -> None:
        if "_built" in vars(self):
            raise AttributeError(f"cannot set {name}: a problem is immutable")
        super().__setattr__(name, value)

    def __delattr__(self, name: str) -> None:
        raise AttributeError(f"cannot delete {name}: a problem is immutable")

    def __getstate__(self) -> dict[str, Any]:
        return {
            k: v
            for k, v in vars(self).items()
            if k not in ("_native", "_piece_rows", "_types_by_name")
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(upgraded(state))
        demands = self.demand.values() if isinstance(self.demand, Mapping) else ()
        for value in (*vars(self).values(), *demands, *separating(self).values()):
            if isinstance(value, np.ndarray):
                frozen(value)

    @classmethod
    def _check_names(cls, shared: Mapping[str, Any]) -> None:
        for name in shared:
            if name not in cls._shared:
                raise TypeError(f"{cls.__name__}() got an unexpected keyword argument {name!r}")

    def _rows_of(self, shared: Mapping[str, Any]) -> Rows | None:
        """Count the items by the first column among the shared arguments, if there is one."""
        self._check_names(shared)
        for name in ("demand", *(name for name, entry in self._shared.items() if entry.cells)):
            column = shared.get(name)
            if name == "demand" and isinstance(column, Mapping):
                check_names(name, column)
                for resource, demands in column.items():
                    return Rows.of(field_of(name, resource), demands, shared.get("ids"))
            elif name == "separate" and isinstance(column, Mapping) and column:
                return Rows.of(name, next(iter(column.values())), shared.get("ids"))
            elif isinstance(column, Collection) or (column is not None and name != "penalty"):
                return Rows.of(name, column, shared.get("ids"))
        return None

    def _read_shared(self, rows: Rows, shared: Mapping[str, Any], demand: str = "demand") -> None:
        """Begin a constructor. `demand` is what the caller called the demands."""
        self._check_names(shared)
        self.ids, self._demand_field = rows.ids, demand
        for name, argument in self._shared.items():
            if (value := shared.get(name)) is not None:
                field = demand if name == "demand" else name
                setattr(self, name, argument.read(rows, field, value))
        check_together(self, rows, demand)
        self._check_types()
        if self.pinned is not None:
            warn_of_spellings(self, shared.get("types"))

    def _check_types(self) -> None:
        for kind in self.types or ():
            for field in ("beam", "azimuth", "site"):
                if (value := getattr(kind, field)) is not None:
                    raise type_error(kind, field, value, "only antennas have one")

    def _finish(self) -> None:
        """End a constructor: have the core check the problem too, and freeze it."""
        for kind in () if self._is_by_departure else self.types or ():
            if (most := kind.per_departure) is not None:
                raise type_error(kind, "per_departure", most, "only shipments have departures")
        with self._translated():
            self._native = self._build_native()
        self._built = True

    def _translated(self) -> AbstractContextManager[None]:
        """Retell the core's errors in this block in the caller's terms."""
        field, rule = self._demand_field, self._kind.sharing_rule
        return translated(
            self.ids,
            uncovered=lambda found: InfeasibleError.of_faults(self._uncovered(found["items"])),
            too_heavy=lambda found: self._too_heavy(found["items"]),
            unbundled=lambda found: unbundled(self, field, found["items"], rule),
            too_few=lambda found: too_few_groups(self, found),
            infeasible=lambda found: self._short_of_stock(found, is_proved=True),
            no_plan=lambda found: self._short_of_stock(found, is_proved=False),
        )

    @cached_property
    def _piece_rows(self) -> Ints:
        rows = np.arange(len(self), dtype=np.int64)
        return frozen(rows if self.quantity is None else np.repeat(rows, self.quantity))

    @cached_property
    def _types_by_name(self) -> Mapping[Hashable, GroupType]:
        return {kind.name: kind for kind in types_of(self)}

    @cached_property
    def _native(self) -> _core.Model:
        return self._build_native()

    def _build_native(self) -> _core.Model:
        return _core.Model(native_items(self), self._native_types(), self._sharing(), None)

    def _native_types(self) -> list[dict[str, Any]]:
        return native_types(self)

    def _arguments(self) -> dict[str, Any]:
        """Give constructor arguments that build an equal problem; new ones only if they are set."""
        shared = {
            self._kind.demand_field if name == "demand" else name: getattr(self, name)
            for name, argument in self._shared.items()
            if argument.format == 1 or getattr(self, name) is not None
        }
        return shared | {"ids": None if isinstance(self.ids, range) else self.ids}

    def _formats(self) -> Iterator[int]:
        """Yield, for each feature in use, the first format of saved plans that has it."""
        yield self._kind.format
        yield from (a.format for name, a in self._shared.items() if getattr(self, name) is not None)
        if isinstance(self.demand, Mapping):
            yield 2

    @abstractmethod
    def _sharing(self) -> dict[str, Any]:
        """Say which items may share a group, as `_core.Model` takes it."""

    def _too_heavy(self, rows: list[int]) -> InfeasibleError:
        """Explain why no type takes each of these rows."""
        return too_heavy(self, self._demand_field, rows)

    def _short_of_stock(self, details: Mapping[str, Any], *, is_proved: bool) -> InputError:
        return short_of_stock(self, details, is_proved=is_proved)

    def _uncovered(self, rows: list[int]) -> list[Fault]:
        """Explain why no place, such as a set or a beam, holds each of these rows."""
        return [self._fault(row, "id", self.ids[row], f"in no {self._kind.noun}") for row in rows]

    def _why_unservable(self, row: int) -> str | None:
        """Give a plainer reason than that nothing can serve a row, if there is one."""
        return None

    def _fault(self, row: int, field: str, value: object, reason: str) -> Fault:
        return Fault(row, self.ids[row], field, unboxed(value), reason)

    @property
    def _spots(self) -> Ids:
        """The names of the sites, sets or departures that a group stands at."""
        return ()

    def _describe(self, layout: Layout) -> Sequence[Sequence[Any]]:
        """Give a column for each field that this problem's groups add to `Group`."""
        return ()

    def _misstated(self, layout: Layout, groups: Sequence[Any]) -> Iterator[tuple[int, str]]:
        """Yield (group, what is wrong) where those added fields do not suit the members."""
        return iter(())


def type_error(kind: GroupType, field: str, value: object, reason: str) -> InputError:
    """Build the error for a type that does not suit its problem."""
    message = f"type {quote(kind.name)}: {InputError.of_value(field, value, reason)}"
    return InputError(message, field="types")


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {name: _plain(entry) for name, entry in value.items()}
    if not isinstance(value, np.ndarray):
        return value
    return value.tolist() if value.dtype.kind in "if" else list(map(comparable, value))
