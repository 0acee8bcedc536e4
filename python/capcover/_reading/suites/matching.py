"""Which timings belong to a listed test, though each tool spells its names in its own way.

All are spelt with dots, as a JUnit report has them, because that has lost where its path ends.
"""

import re
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import TypeVar

from capcover._reading.formats.timings import Timing

_Key = TypeVar("_Key")
_JVM_SOURCE = re.compile(r"(?:.*/)?src/test/\w+/(.*)\.(?:java|kt|scala|groovy)")


def times_of(tests: Sequence[str], reports: Iterable[Sequence[Timing]]) -> list[int | None]:
    """Give each test's own microseconds, or else the sum of the cases within it, or else None."""
    own: dict[str, int] = {}
    filed: dict[tuple[str, str], int] = {}
    for report in reports:
        cases = [
            (f"{_path(group)}.{name}" if group else _dotted(name), file, time)
            for group, name, file, time in report
        ]
        _keep_longest(own, ((key, time) for key, _, time in cases))
        _keep_longest(filed, (((_path(file), key), time) for key, file, time in cases if file))
    files = _summed((file, time) for (file, _), time in filed.items())
    ordered = sorted(own)

    def total(key: str) -> int | None:
        within = _beginning(ordered, f"{key}.") + _beginning(ordered, f"{key}[")
        return sum(map(own.__getitem__, within)) if within else files.get(key)

    return [own[key] if key in own else total(key) for key in map(_dotted, tests)]


def likeliest(test: str, reports: Iterable[Sequence[Timing]]) -> str:
    """Give a name from the timings to show beside a test: if possible, one that ends alike."""
    end = re.split(r"::|[/\\]", test)[-1]
    names = (
        file if file and "::" not in test else f"{group}::{name}".removeprefix("::")
        for report in reports
        for group, name, file, _ in report
    )
    return min(names, key=lambda name: (not name.endswith(end), name))


def _dotted(test: str) -> str:
    """Spell ``a/b.py::C::d[x/y]`` as ``a.b.C.d[x/y]``."""
    path, colons, rest = test.partition("::")
    if not colons:
        return _path(path)
    names, bracket, parameters = rest.partition("[")
    return f"{_path(path)}.{names.replace('::', '.')}{bracket}{parameters}"


@lru_cache(maxsize=1024)  # the cases of a file come together
def _path(path: str) -> str:
    path = path.replace("\\", "/").removeprefix("./").rstrip("/")
    if source := _JVM_SOURCE.fullmatch(path):
        path = source[1]
    # Java has Class$Nested and Class#method.
    path = path.removesuffix(".py").removesuffix(".rb").replace("$", ".").replace("#", ".")
    return path.replace("/", ".")


def _summed(times: Iterable[tuple[_Key, int]]) -> dict[_Key, int]:
    sums: dict[_Key, int] = {}
    for key, time in times:
        sums[key] = sums.get(key, 0) + time
    return sums


def _keep_longest(known: dict[_Key, int], report: Iterable[tuple[_Key, int]]) -> None:
    """Add up a report's cases of one name. In another report, that name is another run."""
    sums = _summed(report)
    for key in sums.keys() & known.keys():
        sums[key] = max(sums[key], known[key])
    known.update(sums)


def _beginning(ordered: list[str], prefix: str) -> list[str]:
    beyond = prefix[:-1] + chr(ord(prefix[-1]) + 1)
    return ordered[bisect_left(ordered, prefix) : bisect_left(ordered, beyond)]
