"""The rows that `--where` keeps."""

from collections.abc import Mapping
from dataclasses import replace

from capcover._reading.cells.column import take
from capcover._reading.cells.spelling import folded
from capcover._reading.columns.header import find_column
from capcover._reading.table import Table
from capcover._support.text import counted, quote, quote_some
from capcover.errors import InputError


def select(table: Table, where: Mapping[str, object]) -> Table:
    """Keep the rows that have, in each column, one of its values. Letter case does not matter."""
    if not where:
        return table
    rows = list(range(len(table)))
    for name, given in where.items():
        column = find_column(table, name)
        values = list(given) if isinstance(given, list | tuple | set | frozenset) else [given]
        wanted, cells = set(map(folded, values)), list(table.columns[column])
        matching = {cell for cell in set(cells) if folded(cell) in wanted}
        present = list(dict.fromkeys(cells[row] for row in rows))
        # The cells of a row that is too long may have slipped, so it stays to be refused.
        rows = [row for row in rows if cells[row] in matching or row in table.faults]
        if not rows:
            raise InputError(
                f"{table.name}: --where leaves no row with {' or '.join(map(quote, values))} in "
                f"column {quote(table.header[column])}, which has {quote_some(present)}",
                field="where",
            )
    note = f"--where left out {counted(len(table) - len(rows), 'more row')}"
    return replace(
        table,
        columns=[take(cells, rows) for cells in table.columns],
        lines=[table.lines[row] for row in rows],
        faults={new: table.faults[row] for new, row in enumerate(rows) if row in table.faults},
        no_items={new: table.no_items[r] for new, r in enumerate(rows) if r in table.no_items},
        notes=[*table.notes, note] if len(rows) < len(table) else table.notes,
    )
