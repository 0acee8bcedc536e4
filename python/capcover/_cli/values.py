"""The small notations that options are written in."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import timedelta
from itertools import combinations

from capcover._reading.cells.column import UnreadableError
from capcover._reading.cells.coordinates import read_pair
from capcover._reading.cells.numbers import read_amount, read_numbers
from capcover._reading.cells.units import DAYS
from capcover._reading.layouts.resources import split_unit
from capcover._support.types import Number
from capcover.beams import Beam, Catalog, FixedBeam, PowerLaw
from capcover.errors import InputError


def number(option: str, text: str) -> Number:
    """Read a number, and keep a whole one exact."""
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            continue
    raise InputError.of_value(option, text, "must be a plain number, such as 24000 or 0.5")


def optional_number(option: str, text: str | None) -> Number | None:
    return None if text is None else number(option, text)


def patience(text: str | None) -> Number | timedelta | None:
    """Read a plain number, or a length of time."""
    if text is None:
        return None
    with suppress(InputError):
        return number("--patience", text)
    read = read_numbers([text], ".")
    if read.reasons or read.unit not in DAYS or not 0 <= read.values[0] < 10**7:
        raise InputError.of_value("--patience", text, "must be a number, or as in 36h or 1:30")
    return timedelta(days=float(read.values[0]) * DAYS[read.unit])


def site(text: str | None) -> tuple[float, float] | None:
    try:
        return None if text is None else read_pair(text)
    except UnreadableError:
        raise InputError.of_value(
            "--site", text, "must be LAT,LON, such as -37.81,144.96"
        ) from None


def beam(catalog: str | None, power_law: str | None, *, is_needed: bool) -> Beam | None:
    if catalog is None and power_law is None and not is_needed:
        return None
    if power_law is not None and catalog is None:
        width, reach, *rest = _numbers("--power-law", power_law, "WIDTH:KM[:EXPONENT]", (2, 3))
        return PowerLaw(width=width, reach=reach, exponent=rest[0] if rest else 2)
    if catalog is None or power_law is not None:
        raise InputError("give either --beam, such as 60 or 30:8,60:6, or --power-law WIDTH:KM")
    form = "one width, or WIDTH:KM,WIDTH:KM,..."
    if ":" not in catalog:
        return FixedBeam(*_numbers("--beam", catalog, form, (1,)))
    entries = _pairs("--beam", catalog, form)
    if len(dict(entries)) < len(entries):
        raise InputError.of_value("--beam", catalog, "lists a width twice")
    return Catalog(dict(entries))


def intervals(text: str | None) -> list[tuple[Number, Number]] | None:
    return None if text is None else _pairs("--intervals", text, "START:END,START:END,...")


def columns(choices: Sequence[str]) -> dict[str, str]:
    chosen: dict[str, str] = {}
    for choice in choices:
        role, equals, name = choice.partition("=")
        if not equals:
            raise InputError.of_value(
                "--column", choice, 'must be ROLE=NAME, as in ready="PO date"'
            )
        if chosen.setdefault(role, name) != name:
            raise InputError.of_value("--column", choice, f"{role} already has a column")
    return chosen


def capacity(given: Sequence[str]) -> str | dict[str, str] | None:
    """Check one amount or several named ones. Their units are for the reader to convert."""
    amounts = {name: value for name, _, value in (text.rpartition("=") for text in given)}
    if len(given) > 1 and ("" in amounts or len(amounts) < len(given)):
        raise InputError(
            "--capacity is given more than once; name a different column each time, as in "
            "--capacity weight=24000 --capacity volume=90"
        )
    amounts = {name: amount("--capacity", text) for name, text in amounts.items()}
    return amounts.get("", amounts or None)


def amount(option: str, text: str) -> str:
    """Check a number with an optional unit, and spell it plainly: 7' 6" as 90in."""
    read = read_amount(text)
    if read and (not read[1] or read[1][0].isalpha()):
        text = f"{read[0]!r}{read[1]}"
    split_unit(option, text)
    return text


def apart(given: Sequence[str]) -> list[tuple[str, str]] | None:
    """Read "food:fuel", several of them with commas, or "a:b:c" for every pair of those."""
    pairs: list[tuple[str, str]] = []
    for text in (entry for option in given for entry in option.split(",")):
        names = [name.strip() for name in text.split(":")]
        if len(names) < 2 or "" in names:
            raise InputError.of_value("--apart", text, "must be two categories, as in food:fuel")
        pairs += combinations(names, 2)
    return pairs or None


def _pairs(option: str, text: str, form: str) -> list[tuple[Number, Number]]:
    entries = (_numbers(option, entry, form, (2,)) for entry in text.split(","))
    return [(first, second) for first, second in entries]


def _numbers(option: str, text: str, form: str, counts: Sequence[int]) -> list[Number]:
    parts = text.split(":")
    if len(parts) not in counts:
        raise InputError.of_value(option, text, f"must be {form}")
    return [number(option, part) for part in parts]
