"""The columns whose values never share a group."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from capcover._reading.cells.spelling import unify
from capcover._reading.columns import names
from capcover._reading.fields import Fields
from capcover._reading.options import ReadOptions
from capcover._support.text import counted
from capcover._values.columns import objects
from capcover.errors import InputError

ROLE = "separate"


def reserve(given: object, roles: dict[str, names.Role], options: ReadOptions) -> ReadOptions:
    """Give each named column a role of its own, so that no other role takes it."""
    listed = list(given) if isinstance(given, list | tuple) else [given]
    if not all(isinstance(name, str) for name in listed):
        raise InputError.of_value(ROLE, given, "must be the name of a column, or several")
    chosen = {f"{ROLE}[{number}]": str(name) for number, name in enumerate(listed, 1)}
    roles |= dict.fromkeys(chosen, names.NAMED)
    return replace(options, columns={**options.columns, **chosen})


def named_columns(fields: Fields) -> list[int]:
    roles = [role for role in fields.roles.chosen if role.partition("[")[0] == ROLE]
    return list(dict.fromkeys(c for role in roles for c in fields.choice.columns(role)))


def columns_in_use(fields: Fields) -> list[int]:
    return [column for role, column in fields.used.items() if role.startswith(f"{ROLE}[")]


def read_separate(fields: Fields, columns: Iterable[int]) -> dict[str, NDArray[Any]]:
    """Read each column's labels, by its header."""
    fields.use_each(ROLE, columns)
    read = {}
    for role, column in fields.used.items():
        if role.startswith(f"{ROLE}["):
            labels, doubts = unify(fields.optional_labels(role).tolist())
            fields.warnings += doubts
            header = fields.whole.header[column]
            read[f"{header} {column + 1}" if header in read else header] = objects(labels)
    return read


def warn_of_gaps(fields: Fields, labels: Sequence[NDArray[Any]]) -> None:
    """Warn of the rows without a label. Call it once all is read."""
    for column, own in zip(columns_in_use(fields), labels, strict=True):
        gaps = np.flatnonzero(fields.sound() & np.equal(own, np.array(None)))
        if len(gaps):
            fields.warnings.append(
                f"column {fields.choice.name(column)} is empty in {counted(len(gaps), 'row')}, "
                f"such as {fields.cite(gaps[0])}, which may share with any of its values; fill it "
                "in if not"
            )
