"""An earlier plan, matched to the items, types and places of today's problem."""

import unicodedata
from collections import deque
from collections.abc import Hashable, Iterable, Mapping, Sequence
from datetime import date
from typing import Any, NamedTuple

import numpy as np

from capcover._support.types import Ints, Mask
from capcover._values.moments import clock_text
from capcover._values.times import iso_text
from capcover.problems import Choices, Problem, model_of


class Share(NamedTuple):
    """So many pieces of an item in a group, or with -1 in none."""

    id: Hashable
    group: int
    pieces: int


class Earlier(NamedTuple):
    """What a start needs of a plan, whatever it was saved as."""

    shares: Sequence[Share]
    types: Mapping[int, Hashable]
    """By group, the name of its type, where that is known. So is `spots`."""
    spots: Mapping[int, Hashable]
    has_ids: bool = True


class Start(NamedTuple):
    assignment: Ints
    """Each piece's earlier group, or -1."""
    choices: Choices | None
    is_new: Mask
    gone: tuple[Hashable, ...]


class Changes(NamedTuple):
    ids: Mapping[str, tuple[Hashable, ...]]
    """Those that are "new", "gone" and "moved", once for each piece."""
    switched: int
    """How many groups go on with another type, site, set or departure."""


def matched(
    problem: Problem[Any], earlier: Earlier, ids: Iterable[Hashable] | None = None
) -> Start:
    """Give each piece its earlier group. `ids` are what the plan calls the rows, if not theirs."""
    model, names = model_of(problem), list(problem.ids if ids is None else ids)
    find = _Names(names)
    waiting: dict[int, deque[Share]] = {}
    gone: list[Share] = []
    # Of a row that has shrunk, the pieces that were left out go first.
    for share in sorted(earlier.shares, key=lambda share: share.group < 0):
        row = find(share.id)
        (gone if row < 0 else waiting.setdefault(row, deque())).append(share)

    groups: list[int] = []
    counts = [1] * len(names) if problem.quantity is None else problem.quantity.tolist()
    for name, wanted in zip(names, counts, strict=True):
        end, shares = len(groups) + wanted, waiting.get(find(name))
        while shares and (room := end - len(groups)):
            share = shares.popleft()
            groups += [share.group] * min(share.pieces, room)
            if share.pieces > room:
                shares.appendleft(share._replace(pieces=share.pieces - room))
        groups += [-2] * (end - len(groups))
    gone += [share for shares in waiting.values() for share in shares]

    assignment, choices = np.array(groups, dtype=np.int64), None
    if problem.types or len(model.spots):
        numbers = range(assignment.max(initial=-1) + 1)
        kind, spot = _Names(own.name for own in problem.types or ()), _Names(model.spots)
        choices = (
            np.array(
                [kind(earlier.types.get(g)) if problem.types else 0 for g in numbers], np.int64
            ),
            np.array([spot(earlier.spots.get(g)) for g in numbers], np.int64),
        )
    lost = tuple(share.id for share in gone for _ in range(share.pieces))
    return Start(np.maximum(assignment, -1), choices, assignment < -1, lost)


def doubts(starts: Sequence[Start], *, has_ids: bool) -> list[str]:
    """Say why the matches of a plan's parts may not be what was meant."""
    pieces = sum(len(start.is_new) for start in starts)
    found = pieces - sum(int(start.is_new.sum()) for start in starts)
    before = found + sum(len(start.gone) for start in starts)
    if not has_ids:
        return [
            "the items have no ids, so they were matched to the start by their order; give them "
            "ids if any were added, removed or sorted"
        ]
    if 2 * found < min(pieces, before):
        return [
            f"only {found:,} of the {pieces:,} items are among the {before:,} of the start, by "
            "their ids; check that it is a plan of these items"
        ]
    return []


class _Names:
    """Finds a name's first place, or -1: as it is, or else as a file would have written it."""

    def __init__(self, names: Iterable[Hashable]) -> None:
        self._exact: dict[Hashable, int] = {}
        for place, name in enumerate(names):
            self._exact.setdefault(name, place)
        self._written: dict[str, int] | None = None

    def __call__(self, name: Hashable) -> int:
        if name is None or name in self._exact:
            return self._exact.get(name, -1)
        if self._written is None:
            self._written = {written(own): place for own, place in reversed(self._exact.items())}
        return self._written.get(written(name), -1)


def written(name: object) -> str:
    """Spell alike what saving makes of a value: 7 and "7", or a date and its midnight."""
    if isinstance(name, date | np.datetime64):
        name = clock_text(name) or iso_text(name)
    elif isinstance(name, float):
        name = str(name).removesuffix(".0")
    return unicodedata.normalize("NFKC", str(name)).strip().removesuffix("T00:00:00")
