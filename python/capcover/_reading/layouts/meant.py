"""Columns whose headers say that they matter to a plan, and limits that cannot be meant."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from capcover._reading.advice import naming, option
from capcover._reading.columns import contents, names
from capcover._reading.fields import Fields
from capcover._reading.layouts.resources import Resources
from capcover._reading.record import Doubt
from capcover._support.text import amount
from capcover._support.types import Numbers

_CUT = ("length", "area")
_UNIT_STEP = {"length": 100}
_USUAL_STEP = 1000
"""From one unit to the next, as from kg to t."""
_NEXT_TO_NOTHING = 0.01


def doubt_unlimited(resources: Resources) -> None:
    """Doubt the columns that fill a group in a way that no limit covers."""
    fields, choice = resources.fields, resources.fields.choice
    covered = {choice.measure(column) for column in resources.demands}
    for name in sorted(names.OTHER_LIMITS.keys() & fields.roles.known.keys() - covered):
        is_spoken_for = name in fields.roles.chosen and (name != resources.role or None in covered)
        found = [] if is_spoken_for else choice.candidates(names.OTHER_LIMITS[name])
        columns = choice.columns(name) if is_spoken_for else [each.column for each in found]
        if not columns or set(columns) & {*fields.used.values()}:
            continue
        is_code = all(map(str.isdecimal, choice.filled(columns[0]).texts))
        if name == "area" and is_code and not choice.headings[columns[0]].unit:
            continue  # as likely a sales area
        limit = option("capacity", f"{fields.table.header[columns[0]]}=AMOUNT")
        doubt = Doubt(
            f"no limit covers column {choice.name(columns[0])}", f"{limit} to give it one"
        )
        fields.doubts |= dict.fromkeys(columns, doubt)


def find_distinctions(resources: Resources, *, is_packing: bool) -> None:
    """Mark the lanes, and in a plain list the materials, that should not share a group."""
    fields, choice = resources.fields, resources.fields.choice

    def fitting(role: names.Role, *kinds: str) -> list[int]:
        columns = (found.column for found in choice.candidates(role, fields.used.values()))
        return [column for column in columns if choice.filled(column).kind in kinds]

    # Alone, "From" above numbers is likelier a time.
    fields.distinctions.update(
        column
        for column in fitting(names.LANES, "text", "number")
        if choice.filled(column).kind == "text" or choice.headings[column].words - {"from", "until"}
    )
    if not is_packing:
        return
    is_cut = any(choice.measure(column) in _CUT for column in resources.demands)
    for column in fitting(names.MATERIALS, "text", "number"):
        if is_cut or contents.few_repeated(fields.table.columns[column]):  # else a product's code
            fields.distinctions.add(column)
    if any(choice.measure(column) == "length" for column in resources.demands):
        fields.distinctions.update(fitting(names.SIDES, "text", "number"))
    doubt_kerf(fields, "plan it with capcover cut and its --kerf")


def doubt_kerf(fields: Fields, advice: str) -> None:
    choice = fields.choice
    for column in (found.column for found in choice.candidates(names.KERF, fields.used.values())):
        evidence = choice.filled(column)
        if evidence.kind == "number" and any(text.strip("0.,") for text in evidence.texts):
            fields.doubts[column] = Doubt(
                f"column {choice.name(column)} is unused, so the plan loses no length to cuts. "
                f"To allow for them, {advice}"
            )


def warn_of_far_limits(
    resources: Resources, quantity: Numbers | None, limits: Mapping[int, Any]
) -> None:
    """Warn where all fits one group with room to spare, as it does if a unit was mistaken."""
    fields, is_sound = resources.fields, resources.fields.sound()
    counts = 1 if quantity is None else quantity[is_sound]
    for column, limit in limits.items():
        demands = resources.demands[column][is_sound].astype(np.float64)
        if column in resources.converted or column in fields.product_headings or len(demands) < 2:
            continue
        with np.errstate(all="ignore"):
            total, largest = float((demands * counts).sum()), float(demands.max())
        step = _UNIT_STEP.get(fields.choice.measure(column) or "", _USUAL_STEP)
        is_far = total <= _NEXT_TO_NOTHING * limit or largest * step <= limit
        if not (is_far and 0 < total <= limit < np.inf):
            continue
        header = fields.table.header[column]
        advice = "give the limit in the column's unit, or drop it"
        if fields.used.get(resources.role) == column:
            step = _USUAL_STEP if largest * _USUAL_STEP <= limit else 100
            scaled, same = (naming(resources.role, f"{header}*{n}") for n in (step, 1))
            advice = f"convert as with {scaled} if their units differ, or confirm with {same}"
        fields.warnings.append(
            f"column {fields.choice.name(column)} comes to {total:,.10g} in all, nowhere near its "
            f"limit of {amount(limit)}; {advice}"
        )
