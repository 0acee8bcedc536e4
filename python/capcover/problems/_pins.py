"""Pinned items, as the rules that the core knows: bundles, separate labels and allowed types."""

import re
import unicodedata
from collections.abc import Hashable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from capcover._support.caller import warn_caller
from capcover._support.text import quote, quote_some
from capcover._values.columns import objects
from capcover.problems._terms import Terms

_MOST_COMPARED = 20
_ALIKE = 0.75


def bundles(terms: Terms) -> NDArray[np.object_] | None:
    """Label the rows that share a group. A row with both labels joins its bundle to its pin."""
    if terms.pinned is None:
        return terms.together
    if terms.together is None:
        return terms.pinned
    parent: dict[Hashable, Hashable] = {}

    def root(node: Hashable) -> Hashable:
        while (above := parent.get(node, node)) != node:
            parent[node] = parent.get(above, above)
            node = parent[node]
        return node

    nodes: list[Hashable] = []
    for row, pair in enumerate(zip(terms.together, terms.pinned, strict=True)):
        own = [node for node in enumerate(pair) if node[1] is not None]
        if terms.quantity is not None and not terms.quantity[row]:
            own = []  # without pieces, it joins nothing
        if len(own) == 2:
            parent[root(own[0])] = root(own[1])
        nodes.append(own[0] if own else None)
    return objects(map(root, nodes))


def allowed_types(terms: Terms) -> NDArray[np.object_] | None:
    """Give `allowed`, less the types that a pin rules out."""
    names = {kind.name for kind in terms.types or ()}
    if terms.pinned is None or names.isdisjoint(terms.pinned):
        return terms.allowed
    allowed = [None] * len(terms.pinned) if terms.allowed is None else terms.allowed
    return objects(
        own if pin not in names else (pin,) if own is None or pin in own else ()
        for pin, own in zip(terms.pinned, allowed, strict=True)
    )


def pinned_type(terms: Terms, row: int) -> Hashable:
    """Give the name of the type that a row is pinned to, or None."""
    pin = None if terms.pinned is None else terms.pinned[row]
    return pin if any(kind.name == pin for kind in terms.types or ()) else None


def pins_of(terms: Terms, rows: Sequence[int] | slice = slice(None)) -> list[Hashable]:
    pins = () if terms.pinned is None else terms.pinned[rows].tolist()
    return [pin for pin in dict.fromkeys(pins) if pin is not None]


def warn_of_spellings(terms: Terms, given_types: object) -> None:
    """Warn where a slip of the pen would split a load, or put it on another vehicle."""
    pins, names = pins_of(terms), [kind.name for kind in terms.types or ()]
    for doubt in _doubts(pins, names):
        warn_caller(doubt)
    listed = given_types if pins and isinstance(given_types, Sequence) else ()
    unnamed = {place for place, kind in enumerate(listed) if kind.name is None}
    if numbers := [pin for pin in pins if pin in unnamed]:
        warn_caller(
            f"pinned has {quote_some(numbers)}, which is also the number of a type without a "
            "name, and so fixes that type; name the types if it should not"
        )


def _doubts(pins: Sequence[Hashable], names: Sequence[Hashable]) -> Iterator[str]:
    from difflib import get_close_matches

    known, by_letters = set(names), {_letters(name): name for name in names}
    strays = [pin for pin in pins if pin not in known]
    first: dict[str, Hashable] = {}
    doubted = set()
    for place, pin in enumerate(strays):
        letters = _letters(pin)
        like = [letters] if letters in by_letters else []
        if not like and place < _MOST_COMPARED:
            like = get_close_matches(letters, by_letters, 1, _ALIKE)
        if like:
            doubted.add(pin)
            yield (
                f"the pin {quote(pin)} looks like {quote(by_letters[like[0]])}, but does not name "
                "it, so any type or vehicle may take its items; spell them alike to fix it"
            )
        elif first.setdefault(letters, pin) != pin:
            yield (
                f"the pins {quote(first[letters])} and {quote(pin)} look alike, but were kept "
                "apart; spell them alike if they are one"
            )
    if len(strays) < len(pins) and (rest := [pin for pin in strays if pin not in doubted]):
        yield (
            f"some pins name a type or a vehicle, but not {quote_some(rest)}, whose items any may "
            "take"
        )


def _letters(label: object) -> str:
    """Spell "AB-01" and "ab 1" alike, but not "1-11" and "11-1"."""
    text = unicodedata.normalize("NFKD", str(label)).casefold()
    text = re.sub(r"(?<!\d)0+(?=\d)", "", text)
    return re.sub(r"(?<!\d)[\W_]+|[\W_]+(?![\W_]*\d)", "", text) or text
