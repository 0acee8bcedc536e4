"""A cutting list: parts with a length and a count, which their material or section keeps apart."""

from typing import Any

from numpy.typing import NDArray

from capcover._reading.advice import option
from capcover._reading.cells import inches
from capcover._reading.cells.column import distinct_cells
from capcover._reading.cells.units import MEASURE_OF, convert
from capcover._reading.columns import contents, names
from capcover._reading.drafts import Draft
from capcover._reading.fields import Fields
from capcover._reading.formats.sources import Source
from capcover._reading.layouts import meant, separate
from capcover._reading.layouts.common import builder, open_items
from capcover._reading.layouts.items import warn_of_stock_in_parts, warn_of_subtotals
from capcover._reading.layouts.pieces import exclude_summed_lengths, read_quantity
from capcover._reading.layouts.resources import Resources, split_unit
from capcover._reading.layouts.stock import Ruler, read_bars
from capcover._reading.layouts.ties import sections
from capcover._reading.options import ReadOptions
from capcover._reading.table import as_text
from capcover._support.text import fresh_name
from capcover._values.columns import objects
from capcover._values.lengths import Tape
from capcover.errors import InputError
from capcover.group_types import GroupType
from capcover.problems import CuttingProblem

_SIZE = names.Role("text", "size, material size")
"""With cells such as 2x4, it is a section."""
_LEAST_PANEL_WIDTHS = 4
_PANELS = 0.6
"""Sections come in few widths. Panels have this many for each length, or more."""
_WIDEST = {"kerf": 0.02, "trim": 0.1}
"""As a part of the longest bar. More is likelier a slip of the unit."""


def read_cutting(
    source: Source,
    options: ReadOptions,
    *,
    stock: object = None,
    stock_sheet: str | None = None,
    **given: Any,
) -> Draft[CuttingProblem]:
    if stock is None:
        raise InputError("say what to cut from, with --stock LENGTH or --stock FILE", field="stock")
    roles = dict(names.CUTTING)
    fields = open_items(source, options, CuttingProblem, given, roles, names.STOCK, is_plain=True)
    exclude_summed_lengths(fields)
    resources = Resources(fields, "demand", may_guess=True)
    column = resources.main()
    resources.read(column, may_convert=True)
    length = resources.demands[column]
    ruler = Ruler(
        lambda *amount: resources.limit(column, *amount), lambda: _tape(resources, column)
    )

    columns: dict[str, Any] = {"length": length}
    if (quantity := read_quantity(fields, resources.demands)) is not None:
        columns["quantity"] = quantity
    sides = _find_sides(fields)
    _warn_of_panels(fields, column, sides)
    if labels := _read_labels(fields, sides):
        columns["separate"] = labels
    bars = read_bars(stock, stock_sheet, fields, sides, ruler)
    if bars.allowed is not None:
        columns["allowed"] = bars.allowed
    if fields.is_named("allowed"):
        raise InputError("to say which bars a part may come from, give both tables a column for it")

    arguments = {name: value for name, value in given.items() if value is not None}
    for name in ("kerf", "trim", "min_offcut"):
        if name in arguments:
            arguments[name] = _converted(name, arguments[name], ruler)
    tape = ruler.tape()
    if tape.notation != "decimal":
        fields.values.pop(column, None)  # so that a workbook has 23 1/2 as it was written
    arguments = tape._asdict() | arguments | {"stock": bars.bars}

    ids = _read_names(fields)
    fields.outranked.update(
        fields.choice.with_word("length"), fields.choice.columns("quantity")[:1]
    )
    separate.warn_of_gaps(fields, list(labels.values()))
    warn_of_subtotals(fields, length)
    types = [bar for bar in bars.bars if isinstance(bar, GroupType)]
    warn_of_stock_in_parts(fields, {"types": types})
    _warn_of_units(resources, column, quantity, arguments)
    if "kerf" not in arguments:
        meant.doubt_kerf(fields, "give --kerf")
    build = builder(CuttingProblem, arguments, ids, **columns)
    return Draft(fields=fields, build=build, other_tables=[bars.table] if bars.table else [])


