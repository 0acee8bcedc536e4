"""Rows that cannot be planned, and why."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from capcover._reading.table import Table
from capcover._support.text import counted, printable, quote
from capcover._support.types import Number
from capcover.errors import Fault, InfeasibleError, InputError

_EXPLAINED = 20


@dataclass(frozen=True, kw_only=True)
class RowFault:
    table: Table
    row: int
    reason: str
    column: int | None = None
    field: str = ""
    id: object = None
    is_unservable: bool = False
    """The row is well formed, but no plan can serve it."""

    @property
    def value(self) -> object:
        return None if self.column is None else self.table.columns[self.column][self.row]

    @property
    def explanation(self) -> str:
        """The fault without its file and line."""
        if self.column is None:
            return self.reason
        return (
            f"column {quote(self.table.header[self.column])} is {quote(self.value)}: {self.reason}"
        )

    def __str__(self) -> str:
        item = "" if self.id in (None, "") else f" (item {quote(self.id)})"
        return printable(
            f"{self.table.name}, {self.table.locate(self.row)}{item}: {self.explanation}"
        )


def describe(faults: Sequence[RowFault]) -> str:
    """List the first faults, and count the rest."""
    lines = [str(fault) for fault in faults[:_EXPLAINED]]
    if len(faults) > _EXPLAINED:
        lines.append(f"and {counted(len(faults) - _EXPLAINED, 'more row')}")
    return "\n".join(lines)


def error_of(
    faults: Sequence[RowFault], rows: int | None, penalty: Number | None = None
) -> InputError:
    """Build the error that refuses these rows: infeasible, unless one of them is plain wrong.

    With the number of all `rows`, it advises what to do. A `penalty` is one to propose for points
    that are out of reach.
    """
    kind = InfeasibleError if all(fault.is_unservable for fault in faults) else InputError
    return kind(
        describe(faults) + ("" if rows is None else f"\n{_advice(faults, rows, penalty)}"),
        field=faults[0].field or None,
        faults=[
            Fault(f.row, f.row if f.id is None else f.id, f.field, f.value, f.reason)
            for f in faults
        ],
    )


def _advice(faults: Sequence[RowFault], rows: int, penalty: Number | None) -> str:
    advice = _on_the_cause(faults, rows)
    far = sum(f.is_unservable and ("reach" in f.reason or "visible" in f.reason) for f in faults)
    if penalty is None or far < 2 or len(faults) >= rows:
        return advice
    return (
        f"{advice}\nTo serve those within reach and list the rest, give each point a cost for "
        f"being left out, as in --penalty {penalty} (penalty={penalty} in Python)."
    )


def _on_the_cause(faults: Sequence[RowFault], rows: int) -> str:
    """Where most rows fail in one column, the column is likelier at fault than the rows."""
    (field, column), count = Counter((f.field, f.column) for f in faults).most_common(1)[0]
    if count <= rows / 2 or (count == 1 and rows > 1):
        return "To plan without such rows, use --skip-invalid (skip_invalid=True in Python)."
    share = "No row can be planned" if len(faults) >= rows else "Most rows fail in the same way"
    if column is None or not field or "[" in field:  # a resource is named by its limit
        return f"{share}, so check the options, and what the columns hold."
    name = quote(faults[0].table.header[column])
    unit = ", in the right unit" if faults[0].is_unservable and field != "id" else ""
    return f"{share}. Is {name} the right column{unit}? Name another with --column {field}=NAME"
