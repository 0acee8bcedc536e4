"""A cutting sheet: what to buy, and then each pattern as a bar above the list of its cuts.

It is a column of lines, laid out in inches from the top, so that it can break into pages.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from textwrap import wrap
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure

from capcover._describing import cutting
from capcover._describing.bars import Bars, Cut, CuttingPlan
from capcover._plots.style import GRID, INK, MUTED, literal
from capcover._reporting.palette import colour
from capcover._reporting.report import Report
from capcover._support.text import counted, printable

PAGE = 8.27, 11.0
"""As wide as A4 and as high as US Letter, so that it prints on both."""
MOST_PICTURED = 30
"""The patterns in a picture that has no pages."""
_MARGIN = 0.55
_WIDTH = PAGE[0] - 2 * _MARGIN
_LINE, _BAR, _GAP = 0.19, 0.42, 0.16
_SIZE = 9.5
_CHARACTER = 0.0087
"""Inches for each point of a font's size: a generous mean."""
_COLUMNS = 0.15, 1.65, 3.6, _WIDTH
"""Where the count and length, the names and the positions begin, and the last ends."""
_LEAST_LOSS = 0.018
"""A kerf or a trim is drawn at least this wide, or it could not be seen."""
_MOST_SHAPES = 300
_LOOKS: dict[str, dict[str, Any]] = {
    "kerf": {"facecolors": INK, "linewidths": 0},
    "trim": {"facecolors": "#c0392b", "linewidths": 0},
    "offcut": {"facecolors": "white", "edgecolors": MUTED, "hatch": "////", "linewidths": 0.5},
    "scrap": {"facecolors": GRID, "edgecolors": MUTED, "linewidths": 0.5},
}


class Line(NamedTuple):
    height: float
    draw: Callable[[Axes, float], object]
    """At this distance from the top."""


def blocks(report: Report, most: int | None = None) -> list[list[Line]]:
    """Give the heading and then each pattern, as lines that belong on one page."""
    patterns = [
        (part.name, plan, bars)
        for part, plan in zip(report.solved, report.cutting_plans, strict=True)
        for bars in plan.patterns
    ]
    found = [list(_heading(report))]
    lengths = sorted({cut.length for *_, bars in patterns for cut in bars.cuts}, reverse=True)
    shades = {length: _tint(number) for number, length in enumerate(lengths)}
    longest = max((bars.length for *_, bars in patterns), default=1)
    for number, (part, plan, bars) in enumerate(patterns[:most], 1):
        title = f"Pattern {number}: {cutting.title(bars, plan.tape)}" + f" ({part})" * bool(part)
        bar = Line(_BAR + 0.05, partial(_draw_bar, plan, bars, _WIDTH / longest, shades))
        cuts = [line for cut in bars.cuts for line in _cut_lines(plan, cut)]
        if start := plan.problem.trim[0]:
            cuts[:0] = _text(
                f"Trim {plan.tape.full(start)} off the start", left=_COLUMNS[0], color=MUTED
            )
        rest = cutting.rest(bars, plan.tape)
        left = _text(f"Left of each bar: {rest}", left=_COLUMNS[0], color=MUTED) if rest else []
        found.append([_space(_GAP), *_text(title, 11, fontweight="bold"), bar, *cuts, *left])
    if others := len(patterns[most:]) if most else 0:
        more = f"and {counted(others, 'more pattern')}; a .pdf or .xlsx file has them all"
        found.append([_space(_GAP), *_text(more)])
    return found


def pages(found: Sequence[Sequence[Line]]) -> list[list[Line]]:
    """Fill pages with whole blocks. Only one that is taller than a page is broken."""
    laid, room, left = [list[Line]()], PAGE[1] - 2 * _MARGIN - _LINE, PAGE[1] - 2 * _MARGIN - _LINE
    for block in found:
        height = sum(line.height for line in block)
        for line in block:
            needed = height if line is block[0] and height <= room else line.height
            if needed > left:
                laid.append([])
                left = room
            laid[-1].append(line)
            left -= line.height
    return laid


def draw_page(figure: Figure, lines: Sequence[Line], footer: str | None = None) -> None:
    """Without a footer, the page is as high as its lines."""
    height = PAGE[1] if footer else sum(line.height for line in lines) + 2 * _MARGIN
    figure.set_size_inches(PAGE[0], height)
    axes = figure.add_axes((0, 0, 1, 1), xlim=(-_MARGIN, PAGE[0] - _MARGIN), ylim=(height, 0))
    axes.set_axis_off()
    top = _MARGIN
    for line in lines:
        line.draw(axes, top)
        top += line.height
    if footer:
        _write(footer, _WIDTH, 8, {"ha": "right", "color": MUTED}, axes, height - _MARGIN)


def _heading(report: Report) -> Iterator[Line]:
    plans = report.cutting_plans
    yield from _text(report.headline[0].upper() + report.headline[1:], 14, fontweight="bold")
    for text in cutting.lines(plans):
        yield from _text(text)
    settings = "; ".join(cutting.settings(plans[0].problem))
    yield from _text(settings[0].upper() + settings[1:])
    for warning in report.warnings:
        yield from _text(f"Warning: {warning}", fontweight="bold")
    if missing := sum(report.shares.pieces == 0):
        yield from _text(
            f"Not planned: {counted(int(missing), 'row')} of the list", fontweight="bold"
        )
    yield from _text(cutting.WHERE_TO_CUT, color=MUTED)
    yield Line(_LINE + 0.05, _draw_key)


