"""The wider model as plain data: resources, priced types, stock, bundles, pins and penalties."""

from collections import Counter
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import cache, cached_property
from itertools import permutations, product
from math import inf
from numbers import Rational

from .brute_force import subsets


@dataclass(frozen=True, kw_only=True)
class Offer:
    """A type of group at one site, set or departure. `may_share` is asked about rows."""

    type: Hashable
    spot: Hashable
    cost: Rational
    capacity: dict
    max_items: int | None
    may_share: Callable[[list], bool]


@dataclass(frozen=True, kw_only=True)
class Priced:
    """Columns are by row, and groups hold pieces.

    `stock` is by ("type", its name), ("spot", its name) or ("type at", (type, spot)).
    """

    demand: dict
    quantity: list
    together: list
    pinned: list
    category: list
    apart: list
    separate: list
    """Columns of labels."""
    allowed: list
    penalty: list
    offers: list[Offer]
    stock: dict
    opening: dict = field(default_factory=dict)
    """By spot, what is paid once if it has a group."""

    @cached_property
    def rows(self):
        """Each piece's row."""
        return [row for row, count in enumerate(self.quantity) for _ in range(count)]

    @cached_property
    def type_names(self):
        return {offer.type for offer in self.offers}

    @property
    def items(self):
        return range(len(self.rows))

    def load(self, group):
        return {name: sum(d[self.rows[i]] for i in group) for name, d in self.demand.items()}

    def is_whole(self, group):
        """Whether the group has all the pieces of its bundles and pins."""
        for column in (self.together, self.pinned):
            labels = {column[self.rows[i]] for i in group} - {None}
            if any(i not in group for i in self.items if column[self.rows[i]] in labels):
                return False
        return True

    def offers_for(self, group):
        rows, load = [self.rows[i] for i in group], self.load(group)
        pairs = permutations([self.category[row] for row in rows], 2)
        if not self.is_whole(group) or any(pair in self.apart for pair in pairs):
            return []
        if any(len({labels[row] for row in rows} - {None}) > 1 for labels in self.separate):
            return []
        pins = {self.pinned[row] for row in rows} - {None}
        if len(pins) > 1:
            return []
        fixed = pins & self.type_names
        return [
            offer
            for offer in self.offers
            if all(load[name] <= most for name, most in offer.capacity.items())
            and len(group) <= (offer.max_items or inf)
            and all(self.allowed[row] is None or offer.type in self.allowed[row] for row in rows)
            and fixed <= {offer.type}
            and offer.may_share(rows)
        ]

    def penalties(self, left_out):
        each = (self.penalty[self.rows[i]] for i in left_out)
        return sum(inf if penalty is None else penalty for penalty in each)

    def draws(self, offer):
        """The limited stocks that a group of this offer takes one of."""
        keys = ("type", offer.type), ("spot", offer.spot), ("type at", (offer.type, offer.spot))
        return tuple(key for key in keys if key in self.stock)

    def is_in_stock(self, drawn):
        return all(used <= self.stock[key] for key, used in Counter(drawn).items())

    def cost(self, groups):
        """Of a plan of (pieces, type, spot). Raises ValueError if it breaks a rule."""
        total, drawn = self.penalties(set(self.items).difference(*(g[0] for g in groups))), []
        for group, *post in groups:
            chosen = [o for o in self.offers_for(group) if [o.type, o.spot] == post]
            if not chosen:
                raise ValueError(f"the group {group} is not allowed as {post}")
            total += chosen[0].cost
            drawn += self.draws(chosen[0])
        if total == inf or not self.is_in_stock(drawn):
            raise ValueError("an item is missing, or the stock is overdrawn")
        return total + self.opening_costs(spot for *_, spot in groups)

    def opening_costs(self, spots):
        return sum(self.opening.get(spot, 0) for spot in set(spots))

    def optimum(self):
        """By trying every partition; infinite if there is no plan."""

        @cache
        def fates(group):
            """What the group costs, draws on and opens, as each offer and left out."""
            left_out = {(self.penalties(group), (), frozenset())} if self.is_whole(group) else set()
            return left_out | {
                (offer.cost, self.draws(offer), frozenset({offer.spot} & self.opening.keys()))
                for offer in self.offers_for(group)
            }

        @cache
        def least(items, drawn, opened):
            if not self.is_in_stock(drawn):
                return inf
            costs = (
                cost + least(_without(items[1:], others), _sum(drawn, draws), opened | opens)
                for others in subsets(items[1:])
                for cost, draws, opens in fates((items[0], *others))
            )
            return min(costs, default=inf) if items else self.opening_costs(opened)

        return least(tuple(self.items), (), frozenset())

    def groupings(self, most):
        """Each list of groups that some plan of at most this cost has."""

        def extended(items):
            if not items:
                yield []
                return
            for others in subsets(items[1:]):
                group = (items[0], *others)
                rest = _without(items[1:], others)
                if self.offers_for(group):
                    yield from ([group, *groups] for groups in extended(rest))
            yield from extended(items[1:]) if self.penalties(items[:1]) < inf else ()

        for groups in extended(tuple(self.items)):
            paid = self.penalties(set(self.items).difference(*groups))
            if any(
                paid + sum(o.cost for o in chosen) + self.opening_costs(o.spot for o in chosen)
                <= most
                and self.is_in_stock([key for offer in chosen for key in self.draws(offer)])
                for chosen in product(*map(self.offers_for, groups))
            ):
                yield groups

    def moved(self, before, after):
        """The pieces of some groups that are not in their group's successor, at best."""
        old, new = ([Counter(self.rows[i] for i in g) for g in plan] for plan in (before, after))

        @cache
        def kept(place, free):
            if place == len(old):
                return 0
            each = ((old[place] & new[g]).total() + kept(place + 1, free - {g}) for g in free)
            return max([kept(place + 1, free), *each])

        return sum(map(len, before)) - kept(0, frozenset(range(len(new))))


def _sum(drawn, draws):
    return tuple(sorted(drawn + draws, key=repr))


def _without(items, others):
    return tuple(i for i in items if i not in others)
