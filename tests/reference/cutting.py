"""Cutting as someone at a saw does it, in exact numbers."""

from dataclasses import dataclass
from math import inf

from .brute_force import subsets


@dataclass(frozen=True)
class Cutting:
    """Each row is one part. Each stock is (length, price or None, count or None)."""

    length: list
    material: list
    stock: list
    kerf: object
    trim: tuple

    def _after_cuts(self, parts, bar):
        return bar - sum(self.trim) - sum(self.length[part] + self.kerf for part in parts)

    def fits(self, parts, bar):
        """The last part needs no cut after it."""
        materials = {self.material[part] for part in parts} - {None}
        return len(materials) <= 1 and self._after_cuts(parts, bar) + self.kerf >= 0

    def offcut(self, parts, bar):
        return max(self._after_cuts(parts, bar), 0)

    def optimum(self, parts=None, used=()):
        parts = tuple(range(len(self.length))) if parts is None else parts
        costs = (
            (bar if price is None else price)
            + self.optimum(tuple(p for p in parts[1:] if p not in others), (*used, kind))
            for others in subsets(parts[1:])
            for kind, (bar, price, count) in enumerate(self.stock)
            if used.count(kind) != count and self.fits((parts[0], *others), bar)
        )
        return min(costs, default=inf) if parts else 0
