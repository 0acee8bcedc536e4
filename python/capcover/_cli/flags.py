"""The options that several commands share."""

from dataclasses import dataclass, field
from typing import Annotated, Any

from capcover._cli import values
from capcover._cli.parsing import OUTPUT, READING, SOLVING, Flag
from capcover._reading.options import DateOrder, DecimalMark, ReadOptions
from capcover._solving.options import Method, Prefer
from capcover.errors import InputError
from capcover.problems import PackingProblem, shared_arguments

_DOCS = {name: argument.doc for name, argument in shared_arguments(PackingProblem).items()}

Together = Annotated[str | None, Flag("COLUMN", _DOCS["together"])]
Separate = Annotated[list[str] | None, Flag("COLUMN", f"{_DOCS['separate']} May be repeated.")]
MaxItems = Annotated[int | None, Flag("N", _DOCS["max_items"])]


@dataclass(kw_only=True, eq=False, repr=False)
class Limits:
    capacity: Annotated[
        list[str],
        Flag(
            "[NAME=]AMOUNT",
            "The most demand or weight in one group: in the unit of that column, or with its own, "
            "as in 1.5t. For several resources, repeat it with the names of their columns.",
        ),
    ] = field(default_factory=list)
    max_items: MaxItems = None
    types: Annotated[
        str | None,
        Flag(
            "FILE",
            f"{_DOCS['types']} Columns: name, cost, and capacity or the items' own columns; "
            "optionally available, and for antennas width and reach.",
        ),
    ] = None
    types_sheet: Annotated[str | None, Flag("NAME", "The sheet of that table.")] = None
    fleet: Annotated[
        str | None,
        Flag(
            "FILE",
            "In place of --types: a row for each vehicle or machine, which is used once; with "
            "--departures, once at each.",
        ),
    ] = None
    fleet_sheet: Annotated[str | None, Flag("NAME", "The sheet of that table.")] = None
    penalty: Annotated[
        str | None, Flag("AMOUNT", "The cost of leaving an item out; by default, none may be.")
    ] = None

    @property
    def table(self) -> str | None:
        return self.types or self.fleet

    def arguments(self) -> dict[str, Any]:
        return vars(self) | {
            "capacity": self._capacity(),
            "penalty": values.optional_number("--penalty", self.penalty),
        }

    def _capacity(self) -> object:
        """Beside named limits, one without a name is still for the usual demand."""
        plain = values.capacity([text for text in self.capacity if "=" not in text])
        named = values.capacity([text for text in self.capacity if "=" in text])
        if plain and isinstance(named, dict):
            return dict([(None, plain), *named.items()])
        return plain or named


@dataclass(kw_only=True, eq=False, repr=False)
class Cargo:
    together: Together = None
    apart: Annotated[list[str], Flag("ONE:OTHER", f"{_DOCS['apart']} May be repeated.")] = field(
        default_factory=list
    )
    separate: Separate = None
    pin: Annotated[str | None, Flag("COLUMN", _DOCS["pinned"])] = None

    def arguments(self) -> dict[str, Any]:
        named = {name: value for name, value in vars(self).items() if name != "pin"}
        return named | {"apart": values.apart(self.apart), "pinned": self.pin}


