"""Orders' time windows, as integers that compare as the caller's times do."""

from dataclasses import dataclass, replace
from datetime import datetime, tzinfo
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from capcover._support.text import quote
from capcover._support.types import Column, Floats, Ints, Numbers
from capcover._values import decimals
from capcover._values.columns import Rows, frozen
from capcover._values.scalars import INT64_MAX, TOO_LARGE
from capcover._values.times import (
    DAY,
    EPOCH,
    MICROSECOND,
    Times,
    holds_times,
    read_durations,
    read_times,
    shifted,
    to_micros,
)
from capcover.errors import InputError

_NO_ZONE = "has no time zone, but other times have one"


@dataclass(frozen=True)
class Windows:
    """Each order's first and last moment: indexable in the caller's type, and as integers.

    `ready` is None where all are ready now. Each departure is a window too: a moment, or a day.
    """

    ready: Any
    deadline: Any
    opens: Ints
    closes: Ints
    departures: "Windows | None" = None


def read_windows(
    rows: Rows,
    ready: Column | None,
    deadline: Column | None,
    patience: Column | None,
    departures: Column | None,
) -> Windows:
    """Read windows given by both ends, by one end and their length, or by their deadline alone."""
    start, end = _ends(rows, ready, deadline, patience)
    leaving = None if departures is None else _read_departures(departures, end, len(rows))
    ticks = _of_times if isinstance(end, Times) or isinstance(leaving, Times) else _of_numbers
    opens, closes = ticks(rows, end if start is None else start, end, leaving)
    if start is None:
        opens = np.concatenate([np.full(len(rows), opens.min(initial=0)), opens[len(rows) :]])
    windows = Windows(_given(start), _given(end), opens[: len(rows)], closes[: len(rows)])
    rows.reject(
        "deadline",
        windows.deadline,
        windows.closes < windows.opens,
        lambda i: f"is before its ready time, {quote(windows.ready[i])}",
    )
    if leaving is None:
        return windows
    given = _given(leaving)
    return replace(
        windows, departures=Windows(given, given, opens[len(rows) :], closes[len(rows) :])
    )


def _ends(
    rows: Rows, ready: Column | None, deadline: Column | None, patience: Column | None
) -> tuple[Any, Any]:
    """Read the starts, if there are any, and the ends: both as `Times` or both as numbers."""
    field, known = ("deadline", deadline) if ready is None else ("ready", ready)
    assert known is not None
    of_times = holds_times(known)
    read = read_times if of_times else Rows.numbers
    anchor: Any = read(rows, field, known)
    if patience is None:
        if ready is None or deadline is None:
            return None, anchor
        return anchor, read(rows, "deadline", deadline)
    sign = -1 if ready is None else 1
    other: Any
    if of_times:
        other = shifted(rows, "patience", anchor, read_durations(rows, "patience", patience), sign)
    else:
        other = frozen(_plus(rows, field, anchor, rows.amounts("patience", patience), sign))
    return (anchor, other) if sign > 0 else (other, anchor)


def _plus(rows: Rows, field: str, anchor: Numbers, wait: Numbers, sign: int) -> Numbers:
    total = f"{field} {'+' if sign > 0 else '-'} patience"
    if anchor.dtype.kind == wait.dtype.kind == "i":
        beyond = anchor > INT64_MAX - wait if sign > 0 else anchor < wait - INT64_MAX
        rows.reject("patience", wait, beyond, f"{total}: {TOO_LARGE}")
        return np.asarray(anchor + sign * wait)
    start = sign * rows.floats(field, anchor)  # going back is going on, in a mirror
    end = decimals.add(start, rows.floats("patience", wait))
    rows.reject("patience", wait, np.isinf(end), f"{total} must be finite")
    return np.asarray(sign * _up_to_a_start(end, start) + 0.0)  # and no -0.0


def _read_departures(column: Column, like: object, orders: int) -> Any:
    rows = Rows.of("departures", column, None)
    if not rows:
        raise InputError.of_value("departures", column, "there must be at least one")
    try:
        if isinstance(like, Times) if orders else holds_times(column):
            return read_times(rows, "departures", column)
        return rows.numbers("departures", column)
    except InputError as error:
        if not error.faults:
            raise
        fault = error.faults[0]  # as faults, they would be taken for orders'
        raise InputError(
            f"departures holds {quote(fault.value)}: {fault.reason}",
            field="departures",
        ) from None


