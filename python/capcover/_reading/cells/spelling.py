"""Names that are spelled in more than one way."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Any

from capcover._reading.table import as_text
from capcover._support.text import quote


def same_text(name: object) -> str:
    """Spell alike what is the same text: 7 and "7", or an accent stored apart, as macOS does."""
    return unicodedata.normalize("NFKC", as_text(name))


def folded(name: object) -> str:
    """Spell alike what differs at most in letter case, for names that the user types."""
    return same_text(name).casefold()


def same_number(name: object) -> str:
    """Spell 2,50 and 2.5 alike, and 35.0 as 35. Other text stays, as does what may be 1,200."""
    text = as_text(name)
    if re.fullmatch(r"\d+[.,]\d+", text) and not re.fullmatch(r"[1-9]\d*[.,]\d00", text):
        return text.replace(",", ".").rstrip("0").rstrip(".")
    return text


def split_list(cell: object) -> list[str]:
    """Split "a, b", "a; b", "a|b" or "['a', 'b']" into its names."""
    names = re.split(r"[,;|\n]", same_text(cell).strip("[]{}"))
    return [name for written in names if (name := written.strip().strip("'\""))]


def unify(names: Sequence[Any]) -> tuple[list[Any], list[str]]:
    """Give the same text its first spelling, with a note on names that only nearly agree."""
    first: dict[str, Any] = {}
    spelling = {name: first.setdefault(same_text(name), name) for name in dict.fromkeys(names)}
    return [spelling[name] for name in names], _note_on_near_twins(first)


def _note_on_near_twins(texts: Iterable[str]) -> list[str]:
    seen: dict[str, str] = {}
    for text in texts:
        twin = seen.setdefault(" ".join(text.casefold().rstrip(".").split()), text)
        if twin != text:
            return [f"{quote(twin)} and {quote(text)} look alike, but were kept apart"]
    return []
