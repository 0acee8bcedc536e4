"""One way in for paths, standard input and data frames."""

import os
import re
import sys
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, BinaryIO, TypeAlias

from capcover._reading.cells.decimal_mark import needs_mark
from capcover._reading.cells.frame_column import FrameColumn
from capcover._reading.columns.header import Roles
from capcover._reading.formats import limits, timings
from capcover._reading.formats.clusters import with_cluster_units
from capcover._reading.formats.decoding import declared_encoding, decode, decode_second
from capcover._reading.formats.delimited import read_delimited
from capcover._reading.formats.outline import COMMENT
from capcover._reading.options import DecimalMark, ReadOptions
from capcover._reading.table import PassedOver, Table, name_columns
from capcover.errors import InputError

STANDARD_INPUT = "<stdin>"
_ZIP, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# A header may begin with a bracket too, as in [Order No] or <id>.
_JSON = r"""\{\s*["}]|\[\s*(?:[\[{"\]]|-?[\d.]+\s*,)"""
_MARKUP = r"(?i)<(?:[?!]|(?:\w+:)?(?:kml|html|table|document|folder|placemark)[\s>])"
_JUNIT = r"(?s)(?:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>]*>)*+<(?:\w+:)?testsuites?[\s>/]"
_PREAMBLE = r"(?:\s|(?:```|//|#)[^\r\n]*)*"
"""Comments, or the fence around text from a chat."""
_CHUNK_BYTES = 2**20


@dataclass(frozen=True)
class Frame:
    """A pandas or polars data frame. Neither library is imported to read it."""

    data: Any


Source: TypeAlias = str | os.PathLike[str] | Frame


def as_source(path_or_frame: object) -> Source:
    return path_or_frame if isinstance(path_or_frame, str | os.PathLike) else Frame(path_or_frame)


def read_table(source: Source, roles: Roles, options: ReadOptions) -> Table:
    table = (
        _read_frame(source.data)
        if isinstance(source, Frame)
        else _read_file(source, roles, options)
    )
    table = replace(table, decimal=_decimal_mark(table, options))
    if options.beside is None and any(name.endswith("pieces") for name in table.header):
        from capcover._reading.formats.saved_rows import without_split_rows

        table = without_split_rows(table, roles, [test.column for test in options.conditions])
    return with_cluster_units(table)


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    """Read a file or standard input, within the limit on size."""
    name = os.fspath(path)
    try:
        if path == STANDARD_INPUT:
            return _read_stream(sys.stdin.buffer, name, _CHUNK_BYTES)
        size = Path(path).stat().st_size
        limits.check_bytes(name, size)
        with Path(path).open("rb") as file:
            return _read_stream(file, name, size or _CHUNK_BYTES)
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror}") from None


def _read_stream(stream: BinaryIO, name: str, first_bytes: int) -> bytes:
    """Pipes and devices report no size, and a read reserves all the room that it asks for."""
    chunks, size = list[bytes](), 0
    while chunk := stream.read(_CHUNK_BYTES if chunks else first_bytes):
        chunks.append(chunk)
        size += len(chunk)
        limits.check_bytes(name, size)
    return b"".join(chunks)


def _read_file(path: str | os.PathLike[str], roles: Roles, options: ReadOptions) -> Table:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not a {type(path).__name__}")
    name, data = os.fspath(path), read_bytes(path)
    if data.startswith((_ZIP, _XLS)):
        return _read_packed(data, name, roles, options)
    return _read_text(data, name, roles, options)


def _taken_sheet(name: str, options: ReadOptions) -> str | None:
    """Give the sheet of the items, if they are in this same file and no sheet is named."""
    if options.beside is not None and options.sheet is None:
        with suppress(OSError):
            if options.beside.origin.path and Path(name).samefile(options.beside.origin.path):
                return options.beside.origin.sheet
    return None


def _decimal_mark(table: Table, options: ReadOptions) -> DecimalMark:
    """Take the mark that is given, unless the items needed it and this file has its own custom."""
    first = options.beside
    has_custom = table.has_decimal_points or table.delimiter == ";"
    is_unlike = first is not None and first.delimiter != table.delimiter and has_custom
    if options.decimal is None or (first is not None and is_unlike and needs_mark(first)):
        return table.decimal
    return options.decimal


