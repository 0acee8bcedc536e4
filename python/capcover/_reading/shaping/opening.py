"""From a file to the table that is planned: joined, selected, multiplied out, and cut down."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace

from capcover._reading.cells.decimal_mark import choose_mark
from capcover._reading.cells.numbers import NumberColumn, read_numbers
from capcover._reading.columns.choice import columns_called
from capcover._reading.columns.evidence import Evidence
from capcover._reading.columns.header import Roles, both, find_column, without_header
from capcover._reading.columns.names import RoleTable
from capcover._reading.columns.words import Heading, heading
from capcover._reading.formats.sources import Frame, Source, read_table
from capcover._reading.options import Condition, DecimalMark, ReadOptions
from capcover._reading.shaping import products, selection
from capcover._reading.shaping.lookup import Catalogue
from capcover._reading.table import Table
from capcover._support.text import counted, quote
from capcover.errors import InputError


class OpenTable:
    """`whole` is the table for the outputs. In `table`, the ignored columns are blank.

    Columns are only ever added at the end, so a column's number means the same in each.
    """

    def __init__(
        self,
        source: Source,
        known: RoleTable,
        options: ReadOptions,
        *,
        may_lack_header: bool = False,
    ) -> None:
        chosen = {role: name for role, name in options.columns.items() if role in known}
        self.source, self.options = source, options
        self.roles = Roles(known, chosen, options.group_by)
        self.warnings: list[str] = []
        self.answered: set[str] = set()
        """The names in --where and --ignore that this table has."""
        self.selecting: set[int] = set()
        self.factors: dict[str, list[int]] = {}
        """By role, the columns of its product."""
        self.product_headings: dict[int, Heading] = {}
        self.catalogue: Catalogue | None = None

        self.whole = self._as_written(may_lack_header=may_lack_header)
        own_width = len(self.whole.header)
        if options.beside is None:
            if options.lookup is not None:
                self.catalogue = Catalogue(self.whole, self.roles, options)
                self.whole = self.catalogue.joined()
                self.warnings += self.catalogue.table.warnings
            self.options = replace(options, items=self.whole)
        self.warnings = [*self.whole.warnings, *self.warnings]
        self.unselected = self.whole
        self._select(own_width)
        self.ignored = {c for name in options.ignored for c in self._answer(name)}
        self._multiply()
        self.table = self.whole
        if self.ignored:
            self._blank_ignored()

    def mark(
        self, column: int, neighbours: Iterable[int], degrees: Collection[int] = ()
    ) -> DecimalMark:
        """Settle a column's decimal mark, in the file that it came from."""
        table, given = self.whole, self.options.decimal
        if self.catalogue and column in self.catalogue.origins:
            table, column = self.catalogue.table, self.catalogue.origins[column]
            neighbours, degrees = _with_numbers(table), ()
        elif given and self.options.beside is None:
            return given
        mark, doubts = choose_mark(table, column, neighbours, degrees, given=given)
        self.warnings += [doubt for doubt in doubts if doubt not in self.warnings]
        return mark

    def column_named(self, name: str) -> int:
        """Find a column that an option names."""
        column = find_column(self.whole, name)
        if column in self.ignored:
            raise InputError(f"{self.whole.name}: column {quote(name)} is named, and ignored")
        return column

    def _as_written(self, *, may_lack_header: bool) -> Table:
        factors = [name for text in self.roles.chosen.values() for name in products.names_in(text)]
        roles = self.roles._replace(reserved=[*self.roles.reserved, *factors])
        table = read_table(self.source, roles, self.options)
        if may_lack_header and not isinstance(self.source, Frame):
            is_named = roles.rank_as_header(table.header)[0]
            if not is_named and any(Evidence([name]).kind == "number" for name in table.header):
                return without_header(table)
        return table

    def _answer(self, name: str) -> list[int]:
        columns = columns_called(self.whole, name)
        self.answered |= {name} if columns else set()
        return columns

    def _select(self, own_width: int) -> None:
        items, tests = self.options.beside, list[tuple[int, Condition]]()
        for condition in self.options.conditions:
            if items is None or not columns_called(items, condition.column):
                columns = self._answer(condition.column)
                if len(columns) > 1:
                    raise both(self.whole, columns, f"answer to {condition.column!r}; rename one")
                tests += [(column, condition) for column in columns]
        self.selecting = {column for column, _ in tests}
        size = len(self.whole)
        # A row that its own cells leave out need not be in the catalogue.
        self._keep([test for test in tests if test[0] < own_width])
        if self.catalogue:
            self.whole = self.catalogue.with_faults(self.whole)
        self._keep([test for test in tests if test[0] >= own_width])
        if len(self.whole) < size:
            note = f"--where left out {counted(size - len(self.whole), 'more row')}"
            self.whole = replace(self.whole, notes=[*self.whole.notes, note])

    def _keep(self, tests: Iterable[tuple[int, Condition]]) -> None:
        for column, condition in tests:
            self.whole, doubts = selection.select(
                self.whole, column, condition, self.options, self._numbers
            )
            self.warnings += doubts

    def _numbers(self, column: int) -> NumberColumn:
        stated = heading(self.whole.header[column]).unit
        mark = self.mark(column, _with_numbers(self.whole))
        read = read_numbers(self.whole.columns[column], mark, stated)
        return replace(read, unit=read.unit or stated)

    def _multiply(self) -> None:
        made: dict[str, list[int]] = {}
        for role, text in self.roles.chosen.items():
            if text not in made and (terms := products.terms_of(self.whole, text)):
                if self.roles.known[role].holds != "numbers":
                    reason = f"the {role} is no amount, so it cannot be a product"
                    raise InputError.of_value("--column", f"{role}={text}", reason)
                made[text] = terms.columns
                cells, header = products.multiply(self.whole, terms, self._numbers)
                self.product_headings[len(self.whole.header)] = header
                self.whole = replace(
                    self.whole,
                    header=[*self.whole.header, text],
                    columns=[*self.whole.columns, cells],
                )
            if text in made:
                self.factors[role] = made[text]

    def _blank_ignored(self) -> None:
        for name in filter(None, [*self.roles.chosen.values(), *self.roles.reserved]):
            self.column_named(name)
        header, columns, blank = (
            list(self.whole.header),
            list(self.whole.columns),
            [""] * len(self.whole),
        )
        for column in self.ignored:
            header[column], columns[column] = "", blank
        self.table = replace(self.whole, header=header, columns=columns)


def _with_numbers(table: Table) -> Iterator[int]:
    return (c for c, cells in enumerate(table.columns) if Evidence(cells).kind == "number")
