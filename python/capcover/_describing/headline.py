"""What a plan reaches and how good that is, in one line and with the digits that matter."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from capcover._describing.tally import Tally
from capcover._support.text import amount, counted
from capcover._support.types import Number
from capcover.problems import CuttingProblem, Problem, model_of

_TYPED_DIGITS = 12  # A number with more was measured or divided, and nobody means them all.
_TELLING_DIGITS = 6
_SLIGHT_GAP = 1e-5  # Below it, objective and bound look alike in those digits.
_LEAST_PERCENT = 1e-4
_ITEM_NOUNS = {"antennas": "customer", "network": "customer", "shipments": "order"}


def gap(objective: float, lower_bound: float) -> float:
    """Give the excess of an objective over its bound, as a fraction of the bound."""
    if objective == lower_bound:
        return 0.0
    return (objective - lower_bound) / lower_bound if lower_bound else math.inf


def totals(tallies: Sequence[Tally]) -> tuple[Number, Number]:
    """Combine independent plans' objectives and bounds: counts and costs add up, peaks do not."""
    combine = max if tallies and tallies[0].model.balances else exact_sum
    plans = [tally.plan for tally in tallies]
    return combine([p.objective for p in plans]), combine([p.lower_bound for p in plans])


def exact_sum(amounts: Sequence[Number]) -> Number:
    """Add amounts as the decimals that they print as, so that 0.1 and 0.2 make 0.3."""
    if len(amounts) < 2 or all(isinstance(term, int) for term in amounts):
        return sum(amounts)
    from decimal import Decimal

    return float(sum(Decimal(str(term)) for term in amounts))


def of_plans(tallies: Sequence[Tally]) -> str:
    """Give the headline of one plan, or of independent plans together."""
    first, detail = tallies[0], ""
    if first.model.priced:
        groups, noun = sum(tally.group_count for tally in tallies), first.model.kind.noun
        detail = f" for {counted(groups, noun)}"
        if first.existing:
            old = sum(name in tally.existing for tally in tallies for name in tally.type_names)
            detail = f" for {groups - old:,} new and {counted(old, f'existing {noun}')}"
    if unserved := sum(tally.unserved_count for tally in tallies):
        detail += f", with {counted(unserved, item_noun(first))} unserved"
    return of_values(first.problem, *totals(tallies), detail)


def of_values(problem: Problem[Any], objective: float, bound: float, detail: str = "") -> str:
    """Give the headline of an objective and a bound alone, as while the search runs."""
    model = model_of(problem)
    if isinstance(problem, CuttingProblem) and not problem._is_priced:
        bars = detail.removeprefix(" for ")
        result = f"{bars}, " * bool(bars) + f"{problem._tape.total(objective)} of stock"
        floor = f"at least {problem._tape.total(bound)} is needed"
    elif model.priced:
        result = f"cost {telling(objective)}{detail}"
        floor = f"no plan costs less than {telling_bound(objective, bound)}"
    elif model.balances:
        result = f"peak load {telling(objective)}"
        floor = f"at least {telling_bound(objective, bound)} is unavoidable"
    else:
        result = counted(objective, model.kind.noun)
        floor = f"at least {amount(bound)} {'is' if bound == 1 else 'are'} needed"
    if objective == bound:
        return f"{result}, proved optimal"
    if objective % 1 and 0 < gap(objective, bound) <= _SLIGHT_GAP:
        percent = _rounded(max(100 * gap(objective, bound), _LEAST_PERCENT), 1, math.ceil)
        return f"{result}, within {percent:g}% of optimal"
    return f"{result}; {floor}"


def item_noun(tally: Tally) -> str:
    if tally.model.kind.name == "cutting":
        return "part"
    return "piece" if tally.has_quantities else _ITEM_NOUNS.get(tally.model.kind.name, "item")


def telling(value: float) -> str:
    """Write an amount in full, or to six digits if the rest are noise."""
    return amount(_shortened(value, round) if _is_noisy(value) else value)


def telling_bound(objective: float, bound: float) -> str:
    """Write a bound with no more digits than its objective deserves, and never above itself."""
    is_noisy = _is_noisy(objective) or _is_noisy(bound)
    return amount(_shortened(bound, math.floor) if is_noisy else bound)


def _is_noisy(value: float) -> bool:
    return math.isfinite(value) and value % 1 != 0 and float(f"{value:.{_TYPED_DIGITS}g}") != value


def _shortened(value: float, to_whole: Callable[[float], int]) -> float:
    return to_whole(value) if abs(value) >= 1e5 else _rounded(value, _TELLING_DIGITS, to_whole)


def _rounded(value: float, digits: int, to_whole: Callable[[float], int]) -> float:
    """Round to significant digits in a given direction."""
    mantissa, exponent = f"{value:.14e}".split("e")
    return float(f"{to_whole(float(f'{mantissa}e{digits - 1}'))}e{int(exponent) - digits + 1}")
