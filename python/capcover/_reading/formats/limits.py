"""How large a file may be. Past these sizes, reading would exhaust an ordinary machine."""

from collections.abc import Iterable

from capcover.errors import InputError

MAX_FILE_BYTES = 2**30
MAX_ROWS = 20_000_000
"""Below the header."""
MAX_CELLS = 100_000_000
MAX_DEPTH = 100

_SMALL_TABLE = 5_000_000
_EMPTY_PER_FILLED = 200


def check_bytes(name: str, size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(f"{name} is larger than the limit of {MAX_FILE_BYTES:,} bytes")


def check_shape(name: str, rows: int, cells: int) -> None:
    if rows > MAX_ROWS:
        raise InputError(f"{name} has more rows than the limit of {MAX_ROWS:,}")
    if cells > MAX_CELLS:
        raise InputError(f"{name} has more cells than the limit of {MAX_CELLS:,}")


def most_cells(filled: int) -> int:
    """Keep the cost in step with the cells that hold something."""
    return max(_SMALL_TABLE, _EMPTY_PER_FILLED * filled)


def check_density(name: str, cells: int, filled: int) -> None:
    if cells > most_cells(filled):
        raise InputError(
            f"{name} has few values, scattered over too many rows and columns for a table; "
            "delete those that lie far from it"
        )


def check_text(name: str, cells: Iterable[object]) -> None:
    """Count a text once for each cell that shares it."""
    check_bytes(f"{name}, unpacked,", sum(len(cell) for cell in cells if isinstance(cell, str)))


def check_depth(name: str, depth: int) -> None:
    if depth > MAX_DEPTH:
        raise InputError(f"{name} is nested deeper than the limit of {MAX_DEPTH}")
