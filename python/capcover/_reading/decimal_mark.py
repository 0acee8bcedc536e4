"""Whether 1,234 is about one or about a thousand."""

import re
from collections.abc import Collection, Iterable

from capcover._reading.cells import joined_text
from capcover._reading.numbers import OTHER_MARK, digits_pattern
from capcover._reading.options import DecimalMark, setting
from capcover._reading.table import Cells, Table
from capcover.errors import InputError

_BEFORE, _AFTER = r"^ *[-−+(]?", r"(?![.,]?\d)[^\d\n]*$"
_EITHER_WAY = r"[1-9]\d{0,2}[.,]\d{3}" + _AFTER
_AMBIGUOUS = re.compile(_BEFORE + _EITHER_WAY, re.MULTILINE)
_TELLING = {
    mark: re.compile(
        rf"{_BEFORE}(?!{_EITHER_WAY})(?=[\d '\xa0\u202f]*[.,]\d){digits_pattern(mark)}{_AFTER}",
        re.MULTILINE,
    )
    for mark in OTHER_MARK
}
_COORDINATE = {mark: re.compile(rf"\d[{mark}]\d") for mark in OTHER_MARK}


def choose_mark(
    table: Table, column: int, neighbours: Iterable[int], coordinates: Collection[int]
) -> tuple[DecimalMark, list[str]]:
    """Ask the column, then its neighbours, then custom. Return the mark, and a note if in doubt.

    Coordinates never reach a thousand, so any mark in those columns is a decimal mark.
    """
    cells = table.columns[column]
    text = joined_text(cells)
    if "." not in text and "," not in text:
        return ".", []
    shown = _marks_shown(cells, _TELLING)
    if len(shown) > 1:
        point, comma = (
            table.cite(_first_row(cells, _TELLING[mark]), column) for mark in OTHER_MARK
        )
        raise InputError(
            f"{table.name}: {point} has a decimal point, but {comma} a decimal comma. "
            f"Correct one, or say which holds, for instance {setting('decimal', '.')}"
        )
    if shown:
        return shown.pop(), []
    ambiguous = _AMBIGUOUS.search(text)
    if ambiguous is None:
        return ".", []

    for other in set(neighbours) - {column}:
        shown |= _marks_shown(
            table.columns[other], _COORDINATE if other in coordinates else _TELLING
        )
    is_customary = table.delimiter == "," or (table.delimiter != ";" and "," not in ambiguous[0])
    example = table.cite(_first_row(cells, _AMBIGUOUS), column)
    if len(shown) != 1 and not is_customary:
        raise InputError(
            f"{table.name}: {example} could have decimals or thousands. Name the decimal mark: "
            f"{setting('decimal', ',')} or {setting('decimal', '.')}"
        )
    mark: DecimalMark = shown.pop() if len(shown) == 1 else "."
    if OTHER_MARK[mark] not in ambiguous[0]:
        return mark, []
    return mark, [f"{example} was read as thousands; --decimal {OTHER_MARK[mark]} overrides that"]


def _marks_shown(cells: Cells, patterns: dict[DecimalMark, re.Pattern[str]]) -> set[DecimalMark]:
    text = joined_text(cells)
    shown = {mark for mark in patterns if mark in text and patterns[mark].search(text)}
    # Failing that, 1.234.567 shows a decimal comma without having one.
    return shown or {
        mark for mark in patterns if OTHER_MARK[mark] in text and patterns[mark].search(text)
    }


def _first_row(cells: Cells, pattern: re.Pattern[str]) -> int:
    return next(r for r, cell in enumerate(cells) if isinstance(cell, str) and pattern.search(cell))
