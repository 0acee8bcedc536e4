"""Departures that each have only so much room: which there are, and which are too full."""

from collections.abc import Mapping
from datetime import date
from typing import Any, NamedTuple

import numpy as np

from capcover._support.text import amount, counted, printable, quote
from capcover._support.types import Floats, Ints
from capcover._values.days import days_of, days_within, warn_of_beginning
from capcover._values.moments import clock_text
from capcover._values.times import holds_times
from capcover._values.windows import Windows
from capcover.errors import InputError
from capcover.problems._terms import Terms, limits_of, resources_of, types_of

_MOST_BEGINNINGS = 2000


class Departures(NamedTuple):
    """In ascending order, with those that overlap as one: a group's spot is its place here."""

    given: Ints
    """The place of each among those that were given."""
    opens: Ints
    closes: Ints

    @classmethod
    def merged(cls, leaving: Windows) -> "Departures":
        order = np.lexsort((~leaving.closes, leaving.opens))
        opens, closes = leaving.opens[order], np.maximum.accumulate(leaving.closes[order])
        is_first = np.append(True, opens[1:] > closes[:-1])
        return cls(order[is_first], opens[is_first], closes[np.roll(is_first, -1)])

    def open_to(self, windows: Windows) -> tuple[Ints, Ints]:
        """Give each order's first and last departure."""
        lasts = self.opens.searchsorted(windows.closes, "right") - 1
        return self.closes.searchsorted(windows.opens), lasts


def every_day(windows: Windows, pieces: int) -> list[Any]:
    """Make each day in the orders' windows a departure."""
    if not len(windows.closes):
        return [date.min]  # The core needs one, though nothing leaves.
    ends = [] if windows.ready is None else [windows.ready]
    ends = [np.array(list(times), dtype=object) for times in (*ends, windows.deadline)]
    lack = ""
    if not holds_times(ends[0]):
        lack = "are plain numbers"
    elif clock_text(ends[0][0]):
        lack = "have no dates"
    elif len({getattr(time, "tzinfo", None) for times in ends for time in times} - {None}) > 1:
        lack = "are in several time zones"
    if lack:
        raise InputError(
            f"a limit by departure needs departures (--departures), as the orders' times {lack}",
            field="departures",
        )
    firsts, lasts = days_of(ends[0]), days_of(ends[-1])
    if windows.ready is None:
        firsts = np.full(len(lasts), lasts.min())
        warn_of_beginning(firsts[0].item())
    return days_within(firsts, lasts, pieces)


def too_full(
    terms: Terms, field: str, spans: tuple[Ints, Ints], names: Any, left: list[int]
) -> str | None:
    """Name the departures that are too full. `left` are the rows that the best attempt left."""
    firsts, lasts = spans
    pieces = np.ones(len(firsts)) if terms.quantity is None else terms.quantity.astype(np.float64)
    if terms.penalty is not None:
        pieces = np.where(np.isinf(np.full(len(pieces), terms.penalty, float)), pieces, 0)
    pieces[firsts > lasts] = 0
    resources = resources_of(terms, field)
    limits = [limits_of(terms, kind, resources) for kind in types_of(terms)]
    measures = {
        f" {printable(name)}" if isinstance(terms.demand, Mapping) else f" of {field}": (
            pieces * demand,
            [own.get(name, np.inf) for own in limits],
        )
        for name, demand in resources.items()
    }
    measures[" items"] = pieces, [t.max_items or terms.max_items or np.inf for t in types_of(terms)]
    found = [
        (*stretch, unit)
        for unit, (loads, sizes) in measures.items()
        if (stretch := _overfull(spans, loads, _room(terms, sizes, len(names))))
    ]
    if found:
        length, first, load, room, unit = min(found)
        load, room = (float(f"{value:.12g}") for value in (load, room))
        why = f", as {amount(load)}{unit} must leave then, with room for {amount(room)}"
    elif left := [row for row in left if firsts[row] <= lasts[row]]:
        length, first, why = *min((lasts[row] - firsts[row] + 1, firsts[row]) for row in left), ""
    else:
        return None
    begin, end = (clock_text(names[n]) or quote(names[n]) for n in (first, first + length - 1))
    if length == 1:
        return f"the departure of {begin} is too full{why}"
    return f"the {counted(int(length), 'departure')} from {begin} to {end} are too full{why}"


def _room(terms: Terms, sizes: list[Any], departures: int) -> Floats:
    """Give the most that 1, 2, 3, ... departures can carry, with the largest types first."""
    count = np.arange(1.0, departures + 1)
    free, room = count * (vars(terms).get("max_per_departure") or np.inf), np.zeros(departures)
    for size, kind in sorted(zip(sizes, types_of(terms), strict=True), key=lambda pair: -pair[0]):
        each, stock = (np.inf if n is None else n for n in (kind.per_departure, kind.available))
        groups = np.minimum(free, np.minimum(count * each, stock))
        if size:
            room += np.multiply(groups, size, out=np.zeros(departures), where=groups > 0)
        free = np.subtract(free, groups, out=free, where=np.isfinite(free))
    return room


def _overfull(
    spans: tuple[Ints, Ints], loads: Floats, room: Floats
) -> tuple[int, int, float, float] | None:
    """Find the shortest run of departures that cannot carry what has no other."""
    firsts, lasts = (ends[loads > 0] for ends in spans)
    loads, found = loads[loads > 0], []
    order = np.argsort(firsts, kind="stable")
    beginnings, starts = np.unique(firsts[order], return_index=True)
    due = np.bincount(lasts, loads, len(room))
    for first, rows in zip(
        beginnings[:_MOST_BEGINNINGS], np.split(order, starts[1:]), strict=False
    ):
        total = np.cumsum(due[first:])
        if (is_over := total > room[: len(total)] * (1 + 1e-9) + 1e-9).any():
            last = int(is_over.argmax())
            found.append((last + 1, int(first), float(total[last]), float(room[last])))
        np.subtract.at(due, lasts[rows], loads[rows])
    return min(found, default=None)
