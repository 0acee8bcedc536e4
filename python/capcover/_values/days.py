"""The days on which orders can leave, where each has only so much room."""

from collections.abc import Sequence
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import NDArray

from capcover._support.caller import warn_caller
from capcover._support.text import quote
from capcover._values.times import iso_text
from capcover.errors import InputError

MOST_DAYS = 50_000
_YEAR = 366


def days_of(times: Any) -> NDArray[np.datetime64]:
    """Give the day of each time, on its own clock."""
    if isinstance(times, np.ndarray) and times.dtype.kind == "M":
        return times.astype("M8[D]")
    return np.array([iso_text(time)[:10] for time in times], dtype="M8[D]")


def days_within(
    firsts: NDArray[np.datetime64],
    lasts: NDArray[np.datetime64],
    pieces: int,
    weekdays: Sequence[bool] = (True,) * 7,
    closed: Sequence[date] = (),
) -> list[date]:
    """List the open days in any of these windows.

    A plan never needs more days after a ready time than there are pieces. So a window that is
    longer than that, and than a year, is cut short: 9999-12-31 is a usual way to say "no deadline".
    """
    calendar = np.busdaycalendar(list(weekdays), list(closed))
    enough = np.busday_offset(firsts, max(pieces, _YEAR), roll="forward", busdaycal=calendar)
    lasts = np.minimum(lasts, np.datetime64(date.max))
    order = np.argsort(firsts, kind="stable")
    firsts, ends = firsts[order], np.maximum.accumulate(np.minimum(lasts, enough)[order]) + 1
    firsts[1:] = np.maximum(firsts[1:], ends[:-1])
    is_new = firsts < ends
    firsts, ends = firsts[is_new], ends[is_new]
    if (count := int(np.busday_count(firsts, ends, busdaycal=calendar).sum())) > MOST_DAYS:
        raise InputError(
            f"departures: the orders' windows have {count:,} days from {firsts[0]} on, and limits "
            f"by departure allow {MOST_DAYS:,}; list the departures, or narrow the windows",
            field="departures",
        )
    days = np.concatenate([firsts[:0], *map(np.arange, firsts, ends)])
    return list(days[np.is_busday(days, busdaycal=calendar)].tolist())


def warn_of_beginning(first: object) -> None:
    warn_caller(
        f"the orders have no ready time, so departures were taken to begin on {quote(first)}, "
        "just in time for the first deadline; to leave sooner, give ready times or a patience, or "
        "list the departures"
    )
