"""A header split into words, in any style: `grossWeightKg`, `Gross Wt` and `Bruttogewicht`."""

import re
import unicodedata
from functools import cache, lru_cache
from typing import NamedTuple

from capcover._reading.cells.units import DEGREES, KILOMETRES, MEASURE_OF, unit_name
from capcover._reading.columns.vocabulary import WORDS

_LONGEST_NAME = 200
_LONGEST_COMPOUND = 32
_SHORTEST_HEAD = 5
"""A compound with an unknown beginning is known by its end, if that has so many letters."""
_SHORT_ENDINGS = frozenset(("id", "no", "nr", "by", "at", "on", "of", "wt", "kg", "dt", "2d"))
_FIRST_IDEOGRAPH = "\u1100"
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]\s*$")
_TOKEN = re.compile(r"[kmg]?i?b(?:it|yte)?/s\b|[^\W_]+|[$€£¥#]", re.IGNORECASE)
_UNITS = {*MEASURE_OF, *KILOMETRES, *DEGREES, "dd"} - {
    "to",
    "true",
    "day",
    "hour",
    "d",
    "b",
    "core",
    "yard",
    "ki",
    "gi",
    "ti",
}
_HEARD_IN_BRACKETS = frozenset(("currency", "each", "pieces", "unit", "total", "gross", "net"))
PROCESSORS = frozenset(("cpu", "cpus", "vcpu", "vcpus"))
DISTANCES = frozenset(("distance", "range", "radius", "length", "width", "height", "covers"))


class Heading(NamedTuple):
    words: frozenset[str]
    """The meaning of each known word, and the other words as they are."""
    hints: frozenset[str]
    """What its unit or its brackets add: "kg" hints at a weight."""
    unit: str
    key: str
    """Its letters, without the unit, case, accents and punctuation."""


@lru_cache(maxsize=4096)
def heading(name: str) -> Heading:
    text = unicodedata.normalize("NFKC", name[:_LONGEST_NAME]).strip()
    unit, hints = "", frozenset[str]()
    if (brackets := _BRACKETS.search(text)) and brackets.start():
        text, unit = text[: brackets.start()], unit_name(re.sub("(?i)^ *in ", "", brackets[1]))
        hints = _HEARD_IN_BRACKETS.intersection(_meanings(_tokens(brackets[1])))
    tokens = _tokens(text)
    if len(tokens) > 1 and tokens[-1] in _UNITS:
        unit = unit or tokens[-1]
        del tokens[-2 if tokens[-2] == "in" and len(tokens) > 2 else -1 :]
    key = "".join(filter(str.isalnum, "".join(tokens)))
    # Elsewhere, as in "kg per piece", a unit is told from a stray letter by its length.
    for token in [t for t in tokens if t in _UNITS and len(t) > 1 and t not in _known()]:
        unit = unit or token
        tokens.remove(token)
    if hints & {"each", "pieces", "unit"}:
        unit = next((token for token in _tokens(unit) if token in _UNITS), "")
    unit = _in_a_cluster(unit, tokens, name)
    measure = "distance" if unit == "km" else MEASURE_OF.get(unit)
    hints |= {measure} if measure else set()
    words = _meanings(tokens) or ([measure] if measure and not tokens else [])
    return Heading(frozenset(words), hints, unit, key)


def _in_a_cluster(unit: str, tokens: list[str], name: str) -> str:
    """Tell "CPU (m)" from metres, and "Memory (Mi)" from miles."""
    if unit == "m" and PROCESSORS.intersection(tokens):
        return "millicores"
    is_mebibytes = unit == "mi" and "Mi" in name and not DISTANCES.intersection(_meanings(tokens))
    return "mib" if is_mebibytes else unit


def _tokens(text: str) -> list[str]:
    tokens: list[str] = []
    for token in _TOKEN.findall(text.replace("N°", "No ").replace("n°", "no ")):
        whole = _plain(unit_name(token) if token.endswith(("B/s", "Bps")) else token)
        is_one_word = whole in _known() or whole in _UNITS
        tokens += [whole] if is_one_word else map(_plain, _split_at_capitals(token))
    for place in reversed(range(1, len(tokens))):
        if (joined := "".join(tokens[place - 1 : place + 1])) in _known():  # "pick-up"
            tokens[place - 1 : place + 1] = [joined]
    return tokens


def _split_at_capitals(token: str) -> list[str]:
    starts = [
        place
        for place in range(1, len(token))
        if token[place].isupper()
        and (not token[place - 1].isupper() or token[place + 1 : place + 2].islower())
    ]
    return [token[a:b] for a, b in zip([0, *starts], [*starts, None], strict=True)]


def _meanings(tokens: list[str]) -> list[str]:
    known = _known()
    parts = (part for token in tokens for part in _split_compound(token))
    return [meaning for part in parts for meaning in known.get(part, (part,))]


@lru_cache(maxsize=4096)
def _split_compound(word: str) -> tuple[str, ...]:
    """Split into known words, or else into an unknown beginning and known words."""
    known = _known()
    if word in known or len(word) > _LONGEST_COMPOUND:
        return (word,)
    if (stem := word.rstrip("0123456789")) not in ("", word):
        return (*_split_compound(stem), word[len(stem) :])
    # The fewest known words that spell each ending.
    endings: dict[int, tuple[str, ...]] = {len(word): ()}
    for start in reversed(range(len(word))):
        splits = [
            (part, *rest)
            for end, rest in endings.items()
            for part in (word[start:end], word[start:end].removesuffix("s"))  # Auftrag-s-nummer
            if part in known
            and (len(part) > 2 or part >= _FIRST_IDEOGRAPH or (start and part in _SHORT_ENDINGS))
        ]
        if splits:
            endings[start] = min(splits, key=lambda split: (len(split), -len(split[-1])))
    start = min(endings)
    if start == 0:
        return endings[0]
    if any(len(part) >= _SHORTEST_HEAD or part >= _FIRST_IDEOGRAPH for part in endings[start]):
        return (word[:start], *endings[start])
    return (word,)


@cache
def _known() -> dict[str, tuple[str, ...]]:
    known: dict[str, tuple[str, ...]] = {"#": ("number",)}
    text = WORDS.replace("\n ", " ")
    for line in _plain(text + text.translate(_UMLAUTS)).splitlines():
        meaning, _, words = line.partition(":")
        meanings = tuple(meaning.split())
        known.update(dict.fromkeys(words.split(), meanings))
        known.update({word: (word,) for word in meanings})
    return known


def _plain(text: str) -> str:
    if text.isascii():
        return text.lower()
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text).casefold())
