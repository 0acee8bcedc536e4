"""Shipments with deadlines: the paper's BinSchedule."""

from collections.abc import Iterator, Mapping, Sequence, Sized
from datetime import timedelta
from functools import cached_property
from typing import Any, Unpack

import numpy as np
from numpy.typing import NDArray

from capcover._support.text import quote
from capcover._support.types import Column, Ints
from capcover._values import scalars
from capcover._values.columns import Rows, frozen, objects
from capcover._values.times import Time, comparable
from capcover._values.windows import read_windows
from capcover.errors import Fault, InputError
from capcover.group_types import GroupType
from capcover.groups import ShipmentGroup
from capcover.problems._base import Kind, Layout, Problem
from capcover.problems._departures import Departures, every_day, too_full
from capcover.problems._refusals import short_of_stock
from capcover.problems._shared import Cargo, takes_shared


@takes_shared
class ShipmentProblem(Problem[ShipmentGroup]):
    """Send every order within its window, in the fewest shipments or the cheapest.

    Parameters
    ----------
    ready
        When each order can first leave: numbers, dates or datetimes, from Python, NumPy, pandas
        or polars. Either every datetime has a zone or none has. By default all are ready now.
    deadline
        When each order must have left. A date includes that whole day.
    patience
        How long orders can wait after `ready`, or how early they can leave before `deadline`: one
        value for all, or one each. With dates and datetimes it is a timedelta or a number of days.
    departures
        The only times at which a shipment can leave. A date is any time of that day.
    max_per_departure
        The most shipments at one departure. With this or a type's `per_departure`, and without
        `departures`, each day is one.
    weight
        Another name for `demand`.
    {shared}

    Raises
    ------
    InputError
        If an argument cannot be used, or a deadline is before its ready time.
    InfeasibleError
        If an order that must be served is too heavy, or no departure lies in its window.
    """

    patience: NDArray[Any] | None = None
    max_per_departure: int | None = None
    _kind = Kind(
        "shipments",
        "shipment",
        ShipmentGroup,
        "one is ready only after another's deadline",
        item_columns=("ready", "deadline"),
        demand_field="weight",
    )

    def __init__(
        self,
        *,
        ready: Column | None = None,
        deadline: Column | None = None,
        patience: Column | float | timedelta | np.timedelta64 | None = None,
        departures: Column | None = None,
        max_per_departure: int | None = None,
        weight: Column | Mapping[str, Column] | None = None,
        **shared: Unpack[Cargo],
    ) -> None:
        field, column = ("deadline", deadline) if ready is None else ("ready", ready)
        if column is None:
            raise InputError("give each order a ready time, a deadline or both", field="ready")
        rows = Rows.of(field, column, shared.get("ids"))
        if ready is not None and (deadline is None) == (patience is None):
            raise InputError("give either deadline or patience, and not both", field="deadline")
        if patience is not None:
            each: Any = patience if isinstance(patience, Sized) else _repeat(patience, len(rows))
            self.patience = frozen(rows.array("patience", each).copy())
        self._windows = read_windows(rows, ready, deadline, self.patience, departures)
        if shared.get("demand") is None:
            self._read_shared(rows, {**shared, "demand": weight}, "weight")
        elif weight is None:
            self._read_shared(rows, shared)
        else:
            raise InputError("give either weight or demand: they are the same", field="weight")
        if max_per_departure is not None:
            self.max_per_departure = scalars.whole("max_per_departure", max_per_departure, least=1)
        if limits_departures(self.types, max_per_departure):
            self._is_by_departure = True
            if departures is None:
                days = every_day(self._windows, len(self._piece_rows))
                self._windows = read_windows(rows, ready, deadline, self.patience, days)
        self._finish()

    @cached_property
    def ready(self) -> NDArray[Any] | Any:
        """Each order's ready time, also where it follows from `patience`; None if it is now."""
        return None if self._windows.ready is None else _as_array(self._windows.ready)

    @cached_property
    def deadline(self) -> NDArray[Any]:
        """Each order's deadline, also where it follows from `patience`."""
        return _as_array(self._windows.deadline)

    @cached_property
    def departures(self) -> NDArray[Any] | None:
        """The only times at which a shipment can leave, also where those are simply the days."""
        leaving = self._windows.departures
        return None if leaving is None else _as_array(leaving.ready)

    @property
    def weight(self) -> Any:
        """Each order's weight, which is its `demand`."""
        return self.demand

    def _sharing(self) -> dict[str, Any]:
        windows, leaving = self._windows, self._windows.departures
        return {
            "rule": "windows",
            "ready": windows.opens,
            "deadline": windows.closes,
            "departures": leaving and (leaving.opens, leaving.closes),
            "max_per_departure": self.max_per_departure,
        }

    @cached_property
    def _merged(self) -> Departures:
        assert self._windows.departures is not None
        return Departures.merged(self._windows.departures)

    @cached_property
    def _spots(self) -> Sequence[Time]:
        if not self._is_by_departure:
            return ()
        places = self._merged.given
        return list(_given_at(places, places, self.departures).values())

    def _short_of_stock(self, details: Mapping[str, Any], *, is_proved: bool) -> InputError:
        when = None
        if self._is_by_departure:
            spans = self._merged.open_to(self._windows)
            when = too_full(self, self._demand_field, spans, self._spots, details["items"])
        if when and self.ready is None:
            when += " (there is none before, as the orders have no ready time or patience)"
        return short_of_stock(self, details, is_proved=is_proved, when=when)

    def _uncovered(self, rows: list[int]) -> list[Fault]:
        ready, deadline = self._windows.ready, self._windows.deadline

        def reason(row: int) -> str:
            if ready is None:
                return "no departure is that early"
            return f"no departure lies between its ready time, {quote(ready[row])}, and then"

        return [self._fault(row, "deadline", deadline[row], reason(row)) for row in rows]

    def _formats(self) -> Iterator[int]:
        yield from super()._formats()
        if self.ready is None or self.departures is not None:
            yield 2
        if self._is_by_departure:
            yield 3

    def _arguments(self) -> dict[str, Any]:
        leaving = {} if self.departures is None else {"departures": self.departures}
        most = {"max_per_departure": self.max_per_departure} if self.max_per_departure else {}
        times = {"ready": self.ready, "deadline": self.deadline}
        return super()._arguments() | times | leaving | most

    def _describe(self, layout: Layout) -> Sequence[Sequence[Any]]:
        windows, leaving = self._windows, self._windows.departures
        first, last = layout.facts["earliest"], layout.facts["latest"]
        earliest = _own_times(layout, first, windows.opens, windows.ready)
        latest = _own_times(layout, last, windows.closes, windows.deadline)
        if leaving is not None:  # An order's own time remains only inside a day of departure.
            earliest |= _departure_times(first, leaving.opens, leaving.ready)
            latest |= _departure_times(last, leaving.closes, leaving.ready)
        columns = [[times.get(g) for g in range(len(first))] for times in (earliest, latest)]
        if self._is_by_departure:
            columns.append([self._spots[spot] for spot in layout.facts["spot"].tolist()])
        return columns

    def _misstated(
        self, layout: Layout, groups: Sequence[ShipmentGroup]
    ) -> Iterator[tuple[int, str]]:
        for name, column in zip(("earliest", "latest"), self._describe(layout)[:2], strict=True):
            for g, (group, actual) in enumerate(zip(groups, column, strict=True)):
                stated = getattr(group, name)
                if comparable(stated) != comparable(actual):
                    yield g, f"the {name} departure is {quote(actual)}, not {quote(stated)}"


