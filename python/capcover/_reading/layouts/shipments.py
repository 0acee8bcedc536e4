"""Orders: when each is ready, and its deadline or patience."""

from datetime import timedelta
from typing import Any

from capcover._reading import names
from capcover._reading.drafts import Draft
from capcover._reading.fields import Fields
from capcover._reading.layouts.common import builder, read_demands
from capcover._reading.options import ReadOptions
from capcover._reading.sources import Source
from capcover._reading.units import DAYS
from capcover.problems import ShipmentProblem


def read_shipments(
    source: Source,
    options: ReadOptions,
    *,
    patience: float | timedelta | None = None,
    **arguments: Any,
) -> Draft[ShipmentProblem]:
    fields = Fields(source, names.SHIPMENTS, options.for_roles(names.SHIPMENTS))
    columns: dict[str, Any] = {"ids": fields.ids()}
    if patience is not None:
        (columns["ready"],) = fields.times(["ready"])
        arguments["patience"] = patience
    elif fields.roles.chosen.get("patience") or (
        fields.has("patience") and not fields.has("deadline")
    ):
        (ready,) = fields.times(["ready"])
        holds_dates = ready.dtype == object
        columns |= {
            "ready": ready,
            "patience": fields.numbers("patience", DAYS if holds_dates else None),
        }
    else:
        columns["ready"], columns["deadline"] = fields.times(["ready", "deadline"])
    weight = read_demands(fields, "weight", arguments)
    return Draft(fields=fields, build=builder(ShipmentProblem, arguments, weight=weight, **columns))
