"""The grammar of dates and times of day. It reads a spelling whole, or not at all.

It works on a cell's shape, "9999-99-99 99:99", and says where each field lies. A column has few
shapes, so a million cells cost no more parsing than a dozen. Patterns compile on first use.
"""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache
from typing import Literal, NamedTuple, TypeAlias

from capcover._reading.cells.column import PLAIN_SIGNS

Kind: TypeAlias = Literal["date", "moment", "clock"]
"""A day, a day with a time, or a time of day alone."""
_Found: TypeAlias = tuple[re.Match[str] | None, re.Match[str] | None]

FIELDS = ("year", "month", "day", "hour", "minute", "second", "fraction", "east", "east_minutes")

_LONGEST_CELL = 100
# English, German, French, Spanish, Italian, Portuguese and Dutch.
_MONTHS = (
    "january januar janner janvier janv enero gennaio janeiro januari",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz maerz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_WEEKDAY = (
    r"(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?"
    r"|mo|di|mi|do|fr|sa|so|[a-z]{3,7}(?:tag|dag|di)|mittwoch|dimanche)\.?,? +"
)
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|er)?"
_NAME = r"(?P<name>[^\W\d_]{3,10})"
_YEAR = r"'?(?P<year>\d{4}|\d\d)(?!\d)"
_GAP = r"[-/., ]+(?:(?:of|de) )?"
_DATES = (
    r"(?P<year>\d{4})[-/.年년] ?(?P<month>\d\d?)[-/.月월] ?(?P<day>\d\d?)(?!\d)[日일.]?",
    # Read as day, month, year until the order is known.
    r"(?P<open>(?P<day>\d\d?)[-/.] ?(?P<month>\d\d?))[-/.] ?(?P<year>\d{4}|\d\d)(?!\d)\.?",
    r"(?P<packed>(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d))",
    rf"{_DAY}(?:{_GAP})?{_NAME}(?:{_GAP})?{_YEAR}",
    rf"{_NAME}{_GAP}{_DAY}{_GAP}{_YEAR}",
    rf"(?P<year>\d{{4}}){_GAP}{_NAME}{_GAP}{_DAY}(?!\d)",
)
_UNIX_DATE = rf"{_NAME} +{_DAY} +(?P<clock>\d.+) (?P<year>\d{{4}})"
_BEFORE_CLOCK = r"[t_]|,? +(?:(?:at|um|à|-) +)?|(?<=\d{4}):|(?<=\d{8})(?=\d\d(?:\d\d)*$)|(?<=日)"
_CLOCK = (
    r"(?P<hour>\d\d?)"
    r"(?:(?P<mark>[:.h時时]?)(?P<minute>\d\d)"
    r"(?:(?:(?P=mark)|(?<=[h時时]\d\d)[m分])(?P<second>\d\d)"
    r"(?:[.,:](?P<fraction>\d{1,6})\d*)?)?)?"
    r"(?P<unit> ?(?:(?P<half>[ap])\.? ?m\.?|h|hrs?\.?|uhr|[時时分秒]))?"
)
_ZONE = (
    r" ?\(?(?P<utc>z|utc?|gmt)?"
    r"(?: ?(?P<sign>[+-])(?(utc) ?)(?P<east>\d\d?)(?:(?P<colon>:)?(?P<east_minutes>\d\d))?"
    r"(?: (?:utc|[a-z]{1,4}t)| ?\([^()\d]*\)|\[[^][]*\])?)?\)?"
)
_ZONE_NAME = r" ?(?P<zone_name>[a-z]{1,4}t|[a-z]+/[a-z_/]+)"


class Spelling(NamedTuple):
    kind: Kind
    spans: tuple[tuple[int, int], ...]
    """The bytes of each of `FIELDS`; empty for one that is not written in digits."""
    named_month: int = 0
    has_open_order: bool = False
    half_day: int = 0
    """1 for a.m. and 2 for p.m."""
    zone_sign: int = 0
    """1 for east and for UTC, -1 for west, and 0 for no zone."""
    is_also_number: bool = False
    is_also_range: bool = False
    """As 08:00-10:00 is."""
    objection: str = ""


