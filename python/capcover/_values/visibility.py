"""The pairs of a customer and a site that see each other."""

from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from typing import Any, Self, TypeAlias

import numpy as np

from capcover._support.text import quote, quote_some
from capcover._support.types import Ids, Ints
from capcover._values import scalars
from capcover._values.columns import is_hashable, unboxed
from capcover.errors import InputError

Pair: TypeAlias = tuple[Hashable, Hashable]
Pairs: TypeAlias = Iterable[Sequence[Hashable]]
Hidden: TypeAlias = Mapping[Hashable, tuple[Hashable, float]]

_FORM = "must be (customer, site) pairs of ids"


class Visibility(tuple[Pair, ...]):
    """A tuple of (customer, site) pairs.

    Attributes
    ----------
    hidden
        For each customer whose nearest site the terrain hides: that site, and the metres of
        clearance that are missing.
    """

    hidden: Hidden

    def __new__(cls, pairs: Iterable[Pair] = (), hidden: Hidden | None = None) -> Self:
        self = super().__new__(cls, pairs)
        self.hidden = dict(hidden or {})
        return self


def read_visible(given: Any) -> Visibility:
    """Check the form of the pairs. A frame gives its rows."""
    if isinstance(given, Visibility):
        return given
    if hasattr(given, "iter_rows"):
        given = given.iter_rows()
    elif hasattr(given, "itertuples"):
        given = given.itertuples(index=False)
    if isinstance(given, str | bytes | Mapping) or not isinstance(given, Iterable):
        raise InputError.of_value("visible", given, _FORM)
    return Visibility(map(_pair, given))


def without(visible: Visibility, customers: Collection[Any], sites: Collection[Any]) -> Visibility:
    """Drop all that is said of these customers and these sites."""
    if not customers and not sites:
        return visible
    return Visibility(
        (pair for pair in visible if pair[0] not in customers and pair[1] not in sites),
        {c: at for c, at in visible.hidden.items() if c not in customers and at[0] not in sites},
    )


def numbered(visible: Visibility, ids: Ids, site_ids: Ids) -> Ints:
    """Give each pair as one number: its row times the number of sites, plus its site."""
    rows, sites = _places(visible, 0, ids, "customer"), _places(visible, 1, site_ids, "site")
    return rows * len(site_ids) + sites


def read_hidden(entries: Iterable[Any]) -> Hidden:
    """Check (customer, site, metres) triples, as a saved plan has them."""
    hidden = {}
    for entry in entries:
        if not isinstance(entry, tuple) or len(entry) != 3:
            raise InputError.of_value("hidden", entry, "must be (customer, site, metres)")
        hidden[entry[0]] = entry[1], scalars.non_negative("hidden", entry[2])
    return hidden


def _pair(entry: Any) -> Pair:
    if isinstance(entry, list | tuple | np.ndarray) and len(entry) == 2:
        pair = unboxed(entry[0]), unboxed(entry[1])
        if is_hashable(pair):
            return pair
    raise InputError(f"visible has {quote(entry)}: it {_FORM}", field="visible")


def _places(visible: Visibility, end: int, ids: Ids, noun: str) -> Ints:
    number = {name: place for place, name in enumerate(ids)}
    places = np.fromiter((number.get(pair[end], -1) for pair in visible), np.int64, len(visible))
    if unknown := [visible[i] for i in np.flatnonzero(places < 0).tolist()]:
        names = list(dict.fromkeys(pair[end] for pair in unknown))
        raise InputError(
            f"visible has {quote(unknown[0])}, but there is no {noun} {quote_some(names)}; "
            f"the {noun}s are {quote_some(ids)}",
            field="visible",
        )
    return places
