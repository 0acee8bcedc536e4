"""Pictures of plans. Matplotlib is an extra, so only the modules below this one import it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from capcover._reporting.report import Report
from capcover._support.extras import require
from capcover.errors import InputError

if TYPE_CHECKING:
    from capcover._plots.figure import PlanFigure


def draw(report: Report) -> PlanFigure:
    require("matplotlib", extra="plot")
    from capcover._plots.figure import compose

    return compose(report)


def render(report: Report, kind: str) -> bytes:
    """Draw the report as "png", "svg" or "pdf"."""
    try:
        if kind == "pdf" and report.cutting_plans:
            require("matplotlib", extra="plot")
            from capcover._plots.figure import cutting_sheet

            return cutting_sheet(report)
        return draw(report).to_bytes(kind)
    except (ValueError, OverflowError) as error:
        raise InputError(f"the plan's values are too extreme to draw: {error}") from error
