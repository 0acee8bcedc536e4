"""What differs from the plan that a search began with: items that are new, gone and moved."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from heapq import heappop, heappush
from typing import Any

import numpy as np

from capcover._describing.earlier import Changes, Start
from capcover._describing.patterns import multiples
from capcover._describing.tally import Tally
from capcover._support.text import clipped, counted, listed
from capcover._support.types import Ints

_MOST_PAIRS = 20_000
"""With more pairs of groups that overlap, the largest overlaps are simply taken first."""


def changes_since(start: Start, tally: Tally) -> Changes:
    rows, ids = tally.model.piece_rows, tally.problem.ids
    was_served = start.assignment >= 0
    old = _shares(rows[was_served], start.assignment[was_served])
    new = _shares(rows, tally.plan.assignment)
    successors = _successors(_overlaps(old, new))
    moved = [
        ids[row]
        for row, groups in old.items()
        for group, pieces in groups.items()
        for _ in range(pieces - new[row].get(successors.get(group, -2), 0))
    ]
    switched = 0
    if start.choices is not None and successors:
        before, after = (np.array(list(side)) for side in (successors, successors.values()))
        place = {kind.name: n for n, kind in enumerate(tally.problem.types or ())}
        types = np.array([place.get(name, 0) for name in tally.type_names])
        differ = [
            (then[before] >= 0) & (then[before] != now[after])
            for then, now in zip(start.choices, (types, tally.spots), strict=True)
        ]
        switched = int(np.any(differ, axis=0).sum())
    fresh = tuple(ids[row] for row in rows[start.is_new].tolist())
    return Changes({"new": fresh, "gone": start.gone, "moved": tuple(moved)}, switched)


def together(tallies: Sequence[Tally]) -> Changes | None:
    """Add up the changes of independent plans."""
    each = [own for tally in tallies if (own := tally.plan._changes) is not None]
    if not each:
        return None
    ids = {name: tuple(i for own in each for i in own.ids[name]) for name in each[0].ids}
    return Changes(ids, sum(own.switched for own in each))


def lines(tallies: Sequence[Tally]) -> Iterator[str]:
    if (changes := together(tallies)) is None:
        return
    lists, model = changes.ids, tallies[0].model
    counts = ", ".join(f"{len(ids):,} {name}" for name, ids in lists.items())
    if changes.switched:
        what = ["type"] * tallies[0].has_types + [model.spot_field] * bool(model.spots)
        counts += f"; {counted(changes.switched, model.kind.noun)} with another {' or '.join(what)}"
    yield f"Since the start: {counts}"
    for name, ids in lists.items():
        if ids:
            names = multiples((clipped(own), pieces) for own, pieces in Counter(ids).items())
            yield f"{name.capitalize()}: {listed(names)}"


def _shares(rows: Ints, groups: Ints) -> dict[int, dict[int, int]]:
    """Count the pieces of each row in each group."""
    shares: dict[int, dict[int, int]] = {}
    for (row, group), pieces in Counter(zip(rows.tolist(), groups.tolist(), strict=True)).items():
        shares.setdefault(row, {})[group] = pieces
    return shares


def _overlaps(
    old: Mapping[int, Mapping[int, int]], new: Mapping[int, Mapping[int, int]]
) -> Counter[tuple[int, int]]:
    """Count the pieces that each old and new group could have in common: a row's are all alike."""
    overlaps: Counter[tuple[int, int]] = Counter()
    twins = _twins(old, new)
    taken = {-1, *twins.values()}
    for row, groups in old.items():
        overlaps.update({(g, twins[g]): n for g, n in groups.items() if g in twins})
        before = [group for group in groups if group not in twins]
        after = [group for group in new[row] if group not in taken]
        pairs: Iterator[tuple[int, int]] = ((a, b) for a in before for b in after)
        if len(before) * len(after) > _MOST_PAIRS:
            pairs = zip(before, after, strict=False)
        overlaps.update({(a, b): min(groups[a], new[row][b]) for a, b in pairs})
    return overlaps


def _twins(*plans: Mapping[int, Mapping[int, int]]) -> dict[int, int]:
    """Pair the groups that hold just the same, as some best matching does."""
    contents: list[dict[Any, list[int]]] = []
    for shares in plans:
        held: dict[int, list[tuple[int, int]]] = {}
        for row in plans[0]:
            for group, pieces in shares[row].items():
                held.setdefault(group, []).append((row, pieces))
        contents.append({})
        for group in sorted(held.keys() - {-1}):
            contents[-1].setdefault(tuple(held[group]), []).append(group)
    twins: dict[int, int] = {}
    for content, groups in contents[0].items():
        before, after = set(groups), set(contents[1].get(content, ()))
        twins |= {group: group for group in before & after}
        twins.update(zip(sorted(before - after), sorted(after - before), strict=False))
    return twins


def _successors(overlaps: Counter[tuple[int, int]]) -> dict[int, int]:
    """Match old groups to new ones with the most overlap in all, and then by equal numbers."""
    options: dict[int, dict[int, int]] = {}
    for (old, new), pieces in overlaps.items():
        options.setdefault(old, {})[new] = -(pieces * (len(overlaps) + 1) + (old == new))
    if len(overlaps) - len(options) <= _MOST_PAIRS:
        return _least_matching(options)
    owners: dict[int, int] = {}
    for (old, new), _ in overlaps.most_common():
        if new not in owners and old in options:
            del options[old]
            owners[new] = old
    return {old: new for new, old in owners.items()}


def _least_matching(costs: dict[int, dict[int, int]]) -> dict[int, int]:
    """Match by the Hungarian method, with shortest paths. The column ~row stands for no match."""
    chosen: dict[int, int] = {}
    owners: dict[int, int] = {}
    prices: Counter[int] = Counter()
    for first, own in costs.items():
        own[~first] = 0
        queue: list[tuple[int, bool, int, int]] = []
        reached: dict[int, tuple[int, int]] = {}
        row, base = first, 0
        while True:
            for column, cost in costs[row].items():
                if column not in reached:
                    heappush(queue, (base + cost - prices[column], column in owners, column, row))
            distance, _, column, row = heappop(queue)
            while column in reached:
                distance, _, column, row = heappop(queue)
            reached[column] = distance, row
            if column not in owners:
                break
            row = owners[column]
            base = distance - costs[row][column] + prices[column]
        for other, (nearer, _) in reached.items():
            prices[other] += nearer - distance
        while first not in chosen:
            row = owners[column] = reached[column][1]
            chosen[row], column = column, chosen.get(row, column)
    return {row: column for row, column in chosen.items() if column >= 0}
