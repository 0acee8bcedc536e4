"""The core's errors, which know items by index, retold with the caller's ids and values."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from capcover._core import CoreError
from capcover._support.text import quote
from capcover._support.types import Ids
from capcover.errors import InputError


@contextmanager
def translated(ids: Ids, **retellers: Callable[[dict[str, Any]], Exception]) -> Iterator[None]:
    """Turn a `CoreError` raised in the block into a public one. `retellers` go by its kind."""
    try:
        yield
    except CoreError as error:
        kind, message, details = error.args
        if kind in retellers:
            raise retellers[kind](details) from None
        raise _retold(kind, message, details, ids) from None


def _retold(kind: str, message: str, details: dict[str, Any], ids: Ids) -> Exception:
    match kind:
        case "invalid" if details["item"] is not None and details["item"] < len(ids):
            item = quote(ids[details["item"]])
            return InputError(
                f"{details['field']} of item {item}: {details['reason']}", field=details["field"]
            )
        case "invalid" | "bad_type" | "limit":
            return InputError(message, field=details.get("field"))
        case "method":
            return InputError(message, field="method" if "method" in message else "prefer")
    return RuntimeError(f"{message}; this is a bug in capcover")
