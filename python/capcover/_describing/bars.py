"""A cutting plan as its patterns: which bars to take, what to cut from each, and where."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from capcover._describing.patterns import Patterns
from capcover._describing.tally import Tally
from capcover._support.types import Ints, Number
from capcover._values.lengths import NO_SIDE, Tape, exact, plain
from capcover.group_types import GroupType
from capcover.problems import CuttingProblem

Labels = tuple[Hashable, ...]
"""One for each column that keeps parts separate, or None."""


class Cut(NamedTuple):
    """The parts of one length in a pattern."""

    length: Number
    ends: list[Number]
    """Where each ends, from the start of the bar. The kerf comes after that."""
    names: list[tuple[Hashable, int]]
    """Each id with its pieces in all of the pattern's bars. Empty without ids."""


class Bars(NamedTuple):
    """The bars that are cut alike."""

    repeats: int
    stock: GroupType
    length: Number
    labels: Labels
    material: str
    """Those in words."""
    cuts: list[Cut]
    parts: Number
    """Their total length in one bar."""
    offcut: Number
    is_kept: bool
    """Whether the offcut is stock, and not scrap."""


class CuttingPlan:
    """Its patterns come by material, and then from the most used."""

    def __init__(self, tally: Tally) -> None:
        problem = tally.problem
        assert isinstance(problem, CuttingProblem)
        self.problem, self.tape = problem, problem._tape
        self.headings = list(tally.model.separating)
        columns = [column.tolist() for column in tally.model.separating.values()]
        self._keys = list(zip(problem.length.tolist(), *columns, strict=True))
        numbers = {key: number for number, key in enumerate(dict.fromkeys(self._keys))}
        patterns = Patterns(tally, np.array([numbers[key] for key in self._keys], dtype=np.int64))
        found = list(self._bars(tally, patterns))
        order = sorted(range(len(found)), key=lambda n: found[n].material.casefold())
        self.patterns = [found[number] for number in order]
        self.pattern_of: Ints = np.argsort(order)[patterns.of_group]
        """Each group's."""

    def _bars(self, tally: Tally, patterns: Patterns) -> Iterator[Bars]:
        rows, groups, pieces = tally.shares.served
        held: list[Counter[int]] = [Counter() for _ in range(len(patterns))]
        of_share = patterns.of_group[groups].tolist()
        for pattern, row, count in zip(of_share, rows.tolist(), pieces.tolist(), strict=True):
            held[pattern][row] += count
        for pattern, own in zip(patterns.first(len(patterns)), held, strict=True):
            stock: Any = tally.model.type_named(tally.type_names[pattern.example])
            cuts = self._cuts(own, pattern.repeats)
            parts = plain(sum((exact(cut.length) * len(cut.ends) for cut in cuts), exact(0)))
            offcut = self.problem._offcut(stock, parts, sum(len(cut.ends) for cut in cuts))
            columns = zip(*(self._keys[row][1:] for row in own), strict=True)
            labels = tuple(next((v for v in column if v is not None), None) for column in columns)
            is_kept = offcut > 0 and offcut >= self.problem._least_kept
            material = _in_words(self.headings, labels)
            yield Bars(
                pattern.repeats,
                stock,
                stock.capacity,
                labels,
                material,
                cuts,
                parts,
                offcut,
                is_kept,
            )

    def _cuts(self, pieces: Counter[int], repeats: int) -> list[Cut]:
        """Lay out the pieces that so many equal bars have of each row, the longest first."""
        problem, names = self.problem, defaultdict[Number, list[tuple[Hashable, int]]](list)
        for row, count in pieces.items():
            names[self._keys[row][0]].append((problem.ids[row], count))
        cuts, kerf = [], exact(problem.kerf)
        end = exact(problem.trim[0]) - kerf
        for length in sorted(names, reverse=True):
            count = sum(count for _, count in names[length]) // repeats
            _, *ends = accumulate([exact(length) + kerf] * count, initial=end)
            is_named = not isinstance(problem.ids, range)
            cuts.append(Cut(length, list(map(plain, ends)), names[length] if is_named else []))
            end = ends[-1]
        return cuts


def tape_of(tally: Tally) -> Tape | None:
    """Give the way to write lengths, if the plan is for cutting."""
    return tally.problem._tape if isinstance(tally.problem, CuttingProblem) else None


def _in_words(headings: list[str], labels: Labels) -> str:
    """Write "oak, width 90": a bare number needs its heading."""
    pairs = zip(headings, labels, strict=True)
    texts = [(heading, str(label)) for heading, label in pairs if label not in (None, NO_SIDE)]
    return ", ".join(
        text if heading == "separate" or any(map(str.isalpha, text)) else f"{heading} {text}"
        for heading, text in texts
    )
