"""Lengths as a tape measure shows them: 23 1/2, 7' 6", 3'-11 5/8" and 7 ft 6 in."""

import re
from collections.abc import Collection
from unicodedata import normalize

from capcover._reading.cells.column import PLAIN_SIGNS, UnreadableError
from capcover._support.types import Number
from capcover._values.lengths import PER_FOOT, Notation

_FEET = r"\d ?(?:'|(?i:ft|feet|foot)\.?,?)"
_INCH = r"""(?:"|''|(?i:in|ins|inch|inches)\.?)"""
_FRACTION = r"(?:(\d+)[ -]+)?(\d\d?)[/⁄](2|4|8|16|32|64)"
_FEET_AND_INCHES = rf"(\d*{_FEET})[ -]*(\d\d?(?:[.,]\d+)?) ?{_INCH}?"


def without_fraction(text: str, mark: str) -> str:
    """Rewrite 23 1/2 or 23½ with decimals. A ruler's fractions are halves of halves."""
    spelled = re.sub("[¼½¾⅛⅜⅝⅞]", lambda sign: " " + normalize("NFKC", sign[0]), text).strip()
    parts = re.fullmatch(rf"(\d*{_FEET}[ -]*)?{_FRACTION}(\D*)", spelled)
    if parts is None or int(parts[3]) >= int(parts[4]):
        return text
    decimals = repr(int(parts[3]) / int(parts[4]))[2:]
    return f"{parts[1] or ''}{parts[2] or 0}{mark}{decimals}{parts[5]}"


def read_feet_and_inches(text: str) -> Number | None:
    """Give the length in inches, or None if the text does not have both parts."""
    parts = re.fullmatch(_FEET_AND_INCHES, without_fraction(text, "."))
    if parts is None:
        return None
    inches = float(parts[2].replace(",", "."))
    if inches >= PER_FOOT:
        raise UnreadableError(f"a foot has only {PER_FOOT} inches")
    whole = PER_FOOT * int(re.sub(r"\D", "", parts[1]))
    return whole + int(inches) if inches.is_integer() else round(whole + inches, 9)


def are_beside_feet(shapes: str) -> bool:
    """Whether a column writes inches after feet, or with their mark. 1'234 is a Swiss thousand."""
    return bool(re.search(rf'{_FEET}[ -]*[\d¼½¾](?!\d\d)|\d"', shapes.translate(PLAIN_SIGNS)))


def notation_of(texts: Collection[str]) -> Notation:
    """Tell how a column of inches is written."""
    texts = [text.translate(PLAIN_SIGNS) for text in texts]
    has_feet = [text for text in texts if re.match(rf"\d*{_FEET}", text)]
    if 2 * len(has_feet) > len(texts) or any(re.search(rf"{_FEET}\D*[\d¼½¾]", t) for t in has_feet):
        return "feet"
    is_on_tape = any(without_fraction(text, ".") != text for text in texts)
    is_marked = any('"' in text for text in texts) and not re.search(r"[.,]\d", " ".join(texts))
    return "fractions" if is_on_tape or is_marked else "decimal"


def unit_on_tape(text: str) -> str | None:
    """Give "in" for what can only be inches, "" for a bare 23 1/2, and None for anything else."""
    text = text.translate(PLAIN_SIGNS)
    if not any(sign in text for sign in "/'\"f¼½¾⅛⅜⅝⅞"):
        return None
    plain = without_fraction(text, ".")
    if re.fullmatch(rf"{_FEET_AND_INCHES}|[\d.]+ ?{_INCH}", plain):
        return "in"
    return "" if re.fullmatch(r"[1-9]\d*\.\d+", plain) else None
