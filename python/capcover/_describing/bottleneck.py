"""What holds a plan up, as a sentence."""

from collections.abc import Mapping
from typing import Any

from capcover._support.text import counted, printable, quote, quote_some
from capcover.problems import Problem, model_of


def sentence(problem: Problem[Any], core_bound: int) -> str | None:
    """Give the plain reason for a bound in the core's units, if it has one."""
    model = model_of(problem)
    noun, only_type = model.kind.noun, problem.types[0].name if problem.types else None
    pieces = len(model.piece_rows)
    if model.kind.name == "cutting":  # The lines on its parts and offcuts say more.
        return None
    match model.native.bottleneck(core_bound):
        case "largest", [row]:
            if problem.together is not None and problem.together[row] is not None:
                return f"The bundle {quote(problem.together[row])} sets the peak on its own."
            return f"Item {quote(problem.ids[row])} sets the peak on its own."
        case "resource", [resource]:
            name = list(model.resources)[resource]
            total = model.total(name)
            if model.balances:
                return f"The total of {_rounded(total)} cannot be shared out below that bound."
            limit, cost = model.capacity_of(only_type)[name], model.type_named(only_type).cost
            if total <= (round(model.objective_grid.amount(core_bound) / cost) - 1) * limit:
                return None  # the core also knows that these demands cannot fill it
            what = printable(name) if isinstance(problem.demand, Mapping) else "Capacity"
            amounts = f"{_rounded(total)} in all, at {_rounded(limit)}"
            return f"{what} is the limit: {amounts} to each {noun}."
        case "item_count", _:
            most = model.max_items_of(only_type)
            return f"The item limit binds: {counted(pieces, 'item')}, at {most:,} to each {noun}."
        case "apart", rows:
            ids = quote_some([problem.ids[row] for row in rows])
            return f"No two of these can share one {noun}: {ids}."
    return None


def _rounded(value: float) -> str:
    return f"{value:,}" if isinstance(value, int) else f"{value:,.10g}"