def _read_names(fields: Fields) -> NDArray[Any] | None:
    """Read the ids; or else names that repeat or have gaps, as the saw needs them all the same."""
    spare, notes = fields.spare_texts(), len(fields.notes)
    columns = fields.choice.columns("id", fields.used.values())
    if (ids := fields.ids(spare=spare)) is not None or not columns:
        return ids
    del fields.notes[notes:]
    cells, taken = fields.table.columns[fields.use("id", columns[0])], dict[object, int]()
    return objects(
        fresh_name(as_text(cell) or fields.table.locate(row), taken)
        for row, cell in enumerate(cells)
    )


def _converted(name: str, given: Any, ruler: Ruler) -> Any:
    if isinstance(given, list | tuple):
        return [_converted(name, end, ruler) for end in given]
    return ruler.convert(*split_unit(name, given))


def _tape(resources: Resources, column: int) -> Tape:
    unit = resources.unit(column)
    measure = MEASURE_OF.get(unit) or resources.fields.choice.measure(column)
    if measure not in (None, "length", "size"):
        name = resources.fields.choice.name(column)
        raise InputError(f"column {name} is a {measure}, and no length; use capcover pack")
    if unit and convert(1, unit, "in") != 1:
        return Tape(unit)
    cells = distinct_cells(resources.fields.table.columns[column])[0]
    return Tape(unit and "in", inches.notation_of([as_text(cell) for cell in cells]))


def _fitting(fields: Fields, role: names.Role) -> list[int]:
    columns = (found.column for found in fields.choice.candidates(role, fields.used.values()))
    return [column for column in columns if fields.choice.filled(column).cells]


def _find_sides(fields: Fields) -> list[int]:
    """Where a table has both, it is the raw section that a bar has, and not the finished one."""
    words = {c: fields.choice.headings[c].words for c in _fitting(fields, names.SIDES)}
    has_raw = any("raw" in own for own in words.values())
    return [column for column, own in words.items() if not (has_raw and "finished" in own)]


def _read_labels(fields: Fields, sides: list[int]) -> dict[str, NDArray[Any]]:
    """Read the columns that the user named, and those of a material or a section."""
    materials = _fitting(fields, names.MATERIALS) + _fitting(fields, _SIZE)
    columns = [*separate.named_columns(fields), *sorted({*materials, *sides})]
    labels = separate.read_separate(fields, columns)
    by_column = dict(zip(separate.columns_in_use(fields), labels, strict=True))
    for column, cells in sections(fields, sides).items():
        labels[by_column[column]] = objects(side or None for side in cells)
    return labels


def _warn_of_panels(fields: Fields, length: int, sides: list[int]) -> None:
    lengths = len(contents.values_of(fields.table.columns[length]).names)
    for column in sides:
        widths = len(contents.values_of(fields.table.columns[column]).names)
        if widths >= max(_LEAST_PANEL_WIDTHS, _PANELS * lengths):
            fields.warnings.append(
                f"column {fields.choice.name(column)} has {widths:,} values for {lengths:,} "
                "lengths, so this looks like a list of panels. capcover cuts only bars, each of "
                "one width, and does not lay parts out on sheets. If they are bars, confirm with "
                f"{option('separate', fields.whole.header[column])}"
            )
            return


def _warn_of_units(resources: Resources, column: int, quantity: Any, given: dict[str, Any]) -> None:
    lengths = [getattr(bar, "capacity", bar) for bar in given["stock"]]
    lengths = [length for length in lengths if isinstance(length, int | float) and length > 0]
    if not lengths:
        return  # The constructor refuses those.
    meant.warn_of_far_limits(resources, quantity, {column: max(lengths)})
    for name, most in _WIDEST.items():
        ends = given.get(name, 0) if isinstance(given.get(name), list) else [given.get(name, 0)]
        if any(isinstance(end, int | float) and end > most * max(lengths) for end in ends):
            tape = Tape(given["unit"], given["notation"])
            resources.fields.warnings.append(
                f"a {name} of {tape.full(max(ends))} is much for a bar of "
                f"{tape.full(max(lengths))}. A plain number is in the unit of the parts; if you "
                f"mean another, write it, as in --{name} 3mm"
            )