def _given(times: Any) -> Any:
    return times.given if isinstance(times, Times) else times


def _up_to_a_start(end: Floats, start: Floats) -> Floats:
    """Move each sum up to the latest start that it misses by float noise alone."""
    noise = np.where(end > start, 2 * np.spacing(np.maximum(np.abs(start), np.abs(end))), 0)
    starts = np.sort(start)
    with np.errstate(over="ignore"):
        latest = starts[np.searchsorted(starts, end + np.minimum(noise, 0.5), side="right") - 1]
    return np.maximum(end, latest)


def _of_numbers(rows: Rows, ready: Any, deadline: Any, leaving: Any) -> tuple[Ints, Ints]:
    """Put the orders' ends, and after them the departures, on one scale of integers."""
    extra = [] if leaving is None else [leaving]
    if all(column.dtype.kind == "i" for column in (ready, deadline, *extra)):
        return np.concatenate([ready, *extra]), np.concatenate([deadline, *extra])
    ready, deadline = rows.floats("ready", ready), rows.floats("deadline", deadline)
    return _ranks(np.concatenate([ready, *extra]), np.concatenate([deadline, *extra]))


def _of_times(rows: Rows, ready: Any, deadline: Any, leaving: Any) -> tuple[Ints, Ints]:
    """As `_of_numbers`. A date opens at its midnight, and closes just before the next."""
    if not rows and leaving is not None:
        ready = deadline = leaving
    elif leaving is not None:
        # One zone for both ends of a day, or each day would overlap the next.
        zone = next(filter(None, (*ready.zones[:1], *deadline.zones[:1])), None)
        if zone is not None:
            leaving = replace(leaving, zones=np.where(leaving.is_date, zone, leaving.zones))
        ready, deadline = _followed_by(ready, leaving), _followed_by(deadline, leaving)
    opens, closes = ready.micros.copy(), deadline.micros + DAY * deadline.is_date
    if ready.is_aware.any() or deadline.is_aware.any():
        for field, times in (("ready", ready), ("deadline", deadline)):
            naive = ~(times.is_aware | times.is_date)
            name = "deadline" if ready.given is deadline.given else field
            rows.reject(name, times.given, naive[: len(rows)], _NO_ZONE)
        for i in np.flatnonzero(naive[len(rows) :]).tolist():
            message = f"departures holds {quote(leaving.given[i])}: it {_NO_ZONE}"
            raise InputError(message, field="departures")
        _localise_dates(opens, ready, deadline)
        _localise_dates(closes, deadline, ready)
    closes -= deadline.is_date  # the last moment before the next midnight
    if ready.nanos.any() or deadline.nanos.any():
        opens, closes = _ranks(opens, closes)
        opens = 1000 * opens + ready.nanos
        closes = 1000 * closes + np.where(deadline.is_date, 999, deadline.nanos)
    return opens, closes


def _followed_by(times: Times, more: Times) -> Times:
    parts = ("micros", "nanos", "is_date", "is_aware", "zones")
    joined: Any = {n: np.concatenate([getattr(times, n), getattr(more, n)]) for n in parts}
    return replace(times, **joined)


def _localise_dates(midnights: Ints, times: Times, other_end: Times) -> None:
    """Put each date in the zone of its order's other end, or else in the first zone given."""

    @cache
    def in_zone(midnight: int, zone: tzinfo) -> int:
        last_day = to_micros(datetime.max.date())  # the midnight after it is not a datetime
        naive = EPOCH + min(midnight, last_day) * MICROSECOND
        # A pytz zone gives the offset of the day only through `localize`.
        aware = zone.localize(naive) if hasattr(zone, "localize") else naive.replace(tzinfo=zone)
        return midnight + to_micros(aware) - to_micros(naive)

    first_zone = next(filter(None, (*other_end.zones, *times.zones)))
    for i in np.flatnonzero(times.is_date):
        midnights[i] = in_zone(int(midnights[i]), other_end.zones[i] or first_zone)


def _ranks(opens: NDArray[Any], closes: NDArray[Any]) -> tuple[Ints, Ints]:
    ranks = np.unique(np.concatenate([opens, closes]), return_inverse=True)[1].astype(np.int64)
    return ranks[: len(opens)], ranks[len(opens) :]
