"""Lengths to cut: added up exactly, and written as their list writes them."""

from decimal import Decimal
from fractions import Fraction
from typing import Literal, NamedTuple, TypeAlias

from capcover._support.text import printable
from capcover._support.types import Number

Notation: TypeAlias = Literal["decimal", "fractions", "feet"]
PER_FOOT = 12
NO_SIDE = "n/a"
"""The width of a round bar: a value of its own, where an empty cell would match any."""
_FINEST = 64
"""A tape measure shows no smaller part of an inch."""
_DIGITS = 12


def exact(length: Number) -> Decimal:
    """Give the decimal that a number prints as."""
    return Decimal(str(length))


def plain(length: Decimal) -> Number:
    return int(length) if length == int(length) else float(length)


class Tape(NamedTuple):
    unit: str = ""
    notation: Notation = "decimal"

    def bare(self, length: Number) -> str:
        """Write 2400, 47 5/8" or 3' 11 5/8": with a unit only where that is a mark."""
        return self._written(length, "")

    def full(self, length: Number) -> str:
        """Write 2400 mm."""
        return self._with_unit(self.bare(length))

    def total(self, length: Number) -> str:
        """Write 173,600 mm."""
        return self._with_unit(self._written(length, ","))

    def cell(self, length: Number) -> Number | str:
        """Give what a spreadsheet holds."""
        return length if self.notation == "decimal" else self.bare(length)

    def heading(self, name: str) -> str:
        return f"{name} ({self.unit})" if self.unit and self.notation == "decimal" else name

    def _with_unit(self, text: str) -> str:
        return (
            f"{text} {printable(self.unit)}" if self.unit and self.notation == "decimal" else text
        )

    def _written(self, length: Number, grouping: str) -> str:
        if self.notation == "decimal":
            return _decimal(length, grouping)
        feet, inches = divmod(exact(length), PER_FOOT) if self.notation == "feet" else (0, length)
        whole, part = divmod(Fraction(inches), 1)
        if part.denominator > _FINEST:  # as after a kerf in millimetres
            text = _decimal(round(float(inches), 3), grouping)
        else:
            text = f"{whole:{grouping}} {part}".removeprefix("0 ").removesuffix(" 0")
        text += '"' if self.unit else ""
        if not feet:
            return text
        return f"{feet:{grouping}}' {text}" if inches else f"{feet:{grouping}}'"


def _decimal(length: Number, grouping: str) -> str:
    return f"{length:{grouping}}" if isinstance(length, int) else f"{length:{grouping}.{_DIGITS}g}"