def limits_departures(types: Sequence[GroupType] | None, max_per_departure: object) -> bool:
    """Whether these arguments give each departure only so much room."""
    limits = [max_per_departure, *(kind.per_departure for kind in types or ())]
    return any(limit is not None for limit in limits)


def _repeat(value: Any, count: int) -> NDArray[Any]:
    if type(value) is timedelta and abs(value.days) < 10**7:  # NumPy wraps longer ones around
        value = np.timedelta64(value)
    return np.full(count, value)


def _as_array(times: Any) -> NDArray[Any]:
    return frozen(times if isinstance(times, np.ndarray) else objects(times))


def _own_times(layout: Layout, moments: Ints, ticks: Ints, given: Any) -> dict[int, Time]:
    """Find each group's moment among its members' times, to return the caller's own value."""
    if given is None:
        return {}
    matches = np.flatnonzero(ticks[layout.rows] == moments[layout.group])
    groups, firsts = np.unique(layout.group[matches], return_index=True)
    return _given_at(groups, layout.rows[matches[firsts]], given)


def _departure_times(moments: Ints, ticks: Ints, given: Any) -> dict[int, Time]:
    order = np.argsort(ticks, kind="stable")
    places = order[np.searchsorted(ticks[order[:-1]], moments)]
    groups = np.flatnonzero(ticks[places] == moments)
    return _given_at(groups, places[groups], given)


def _given_at(groups: Ints, places: Ints, given: Any) -> dict[int, Time]:
    is_numbers = isinstance(given, np.ndarray) and given.dtype.kind in "if"
    times = given[places].tolist() if is_numbers else [given[i] for i in places.tolist()]
    return dict(zip(groups.tolist(), times, strict=True))
