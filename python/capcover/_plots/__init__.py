"""Pictures of plans. Matplotlib is an extra, so only the modules below this one import it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from capcover._extras import require
from capcover._report import Report

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def require_matplotlib() -> None:
    require("matplotlib", extra="plot")


def draw(report: Report) -> Figure:
    require_matplotlib()
    from capcover._plots.figure import compose

    return compose(report)


def render(report: Report, kind: str) -> bytes:
    """Draw the report as "png", "svg" or "pdf"."""
    require_matplotlib()
    from capcover._plots.figure import compose

    return compose(report).to_bytes(kind)
