"""Section 4: from a cover to a capacitated cover, in three strengths. No `max_items`."""

from fractions import Fraction
from itertools import combinations

from . import fptas

EPSILON = Fraction(1, 20)
ADDED_RATIO = {"ffd": 1.692, "knapsack": 1.424, "pairs": 1.358}


def size_class(instance, item):
    """The k with a demand in (1/(k+1), 1/k] of the capacity; None for no demand."""
    demand = instance.demand[item]
    return instance.capacity // demand if demand else None


def value(instance, items):
    """The items' demands plus their slacks, with a capacity of 1."""
    classes = filter(None, (size_class(instance, i) for i in items))
    slack = sum(Fraction(1, k * (k + 1)) for k in classes)
    return Fraction(instance.load(items), instance.capacity) + slack


def ffd(instance, cover):
    """At most |cover| + value(all items) groups: within r + 1.692 of the optimum."""
    return _first_fit(instance, cover, set(instance.items))


def knapsack(instance, cover):
    """Fill a group around each item above half the capacity first: within r + 1.424."""
    unplaced = set(instance.items)
    return _around_halves(instance, unplaced) + _first_fit(instance, cover, unplaced)


def pairs(instance, cover):
    """Then fill groups around pairs of items above a third: within r + 1.358."""
    unplaced = set(instance.items)
    groups = _around_halves(instance, unplaced) + _around_pairs(instance, unplaced)
    return groups + _first_fit(instance, cover, unplaced)


def _first_fit(instance, cover, unplaced):
    groups = []
    for members in cover:
        own = []
        for item in sorted(unplaced & set(members), key=lambda i: (-instance.demand[i], i)):
            room = (g for g in own if instance.load([*g, item]) <= instance.capacity)
            if (group := next(room, None)) is None:
                own.append(group := [])
            group.append(item)
        unplaced -= set(members)
        groups += own
    return groups


def _around_halves(instance, unplaced):
    groups, family = [], instance.family()
    for item in _in_class(instance, unplaced, 1):
        options = [_filled(instance, [item], s & unplaced) for s in family if item in s]
        groups.append(max(options, key=lambda group: value(instance, group)))
        unplaced -= set(groups[-1])
    return groups


def _around_pairs(instance, unplaced):
    groups, family = [], instance.family()
    while options := [
        _filled(instance, pair, members & unplaced)
        for members in family
        for pair in combinations(_in_class(instance, members & unplaced, 2), 2)
    ]:
        groups.append(max(options, key=lambda group: value(instance, group)))
        unplaced -= set(groups[-1])
    return groups


def _in_class(instance, items, k):
    return sorted(i for i in items if size_class(instance, i) == k)


def _filled(instance, core, candidates):
    """`core` and the most valuable candidates that fit beside it."""
    others = sorted(candidates - set(core))
    weights = [instance.demand[i] for i in others]
    values = [value(instance, [i]) for i in others]
    chosen = fptas.knapsack(weights, values, instance.capacity - instance.load(core), EPSILON)
    return [*core, *(others[i] for i in chosen)]