@lru_cache(maxsize=4096)
def spelling_of(shape: str) -> Spelling | None:
    """Parse a shape, or a cell itself."""
    text = shape.translate(PLAIN_SIGNS).lower().rstrip()
    if len(text) > _LONGEST_CELL or len(shape.lower()) != len(shape):
        return None
    start = len(text) - len(text.lstrip())
    if text[start : start + 1].isalpha() and (weekday := _match(_WEEKDAY, text, start)):
        start = weekday.end()
    found = next(_readings(text, start), None)
    return found and _describe(shape, *found)


def _readings(text: str, start: int) -> Iterator[_Found]:
    """Yield each way to take all of the text for a date, a time of day, or both."""
    end = len(text)
    for day in _dates(text, start):
        if day.end() == end:
            yield day, None
        elif (gap := _match(_BEFORE_CLOCK, text, day.end())) and (
            clock := _clock(text, gap.end(), end)
        ):
            # A lone number after a date is an hour only in ISO 8601.
            is_iso = day.start("year") == start and len(day["year"]) == 4
            if clock["minute"] or clock["unit"] or is_iso:
                yield day, clock
    clock = _clock(text, start, end)
    if clock and (clock["unit"] or clock["mark"] not in (None, ".")):
        yield None, clock
    if ":" not in text:
        return
    for gap in re.finditer(",? +", text):
        if (clock := _clock(text, start, gap.start())) and clock["mark"] == ":":
            yield from ((day, clock) for day in _dates(text, gap.end()) if day.end() == end)
    unix = re.compile(_UNIX_DATE).fullmatch(text, start)
    if unix and _month(unix["name"]) and (clock := _clock(text, *unix.span("clock"))):
        yield unix, clock


def _dates(text: str, start: int) -> Iterator[re.Match[str]]:
    for pattern in _DATES:
        if "<name>" in pattern and not any(map(_month, re.findall(r"[^\W\d_]{3,}", text))):
            return
        day = _match(pattern, text, start)
        if day and ("<name>" not in pattern or _month(day["name"])):
            yield day


def _clock(text: str, start: int, end: int) -> re.Match[str] | None:
    if not text[start : start + 1].isdecimal():
        return None
    clock = re.compile(f"{_CLOCK}(?:{_ZONE}|{_ZONE_NAME})").fullmatch(text, start, end)
    if clock is None or (clock["sign"] and not (clock["minute"] or clock["utc"] or clock["unit"])):
        return None
    # Without marks, only the count of digits tells the hour from the minute.
    return None if clock["mark"] == "" and clock["second"] and len(clock["hour"]) < 2 else clock


def _match(pattern: str, text: str, start: int) -> re.Match[str] | None:
    return re.compile(pattern).match(text, start)


def _month(word: str) -> int:
    """Give the number of the one month that begins so, or 0."""
    plain = unicodedata.normalize("NFKD", word).encode("ascii", "ignore").decode()
    if len(plain) != len(word):
        return 0
    months = [number for number, names in enumerate(_MONTHS, 1) if f" {plain}" in f" {names}"]
    return months[0] if len(months) == 1 else 0


def _describe(shape: str, day: re.Match[str] | None, clock: re.Match[str] | None) -> Spelling:
    parts: dict[str, str] = {}
    spans = dict.fromkeys(FIELDS, (0, 0))
    for match in filter(None, (day, clock)):
        parts |= {name: text for name, text in match.groupdict().items() if text}
        for name in parts.keys() & spans.keys() & match.re.groupindex.keys():
            first, last = match.span(name)
            spans[name] = len(shape[:first].encode()), len(shape[:last].encode())
    is_west = parts.get("sign") == "-"
    is_range = is_west and "colon" in parts and not parts.keys() & {"utc", "second"}
    zone = parts.get("zone_name", "").upper()
    return Spelling(
        kind="clock" if day is None else "date" if clock is None else "moment",
        spans=tuple(spans.values()),
        named_month=_month(parts["name"]) if "name" in parts else 0,
        has_open_order="open" in parts,
        half_day=" ap".index(parts.get("half", " ")),
        zone_sign=-1 if is_west else int("sign" in parts or "utc" in parts),
        is_also_number=bool(re.fullmatch(r"\s*\d+(?:\.\d+)? ?(?:h|hrs?)?\s*", shape)),
        is_also_range=is_range and not re.search(r"\d[tT]\d", shape),
        objection=zone and f"for {zone}, write its offset from UTC, like -05:00",
    )
