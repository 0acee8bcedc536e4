"""Section 5: the PTAS for the least peak load, on lines, circles and listed intervals.

Three corrections to the paper: the top class includes a demand equal to the trial load, an edge
takes only items that lie in one window, and a circle is cut class by class.
"""

from fractions import Fraction
from itertools import product


def ptas(instance, epsilon):
    """Groups with a peak of at most 1 + epsilon times the bound, and that lower bound.

    Demands are integers. Returns None if `count` groups cannot cover the positions.
    """
    epsilon = Fraction(epsilon)
    low, high = max(instance.demand, default=0), sum(instance.demand)
    groups = _try_load(instance, high, epsilon)
    if groups is None:
        return None
    while low < high:
        middle = (low + high) // 2
        if (found := _try_load(instance, middle, epsilon)) is None:
            low = middle + 1
        else:
            groups, high = found, middle
    return groups, low


def _try_load(instance, load, epsilon):
    """Groups with a peak of at most (1 + epsilon) * load, or None if `load` is impossible."""
    # Rounding adds at most epsilon / 2 of the load, and so does the last small item.
    ratio, small_below = 1 + epsilon / 2, load * epsilon / 2
    large, small = {}, []
    for item in sorted(instance.items, key=lambda i: instance.offset(0, i)):
        demand = instance.demand[item]
        if demand == 0 or demand < small_below:
            small.append(item)
            continue
        rounded = load / ratio
        while rounded > demand:
            rounded /= ratio
        large.setdefault(rounded, []).append(item)
    for place, classes in _lines(instance, [*large.values(), small]):
        groups = _shortest_path(instance, place, classes, list(large), load)
        if groups is not None:
            return groups
    return None


def _lines(instance, classes):
    """Each way to lay the items on a line: their places, and the classes in that order.

    On a circle, groups that cross the angle 0 take some of each class's last items. Those move to
    the front, one period back.
    """
    place = {item: instance.offset(0, item) for item in instance.items}
    if instance.period is None:
        yield place, classes
        return
    longest = max((length for _, length in instance.windows()), default=0)
    movable = [sum(place[i] + longest >= instance.period for i in items) for items in classes]
    for moves in product(*(range(count + 1) for count in movable)):
        cuts = [(items, len(items) - move) for items, move in zip(classes, moves, strict=True)]
        moved = {i: place[i] - instance.period for items, cut in cuts for i in items[cut:]}
        yield place | moved, [items[cut:] + items[:cut] for items, cut in cuts]


def _window_end(instance, leftmost, place):
    """The end of the furthest-reaching window that holds the item, or None."""
    offsets = ((instance.offset(start, leftmost), length) for start, length in instance.windows())
    return max((place + size - at for at, size in offsets if 0 <= at <= size), default=None)


def _shortest_path(instance, place, classes, rounded, load):
    """Search breadth first over vectors that count the covered items of each class."""
    goal = tuple(map(len, classes))
    paths = {(0,) * len(classes): []}
    for _ in range(instance.count):
        for counts, groups in list(paths.items()):
            left = [items[count:] for items, count in zip(classes, counts, strict=True)]
            for taken in _edges(instance, place, left, rounded, load):
                after = tuple(c + len(items) for c, items in zip(counts, taken, strict=True))
                paths.setdefault(after, [*groups, [i for items in taken for i in items]])
    return paths.get(goal)


def _edges(instance, place, left, rounded, load):
    """Each next group: a prefix of each large class, then small items while the cost allows."""
    leftmost = min((items[0] for items in left if items), key=place.get, default=None)
    if leftmost is None or (end := _window_end(instance, leftmost, place[leftmost])) is None:
        return
    *large, small = ([i for i in items if place[i] <= end] for items in left)
    for counts in product(*(range(len(items) + 1) for items in large)):
        cost = sum(count * size for count, size in zip(counts, rounded, strict=True))
        if cost > load:
            continue
        filler = []
        for item in small:
            if cost <= load:
                filler.append(item)
                cost += instance.demand[item]
        yield [*(items[:count] for items, count in zip(large, counts, strict=True)), filler]
