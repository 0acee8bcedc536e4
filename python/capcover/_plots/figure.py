"""The page: a title, the plan's shape and its loads; or a panel for each part."""

import io
import math
import warnings
from collections.abc import Callable
from textwrap import fill

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from capcover._describing import overview
from capcover._describing.patterns import Patterns
from capcover._describing.tally import Tally
from capcover._plots import cuts, sectors, sheet, stretches, timeline
from capcover._plots.fonts import add_fallbacks
from capcover._plots.loads import draw_loads, measures
from capcover._plots.style import INK, label, literal
from capcover._reporting.report import Report
from capcover.problems import AntennaProblem, LoadProblem, NetworkProblem, ShipmentProblem

_Drawing = Callable[[Axes, Tally, int], None]
"""Draws a plan whose groups are numbered from the given one."""

_TITLE_WIDTH, _CAPTION_WIDTH, _PANEL_TITLE_WIDTH = 88, 150, 52  # characters
_MOST_PANELS = 12
_PANELS_ACROSS = 3
_UNDATED: dict[str, dict[str, None]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


class PlanFigure(Figure):
    """A figure that shows in a notebook without pyplot, which would keep it alive for ever."""

    def to_bytes(self, kind: str) -> bytes:
        buffer = io.BytesIO()
        with warnings.catch_warnings(), mpl.rc_context({"svg.hashsalt": "capcover"}):
            warnings.filterwarnings("ignore", "Glyph .* missing")
            self.savefig(buffer, format=kind, dpi=130, metadata=_UNDATED.get(kind))
        return buffer.getvalue()

    def _repr_png_(self) -> bytes:
        return self.to_bytes("png")


def compose(report: Report) -> PlanFigure:
    if report.cutting_plans:
        blocks = sheet.blocks(report, sheet.MOST_PICTURED)
        return _page([line for block in blocks for line in block])
    figure = PlanFigure(figsize=(11, 5.6), layout="constrained", facecolor="white")
    title = report.headline[0].upper() + report.headline[1:]
    if report.group_by:
        _draw_parts(figure, report)
        if len(report.solved) > _MOST_PANELS:
            title += f" (the largest {_MOST_PANELS} of {len(report.solved):,} parts are shown)"
    else:
        _draw_plan(figure, report.solved[0].tally)
    at_left = {"x": 0.01, "ha": "left", "color": INK}
    size = 14 * min(1, _TITLE_WIDTH / len(title))
    figure.suptitle(title, fontsize=size, fontweight="bold", **at_left)
    if lines := [fill(line, _CAPTION_WIDTH) for line in overview.lines(report.tallies)]:
        caption = literal("\n".join(lines))
        figure.supxlabel(caption, fontsize=9, linespacing=1.4, **at_left)
        figure.set_figheight(figure.get_figheight() + 0.18 * len(caption.splitlines()))
    add_fallbacks(figure)
    return figure


def cutting_sheet(report: Report) -> bytes:
    """Give a PDF of as many pages as the patterns need."""
    from matplotlib.backends.backend_pdf import PdfPages

    buffer, pages = io.BytesIO(), sheet.pages(sheet.blocks(report))
    with warnings.catch_warnings(), PdfPages(buffer, metadata=_UNDATED["pdf"]) as document:
        warnings.filterwarnings("ignore", "Glyph .* missing")
        for number, lines in enumerate(pages, 1):
            document.savefig(_page(lines, f"page {number} of {len(pages)}"))
    return buffer.getvalue()


def _page(lines: list[sheet.Line], footer: str | None = None) -> PlanFigure:
    figure = PlanFigure(facecolor="white")
    sheet.draw_page(figure, lines, footer)
    add_fallbacks(figure)
    return figure


def _draw_plan(figure: Figure, tally: Tally) -> None:
    if not _can_draw(tally):
        return
    shape = _shape_of(tally)
    is_whole = shape is cuts.draw_cuts and len(Patterns(tally)) <= cuts.MOST_BARS
    panels = measures(tally) if tally.group_count and not is_whole else []
    if shape is cuts.draw_cuts:
        figure.set_figheight(np.clip(1.5 + 0.25 * len(Patterns(tally)), 2.2, 8))
    figure.set_figheight(max(figure.get_figheight(), 1 + 2 * len(panels)))
    widths = [3] * bool(shape) + [2] * bool(panels)
    grid = figure.add_gridspec(max(len(panels), 1), len(widths), width_ratios=widths)
    if shape:
        shape(figure.add_subplot(grid[:, 0]), tally, 0)
    for place, measure in enumerate(panels):
        axes = figure.add_subplot(grid[place, -1])
        draw_loads(axes, tally, 0, measure)
        if place < len(panels) - 1:
            axes.tick_params(labelbottom=False)
            axes.set_xlabel("")


def _can_draw(tally: Tally) -> bool:
    return bool(tally.group_count or (tally.unserved_count and _shape_of(tally)))


def _draw_parts(figure: Figure, report: Report) -> None:
    parts = [(first, part) for first, part in report.numbered_parts() if _can_draw(part.tally)]
    shown = sorted(parts, key=lambda entry: -len(entry[1].rows))[:_MOST_PANELS]
    across = 2 if len(shown) == 4 else max(1, min(len(shown), _PANELS_ACROSS))
    down = max(1, math.ceil(len(shown) / across))
    figure.set_size_inches(13, 0.6 + 4 * down)
    for place, (first, part) in enumerate(shown, 1):
        axes = figure.add_subplot(down, across, place)
        (_shape_of(part.tally) or draw_loads)(axes, part.tally, first)
        title = f"{label(part.name)}\n{fill(part.plan.headline, _PANEL_TITLE_WIDTH)}"
        axes.set_title(title, color=INK, fontsize=10, pad=16)


def _shape_of(tally: Tally) -> _Drawing | None:
    """Choose how to show where the groups are, if they are anywhere."""
    match tally.problem:
        case AntennaProblem():
            return sectors.draw_tower
        case NetworkProblem():
            return sectors.draw_network
        case ShipmentProblem():
            return timeline.draw_timeline
        case LoadProblem(position=None):
            return None
        case LoadProblem(period=None):
            return stretches.draw_line
        case LoadProblem():
            return stretches.draw_ring
    return cuts.draw_cuts if tally.group_count and cuts.suits(tally) else None