def _space(height: float) -> Line:
    return Line(height, lambda *_: None)


def _text(text: str, size: float = _SIZE, left: float = 0, **look: Any) -> list[Line]:
    bolder = 1.12 if "fontweight" in look else 1
    rows = _wrapped(text, _WIDTH - left, size * bolder)
    return [Line(_LINE * size / _SIZE, partial(_write, row, left, size, look)) for row in rows]


def _wrapped(text: str, inches: float, size: float = _SIZE) -> list[str]:
    return wrap(printable(text), int(inches / (_CHARACTER * size)), break_on_hyphens=False)


def _flowed(entries: Sequence[str], left: float, right: float) -> list[str]:
    """Break a list between its entries, so that 3' 11 5/8" stays on one line."""
    rows, inches = list[str](), right - left - 0.1
    for entry in entries:
        if rows and (len(rows[-1]) + len(entry) + 3) * _CHARACTER * _SIZE <= inches:
            rows[-1] += f", {printable(entry)}"
        else:
            rows[-1:] = [*(f"{row}," for row in rows[-1:]), *_wrapped(entry, inches)]
    return rows


def _write(text: str, left: float, size: float, look: Any, axes: Axes, top: float) -> None:
    middle = top + _LINE * size / _SIZE / 2
    axes.text(
        left, middle, literal(text), {"color": INK, "va": "center_baseline", "size": size} | look
    )


def _cut_lines(plan: CuttingPlan, cut: Cut) -> Iterator[Line]:
    first, *ends = map(plan.tape.bare, cut.ends)
    lists = (
        [f"{len(cut.ends):,} × {plan.tape.full(cut.length)}"],
        cutting.names(cut),
        [f"cut at {first}", *ends],
    )
    cells = list(map(_flowed, lists, _COLUMNS, _COLUMNS[1:]))

    def draw(row: int, axes: Axes, top: float) -> None:
        for left, rows in zip(_COLUMNS, cells, strict=False):
            if row < len(rows):
                _write(rows[row], left, _SIZE, {}, axes, top)

    return (Line(_LINE, partial(draw, row)) for row in range(max(map(len, cells))))


def _draw_bar(
    plan: CuttingPlan, bars: Bars, scale: float, shades: dict[Any, Any], axes: Axes, top: float
) -> None:
    (start, end), kerf, tape = plan.problem.trim, plan.problem.kerf, plan.tape
    usable, last = bars.length - end, bars.cuts[-1].ends[-1]

    def fill(spans: Sequence[tuple[float, float]], least: float = 0, **look: Any) -> None:
        inches = [(a * scale, max(b * scale, a * scale + least)) for a, b in spans if b > a]
        _boxes(axes, inches, top + 0.03, _BAR - 0.06, look)

    def caption(texts: Sequence[str], first: float, length: float, **look: Any) -> None:
        fits = (text for text in texts if (len(text) + 1) * _CHARACTER * 8 <= length * scale)
        if text := next(fits, None):
            middle = (first + length / 2) * scale
            _write(text, middle, 8, {"ha": "center"} | look, axes, top + _BAR / 2 - 0.08)

    is_crowded = sum(len(cut.ends) for cut in bars.cuts) > _MOST_SHAPES
    for cut in bars.cuts:
        spans = [(at - cut.length, at) for at in cut.ends]
        spans = [(spans[0][0], spans[-1][1])] if is_crowded else spans
        fill(spans, facecolors=[shades[cut.length]], edgecolors=INK, linewidths=0.4)
        length = tape.bare(cut.length)
        named = [f"{printable(str(name))} {length}" for name, _ in cut.names if len(cut.names) == 1]
        for first, _ in spans:
            caption([*named, length], first, cut.length)
    left = "offcut" if bars.is_kept else "scrap"
    fill([(usable - bars.offcut, usable)], **_LOOKS[left])
    plate = {"facecolor": "white", "edgecolor": "none", "pad": 1} if bars.is_kept else None
    offcut = tape.bare(bars.offcut)
    caption([f"{left} {offcut}", offcut], usable - bars.offcut, bars.offcut, bbox=plate)
    ends = [] if is_crowded else [at for cut in bars.cuts for at in cut.ends if at < usable]
    fill([(at, min(at + kerf, usable)) for at in ends], _LEAST_LOSS, **_LOOKS["kerf"])
    fill([(0, start), (max(usable, last), bars.length)], _LEAST_LOSS, **_LOOKS["trim"])


def _draw_key(axes: Axes, top: float) -> None:
    for place, (name, look) in enumerate(_LOOKS.items()):
        width = 0.04 if name in ("kerf", "trim") else 0.25
        _boxes(axes, [(place * 1.0, place * 1.0 + width)], top + 0.04, _LINE - 0.05, look)
        _write(name, place * 1.0 + width + 0.07, 8, {"color": MUTED}, axes, top + 0.035)


def _boxes(
    axes: Axes, spans: Sequence[tuple[float, float]], top: float, height: float, look: Any
) -> None:
    boxes = [[(a, top), (b, top), (b, top + height), (a, top + height)] for a, b in spans]
    if boxes:
        axes.add_collection(PolyCollection(boxes, **look), autolim=False)


def _tint(number: int) -> tuple[float, ...]:
    """Give a colour that is pale enough for black text, and for a printer."""
    return tuple(1 - 0.3 * (1 - part) for part in to_rgb(colour(number)))
