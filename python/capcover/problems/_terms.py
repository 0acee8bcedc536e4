"""The checks of the arguments that several problems share: each alone, and then together."""

import math
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from capcover._support.caller import warn_caller
from capcover._support.text import quote, quote_some
from capcover._support.types import Column, Ids, Ints, Number, Numbers
from capcover._values import scalars
from capcover._values.columns import Rows, frozen, is_hashable, mask, objects, unboxed
from capcover._values.limits import check_limit
from capcover._values.resources import ByResource, check_names, field_of
from capcover.errors import InputError
from capcover.group_types import UNSTATED_COST, GroupType


class Terms:
    """The shared arguments as a problem gives them back; None where they were not given."""

    ids: Ids
    demand: Any = None
    """Each item's demand: int64 for integers, else float64. With resources, a mapping of such."""
    capacity: Any = None
    max_items: int | None = None
    quantity: Ints | None = None
    together: NDArray[np.object_] | None = None
    pinned: NDArray[np.object_] | None = None
    category: NDArray[np.object_] | None = None
    apart: tuple[tuple[Hashable, Hashable], ...] | None = None
    separate: Any = None
    """Each item's label or None; or a mapping of such columns."""
    types: tuple[GroupType, ...] | None = None
    allowed: NDArray[np.object_] | None = None
    penalty: Number | Numbers | None = None


def resources_of(terms: Terms, name: str) -> Mapping[str, Numbers]:
    """Give each resource's demands; a plain column's under `name`."""
    if isinstance(terms.demand, Mapping):
        return terms.demand
    return {} if terms.demand is None else {name: terms.demand}


def separating(terms: Terms) -> Mapping[str, NDArray[np.object_]]:
    """Give each column of `separate` by its name."""
    if isinstance(terms.separate, Mapping):
        return terms.separate
    return {} if terms.separate is None else {"separate": terms.separate}


def mixed_labels(terms: Terms, rows: Sequence[int]) -> str | None:
    """Name two labels of these rows that are to be separate, if there are any."""
    for labels in separating(terms).values():
        held = [label for label in dict.fromkeys(labels[row] for row in rows) if label is not None]
        if len(held) > 1:
            return f"{quote(held[0])} and {quote(held[1])}"
    return None


def types_of(terms: Terms) -> tuple[GroupType, ...]:
    """Give the types. Without any there is one, which has no name and the problem's limits."""
    return terms.types or (GroupType(cost=1),)


def limits_of(terms: Terms, kind: GroupType, resources: Collection[str]) -> dict[str, Number]:
    """Give a type's limit for each resource that has one."""
    limits: dict[str, Any] = {}
    for stated in (terms.capacity, kind.capacity):
        if isinstance(stated, Mapping):
            limits.update(stated)
        elif stated is not None:
            limits = dict.fromkeys(resources, stated)
    return {resource: limits[resource] for resource in resources if resource in limits}


def read_demand(rows: Rows, field: str, demand: Any) -> Numbers | ByResource:
    if not isinstance(demand, Mapping):
        return rows.amounts(field, demand)
    check_names(field, demand)
    if not demand:
        raise InputError.of_value(field, demand, "must have at least one resource")
    return ByResource((name, rows.amounts(field_of(field, name), c)) for name, c in demand.items())


def read_quantity(rows: Rows, field: str, column: Column) -> Ints:
    quantity = rows.labels(field, column)
    rows.reject(field, quantity, quantity < 0, "must not be negative")
    check_limit(field, sum(quantity.tolist()), "items")  # Python's integers cannot overflow
    return quantity


def read_labels(rows: Rows, field: str, column: Column) -> NDArray[np.object_]:
    """Read a label for each item, with None where there is none."""
    array = rows.array(field, column)
    labels = list(array) if array.dtype.kind in "mM" else array.tolist()
    if not set(map(type, labels)) <= {str, int, type(None)}:
        labels = [None if scalars.is_missing(label) else unboxed(label) for label in labels]
        rows.reject(field, labels, ~mask(map(is_hashable, labels)), "a label must be hashable")
    return frozen(objects(None if _is_blank(label) else label for label in labels))


def read_separate(rows: Rows, field: str, labels: Any) -> NDArray[np.object_] | ByResource:
    if not isinstance(labels, Mapping):
        return read_labels(rows, field, labels)
    if not labels or not all(isinstance(name, str) for name in labels):
        raise InputError.of_value(field, labels, "must be a column, or map names to columns")
    return ByResource((n, read_labels(rows, field_of(field, n), c)) for n, c in labels.items())


def read_apart(_: Rows, field: str, pairs: Any) -> tuple[tuple[Hashable, Hashable], ...]:
    reason = 'must list pairs of categories, as in [("food", "fuel")]'
    checked = []
    for pair in _listed(field, pairs, reason):
        both = tuple(map(unboxed, _listed(field, pair, reason, whole=pairs)))
        if len(both) != 2 or not is_hashable(both) or None in both:
            raise InputError.of_value(field, pairs, reason)
        if both[0] == both[1]:
            raise InputError.of_value(field, pair, "a category cannot be kept apart from itself")
        checked.append((both[0], both[1]))
    return tuple(checked)


