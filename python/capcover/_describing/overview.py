"""The lines under a headline: what to buy, how full it is, and what is left out."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from capcover._describing import changes, cutting, sites
from capcover._describing.bars import CuttingPlan, tape_of
from capcover._describing.headline import exact_sum, telling
from capcover._describing.patterns import has_patterns, multiples
from capcover._describing.tally import Tally, fullness
from capcover._support.text import clipped, counted, listed, percent
from capcover._support.types import Number
from capcover._values.moments import clock_text

_BUSIEST = 3
_DETAILED = 3
_UNEVEN = 0.5  # the emptiest group beside the mean


def lines(tallies: Sequence[Tally]) -> list[str]:
    """Describe one plan, or independent plans together."""
    if not tallies or not all(tally.is_sound for tally in tallies):
        return []
    if tape_of(tallies[0]):
        return [*cutting.lines(list(map(CuttingPlan, tallies))), *changes.lines(tallies)]
    return [
        *sites.lines(tallies),
        *_mix(tallies),
        *_existing(tallies),
        *_departures(tallies),
        *_fullness(tallies),
        *_unserved(tallies),
        *changes.lines(tallies),
    ]


def is_uneven(tally: Tally) -> bool:
    """Whether one group has much less to do than others, where people would want them alike."""
    if tally.group_count < 2 or has_patterns(tally) or tape_of(tally):
        return False  # A cutter would rather have one long offcut.
    if tally.limited and not tally.model.balances:
        work = np.max([fullness(*pair) for pair in tally.limited.values()], axis=0)
    else:
        work = next(iter(tally.loads.values()), tally.sizes)
    return bool(work.min() < _UNEVEN * work.mean())


def _mix(tallies: Sequence[Tally]) -> Iterator[str]:
    """Say how many groups of each type there are, and what they cost."""
    first = tallies[0]
    if not first.has_types:
        return
    costs: dict[Any, list[Number]] = defaultdict(list)
    for tally in tallies:
        for name, cost in zip(tally.type_names, tally.costs, strict=True):
            if name not in tally.existing:
                costs[name].append(cost)
    stock = {kind.name: kind.available for kind in first.problem.types or ()}
    is_antennas = first.model.kind.noun == "antenna"
    if len(stock) > 1 and set(stock.values()) <= {0, 1} and len(tallies) == 1 and not is_antennas:
        used = [_called(name) for name in stock if name in costs]  # of a fleet
        yield f"Use {len(used):,} of {list(stock.values()).count(1):,}: {listed(used) or 'none'}"
        return
    entries = []
    for name, paid in sorted(costs.items(), key=lambda entry: -len(entry[1])):
        is_used_up = len(tallies) == 1 and len(paid) == stock.get(name)
        entries.append(
            f"{len(paid):,} × {_called(name)} at {telling(paid[0])}"
            + (" (all there are)" if is_used_up else "")
        )
    if entries or is_antennas:
        yield f"{'Buy' if is_antennas else 'Use'}: {listed(entries) or 'nothing'}"


def _called(type_name: object) -> str:
    return f"type {type_name}" if str(type_name).isdigit() else clipped(type_name)


def _existing(tallies: Sequence[Tally]) -> Iterator[str]:
    if not (existing := tallies[0].existing):
        return
    used = {name for tally in tallies for name in tally.type_names}
    idle = sorted(map(clipped, existing - used))
    yield f"Existing: {len(existing) - len(idle):,} of {len(existing):,} in use" + (
        f"; idle: {listed(idle)}" if idle else ""
    )


def _departures(tallies: Sequence[Tally]) -> Iterator[str]:
    if len(tallies) > 1 or not tallies[0].model.is_by_departure or not tallies[0].group_count:
        return
    (tally,) = tallies
    spots, counts = np.unique(tally.spots, return_counts=True)
    if spots[0] >= 0:  # A file may state a departure that there is not.
        times = (tally.model.spots[spot] for spot in spots[counts == counts.max()].tolist())
        busiest = listed([clock_text(time) or clipped(time) for time in times], _BUSIEST)
        most = counted(int(counts.max()), "shipment")
        yield f"Departures: {len(spots):,} in use" + (
            f"; the busiest, with {most}: {busiest}" if counts.max() > 1 else ""
        )


def _fullness(tallies: Sequence[Tally]) -> Iterator[str]:
    first = tallies[0]
    is_packing = first.model.kind.name == "packing"
    if not (is_packing or first.has_types or len(first.model.resources) > 1):
        return
    used: Counter[str] = Counter()
    room: Counter[str] = Counter()
    for tally in tallies:
        for name, (loads, limits) in tally.limited.items():
            used.update({name: loads[np.isfinite(limits)].sum()})
            room.update({name: limits[np.isfinite(limits)].sum()})
    shares = {name: percent(used[name] / room[name]) for name in room if room[name]}
    if len(shares) == 1 and "items" not in shares and len(first.model.resources) == 1:
        ((name, share),) = shares.items()
        spare = max(0.0, float(f"{room[name] - used[name]:.9g}")) if is_packing else 0
        yield f"Full: {share}" + (f", with {telling(spare)} to spare" if spare else "")
    elif shares:
        yield "Full: " + ", ".join(f"{clipped(name)} {share}" for name, share in shares.items())


def _unserved(tallies: Sequence[Tally]) -> Iterator[str]:
    by_reason: dict[str, list[tuple[str, int]]] = defaultdict(list)
    details: dict[str, list[str]] = defaultdict(list)
    for tally in tallies:
        for item in tally.unserved if tally.unserved_count else ():
            reason, _, detail = item.reason.partition(": ")
            by_reason[reason].append((clipped(item.id), item.pieces))
            details[reason] += [f"  {clipped(item.id)}: {detail}"] * bool(detail)
    for reason, items in sorted(by_reason.items()):
        yield f"Unserved, as {reason}: {listed(multiples(items))}"
        yield from details[reason][:_DETAILED]
        if (more := len(details[reason]) - _DETAILED) > 0:
            yield f"  and {more:,} more; a .csv or .xlsx file has them all"
    if by_reason:
        paid = exact_sum([cost for tally in tallies for cost in tally.costs])
        built = sites.site_total(sites.sites_of(tallies))
        penalties = exact_sum([*(tally.plan.objective for tally in tallies), -paid, -built])
        yield f"Penalties make up {telling(penalties)} of the cost."
