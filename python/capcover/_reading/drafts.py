"""From read columns to problems: one for each part of the table, without the faulty rows."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Generic, TypeVar

import numpy as np

from capcover._reading import rules
from capcover._reading.fields import Fields
from capcover._reading.rows.faults import RowFault, error_of
from capcover._support.caller import collecting
from capcover._support.types import Floats, Ints
from capcover.errors import InfeasibleError, InputError

_Built = TypeVar("_Built")

_MANY = 0.1
"""Skipping more than this share of the rows is worth a warning."""
_REPEATED_ID = "a repeated id; if this column holds no ids, name another with --column"
# Where to look for the cell behind a constructor's argument, if no role has its name.
_ROLES_BEHIND = {
    "ids": ("id",),
    "demand": ("weight",),
    "length": ("demand",),
    "site_ids": ("site_id",),
    "lat": ("coordinates",),
    "lon": ("coordinates",),
    "site_lat": ("site_coordinates",),
    "site_lon": ("site_coordinates",),
}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Places:
    """Where every row of a table lies, and the tower, for a problem that knows only angles."""

    lat: Floats
    lon: Floats
    site: tuple[float, float]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Draft(Generic[_Built]):
    """All that is needed to build a problem from any choice of a table's rows."""

    fields: Fields
    build: Callable[[Ints], _Built]
    places: Places | None = None
    may_skip: bool = True
    """Whether to advise --skip-invalid."""
    penalty: int | None = None
    """One to propose for points that are out of reach."""
    other_tables: "Sequence[Assembly[Any]]" = ()
    """The sites, the sets, the types and the existing antennas."""

    @property
    def all_fields(self) -> list[Fields]:
        return [self.fields, *(table.draft.fields for table in self.other_tables)]


@dataclass(frozen=True, eq=False, repr=False)
class Part(Generic[_Built]):
    name: str
    rows: Ints
    built: _Built | InfeasibleError


@dataclass(frozen=True, eq=False, repr=False)
class Assembly(Generic[_Built]):
    draft: Draft[_Built]
    parts: list[Part[_Built]]
    skipped: list[RowFault] = field(default_factory=list)

    @property
    def only(self) -> _Built:
        """What was built from a table that was not split."""
        (part,) = self.parts
        if isinstance(part.built, InfeasibleError):
            raise part.built
        return part.built

    @property
    def all_fields(self) -> list[Fields]:
        return self.draft.all_fields

    @cached_property
    def warnings(self) -> list[str]:
        """Those that hold whatever the plan."""
        return rules.warnings(self.all_fields)

    @cached_property
    def mixing_warnings(self) -> dict[int, str]:
        """By column, those that hold if a group has two of its values."""
        return rules.may_be_mixed(self.all_fields, [part.rows for part in self.parts])


def assemble(draft: Draft[_Built]) -> Assembly[_Built]:
    """Build every part. One that is infeasible holds its error, so that the others go on."""
    fields = draft.fields
    if fields.options.beside is None:
        rules.check_names(draft.all_fields)
    rows, skipped, no_items = fields.sort_rows()
    size = len(rows) + len(skipped)
    if skipped and not fields.options.skip_invalid:
        raise error_of(skipped, size if draft.may_skip else None)
    parts = []
    for name, part_rows in _split(rows, fields.keys).items():
        part, faults = _build_part(draft, name, part_rows)
        parts.append(part)
        skipped += faults
    if skipped and len(skipped) == size:
        raise _with_warnings(error_of(skipped, size), draft)
    if len(skipped) > max(1, _MANY * size):
        fields.warnings.append(
            f"--skip-invalid left out {len(skipped):,} of the {size:,} rows of "
            f"{fields.table.name}, such as {fields.cite(skipped[0].row)}: {skipped[0].explanation}"
        )
    skipped = sorted(skipped + no_items, key=lambda fault: fault.row)
    skipped += [fault for table in draft.other_tables for fault in table.skipped]
    assembly = Assembly(draft, parts, skipped)
    if fields.options.strict and assembly.warnings:
        raise strict_error([*assembly.warnings, *assembly.mixing_warnings.values()])
    return assembly


def strict_error(warnings: Sequence[str]) -> InputError:
    ending = "With --strict (strict=True in Python), a warning is an error."
    return InputError("\n".join([*warnings, ending]))


def _with_warnings(error: InputError, draft: Draft[Any]) -> InputError:
    """Add the warnings so far to a refusal, since a wrong guess may be its cause."""
    is_main = draft.fields.options.beside is None
    warnings = rules.warnings(draft.all_fields) if is_main else draft.fields.warnings
    error.args = ("\n".join([str(error), *(f"Warning: {text}" for text in warnings)]),)
    return error


def _split(rows: Ints, keys: Sequence[str] | None) -> dict[str, Ints]:
    if keys is None:
        return {"": rows}
    by_key = defaultdict(list)
    for row in rows.tolist():
        by_key[keys[row]].append(row)
    return {key: np.array(by_key[key], dtype=np.int64) for key in sorted(by_key)}


def _build_part(draft: Draft[_Built], name: str, rows: Ints) -> tuple[Part[_Built], list[RowFault]]:
    skipped: list[RowFault] = []
    while True:  # A constructor reports one kind of fault at a time.
        try:
            with collecting(draft.fields.warnings):
                return Part(name, rows, draft.build(rows)), skipped
        except InputError as error:
            faults = _locate(error, draft.fields, rows)
            if faults and draft.fields.options.skip_invalid:
                skipped += faults
                rows = np.delete(rows, [fault.index for fault in error.faults])
                continue
            refusal = error
            if faults:
                refusal = _with_warnings(
                    error_of(faults, len(rows) if draft.may_skip else None, draft.penalty), draft
                )
        if not isinstance(refusal, InfeasibleError):
            raise refusal
        return Part(name, rows, refusal), skipped


def _locate(error: InputError, fields: Fields, rows: Ints) -> list[RowFault]:
    """Retell a constructor's faults with the file's own lines, columns and cells."""
    argument = error.faults[0].field if error.faults else ""
    resource = argument.partition("[")[2].removesuffix("]")
    roles = (argument, *_ROLES_BEHIND.get(argument, ()))
    column = next((fields.used[role] for role in roles if role in fields.used), None)
    column = fields.resources.get(resource, column)
    if column is None and argument == "allowed":
        column = next(iter(fields.tied()), None)
    unservable = isinstance(error, InfeasibleError)
    faults = []
    for fault in error.faults:
        reason = _REPEATED_ID if fault.field.endswith("ids") else fault.reason
        if column is None and isinstance(fault.value, float):  # worked out, as a distance is
            reason = f"{fault.field} is {fault.value:.6g}: {reason}"
        faults.append(fields.fault(int(rows[fault.index]), column, reason, unservable=unservable))
    return faults
