"""How large a file may be. Past these sizes, reading would exhaust an ordinary machine."""

from capcover.errors import InputError

MAX_FILE_BYTES = 2**30
MAX_ROWS = 20_000_000
MAX_CELLS = 100_000_000


def check_bytes(name: str, size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(f"{name} is larger than the limit of {MAX_FILE_BYTES:,} bytes")


def check_shape(name: str, rows: int, cells: int) -> None:
    if rows > MAX_ROWS:
        raise InputError(f"{name} has more rows than the limit of {MAX_ROWS:,}")
    if cells > MAX_CELLS:
        raise InputError(f"{name} has more cells than the limit of {MAX_CELLS:,}")
