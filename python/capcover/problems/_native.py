"""The shared arguments as the core takes them, and its amounts as the caller gave them."""

import math
from collections.abc import Hashable, Iterable
from typing import Any, NamedTuple

import numpy as np

from capcover._support.types import Ints, Number
from capcover.problems._pins import allowed_types, bundles
from capcover.problems._terms import Terms, limits_of, resources_of, separating, types_of


class Grid(NamedTuple):
    """The decimal grid that the core keeps some amounts on."""

    exponent: int
    lossless: bool
    is_whole: bool

    @property
    def is_exact(self) -> bool:
        """Whether sums on the grid are the true sums."""
        return self.lossless and (self.exponent == 0 or not self.is_whole)

    def amount(self, units: int) -> Number:
        """Convert grid units exactly, so that three tenths are 0.3."""
        numerator: int = units * 10 ** max(self.exponent, 0)
        denominator: int = 10 ** max(-self.exponent, 0)
        if self.is_whole:
            return numerator // denominator
        try:
            return numerator / denominator
        except OverflowError:
            return math.inf


def native_items(terms: Terms) -> dict[str, Any]:
    rows = len(terms.ids)
    columns: dict[str, Any] = {
        "rows": rows,
        "resources": list(resources_of(terms, "").values()),
        "quantity": terms.quantity,
        "separate": [_numbered(labels)[0] for labels in separating(terms).values()],
    }
    if terms.pinned is not None:
        columns["separate"].append(_numbered(terms.pinned)[0])
    if (together := bundles(terms)) is not None:
        columns["together"], _ = _numbered(together)
    if terms.category is not None and terms.apart:
        codes, number = _numbered(terms.category)
        pairs = [(number[a], number[b]) for a, b in terms.apart if a in number and b in number]
        columns["apart"] = codes, pairs
    if (allowed := allowed_types(terms)) is not None:
        place = {kind.name: index for index, kind in enumerate(types_of(terms))}
        lists = {names: [place[name] for name in names] for names in set(allowed) - {None}}
        columns["allowed"] = list(map(lists.get, allowed))
    if terms.penalty is not None:
        columns["penalty"] = np.full(rows, terms.penalty, dtype=np.float64)
    return columns


def native_types(terms: Terms) -> list[dict[str, Any]]:
    resources = resources_of(terms, "")
    return [
        {
            "capacity": list(map(limits_of(terms, kind, resources).get, resources)),
            "max_items": kind.max_items or terms.max_items,
            "cost": kind.cost,
            "available": kind.available,
            "per_departure": kind.per_departure,
        }
        for kind in types_of(terms)
    ]


def _numbered(labels: Iterable[Hashable]) -> tuple[Ints, dict[Hashable, int]]:
    number: dict[Hashable, int] = {None: -1}
    codes = np.fromiter((number.setdefault(label, len(number)) for label in labels), np.int64)
    return codes, number
