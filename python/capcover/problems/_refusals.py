"""Why the core finds no plan, told with the caller's ids, labels, types and amounts."""

from collections.abc import Mapping, Sequence
from typing import Any

from capcover._support.text import amount, counted, quote, quote_some
from capcover._values.resources import field_of
from capcover.errors import Fault, InfeasibleError, InputError, NoPlanError
from capcover.problems._pins import allowed_types, pinned_type, pins_of
from capcover.problems._terms import Terms, limits_of, mixed_labels, resources_of, types_of

_TYPES_EXPLAINED = 4


def too_heavy(terms: Terms, field: str, rows: list[int]) -> InfeasibleError:
    """Explain the items that no type can take on their own."""
    resources = resources_of(terms, field)
    limits = {kind.name: limits_of(terms, kind, resources) for kind in types_of(terms)}
    is_mapped = isinstance(terms.demand, Mapping)
    lists = allowed_types(terms)

    def fault(row: int) -> Fault:
        allowed, pin = None if lists is None else lists[row], pinned_type(terms, row)
        demand = {name: column[row].item() for name, column in resources.items()}
        passed = {
            kind: next((name for name, most in of_kind.items() if demand[name] > most), None)
            for kind, of_kind in limits.items()
            if allowed is None or kind in allowed
        }
        first = next((name for name in passed.values() if name is not None), None)
        if first is None and pin is not None:
            reason = "none is available" if allowed else "that type is not allowed for it"
            return Fault(row, terms.ids[row], "pinned", pin, reason)
        if first is None:
            return Fault(row, terms.ids[row], "allowed", allowed, "no such type can serve it")
        if not terms.types:
            reason = f"too heavy for the capacity of {amount(limits[None][first])}"
        else:
            reasons = [
                f"{quote(kind)} does not reach it"
                if name is None
                else f"{quote(kind)} takes {amount(limits[kind][name])}"
                + (f" {name}, not {amount(demand[name])}" if is_mapped else "")
                for kind, name in passed.items()
            ]
            more = ["..."] * (len(reasons) > _TYPES_EXPLAINED)
            which = "type" if allowed is None else "allowed type"
            lead = f"it fits no {which}" if pin is None else "it does not fit where it is pinned"
            reason = f"{lead} ({'; '.join(reasons[:_TYPES_EXPLAINED] + more)})"
        name = field_of(field, first) if is_mapped else field
        return Fault(row, terms.ids[row], name, demand[first], reason)

    return InfeasibleError.of_faults(list(map(fault, rows)))


def unbundled(terms: Terms, field: str, rows: list[int], sharing_rule: str) -> InfeasibleError:
    """Explain a bundle that no one group can take."""
    ids, obstacle = [terms.ids[row] for row in rows], _obstacle(terms, field, rows) or sharing_rule
    if pins := pins_of(terms, rows):
        is_joined = terms.together is not None and any(x is not None for x in terms.together[rows])
        what = f"what is pinned to {quote(pins[0])}" + ", with its bundles" * is_joined
        reason = f"no one group can take {what}: {obstacle}"
        return InfeasibleError(
            f"{_named('item', ids)}: {reason}",
            field="pinned",
            faults=[Fault(row, terms.ids[row], "pinned", pins[0], reason) for row in rows],
        )
    assert terms.together is not None
    label, reason = terms.together[rows[0]], f"no one group can take its bundle: {obstacle}"
    return InfeasibleError(
        f"together is {quote(label)} for {_named('item', ids)}, and {reason}",
        field="together",
        faults=[Fault(row, terms.ids[row], "together", label, reason) for row in rows],
    )


