"""What test runners report: JUnit XML, and logs with a line of ``path:seconds`` for each file."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

from capcover._reading.columns.header import ROWS_SEARCHED
from capcover._reading.formats import limits
from capcover._reading.formats.outline import COMMENT
from capcover._reading.formats.records import table_of
from capcover._reading.table import PassedOver, Table, name_columns
from capcover.errors import InputError

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

_ENTRY = r"(.*[^\W\d].*): ?\d+(?:\.\d+)?(?:e-?\d+)?s?"
_HOURS = r"(?:^|[\s,;|]|\dT|\d[+-])\d+(?::\d\d)?$"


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
    from capcover._reading.formats.markup import elements

    cases = [_case(*found) for found in elements(text.lstrip(), name, ("testcase",))]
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


def _case(case: Element, suites: Sequence[Element]) -> dict[str, str]:
    files = (above.get(key) for above in (case, *reversed(suites)) for key in ("file", "filepath"))
    return {
        "classname": case.get("classname", ""),
        "name": case.get("name", ""),
        "file": next(filter(None, files), ""),
        "time": case.get("time") or ("" if case.find("skipped") is None else "0"),
    }
