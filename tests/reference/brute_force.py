"""Optima by trying every partition, in O(3^n): for a dozen items at most."""

from functools import cache
from itertools import combinations
from math import inf

from .instances import Load


def optimum(instance):
    """The fewest groups, or for a load problem the least peak; infinite if there is no plan."""
    allows = cache(instance.allows)

    def first_groups(items):
        """Each allowed group that holds the first item, and the items that it leaves."""
        for others in subsets(items[1:]):
            if allows(group := (items[0], *others)):
                yield group, tuple(i for i in items if i not in group)

    @cache
    def fewest(items):
        if not items:
            return 0
        return min((1 + fewest(rest) for _, rest in first_groups(items)), default=inf)

    @cache
    def least_peak(items, count):
        if not items or not count:
            return inf if items else 0
        peaks = (max(instance.load(g), least_peak(r, count - 1)) for g, r in first_groups(items))
        return min(peaks, default=inf)

    items = tuple(instance.items)
    return least_peak(items, instance.count) if isinstance(instance, Load) else fewest(items)


def subsets(items):
    for size in range(len(items) + 1):
        yield from combinations(items, size)


def best_knapsack_value(weights, values, capacity):
    fitting = (s for s in subsets(range(len(weights))) if sum(weights[i] for i in s) <= capacity)
    return max(sum(values[i] for i in chosen) for chosen in fitting)
