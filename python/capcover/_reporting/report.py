"""Plans together with the rows that they came from: what every output is made of."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from capcover._describing import headline
from capcover._describing.bars import CuttingPlan, tape_of
from capcover._describing.tally import UNSERVED, Shares, Tally
from capcover._reading.drafts import Places
from capcover._reading.rows.faults import RowFault
from capcover._reading.table import Table
from capcover._reporting.reading import Reading
from capcover._support.types import Ints
from capcover.groups import Group
from capcover.plan import Plan
from capcover.problems import model_of


class Solved:
    """One part of the table and its plan. An unsplit table is one part without a name."""

    def __init__(self, name: str, rows: Ints, plan: Plan[Any]) -> None:
        self.name, self.rows, self.plan, self.tally = name, rows, plan, Tally(plan)


class Failed(NamedTuple):
    name: str
    rows: Ints
    reason: str
    is_proved: bool = True
    """Whether there can be no plan, rather than that none was found."""

    @property
    def verdict(self) -> str:
        return "infeasible" if self.is_proved else "no plan found"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Report:
    table: Table
    solved: Sequence[Solved]
    failed: Sequence[Failed] = ()
    skipped: Sequence[RowFault] = ()
    warnings: Sequence[str] = ()
    group_by: Sequence[str] = ()
    values: Mapping[int, NDArray[Any]] = field(default_factory=dict)
    """By column, the numbers or dates that its text was read as."""
    places: Places | None = None
    reading: Reading | None = None
    """How the files were read, if the plans came from files."""

    @classmethod
    def of_plan(cls, plan: Plan[Any]) -> Self:
        """Report on a plan alone, with its problem's columns as the table."""
        columns, size = model_of(plan.problem).item_columns(), len(plan.problem.ids)
        table = Table(
            name="the problem",
            header=list(columns),
            columns=list(columns.values()),
            lines=range(size),
            line_word="row",
        )
        return cls(table=table, solved=[Solved("", np.arange(size), plan)])

    @property
    def plans(self) -> list[Plan[Any]]:
        return [part.plan for part in self.solved]

    @property
    def tallies(self) -> list[Tally]:
        return [part.tally for part in self.solved]

    @property
    def headline(self) -> str:
        if not self.solved:
            return "no plan" if self.failed else "nothing to plan"
        return headline.of_plans(self.tallies)

    def numbered_parts(self) -> Iterator[tuple[int, Solved]]:
        """Yield each part with the number of its first group: they count on through the parts."""
        first = 0
        for part in self.solved:
            yield first, part
            first += part.tally.group_count

    @cached_property
    def cutting_plans(self) -> list[CuttingPlan]:
        """One for each part, or none if the plans are not for cutting."""
        return [CuttingPlan(tally) for tally in self.tallies if tape_of(tally) and tally.is_sound]

    @cached_property
    def groups(self) -> list[Group]:
        return [group for plan in self.plans for group in plan.groups]

    @cached_property
    def shares(self) -> Shares:
        """Every row of the table, once for each group that it is in. One not planned has none."""
        unplanned = np.ones(len(self.table), dtype=bool)
        parts = []
        for first, part in self.numbered_parts():
            rows, groups, pieces = part.tally.shares
            unplanned[part.rows[rows]] = False
            parts.append((part.rows[rows], np.where(groups < 0, groups, first + groups), pieces))
        rest = np.flatnonzero(unplanned)
        parts.append((rest, np.full(len(rest), UNSERVED), np.zeros(len(rest), dtype=np.int64)))
        shares = Shares(*map(np.concatenate, zip(*parts, strict=True)))
        return shares.where(np.argsort(shares.rows, kind="stable"))

    @cached_property
    def antenna_names(self) -> list[str]:
        """Each group's name: an existing antenna's own, or one that none of those has."""
        existing = [
            str(kind) if kind in tally.existing else None
            for tally in self.tallies
            for kind in tally.type_names
        ]
        taken = {str(name) for tally in self.tallies for name in tally.existing}
        fresh = (name for n in count(1) if (name := f"new {n}") not in taken)
        return [own or next(fresh) for own in existing]
