"""The list of tests, a line each, without what ``pytest --collect-only -q`` prints below it.

No line is judged by its place, so the order does not matter. What is not known to be pytest's own
is a test: a runner fails on a stray line, but nobody would notice a lost test.
"""

import re

from capcover._reading.formats.decoding import decode_verbatim
from capcover._support.text import quote
from capcover.errors import InputError

_COLOUR = re.compile(r"\x1b\[[\d;]*m")
_COUNT = re.compile(r"(?:no|[\d/]+) tests? (?:collected|ran)\b.* in [\d.]+s(?: \(.*\))?")
_HEADING = re.compile(r"=+ (?:warnings summary(?: \(final\))?|short test summary info) =+")
_SUMMARY = re.compile(r"\s.*|-- Docs: .*|SKIPPED .*|(?!.*::).*:(?:\d+| \d+ warnings?)")
"""Only beside a heading: elsewhere, ``a_spec.rb:12`` is a test."""
_FAILED = re.compile(r"!+ .* !+|=+ ERRORS =+")
_VERBOSE = re.compile(r"=+ test session starts =+")
_TERSE = re.compile(r".*\.py: \d+")


def read_tests(data: bytes) -> list[str]:
    """Give each test once, sorted."""
    text = _COLOUR.sub("", decode_verbatim(data)).replace("\r", "\n").replace("\n\ufeff", "\n")
    lines = sorted(filter(str.strip, dict.fromkeys(text.split("\n"))))
    rules = [line for line in lines if line.startswith(("=", "!"))]
    if failure := next(filter(_FAILED.fullmatch, rules), None):
        raise InputError(
            f"the list of tests has the line {quote(failure.strip('!= '))}: pytest could not "
            "collect them all, so some would run in no shard"
        )
    if any(map(_VERBOSE.fullmatch, rules)):
        raise InputError("the list of tests is pytest's long report; add -q, once more for each -v")
    if any(map(_HEADING.fullmatch, rules)):
        lines = [
            line for line in lines if not (_HEADING.fullmatch(line) or _SUMMARY.fullmatch(line))
        ]
    if lines and all(map(_TERSE.fullmatch, lines)):
        raise InputError("the list of tests is pytest's count for each file; give it one -q less")
    return [line for line in lines if not _COUNT.fullmatch(line)]
