"""A plan in plain words, and as a short table."""

import math
from collections.abc import Sequence
from typing import Any

from capcover._text import amount, counted, printable
from capcover.groups import Group
from capcover.problems import LoadProblem, Problem

_ROWS = 20
_MEMBERS = 4
_CELL_WIDTH = 40


def gap(objective: float, lower_bound: float) -> float:
    """Give the excess of an objective over its bound, as a fraction of the bound."""
    if objective == lower_bound:
        return 0.0
    return (objective - lower_bound) / lower_bound if lower_bound else math.inf


def headline(problem: Problem[Any], objective: float, lower_bound: float) -> str:
    """Say what was reached and how good it is."""
    if isinstance(problem, LoadProblem):
        result = f"peak load {amount(objective)}"
        floor = f"at least {amount(lower_bound)} is unavoidable"
    else:
        result = counted(objective, problem._noun)
        floor = f"at least {amount(lower_bound)} {'is' if lower_bound == 1 else 'are'} needed"
    return f"{result}, proved optimal" if objective == lower_bound else f"{result}; {floor}"


def table(groups: Sequence[Group]) -> list[str]:
    """Lay out the first groups in columns, leaving out those that would be empty."""
    shown = groups[:_ROWS]
    if not shown:
        return []
    facts = {name: [getattr(g, name) for g in shown] for name in shown[0].fact_names()}
    columns = [
        ["group", *map(str, range(len(shown)))],
        ["items", *(f"{len(group.members):,}" for group in shown)],
        *([name, *map(_cell, values)] for name, values in facts.items() if set(values) != {None}),
    ]
    aligned = [[cell.rjust(max(map(len, column))) for cell in column] for column in columns]
    members = ["members", *map(_members, shown)]
    lines = ["  ".join(row) for row in zip(*aligned, members, strict=True)]
    if hidden := len(groups) - len(shown):
        lines.append(f"and {hidden:,} more")
    return lines


def _members(group: Group) -> str:
    more = ", ..." if len(group.members) > _MEMBERS else ""
    return ", ".join(_clipped(member) for member in group.members[:_MEMBERS]) + more


def _cell(value: object) -> str:
    if not isinstance(value, float):
        return _clipped(value)
    return f"{value:.6g}" if abs(value) < 1000 else f"{value:.2f}".rstrip("0").rstrip(".")


def _clipped(value: object) -> str:
    text = printable(str(value))
    return text if len(text) <= _CELL_WIDTH else f"{text[: _CELL_WIDTH - 3]}..."
