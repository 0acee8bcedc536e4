"""Whether 1,234 is about one or about a thousand. The shapes of a column's cells tell."""

import re
from collections.abc import Collection, Iterable

from capcover._reading.cells.column import sample_of, shapes_with
from capcover._reading.cells.numbers import OTHER_MARK, digits_pattern
from capcover._reading.cells.text_column import TextColumn
from capcover._reading.cells.units import CURRENCY_SIGNS
from capcover._reading.options import DecimalMark, setting
from capcover._reading.table import Cells, Table
from capcover.errors import InputError

_CELLS_SAMPLED = 100
_BEFORE, _AFTER = (
    rf"(?m)^ *[-−+(]?(?:(?:[A-Z]{{0,2}}[{CURRENCY_SIGNS}]|[A-Z]{{3}}) ?)?",
    r"(?![.,]?\d)[^\d\n]*$",
)
_EITHER_WAY = r"[1-9]\d{0,2}[.,]\d{3}" + _AFTER
_AMBIGUOUS = _BEFORE + _EITHER_WAY
_TELLING = {
    mark: rf"{_BEFORE}(?!{_EITHER_WAY})(?=[\d '\xa0\u202f]*[.,]\d){digits_pattern(mark)}{_AFTER}"
    for mark in OTHER_MARK
}
_COORDINATE = {mark: rf"\d[{mark}]\d" for mark in OTHER_MARK}


def choose_mark(
    table: Table,
    column: int,
    neighbours: Iterable[int],
    coordinates: Collection[int],
    given: DecimalMark | None = None,
) -> tuple[DecimalMark, list[str]]:
    """Ask the column, then its neighbours, then custom. Also give a warning, if in doubt.

    Coordinates never reach a thousand, so any mark in those columns is a decimal mark.
    A mark that was `given` for another file holds here too, unless this one shows the other.
    """
    cells = table.columns[column]
    if isinstance(cells, TextColumn) and len(cells) > _CELLS_SAMPLED:
        first = _marks_shown(shapes_with(cells[:_CELLS_SAMPLED], ".,"), _TELLING)
        if first and first == set(filter(cells.native.holds, OTHER_MARK)) and len(first) == 1:
            return first.pop(), []  # no other cell can speak against it
    shapes = shapes_with(cells, ".,")
    if not shapes:
        return given or ".", []
    shown = _marks_shown(shapes, _TELLING)
    if len(shown) > 1 and given:
        return given, []
    if len(shown) > 1:
        point, comma = (_cite(table, column, _TELLING[mark]) for mark in OTHER_MARK)
        raise InputError(
            f"{table.name}: {point} has a decimal point, but {comma} a decimal comma. "
            f"Correct one, or say which holds, for instance {setting('decimal', '.')}"
        )
    if shown:
        return shown.pop(), []
    ambiguous = re.search(_AMBIGUOUS, shapes)
    if ambiguous is None:
        return given or ".", []

    for other in set(neighbours) - {column}:
        patterns = _COORDINATE if other in coordinates else _TELLING
        shown |= _marks_shown(shapes_with(table.columns[other], ".,"), patterns)
    if given:
        mark = shown.pop() if len(shown) == 1 else table.decimal
        if mark == given:
            return mark, []
        return mark, [
            f"{table.name} is written otherwise than the file that --decimal {given} is for, so "
            f"{_cite(table, column, _AMBIGUOUS)} was read as {_reading(ambiguous[0], mark)}; to "
            "settle it, write it with more or fewer decimals, or without a mark"
        ]
    if len(shown) == 1:
        mark = shown.pop()
        is_sure = OTHER_MARK[mark] not in ambiguous[0]
    else:
        mark, has_comma = ".", "," in ambiguous[0]
        is_doubtful = has_comma or _looks_grouped(cells)
        if table.delimiter == ";" or (is_doubtful and not table.has_decimal_points):
            raise InputError(
                f"{table.name}: {_cite(table, column, _AMBIGUOUS)} could have decimals or "
                f"thousands. Name the decimal mark: {setting('decimal', ',')} or "
                f"{setting('decimal', '.')}"
            )
        is_sure = not is_doubtful and (table.has_decimal_points or table.delimiter is not None)
    if is_sure:
        return mark, []
    reading = _reading(ambiguous[0], mark)
    return mark, [
        f"{table.name}: {_cite(table, column, _AMBIGUOUS)} was read as {reading}; "
        f"{setting('decimal', mark)} confirms that, and --decimal {OTHER_MARK[mark]} overrides it"
    ]


def prevailing_mark(columns: Iterable[Cells], delimiter: str) -> DecimalMark:
    """Give the mark that most columns show, or else the one that goes with the delimiter."""
    if delimiter == ",":
        return "."
    samples = (shapes_with(sample_of(cells, _CELLS_SAMPLED), ".,") for cells in columns)
    shown = [mark for shapes in samples for mark in _marks_shown(shapes, _TELLING)]
    lead = shown.count(",") - shown.count(".")
    return "," if lead > 0 or (lead == 0 and delimiter == ";") else "."


def needs_mark(table: Table) -> bool:
    """Whether a sample has a number, such as 1.234, that either mark would read."""
    samples = (sample_of(cells, 10 * _CELLS_SAMPLED) for cells in table.columns)
    return any(re.search(_AMBIGUOUS, shapes_with(cells, ".,")) for cells in samples)


def _reading(number: str, mark: DecimalMark) -> str:
    return "thousands" if OTHER_MARK[mark] in number else "decimals"


def _marks_shown(shapes: str, patterns: dict[DecimalMark, str]) -> set[DecimalMark]:
    shown = {mark for mark in patterns if mark in shapes and re.search(patterns[mark], shapes)}
    # Failing that, 1.234.567 shows a decimal comma without having one.
    return shown or {
        mark
        for mark in patterns
        if OTHER_MARK[mark] in shapes and re.search(patterns[mark], shapes)
    }


def _looks_grouped(cells: Cells) -> bool:
    """Whether 17.750 stands beside 900. With decimals it would be 17.75, or else 900.000."""
    sample = sample_of(cells, 10 * _CELLS_SAMPLED)
    text = "\n".join(f"{cell:g}" if isinstance(cell, float) else str(cell) for cell in sample)
    return bool(
        re.search(r"\.\d\d0(?!\d)", text) and re.search(r"(?m)^ *[1-9]\d{0,2}(?![.\d])", text)
    )


def _cite(table: Table, column: int, pattern: str) -> str:
    cells = enumerate(table.columns[column])
    row = next(row for row, cell in cells if isinstance(cell, str) and re.search(pattern, cell))
    return table.cite(row, column)
