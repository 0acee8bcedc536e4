"""The result of solving a problem."""

from __future__ import annotations

import os
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, Literal, TypeAlias

import numpy as np

from capcover._describing import bottleneck, changes, frames, headline, plan_format, summary
from capcover._describing.earlier import Changes, Start
from capcover._describing.tally import Tally
from capcover._support.types import Ints
from capcover._values.columns import frozen
from capcover.errors import InputError
from capcover.groups import G_co
from capcover.problems import Choices, Layout, Problem, model_of

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

Status: TypeAlias = Literal["optimal", "feasible"]
StopReason: TypeAlias = Literal[
    "proof", "finished", "epsilon", "work_limit", "time_limit", "memory_limit", "caller"
]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Plan(Generic[G_co]):
    """Which items go together, and how close to optimal that is proved to be.

    Attributes
    ----------
    problem
        The problem that this plan solves.
    assignment
        Each item's group, in input order: an index into `groups`, or -1 if it is left out. With
        `quantity` there is an entry for each piece.
    objective
        The number of groups, or with costs or penalties their total; for a `LoadProblem` the peak
        load.
    lower_bound
        No plan has a smaller objective than this.
    status
        "optimal" exactly when the objective equals the bound, else "feasible".
    guarantee
        The ratio to the optimum that theory promises for this plan, or None.
    stopped_by
        Why the work ended: "proof" of optimality, "epsilon" was reached, the "work_limit",
        "time_limit" or "memory_limit", or the "caller". A paper's method has "finished"; so has a
        search whose proof holds only for rounded amounts.
    seconds
        How long solving took. It is not saved, so that equal plans give equal files.
    """

    problem: Problem[G_co]
    assignment: Ints
    objective: int | float
    lower_bound: int | float
    status: Status
    guarantee: float | None
    stopped_by: StopReason
    seconds: float = 0.0
    _choices: Choices | None = field(default=None)  # unless they plainly follow from the assignment
    _is_tight: bool = field(default=False)
    _core_bound: int | None = field(default=None)
    _start: Start | None = field(default=None)
    _stated_groups: tuple[G_co, ...] | None = field(default=None)  # as a file had them
    _stated_unserved: tuple[Hashable, ...] | None = field(default=None)

    @cached_property
    def groups(self) -> tuple[G_co, ...]:
        """The groups, in order of site and azimuth, time, set or position, unless kept stable."""
        if self._layout is None:
            return self._stated_groups or ()
        return model_of(self.problem).groups(self._layout)

    @cached_property
    def _layout(self) -> Layout | None:
        """The groups as columns, unless a file has stated them."""
        if self._stated_groups is not None:
            return None
        return model_of(self.problem).layout(self.assignment, self._choices, tight=self._is_tight)

    @cached_property
    def bottleneck(self) -> str | None:
        """What holds the plan up, as a sentence, if its bound has a plain reason. Not saved."""
        if self._core_bound is None:
            return None
        return bottleneck.sentence(self.problem, self._core_bound)

    @cached_property
    def unserved(self) -> tuple[Hashable, ...]:
        """The ids of the items left out at their `penalty`, once for each piece."""
        if self._stated_unserved is not None:
            return self._stated_unserved
        return model_of(self.problem).unserved(self.assignment)

    @property
    def unserved_reasons(self) -> Mapping[Hashable, str]:
        """Why each id is left out.

        That is "nothing can serve it", "the stock ran out", "its sites are full", "its
        departures are full", or "serving it costs more". With `visible`, a customer who sees no
        site in reach is told that.
        """
        model, stated = model_of(self.problem), self._stated_groups
        choices = self._choices if stated is None else model.choices_of(stated)
        return model.reasons(self.assignment, choices)

    @property
    def changes(self) -> Mapping[str, tuple[Hashable, ...]] | None:
        """The ids that are "new", "gone" and "moved" since the `start`, if there was one.

        Each piece counts. Old and new groups are matched by their overlap. Not saved.
        """
        return None if self._changes is None else dict(self._changes.ids)

    @cached_property
    def _changes(self) -> Changes | None:
        return None if self._start is None else changes.changes_since(self._start, Tally(self))

    @property
    def gap(self) -> float:
        """How far the objective may be above the optimum: ``objective / lower_bound - 1``."""
        return headline.gap(self.objective, self.lower_bound)

    @property
    def headline(self) -> str:
        """The result in plain words, such as "27 antennas; at least 26 are needed"."""
        return headline.of_plans([Tally(self)])

    def to_dict(self) -> dict[str, Any]:
        """Give the plan and its problem as plain JSON values, just as `save` writes them."""
        version, encode = model_of(self.problem).format, plan_format.encode
        left_out = {
            "unserved": encode(self.unserved),
            "unserved_reasons": plan_format.encode_reasons(self.unserved_reasons),
        }
        return {
            "format": version,
            "objective": encode(self.objective),
            "lower_bound": encode(self.lower_bound),
            "gap": encode(self.gap),
            "status": self.status,
            "stopped_by": self.stopped_by,
            "guarantee": encode(self.guarantee),
            "groups": [encode({**g.facts(), "members": g.members}) for g in self.groups],
            **(left_out if version > 1 else {}),
            "assignment": self.assignment.tolist(),
            "problem": plan_format.encode_problem(self.problem),
        }

    def to_frame(self, by: Literal["item", "group"] = "item") -> pd.DataFrame:
        """Give the plan as a pandas table.

        Parameters
        ----------
        by
            "item" for a row for each item, with its id, its group and that group's fields;
            "group" for a row for each group, with its members. Each piece is a row, and each
            resource a column such as "load_kg". An item left out has the group -1, and a reason.
        """
        if by not in ("item", "group"):
            raise InputError.of_value("by", by, 'must be "item" or "group"')
        if by == "group":
            return frames.by_group(self.problem, self.groups)
        return frames.by_item(self.problem, self.groups, self.assignment, self.unserved_reasons)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the plan, whole or not at all, in the format that the extension names.

        Parameters
        ----------
        path
            ``.json`` holds the plan and its problem, for `load_plan`. ``.csv``, ``.tsv`` and
            ``.xlsx`` list the items and the groups. ``.geojson`` and ``.kml`` are maps, and need
            coordinates. ``.png``, ``.svg`` and ``.pdf`` are the picture of `plot`.

        Raises
        ------
        InputError
            If the format is unknown or does not suit the plan, or the problem was read from `path`.
        OSError
            If the file cannot be written.
        """
        from capcover._writing.outputs import save_plan

        save_plan(self, path)

    def plot(self, path: str | os.PathLike[str] | None = None) -> Figure:
        """Draw the plan with matplotlib, and `save` the picture if there is a path."""
        from capcover._plots import draw
        from capcover._reporting.report import Report

        if path is not None:
            self.save(path)
        return draw(Report.of_plan(self))

    def _repr_html_(self) -> str:
        return summary.html(self)

    def __str__(self) -> str:
        return summary.text(self)

    def __repr__(self) -> str:
        return f"<Plan: {self.headline}>"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Plan):
            return NotImplemented
        return (
            (self.objective, self.lower_bound) == (other.objective, other.lower_bound)
            and np.array_equal(self.assignment, other.assignment)
            and self.problem == other.problem
        )

    def __hash__(self) -> int:
        return hash((self.problem, self.objective, self.lower_bound))

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_layout"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        frozen(self.assignment)