def read_types(_: Rows, field: str, types: Any) -> tuple[GroupType, ...]:
    reason = "must list one or more of GroupType"
    listed = _listed(field, types, reason)
    if not listed or not all(isinstance(kind, GroupType) for kind in listed):
        raise InputError.of_value(field, types, reason)
    named = {}
    for number, given in enumerate(listed):
        kind = replace(given, name=number) if given.name is None else given
        kind = replace(kind, cost=1) if kind.cost is UNSTATED_COST else kind
        if kind.name in named:
            raise InputError(f"{field}: two are named {quote(kind.name)}", field=field)
        named[kind.name] = kind
    return tuple(named.values())


def read_allowed(rows: Rows, field: str, column: Column) -> NDArray[np.object_]:
    """Read each item's names of types as a tuple, or None for any."""
    if getattr(column, "ndim", 1) == 2:
        column = list(column)
    given = rows.array(field, column)
    allowed = objects(map(_names, given))
    rows.reject(field, given, ~mask(map(is_hashable, allowed)), "must list the names of types")
    return frozen(allowed)


def read_penalty(rows: Rows, field: str, penalty: Any) -> Number | Numbers:
    """Read one penalty or a column of them, with infinity where an item must be served."""
    if not isinstance(penalty, Collection) or isinstance(penalty, str) or _has_no_axis(penalty):
        return scalars.price(field, penalty, infinite=True)
    given = rows.array(field, penalty)
    if given.dtype.kind in "iuf":
        required = np.isnan(given) | np.isposinf(given)
    else:
        required = mask(scalars.is_missing(p) or scalars.to_number(p) == math.inf for p in given)
    if not required.any():
        return rows.prices(field, given)
    finite = given.astype(given.dtype if given.dtype.kind == "f" else object)
    finite[required] = 0
    return frozen(np.where(required, np.inf, rows.prices(field, finite)))


def check_together(terms: Terms, rows: Rows, demand_field: str) -> None:
    """Check what one argument says of another."""
    _check_capacity(terms.capacity, terms.demand, demand_field)
    for kind in terms.types or ():
        try:
            _check_capacity(kind.capacity, terms.demand, demand_field)
        except InputError as error:
            raise InputError(f"type {quote(kind.name)}: {error}", field="types") from None
    if terms.apart and terms.category is None:
        raise InputError.of_value("apart", terms.apart, "it needs a category for each item")
    if terms.apart and terms.category is not None:
        _warn_of_absent(terms.apart, terms.category)
    if terms.allowed is not None:
        _check_allowed(terms.allowed, terms.types or (), rows)


def _warn_of_absent(apart: Iterable[Sequence[Hashable]], category: NDArray[np.object_]) -> None:
    """Only warn: a standing list of rules may well name what today's items lack."""
    present = dict.fromkeys(name for name in category.tolist() if name is not None)
    named = dict.fromkeys(name for pair in apart for name in pair)
    if absent := [name for name in named if name not in present]:
        known = f"the categories are {quote_some(list(present))}" if present else "none has any"
        warn_caller(
            f"apart names {quote_some(absent)}, which no item has as its category, so that keeps "
            f"nothing apart; {known}"
        )


def _check_capacity(capacity: object, demand: object, field: str) -> None:
    if capacity is None:
        return
    if demand is None:
        reason = f"a capacity needs a {field} for each item; max_items limits their number"
    elif not isinstance(demand, Mapping):
        if not isinstance(capacity, Mapping):
            return
        reason = f"a capacity for each resource needs a mapping of {field} with the same names"
    elif isinstance(capacity, Mapping):
        if not (unknown := [name for name in capacity if name not in demand]):
            return
        reason = f"{field} has no resource {quote(unknown[0])}, only {quote_some(list(demand))}"
    elif len(demand) > 1:
        reason = f"must say which of the resources {quote_some(list(demand))} it limits"
    else:
        return
    raise InputError.of_value("capacity", capacity, reason)


def _check_allowed(allowed: NDArray[np.object_], types: Sequence[GroupType], rows: Rows) -> None:
    names = [kind.name for kind in types]
    known = f"the types are {quote_some(names)}" if types else "the problem has no types"
    if unknown := {name for listed in set(allowed) for name in listed or ()}.difference(names):
        rows.reject(
            "allowed",
            allowed,
            mask(not unknown.isdisjoint(listed or ()) for listed in allowed),
            lambda i: (
                f"there is no type {quote(next(n for n in allowed[i] if n in unknown))}; {known}"
            ),
        )


def _names(cell: Any) -> tuple[object, ...] | None:
    if scalars.is_missing(cell) or _is_blank(cell):
        return None
    if isinstance(cell, str | bytes) or not isinstance(cell, Iterable) or _has_no_axis(cell):
        return (unboxed(cell),)
    names = map(unboxed, cell)
    # A set's own order changes from run to run.
    return tuple(sorted(names, key=repr) if isinstance(cell, set | frozenset) else names)


def _listed(field: str, values: Any, reason: str, whole: object = None) -> list[Any]:
    flat = isinstance(values, str | bytes | Mapping) or _has_no_axis(values)
    if flat or not isinstance(values, Iterable):
        raise InputError.of_value(field, values if whole is None else whole, reason)
    return sorted(values, key=repr) if isinstance(values, set | frozenset) else list(values)


def _has_no_axis(value: object) -> bool:
    return getattr(value, "ndim", 1) == 0


def _is_blank(label: object) -> bool:
    return isinstance(label, str) and not label.strip()
