"""Groups that hold the same pieces, as a cutting list has them: 12 × (2400, 2400, 1150)."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from capcover._describing.tally import Tally
from capcover._support.types import Ints

_SPELT_OUT = 8  # pieces


class Pattern(NamedTuple):
    repeats: int
    example: int
    """The first group that has it."""
    pieces: list[tuple[int, int]]
    """Each row with its number of pieces, the largest first."""


class Patterns:
    """A plan's patterns, numbered from the most used."""

    def __init__(self, tally: Tally, alike: Ints | None = None) -> None:
        """Rows with the same number in `alike` count as one."""
        self._tally = tally
        # Two groups are alike if the scrambled numbers of their rows and type have the same sum.
        rows = len(tally.problem.ids)
        sums = np.zeros(tally.group_count + 1, dtype=np.uint64)
        codes = _scrambled(np.arange(rows) if alike is None else alike)
        np.add.at(sums, tally.plan.assignment + 1, codes[tally.model.piece_rows])
        sums = sums[1:]
        if tally.has_types:
            numbers = {name: n for n, name in enumerate(dict.fromkeys(tally.type_names), rows)}
            sums += _scrambled(np.array([numbers[name] for name in tally.type_names]))
        _, examples, of_group, repeats = np.unique(sums, True, True, True)
        order = np.lexsort((examples, -repeats))
        self._examples, self._repeats = examples[order], repeats[order]
        self.of_group: Ints = np.argsort(order)[of_group]

    def __len__(self) -> int:
        return len(self._examples)

    def first(self, count: int) -> list[Pattern]:
        """List the most used patterns."""
        tally, examples = self._tally, self._examples[:count].tolist()
        is_example = np.zeros(tally.group_count + 1, dtype=bool)  # the last is for the unserved
        is_example[examples] = True
        chosen = is_example[tally.plan.assignment]
        span = len(tally.problem.ids)
        pairs = tally.plan.assignment[chosen] * span + tally.model.piece_rows[chosen]
        pairs, counts = np.unique(pairs, return_counts=True)
        demand = next(iter(tally.model.resources.values()), np.zeros(span))
        order = np.argsort(-demand[pairs % span], kind="stable")
        pieces: dict[int, list[tuple[int, int]]] = {group: [] for group in examples}
        for pair, number in zip(pairs[order].tolist(), counts[order].tolist(), strict=True):
            pieces[pair // span].append((pair % span, number))
        repeats = self._repeats[:count].tolist()
        return [Pattern(n, g, pieces[g]) for n, g in zip(repeats, examples, strict=True)]


def has_patterns(tally: Tally) -> bool:
    """Whether groups with the same pieces are the same in every way."""
    return tally.has_quantities and tally.model.kind.name == "packing"


def lengths(tally: Tally, pattern: Pattern) -> str | None:
    """Write "2400, 2400, 1150", if a piece has one measure."""
    if len(tally.model.resources) != 1:
        return None
    (demand,) = tally.model.resources.values()
    counts: dict[str, int] = {}
    for row, pieces in pattern.pieces:
        length = f"{demand[row].item():.12g}"
        counts[length] = counts.get(length, 0) + pieces
    if sum(counts.values()) > _SPELT_OUT:
        return ", ".join(multiples(counts.items()))
    return ", ".join(length for length, pieces in counts.items() for _ in range(pieces))


def multiples(counts: Iterable[tuple[object, int]]) -> list[str]:
    """Write "rail × 2", and "brace" for one."""
    return [f"{name} × {count}" if count > 1 else str(name) for name, count in counts]


def _scrambled(numbers: Ints) -> NDArray[np.uint64]:
    """Mix each number's bits, as SplitMix64 does."""
    mixed: NDArray[np.uint64] = (numbers.astype(np.uint64) + np.uint64(1)) * np.uint64(
        0x9E3779B97F4A7C15
    )
    mixed = (mixed ^ (mixed >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    mixed ^= mixed >> np.uint64(31)
    return mixed
