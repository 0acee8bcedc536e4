"""A plan as pandas tables."""

from collections.abc import Hashable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from capcover._support.extras import require
from capcover._support.types import Ints
from capcover._values.columns import objects
from capcover.groups import Group
from capcover.problems import Problem, model_of

if TYPE_CHECKING:
    import pandas as pd


def by_group(problem: Problem[Any], groups: Sequence[Group]) -> "pd.DataFrame":
    return _facts(problem, groups).assign(members=objects(group.members for group in groups))


def by_item(
    problem: Problem[Any],
    groups: Sequence[Group],
    assignment: Ints,
    reasons: Mapping[Hashable, str],
) -> "pd.DataFrame":
    model = model_of(problem)
    frame = _facts(problem, groups).reindex(assignment).reset_index(drop=True)
    ids = [problem.ids[row] for row in model.piece_rows.tolist()]
    frame.insert(0, "id", ids)
    frame["group"] = assignment
    if problem.penalty is not None:
        frame["reason"] = objects(
            reasons[name] if group < 0 else None
            for name, group in zip(ids, assignment, strict=True)
        )
    return frame


def _facts(problem: Problem[Any], groups: Sequence[Group]) -> "pd.DataFrame":
    columns: dict[str, Any] = {"group": range(len(groups))}
    for name in model_of(problem).fact_names:
        if name == "load" and isinstance(problem.demand, Mapping):
            columns |= {f"load_{r}": [group.load[r] for group in groups] for r in problem.demand}
        else:
            columns[name] = [getattr(group, name) for group in groups]
    frame: pd.DataFrame = require("pandas", extra="frames").DataFrame(columns)
    return frame
