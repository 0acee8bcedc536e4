"""A header and its cells, wherever they came from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Literal, NamedTuple, Self, TypeAlias

from capcover._support.text import quote

Cells: TypeAlias = Sequence[object]
"""Text from a CSV; also numbers and dates from a workbook or frame. An empty cell is ""."""


class Unusable(str):
    """A cell that shows something but holds no value, such as #REF!."""

    reason: str

    @classmethod
    def of(cls, text: str, reason: str) -> Self:
        cell = cls(text)
        cell.reason = reason
        return cell


class Formatted(str):
    """A number that is shown as a code, such as 00007, or with a unit that is known for sure."""

    number: int | float
    unit: str

    @classmethod
    def of(cls, text: str, number: int | float, unit: str = "") -> Self:
        cell = cls(text)
        cell.number, cell.unit = number, unit
        return cell


class PassedOver(NamedTuple):
    """Lines of a file that hold something, but are neither the header nor rows of the table."""

    lines: Sequence[int]
    """As the user's own program numbers them."""
    reason: str
    """What they are, such as "a title above the header"."""
    text: str
    """The first of them, as written."""
    looks_like_data: bool = False
    line_word: str | None = None
    """What `lines` counts, where that is not what the table's own rows are counted in."""


class Origin(NamedTuple):
    path: str = ""
    sheet: str = ""
    """Or the key of a JSON object."""


@dataclass(frozen=True, kw_only=True)
class Table:
    name: str
    header: Sequence[str]
    columns: Sequence[Cells]
    lines: Sequence[int]
    """Where each row starts, as the user's own program numbers it."""
    header_line: int | None = None
    line_word: str = "line"
    origin: Origin = field(default_factory=Origin)
    day_zero: date | None = None
    """In a workbook, the day from which its serial numbers count."""
    delimiter: str | None = None
    decimal: Literal[".", ","] = "."
    """The decimal mark of the file as a whole, in which to write back to its owner."""
    has_decimal_points: bool = False
    """Whether such a source, as a rule, writes numbers as programs do."""
    faults: Mapping[int, str] = field(default_factory=dict)
    """By row, why it cannot be read at all."""
    no_items: Mapping[int, str] = field(default_factory=dict)
    """By row, what it is in place of an item."""
    passed_over: Sequence[PassedOver] = ()
    """With the header and the rows, these are all the lines that hold something."""
    doubtful_amounts: Mapping[int, str] = field(default_factory=dict)
    """By column, a warning that is due if the column is read as numbers."""
    notes: Sequence[str] = ()
    """Facts about the reading that cannot change the plan."""
    warnings: Sequence[str] = ()
    """Guesses that could. Each names the column or row, and the option that settles it."""

    def __len__(self) -> int:
        return len(self.lines)

    def locate(self, row: int, column: int | None = None) -> str:
        place = f"{self.line_word} {self.lines[row]}"
        return place if column is None else f"{place}, column {quote(self.header[column])}"

    def cite(self, row: int, column: int) -> str:
        return f"{quote(self.columns[column][row])} ({self.locate(row, column)})"


def as_text(cell: object) -> str:
    """Spell the cell as its owner sees it: a spreadsheet holds 7 as 7.0."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return str(cell).strip()


def name_columns(header: Cells) -> list[str]:
    return [as_text(cell) or f"column {place}" for place, cell in enumerate(header, 1)]
