"""A table from records that each name their own fields, as in JSON and KML."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from capcover._reading.cells.nested import point_as_text
from capcover._reading.formats import limits
from capcover._reading.table import Table, as_text, name_columns

_LONGEST_PREFIX = 200


def flattened(record: Mapping[str, Any], name: str) -> dict[str, object]:
    """Name a nested field as "size.weight", and put a list in one cell, as "a, b"."""
    return dict(fields_of(record, name))


def table_of(name: str, records: Sequence[Mapping[str, object]], **others: Any) -> Table:
    """Rows count from 1."""
    header = list(dict.fromkeys(key for record in records for key in record))
    limits.check_shape(name, len(records), len(records) * len(header))
    limits.check_density(name, len(records) * len(header), sum(map(len, records)))
    limits.check_text(name, (cell for record in records for cell in record.values()))
    return Table(
        name=name,
        header=name_columns(header),
        columns=[[record.get(key, "") for record in records] for key in header],
        lines=range(1, len(records) + 1),
        has_decimal_points=True,
        **others,
    )


def fields_of(
    record: Mapping[str, Any], name: str, prefix: str = "", depth: int = 1
) -> Iterator[tuple[str, object]]:
    limits.check_depth(name, depth)
    for key, value in record.items():
        if key == "coordinates" and (point := point_as_text(record)):
            yield prefix + key, point
        elif isinstance(value, dict):
            yield from fields_of(value, name, f"{prefix}{key}."[-_LONGEST_PREFIX:], depth + 1)
        else:
            yield prefix + key, _cell(value, name, depth)


def _cell(value: object, name: str, depth: int) -> object:
    if not isinstance(value, list | dict):
        return "" if value is None else value
    limits.check_depth(name, depth + 1)
    members = value.values() if isinstance(value, dict) else value
    return ", ".join(as_text(_cell(member, name, depth + 1)) for member in members)
