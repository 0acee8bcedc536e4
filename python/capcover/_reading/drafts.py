"""From read columns to problems: one for each part of the table, without the faulty rows."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

import numpy as np

from capcover._reading.fields import Fields
from capcover._reading.rows.faults import RowFault, error_of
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
    other_tables: "Sequence[Assembly[Any]]" = ()
    """The sites, the sets, the types and the existing antennas."""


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
        return [self.draft.fields, *(table.draft.fields for table in self.draft.other_tables)]

    @property
    def warnings(self) -> list[str]:
        return list(dict.fromkeys(text for fields in self.all_fields for text in fields.warnings))


def assemble(draft: Draft[_Built]) -> Assembly[_Built]:
    """Build every part. One that is infeasible holds its error, so that the others go on."""
    fields = draft.fields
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
        raise _with_warnings(error_of(skipped, size), fields)
    if len(skipped) > max(1, _MANY * size):
        fields.warnings.append(
            f"--skip-invalid left out {len(skipped):,} of the {size:,} rows of "
            f"{fields.table.name}, such as {fields.cite(skipped[0].row)}: {skipped[0].explanation}"
        )
    skipped = sorted(skipped + no_items, key=lambda fault: fault.row)
    skipped += [fault for table in draft.other_tables for fault in table.skipped]
    assembly = Assembly(draft, parts, skipped)
    if fields.options.strict and assembly.warnings:
        ending = "With --strict (strict=True in Python), a warning is an error."
        raise InputError("\n".join([*assembly.warnings, ending]))
    return assembly


def _with_warnings(error: InputError, fields: Fields) -> InputError:
    """Add the warnings so far to a refusal, since a wrong guess may be its cause."""
    error.args = ("\n".join([str(error), *(f"Warning: {text}" for text in fields.warnings)]),)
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
                    error_of(faults, len(rows) if draft.may_skip else None), draft.fields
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
    unservable = isinstance(error, InfeasibleError)
    faults = []
    for fault in error.faults:
        reason = _REPEATED_ID if fault.field.endswith("ids") else fault.reason
        if column is None and isinstance(fault.value, float):  # worked out, as a distance is
            reason = f"{fault.field} is {fault.value:.6g}: {reason}"
        faults.append(fields.fault(int(rows[fault.index]), column, reason, unservable=unservable))
    return faults