@dataclass(kw_only=True, eq=False, repr=False)
class Shared:
    output: Annotated[
        list[str],
        Flag(
            "PATH",
            "Write the plan as .csv, .tsv, .xlsx, .json, .geojson or .kml. May be repeated.",
            OUTPUT,
            "-o",
        ),
    ] = field(default_factory=list)
    plot: Annotated[list[str], Flag("PATH", "Draw the plan as .png, .svg or .pdf.", OUTPUT)] = (
        field(default_factory=list)
    )
    json: Annotated[
        bool, Flag("", "Print the plan as JSON, and nothing else, on standard output.", OUTPUT)
    ] = False
    csv_like_input: Annotated[
        bool, Flag("", "Write a CSV with the input's own separator and decimal mark.", OUTPUT)
    ] = False

    column: Annotated[
        list[str],
        Flag(
            "ROLE=NAME",
            'Name a column, as in ready="PO date", or a product, as in "quantity=frames*qty"; '
            "with no name, use none. May be repeated.",
            READING,
        ),
    ] = field(default_factory=list)
    ignore: Annotated[
        list[str],
        Flag("NAME", "Read every table as if it had no such column. May be repeated.", READING),
    ] = field(default_factory=list)
    lookup: Annotated[
        str | None,
        Flag(
            "FILE", "Add a catalogue's columns to each row, by the column that both have.", READING
        ),
    ] = None
    lookup_key: Annotated[
        str | None,
        Flag("NAME", "That column; or ITEMS_COLUMN=ITS_COLUMN, if the names differ.", READING),
    ] = None
    limit: Annotated[
        list[str],
        Flag(
            "ITEMS=TYPES",
            "A column of the items, and the column of the types that limits it. May be repeated.",
            READING,
        ),
    ] = field(default_factory=list)
    skip_invalid: Annotated[
        bool,
        Flag(
            "",
            "Plan without the unreadable or unservable rows, and list each with its reason.",
            READING,
        ),
    ] = False
    strict: Annotated[bool, Flag("", "Treat a warning as an error, and plan nothing.", READING)] = (
        False
    )
    where: Annotated[
        list[str],
        Flag(
            "NAME=VALUE",
            "Keep only the rows with this value; also !=, <, <=, > and >=. It is for the items if "
            "they have the column, else for the other table. May be repeated.",
            READING,
        ),
    ] = field(default_factory=list)
    group_by: Annotated[
        list[str],
        Flag("NAME", "Solve one problem for each value of this column. May be repeated.", READING),
    ] = field(default_factory=list)
    sheet: Annotated[
        str | None, Flag("NAME", "The sheet, by name or by number from 1; in JSON, a key.", READING)
    ] = None
    encoding: Annotated[
        str | None, Flag("NAME", "The text's encoding, such as cp1252.", READING)
    ] = None
    delimiter: Annotated[
        str | None, Flag("CHARACTER", 'What separates the cells: one character, or "tab".', READING)
    ] = None
    decimal: Annotated[
        DecimalMark | None, Flag("MARK", "The decimal mark: a point or a comma.", READING)
    ] = None
    date_order: Annotated[
        DateOrder | None,
        Flag("", "The order of day, month and year in dates like 01/02/03.", READING),
    ] = None

    time_limit: Annotated[
        float | None,
        Flag("SECONDS", "Work on each problem for this long, unless a proof comes first.", SOLVING),
    ] = None
    method: Annotated[
        Method,
        Flag(
            "NAME",
            "auto searches for the optimum; table, ffd, knapsack, pairs and ptas are the paper's "
            "algorithms.",
            SOLVING,
        ),
    ] = "auto"
    seed: Annotated[int, Flag("N", "Seeds the search.", SOLVING)] = 0
    epsilon: Annotated[
        float | None,
        Flag(
            "N",
            "Stop once within 1 + epsilon of optimal; balance without --max-items goes on until "
            "then.",
            SOLVING,
        ),
    ] = None
    prefer: Annotated[
        Prefer | None,
        Flag(
            "",
            "Among plans that are no worse: even loads, early departures, tight beams, the spare "
            "length in few offcuts, few patterns, or the fewest items moved since --start.",
            SOLVING,
        ),
    ] = None
    start: Annotated[
        str | None,
        Flag(
            "FILE",
            "Begin from an earlier plan that -o wrote, matched by id, and mend what no longer "
            "fits. In a table, its column group may have been edited.",
            SOLVING,
        ),
    ] = None
    threads: Annotated[
        int | None, Flag("N", "How many threads to use; all cores by default.", SOLVING)
    ] = None
    scheduler: Annotated[
        str | None,
        Flag(
            "ADDRESS",
            "Solve the problems of --group-by on the Dask cluster at this address.",
            SOLVING,
        ),
    ] = None

    def reading(self) -> ReadOptions:
        return ReadOptions(
            columns=values.columns(self.column),
            sheet=self.sheet,
            encoding=self.encoding,
            delimiter="\t" if self.delimiter in ("tab", r"\t") else self.delimiter,
            decimal=self.decimal,
            date_order=self.date_order,
            skip_invalid=self.skip_invalid,
            strict=self.strict,
            where=self.where,
            ignore=self.ignore,
            lookup=self.lookup,
            lookup_key=self.lookup_key,
            limit=self._limits(),
            group_by=self.group_by,
        )

    def _limits(self) -> dict[str, str]:
        limits: dict[str, str] = {}
        for text in self.limit:
            limited, _, limiting = text.partition("=")
            if not (limited and limiting):
                raise InputError.of_value("--limit", text, "must be ITEMS_COLUMN=TYPES_COLUMN")
            if limits.setdefault(limited, limiting) != limiting:
                raise InputError.of_value("--limit", text, f"{limited} already has a limit")
        return limits

    def solving(self) -> dict[str, Any]:
        names = ("method", "time_limit", "seed", "threads", "epsilon", "prefer")
        return {name: getattr(self, name) for name in names}
