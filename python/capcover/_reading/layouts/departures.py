"""From "mon-fri", "tue,fri 16:00" and the days that are closed, to the times of leaving."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import Any

import numpy as np

from capcover._values.days import days_of, days_within, warn_of_beginning
from capcover._values.moments import CLOCK_DAY, clock_text
from capcover._values.times import DAY, to_micros
from capcover.errors import InputError
from capcover.problems import ShipmentProblem, model_of

_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_EVERY_DAY = frozenset(range(7))
_SHORTHAND = {"daily": "mon-sun", "weekdays": "mon-fri"}
_FORMS = "weekdays, times of day, dates or numbers, as in mon-fri, tue,fri 16:00 or 2025-03-07"
_LONGEST_CLOSURE = 3660


class Timetable:
    def __init__(self, departures: Any, closed: Any) -> None:
        self._closed = sorted(set(_closed_days(closed)))
        self._listed: list[Any] = []
        self._weekly: list[tuple[frozenset[int], time | None]] = []
        if departures is None:
            self._weekly.append((_EVERY_DAY, None))
        elif isinstance(departures, str):
            self._parse(departures)
        else:
            self._listed = list(departures)

    def departures(self, orders: ShipmentProblem, *, every: bool) -> list[Any] | None:
        """List the departures that matter: the nearest on either side of each order's times.

        Where each has only so much room, `every` one in the windows matters too.
        """
        if not len(orders):
            return None
        ends = {*orders.deadline.tolist(), *([] if orders.ready is None else orders.ready.tolist())}
        if (self._weekly or self._closed) and not all(isinstance(end, date) for end in ends):
            raise _refusal("weekdays and closed days need dates, but the orders' times are numbers")
        closed = set(self._closed)
        leaving = [moment for moment in self._listed if _day_of(moment) not in closed]
        for weekdays, clock in self._weekly:
            if (weekdays != _EVERY_DAY or closed) and any(map(clock_text, ends)):
                raise _refusal("weekdays and closed days need dates, but the orders have none")
            days = self._days_near({_day_of(end) for end in ends}, weekdays)
            leaving += days if clock is None else _at_clock(days, clock, ends)
        return self._all_within(orders, leaving, ends) if every and self._weekly else leaving

    def _all_within(self, orders: ShipmentProblem, near: list[Any], ends: set[Any]) -> list[Any]:
        has_no_dates = any(map(clock_text, ends))
        if has_no_dates and not all(clock for _, clock in self._weekly):
            raise _refusal(
                "a limit by departure needs times of leaving, as the orders have no dates"
            )
        lasts, pieces = days_of(orders.deadline), len(model_of(orders).piece_rows)
        firsts = days_of(orders.deadline if orders.ready is None else orders.ready)
        if orders.ready is None and has_no_dates:
            firsts[:] = CLOCK_DAY.date()
        elif orders.ready is None:
            begin = _last_in_time(near, orders.deadline.tolist())
            warn_of_beginning(begin)
            firsts[:] = begin
        if len({getattr(end, "tzinfo", None) for end in (*ends, *near)}) > 1:
            firsts, lasts = firsts - (orders.ready is not None), lasts + 1  # Days differ by zone.
        leaving = [moment for moment in self._listed if _day_of(moment) not in self._closed]
        for weekdays, clock in self._weekly:
            is_open = [day in weekdays for day in range(7)]
            days = days_within(firsts, lasts, pieces, is_open, self._closed)
            leaving += days if clock is None else _at_clock(days, clock, ends)
        return leaving or near  # With none in any window, the orders are told so.

    def _days_near(self, ends: set[date], weekdays: frozenset[int]) -> list[date]:
        calendar = np.busdaycalendar([day in weekdays for day in range(7)], self._closed)
        days = np.array(sorted(ends), dtype="datetime64[D]")
        near = [
            np.busday_offset(days, step, roll="forward", busdaycal=calendar) for step in (-1, 0, 1)
        ]
        return [day for day in np.unique(near).tolist() if isinstance(day, date)]

    def _parse(self, text: str) -> None:
        """Let times of day hold for the weekdays before them: "tue,fri 8:00,16:00, sat 9:00"."""
        weekdays: frozenset[int] = frozenset()
        has_clock = False
        for item in map(str.strip, text.split(",")):
            if (moment := _moment(item)) is not None:
                self._listed.append(moment)
                continue
            for word in item.casefold().replace(" - ", "-").split() or [""]:
                if (clock := _clock(word)) is not None:
                    self._weekly.append((weekdays or _EVERY_DAY, clock))
                else:
                    weekdays = _weekdays(word) | (frozenset() if has_clock else weekdays)
                has_clock = clock is not None
        if weekdays and not has_clock:
            self._weekly.append((weekdays, None))


def _last_in_time(leaving: list[Any], deadlines: list[Any]) -> date:
    """Give the day of the last departure that meets the first deadline."""
    due = min(to_micros(d) + (0 if isinstance(d, datetime) else DAY - 1) for d in deadlines)
    in_time = [time for time in leaving if isinstance(time, date) and to_micros(time) <= due]
    day: date = max(map(_day_of, in_time), default=min(map(_day_of, deadlines)))
    return day


def _at_clock(days: list[date], clock: time, ends: set[Any]) -> list[datetime]:
    zones = {getattr(end, "tzinfo", None) for end in ends} - {None}
    if len(zones) > 1 and clock.tzinfo is None:
        raise _refusal("the orders are in several time zones, so write one, as in 16:00+01:00")
    return [datetime.combine(day, clock, clock.tzinfo or next(iter(zones), None)) for day in days]


def _weekdays(word: str) -> frozenset[int]:
    ends = [
        number
        for name in _SHORTHAND.get(word, word).split("-")
        for number, weekday in enumerate(_WEEKDAYS)
        if len(name) > 1 and weekday.startswith(name)
    ]
    if len(ends) != _SHORTHAND.get(word, word).count("-") + 1 or len(ends) > 2:
        raise InputError.of_value("departures", word, f"must be {_FORMS}")
    return frozenset((ends[0] + step) % 7 for step in range((ends[-1] - ends[0]) % 7 + 1))


def _clock(word: str) -> time | None:
    with suppress(ValueError):
        return (
            time.fromisoformat(f"0{word}".upper() if word[1:2] == ":" else word.upper())
            if ":" in word
            else None
        )
    return None


def _moment(text: str) -> object:
    for read in (int, float, date.fromisoformat, datetime.fromisoformat):
        with suppress(ValueError):
            return read(text)
    return None


def _closed_days(closed: Any) -> Iterator[date]:
    several = isinstance(closed, Iterable) and not isinstance(closed, str)
    for given in closed if several else [] if closed is None else [closed]:
        for item in given.split(",") if isinstance(given, str) else [str(_day_of(given))]:
            try:
                first, *last = (date.fromisoformat(end.strip()) for end in item.split("..", 1))
                length = ((last or [first])[0] - first).days
            except ValueError:
                length = -1
            if not 0 <= length <= _LONGEST_CLOSURE:
                reason = (
                    "must be a date such as 2025-12-25, or a span such as 2025-12-24..2026-01-02"
                )
                raise InputError.of_value("closed", item, reason)
            yield from (first + timedelta(days) for days in range(length + 1))


def _day_of(moment: Any) -> Any:
    if isinstance(moment, np.datetime64):
        return moment.astype("datetime64[D]").item()
    return moment.date() if isinstance(moment, datetime) else moment


def _refusal(reason: str) -> InputError:
    return InputError(f"departures: {reason}", field="departures")