def _obstacle(terms: Terms, field: str, rows: list[int]) -> str | None:
    """Say what bars a bundle, unless that is where its items stand."""
    if len(pins := pins_of(terms, rows)) > 1:
        return f"together joins it to what is pinned to {quote(pins[1])}"
    fixed = next((name for row in rows if (name := pinned_type(terms, row)) is not None), None)
    held = set(() if terms.category is None else terms.category[rows])
    for left, right in terms.apart or ():
        if left in held and right in held:
            return f"{quote(left)} and {quote(right)} must be apart"
    if mixed := mixed_labels(terms, rows):
        return f"{mixed} must be separate"
    pieces = [1] * len(rows) if terms.quantity is None else terms.quantity[rows].tolist()
    resources = resources_of(terms, field)
    totals = {
        name: sum(d * n for d, n in zip(column[rows].tolist(), pieces, strict=True))
        for name, column in resources.items()
    }
    lists = [] if terms.allowed is None else [a for a in terms.allowed[rows] if a is not None]
    obstacles = []
    for kind in (kind for kind in types_of(terms) if fixed in (None, kind.name)):
        most, prefix = kind.max_items or terms.max_items, f"for {quote(kind.name)}, "
        found = [
            f"its {name} of {totals[name]:,.15g} is above the capacity of {amount(limit)}"
            for name, limit in limits_of(terms, kind, resources).items()
            if totals[name] > limit
        ]
        if most is not None and sum(pieces) > most:
            found.append(f"it has {counted(sum(pieces), 'item')}, but max_items is {most:,}")
        if 0 in (kind.available, kind.per_departure):
            found.append("none is available")
        if not all(kind.name in names for names in lists):
            found.append("not all are allowed")
        if not found:
            return None
        obstacles.append(prefix * bool(terms.types) + found[0])
    return "; ".join(obstacles[:_TYPES_EXPLAINED])


def too_few_groups(terms: Terms, details: Mapping[str, Any]) -> InfeasibleError:
    """Explain why a load problem's `count` of groups cannot take every item."""
    needed, most, count = details["needed"], terms.max_items, vars(terms)["count"]
    items = [terms.ids[row] for row in details["items"]]
    pieces = len(terms.ids) if terms.quantity is None else int(terms.quantity.sum())
    groups, noun = counted(count, "group"), "item" if terms.quantity is None else "piece"
    if most is None or most >= pieces:
        reason = (
            f"the positions need at least {needed:,} antennas "
            f"(one each for the items {quote_some(items)})"
        )
    elif pieces > count * most:
        reason = (
            f"with max_items of {most:,}, {groups} can hold only {count * most:,} of the "
            f"{counted(pieces, noun)}. Raise count to {needed:,}, or raise max_items"
        )
    elif terms.together is not None:
        reason = (
            f"with max_items of {most:,}, the bundles of together do not fit into "
            f"{groups}. Raise count to {needed:,}, or raise max_items"
        )
    else:
        reason = (
            f"with max_items of {most:,}, the {noun}s at these positions need at least "
            f"{needed:,} groups"
        )
    return InfeasibleError(f"count is too small: {reason}", field="count", items=items)


def short_of_stock(
    terms: Terms, details: Mapping[str, Any], *, is_proved: bool, when: str | None = None
) -> InputError:
    """Explain that the types, or the room on the sites, ran out. `when` names full departures."""
    if count := vars(terms).get("count"):  # a load problem has no types, and only count can run out
        return NoPlanError(
            f"with max_items of {terms.max_items:,}, no way was found to fit the bundles of "
            f"together into {counted(count, 'group')}, though there may be one. Raise count or "
            "max_items",
            field="count",
        )
    types = [types_of(terms)[index].name for index in details["types"]]
    items = [terms.ids[row] for row in details["items"]]
    short = [_named("type", types)] if types else []
    if getattr(terms, "max_per_site", None) is not None:
        short.append("the room that max_per_site leaves")
    if has_dock := getattr(terms, "max_per_departure", None) is not None:
        short.append("the room that max_per_departure leaves")
    lack = f"{' and '.join(short) or 'the stock'} ran out"
    lack += f", leaving {_named('item', items)}" if items else ""
    lack = f"{when}; {lack}" if when else lack
    advice = ", or give items a penalty (--penalty) so that they may be left out"
    advice *= "penalty" in getattr(terms, "_shared", ())
    advice = " or departures" * bool(when) + advice
    field = "types" if types else "max_per_departure" if has_dock else "max_per_site"
    if is_proved:
        message = f"no plan serves every item: {lack}. Add stock{advice}"
        return InfeasibleError(message, field=field, items=items, types=types)
    message = (
        f"no plan was found, though there may be one: {lack}. Allow more time, add stock{advice}"
    )
    return NoPlanError(message, field=field, items=items, types=types)


def _named(noun: str, names: Sequence[object]) -> str:
    return f"{noun}{'s' * (len(names) > 1)} {quote_some(names)}"
