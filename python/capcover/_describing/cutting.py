"""A cutting plan in words: what to buy, where the length goes, and each pattern's cuts."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from capcover._describing.bars import Bars, Cut, CuttingPlan
from capcover._describing.patterns import multiples
from capcover._support.text import amount, clipped, counted, listed, percent
from capcover._support.types import Number
from capcover._values.lengths import Tape, exact, plain
from capcover.group_types import GroupType

_MATERIAL_WIDTH = 80
WHERE_TO_CUT = "Positions run from the start of the bar to the end of a part; cut just beyond."


class Order(NamedTuple):
    """So many bars of one stock, for one material."""

    material: str
    stock: GroupType
    length: Number
    bars: int


def orders(plans: Sequence[CuttingPlan]) -> list[Order]:
    counts = Counter[tuple[str, GroupType, Number]]()
    for bars in _all(plans):
        counts[bars.material, bars.stock, bars.length] += bars.repeats
    found = [Order(*key, count) for key, count in counts.items()]
    return sorted(found, key=lambda order: (order.material.casefold(), -order.length))


def lines(plans: Sequence[CuttingPlan]) -> Iterator[str]:
    """Describe one plan, or independent plans together."""
    tape = plans[0].tape
    used = Counter[GroupType]()
    for order in (wanted := orders(plans)):
        used[order.stock] += order.bars
    entries = defaultdict[str, list[str]](list)
    for name, stock, length, bars in wanted:
        verb = "Buy" if stock.available is None else "Take from stock"
        price = f" at {amount(stock.cost)}" * (stock.cost != length)
        entries[with_material(verb, name)].append(
            f"{bars:,} × {stock_text(stock, length, tape)}{price}"
            + " (all there are)" * (used[stock] == stock.available)
        )
    yield from (f"{what}: {', '.join(own)}" for what, own in entries.items())
    if wanted:
        yield _uses(plans)
    offcuts = Counter[tuple[Number, str]]()
    for kept in (bars for bars in _all(plans) if bars.is_kept):
        offcuts[kept.offcut, kept.material] += kept.repeats
    if offcuts:
        each = [
            with_material(f"{count:,} × {tape.full(length)}", name)
            for (length, name), count in sorted(offcuts.items(), reverse=True)
        ]
        yield f"Offcuts: {listed(each)}"


def _uses(plans: Sequence[CuttingPlan]) -> str:
    """Say where the whole length of the bars goes."""
    problem, tape = plans[0].problem, plans[0].tape
    sums = dict.fromkeys(("Parts", "kerf", "trim", "offcuts", "scrap"), exact(0))
    for bars in _all(plans):
        own = {
            "Parts": exact(bars.parts),
            "trim": sum(map(exact, problem.trim), exact(0)),
            "offcuts" if bars.is_kept else "scrap": exact(bars.offcut),
        }
        own["kerf"] = exact(bars.length) - sum(own.values())
        for name, length in own.items():
            sums[name] += length * bars.repeats
    texts = [f"{n} {tape.total(plain(v))}" for n, v in sums.items() if v or n != "trim"]
    texts[0] += f" ({percent(float(sums['Parts'] / sum(sums.values())))})"
    return "; ".join(texts)


def _all(plans: Iterable[CuttingPlan]) -> Iterator[Bars]:
    return (bars for plan in plans for bars in plan.patterns)


def settings(problem: Any) -> Iterator[str]:
    """Say what the saw takes, and which offcuts are kept."""
    tape = problem._tape
    start, end = map(tape.full, problem.trim)
    yield f"kerf {tape.full(problem.kerf)}" if problem.kerf else "no kerf"
    if any(problem.trim):
        yield f"trim {start} " + (
            "at each end" if start == end else f"at the start, {end} at the end"
        )
    yield f"offcuts kept from {tape.full(problem._least_kept)}"


def stock_text(stock: GroupType, length: Number, tape: Tape) -> str:
    """Write a bar's length, and its name if that says more."""
    text, name = tape.full(length), str(stock.name)
    return text if text in name else f"{text} {clipped(name)}"


def title(bars: Bars, tape: Tape) -> str:
    """Write "12 bars of 6000 mm (steel)"."""
    stock = stock_text(bars.stock, bars.length, tape)
    return with_material(f"{counted(bars.repeats, 'bar')} of {stock}", bars.material)


def with_material(text: str, name: str) -> str:
    return f"{text} ({clipped(name, _MATERIAL_WIDTH)})" if name else text


def rest(bars: Bars, tape: Tape) -> str:
    """Write "offcut 840 mm", "scrap 21 mm", or nothing."""
    return (
        f"{'offcut' if bars.is_kept else 'scrap'} {tape.full(bars.offcut)}" if bars.offcut else ""
    )


def names(cut: Cut) -> list[str]:
    """Name the parts; where several have one length, each with its pieces in all the bars."""
    if len(cut.names) < 2:
        return [str(name) for name, _ in cut.names]
    *others, last = multiples(cut.names)
    return [*others, f"{last} in all"]