def _read_packed(data: bytes, name: str, roles: Roles, options: ReadOptions) -> Table:
    from capcover._reading.formats.archives import Archive, refusing_damage
    from capcover._reading.formats.workbook import read_workbook

    with refusing_damage(name, "KMZ file" if name.lower().endswith(".kmz") else "workbook"):
        archive = Archive(data, name) if data.startswith(_ZIP) else None
        if archive and any(part.endswith(".kml") for part in archive.names):
            from capcover._reading.formats.kml import read_kmz

            return read_kmz(archive, name, roles, lambda part: _decode(part, name, options))
    return read_workbook(data, archive, name, roles, options.sheet, _taken_sheet(name, options))


def _decode(data: bytes, name: str, options: ReadOptions) -> tuple[str, list[str]]:
    if options.encoding and options.beside is not None:
        return decode_second(data, name, options.encoding)
    return decode(data, name, options.encoding or declared_encoding(data))


def _read_text(data: bytes, name: str, roles: Roles, options: ReadOptions) -> Table:
    text, warnings = _decode(data, name, options)
    delimiter = options.delimiter
    if options.beside is not None and delimiter and delimiter not in text[:10_000]:
        delimiter = None  # it is the items'
    preamble = re.match(_PREAMBLE, text[:10_000])
    skipped = preamble[0] if preamble else ""
    start = "" if delimiter else text[len(skipped) : len(skipped) + 10_000]

    def document() -> str:
        """Keep the numbers of its lines."""
        return "\n" * skipped.count("\n") + text[len(skipped) :].rstrip().removesuffix("```")

    if start.startswith(("{", "[")) and (name.lower().endswith("json") or re.match(_JSON, start)):
        from capcover._reading.formats.json_tables import read_json

        table = read_json(document(), name, roles, options.sheet, _taken_sheet(name, options))
        table = _below(skipped, table)
    elif options.sheet is not None:
        raise InputError(f"{name} is no workbook, so it has no sheet {options.sheet!r}")
    elif start.startswith("<") and re.match(_JUNIT, start):
        table = _below(skipped, timings.read_junit(document(), name))
    elif start.startswith("<") and re.match(_MARKUP, start):
        from capcover._reading.formats.kml import read_kml

        table = _below(skipped, read_kml(document(), name, roles))
    elif not delimiter and timings.is_log(text):
        table = timings.read_log(text, name)
    else:
        may_be_log = not delimiter and timings.is_log(timings.with_decimal_points(text[:10_001]))
        if may_be_log and options.decimal == ",":
            table = timings.read_log(text, name)
        else:
            table = read_delimited(text, name, roles, delimiter)
            if may_be_log:
                doubt = (
                    f"{name} was split at its commas, but may be a log of path:seconds; add "
                    "--decimal , if they are decimal marks, or --delimiter , to confirm"
                )
                warnings = [*warnings, doubt]
    return replace(table, warnings=[*warnings, *table.warnings])


def _below(preamble: str, table: Table) -> Table:
    """Account for the comments above a document."""
    lines = {n: line.strip() for n, line in enumerate(preamble.splitlines(), 1) if line.strip()}
    if not lines:
        return table
    comments = PassedOver(list(lines), COMMENT, lines[min(lines)], line_word="line")
    return replace(table, passed_over=[comments, *table.passed_over])


def _read_frame(frame: Any) -> Table:
    if hasattr(frame, "get_columns"):
        series = frame.get_columns()
    elif hasattr(frame, "iloc") and hasattr(frame, "columns"):
        if any(name is not None and name not in frame.columns for name in frame.index.names):
            frame = frame.reset_index()
        series = [column for _, column in frame.items()]
    else:
        raise InputError(f"expected a pandas or polars data frame, not a {type(frame).__name__}")
    return Table(
        name="the frame",
        header=name_columns([column.name for column in series]),
        columns=list(map(FrameColumn, series)),
        lines=range(len(frame)),
        line_word="row",
        has_decimal_points=True,
    )
