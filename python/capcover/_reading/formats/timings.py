"""What test runners report: JUnit XML, logs of ``path:seconds``, and JSON of names and seconds."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from capcover._reading.columns.header import ROWS_SEARCHED
from capcover._reading.formats import limits
from capcover._reading.formats.decoding import declared_encoding, decode, decode_verbatim
from capcover._reading.formats.outline import COMMENT
from capcover._reading.formats.records import table_of
from capcover._reading.table import PassedOver, Table, name_columns
from capcover._support.text import quote
from capcover.errors import InputError

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

_ENTRY = r"(.*[^\W\d].*): ?\d+(?:\.\d+)?(?:e-?\d+)?s?"
_HOURS = r"(?:^|[\s,;|]|\dT|\d[+-])\d+(?::\d\d)?$"
_THOUSANDS = r"[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?"
_MOST_SECONDS = 10**8

Timing: TypeAlias = tuple[str, str, str, int]
"""JUnit's class, a name, JUnit's file, and microseconds: whole, so that no order changes a sum."""


def read_timings(data: bytes, name: str) -> list[Timing]:
    """Read any of the three formats. A run of no tests leaves a file without timings."""
    text = decode_verbatim(data)
    start = text.lstrip()[:1]
    entries: Iterator[tuple[str, str, str, object]]
    if not start:
        return []
    if start == "<":
        cases = _cases(decode(data, name, declared_encoding(data))[0], name)
        entries = ((c["classname"], c["name"], c["file"], c["time"]) for c in cases if c["time"])
    elif start in "{[":
        entries = (("", test, "", time) for test, time in _pairs(text, name))
    elif is_log(text):
        log = read_log(text, name)
        for row, fault in log.faults.items():
            raise InputError(f"{name}, line {log.lines[row]}: {fault}")
        entries = (("", str(test), "", time) for test, time in zip(*log.columns, strict=True))
    else:
        raise InputError(
            f"{name} holds no timings: it is not JUnit XML, JSON or lines of path:seconds. "
            "If it is a test, put it before --timings"
        )
    return [
        (group, test, file, _microseconds(time, name, test)) for group, test, file, time in entries
    ]


def is_log(text: str) -> bool:
    """Whether most lines end in a colon and a number that is no minute, and none is a CSV's."""
    lines = [line.strip() for line in text[:10_000].splitlines()[:ROWS_SEARCHED]]
    lines = [line[-500:] for line in lines if line and not line.startswith("#")]
    if not lines or ":" not in lines[0]:
        return False
    if len(text) > 10_000:
        del lines[max(1, len(lines) - 1) :]  # it may be cut short
    others = [line for line in lines if not _is_entry(line)]
    is_delimited = any(sign in line for line in others for sign in ",;\t|")
    return not is_delimited and 2 * len(others) <= len(lines) > len(others)


def with_decimal_points(text: str) -> str:
    return re.sub(r"(: ?\d+),(\d+s?\s*)$", r"\1.\2", text, flags=re.MULTILINE)


def _is_entry(line: str) -> bool:
    entry = re.fullmatch(_ENTRY, line)
    return bool(entry and not re.search(_HOURS, entry[1]))


def read_junit(text: str, name: str) -> Table:
    """Give a row for each test case. Where names repeat, an id joins each to its class."""
    cases = list(_cases(text, name))
    if not cases:
        raise InputError(f"{name} is a report of tests, but lists no test case")
    if len({case["name"] for case in cases}) < len(cases):
        cases = [{"id": f"{c['classname'] or c['file']}::{c['name']}"} | c for c in cases]
    return table_of(name, cases, line_word="test case")


def read_log(text: str, name: str) -> Table:
    lines = dict(enumerate(map(str.strip, re.split(r"\r\n?|\n", text)), 1))
    comments = [number for number, line in lines.items() if line.startswith("#")]
    rows = [number for number, line in lines.items() if line and not line.startswith("#")]
    header, header_line = ["name", "time"], None
    if not any(map(str.isdecimal, lines[rows[0]])):
        header_line = rows.pop(0)
        header = name_columns(lines[header_line].rpartition(":")[::2])
    limits.check_shape(name, len(rows), 2 * len(rows))
    parts = [lines[number].rpartition(":") for number in rows]
    return Table(
        name=name,
        header=header,
        columns=[[path.strip() for path, _, _ in parts], [time.strip() for _, _, time in parts]],
        lines=rows,
        header_line=header_line,
        has_decimal_points=True,
        faults={row: "not path:seconds" for row, (_, colon, _) in enumerate(parts) if not colon},
        passed_over=[PassedOver(comments, COMMENT, lines[comments[0]])] if comments else (),
    )


def _pairs(text: str, name: str) -> Iterator[tuple[str, object]]:
    """Read a mapping, or the list of pairs that early versions of pytest-split wrote."""
    from capcover._reading.formats.json_tables import parse

    for value in parse(text, name):
        if isinstance(value, dict):
            yield from value.items()
            continue
        for pair in value if isinstance(value, list) else [value]:
            if not (isinstance(pair, list) and len(pair) == 2 and isinstance(pair[0], str)):
                raise InputError(f"{name}: {quote(pair)} is not a test's name with its seconds")
            yield pair[0], pair[1]


def _microseconds(time: Any, name: str, test: str) -> int:
    number = time
    if isinstance(time, str):
        # Some versions of Maven write 1,024.12.
        is_grouped = "," in time and re.fullmatch(_THOUSANDS, time)
        number = time.replace(",", "") if is_grouped else time.removesuffix("s")
    try:
        if 0 <= (seconds := float(number)) <= _MOST_SECONDS and not isinstance(time, bool):
            return round(seconds * 1e6)
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(
        f"{name}, test {quote(test)}: time is {quote(time)}: must be a number of seconds, "
        f"from 0 to {_MOST_SECONDS:,}"
    )


def _cases(text: str, name: str) -> Iterator[dict[str, str]]:
    from capcover._reading.formats.markup import elements

    return (_case(*found) for found in elements(text.lstrip(), name, ("testcase",)))


def _case(case: Element, suites: Sequence[Element]) -> dict[str, str]:
    for above in (case, *suites[::-1]):
        if file := above.get("file") or above.get("filepath", ""):
            break
    return {
        "classname": case.get("classname", ""),
        "name": case.get("name", ""),
        "file": file,
        "time": case.get("time") or ("" if case.find("skipped") is None else "0"),
    }
