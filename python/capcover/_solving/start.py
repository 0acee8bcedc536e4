"""A `Plan` as the start of another."""

from typing import Any

from capcover._describing.earlier import Earlier, Share, Start, doubts, matched
from capcover._describing.tally import Tally
from capcover._support.caller import warn_caller
from capcover.errors import InputError
from capcover.plan import Plan
from capcover.problems import Problem, model_of


def start_for(problem: Problem[Any], given: Plan[Any] | Start | None) -> Start | None:
    if not isinstance(given, Plan):
        return given
    earlier = earlier_of(given)
    start = matched(problem, earlier)
    has_ids = earlier.has_ids and not isinstance(problem.ids, range)
    for doubt in doubts([start], has_ids=has_ids or problem == given.problem):
        warn_caller(doubt)
    return start


def earlier_of(plan: Plan[Any]) -> Earlier:
    tally, ids, model = Tally(plan), plan.problem.ids, model_of(plan.problem)
    if not tally.is_sound or tally.listed_count != tally.group_count:
        raise InputError("the start's assignment does not suit its own problem", field="start")
    rows, groups, pieces = (column.tolist() for column in tally.shares)
    spots = tally.spots.tolist() if len(model.spots) else []
    return Earlier(
        list(map(Share, (ids[row] for row in rows), groups, pieces)),
        dict(enumerate(tally.type_names)),
        {group: model.spots[spot] for group, spot in enumerate(spots) if spot >= 0},
        has_ids=not isinstance(ids, range),
    )
