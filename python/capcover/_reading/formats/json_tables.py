"""JSON as a table: records, one to a line or in a list; a mapping from names; or columns."""

import json
from collections.abc import Iterator
from typing import Any, TypeAlias

from capcover._reading.columns.header import ROWS_SEARCHED, Roles
from capcover._reading.formats import geojson, limits
from capcover._reading.formats.json_size import check_length
from capcover._reading.formats.records import fields_of, flattened, table_of
from capcover._reading.formats.several_tables import choose_place
from capcover._reading.table import Origin, Table, as_text
from capcover._support.text import quote
from capcover.errors import InputError

_Records: TypeAlias = list[dict[str, Any]]


def read_json(text: str, name: str, roles: Roles, key: str | None, taken: str | None) -> Table:
    """With `key`, read the table that the outermost object has under that name.

    Else read the best, which if possible is not under the key that the items have `taken`.
    """
    check_length(text, name)
    values = parse(text.replace("\x1e", " "), name)  # RFC 7464 puts that sign before each value
    data = values[0] if len(values) == 1 else values
    if key is not None:
        if not isinstance(data, dict) or key not in data:
            raise InputError(f"{name} has no sheet or key {key!r}")
        data = data[key]
    if (features := geojson.features_of(data)) is not None:
        return geojson.read_features(features, data, name, roles)

    readings = list(_readings(data, name, roles))
    if not readings:
        raise InputError(
            f"{name} holds no table: it needs a list of records, or names that map to numbers"
        )
    ranked = [(_known_columns(records, name, roles), own, records) for own, records in readings]
    _, own, records = max(ranked, key=lambda reading: reading[0])
    doubts: list[str] = []
    if own:
        keyed = [reading for reading in ranked if reading[1]]
        ranks = dict.fromkeys((own for _, own, _ in keyed), 0)
        for rank, own, _ in keyed:
            ranks[own] = max(ranks[own], rank)
        own, doubts = choose_place(name, "under any of the keys", ranks, roles, taken)
        best = [records for rank, found, records in keyed if (found, rank) == (own, ranks[own])]
        if len(best) > 1:
            raise InputError(
                f"{name} has several tables under the key {quote(own)}; keep the one to plan"
            )
        records = best[0]
    origin = Origin(name, own or key or "")
    name = f"{name}, key {quote(own)}" if own else name
    rows = [flattened(record, name) for record in records]
    return table_of(name, rows, line_word="record", origin=origin, warnings=doubts)


def parse(text: str, name: str) -> list[Any]:
    """Read each value of the text: JSON Lines has many."""

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        record = dict(pairs)
        if len(record) < len(pairs):
            seen: set[str] = set()
            twice = next(key for key, _ in pairs if key in seen or seen.add(key))  # type: ignore[func-returns-value]
            raise InputError(f"{name}: an object has the key {quote(twice)} twice; rename one")
        return record

    decoder = json.JSONDecoder(object_pairs_hook=without_repeats, strict=False)
    values, at = [], 0
    try:
        while (at := json.decoder.WHITESPACE.match(text, at).end()) < len(text):  # type: ignore[attr-defined]
            value, at = decoder.raw_decode(text, at)
            values.append(value)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        place = f"{name}, line {error.lineno}"
        raise InputError(
            f"{place}: not JSON: {error.msg}, at {quote(text[error.pos :][:20])}"
        ) from None
    except ValueError:
        raise InputError(f"{name} holds a number with too many digits") from None
    except RecursionError:
        limits.check_depth(name, limits.MAX_DEPTH + 1)
    return values


def _readings(data: Any, name: str, roles: Roles) -> Iterator[tuple[str, _Records]]:
    """Yield each way to see a table in the data, likeliest first, with the key above it."""
    if isinstance(data, list):
        yield "", _listed(data)
        return
    if not isinstance(data, dict):
        return
    values = list(data.values())
    tables = {key: value for key, value in data.items() if _is_list_of(value, dict | list)}
    if "columns" in data and "data" in tables and _is_list_of(data["columns"], str):
        yield "", _listed([data["columns"], *data["data"]])
    elif tables:
        yield from ((key, _listed(value)) for key, value in tables.items())
    elif _is_list_of(values, list):
        yield "", [{"set": key, "item": item} for key, items in data.items() for item in items]
        if len(set(map(len, values))) == 1:
            yield "", [dict(zip(data, row, strict=True)) for row in zip(*values, strict=True)]
    elif _is_tree_of_numbers(values, roles):
        yield "", [{"name": key, "value": value} for key, value in fields_of(data, name)]
    elif _is_list_of(values, dict):
        yield "", [_named(key, record) for key, record in data.items()]
        if all(value.keys() == values[0].keys() for value in values):
            yield "", [_named(row, {key: data[key][row] for key in data}) for row in values[0]]
        yield from _wrapped_mappings(data)
    elif any(isinstance(value, dict) for value in values):
        yield from _wrapped_mappings(data)
    elif not any(isinstance(value, list) for value in values):
        yield "", _mapped(data)
        if any(isinstance(value, str) for value in values):
            yield "", [data]


def _is_tree_of_numbers(values: list[Any], roles: Roles) -> bool:
    """Whether names are grouped, as tests by file, and are not one table or many records."""
    groups = [value for value in values if isinstance(value, dict)]
    loose = [value for value in values if not isinstance(value, dict)]
    keys = [key for group in groups for key in group]
    if not _is_list_of([*loose, *(v for group in groups for v in group.values())], int | float):
        return False
    if len(groups) > 1:
        # Records may each lack some fields, but then one has them all, or they name amounts.
        is_named = any(
            all(map(roles.names_values, group)) for group in groups[:ROWS_SEARCHED] if group
        )
        is_shared = len(set(keys)) < len(keys)
        are_records = is_shared and (is_named or len(set(keys)) == max(map(len, groups)))
        return not (are_records and not loose) and 2 * len(set(keys)) > len(keys)
    return bool(groups) and len(loose) >= len(keys)


def _wrapped_mappings(data: dict[str, Any]) -> Iterator[tuple[str, _Records]]:
    for key, value in data.items():
        if isinstance(value, dict) and _is_list_of(list(value.values()), int | float):
            yield key, _mapped(value)
        elif isinstance(value, dict):
            yield from ((key, _listed(v)) for v in value.values() if _is_list_of(v, dict))


def _listed(entries: list[Any]) -> _Records:
    """Read a list of records, of rows below a header, of pairs of name and number, or of values."""
    if _is_list_of(entries, list):
        if _is_list_of(entries[0], str) and len(set(entries[0])) == len(entries[0]):
            header, entries = entries[0], entries[1:]
        else:
            header = ["name", "value"] if {len(entry) for entry in entries} == {2} else []
        spare = [f"column {place + 1}" for place in range(max(map(len, entries), default=0))]
        names = [*map(as_text, header), *spare[len(header) :]]
        return [dict(zip(names, entry, strict=False)) for entry in entries]
    return [entry if isinstance(entry, dict) else {"value": entry} for entry in entries]


def _mapped(data: dict[str, Any]) -> _Records:
    return [{"name": key, "value": value} for key, value in data.items()]


def _named(key: str, record: dict[str, Any]) -> dict[str, Any]:
    return {next((name for name in ("name", "id") if name not in record), "key"): key} | record


def _is_list_of(value: object, kind: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(v, kind) for v in value)


def _known_columns(records: _Records, name: str, roles: Roles) -> int:
    keys = (key for record in records[:ROWS_SEARCHED] for key in flattened(record, name))
    return roles.rank_as_header(list(dict.fromkeys(keys))[:ROWS_SEARCHED])[0]
