"""The core's errors, which know items by index, retold with the caller's ids and values."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from capcover._core import CoreError
from capcover._text import amount, quote, quote_some
from capcover._types import Ids, Number, Numbers
from capcover.errors import Fault, InfeasibleError, InputError


@contextmanager
def translated(
    ids: Ids, field: str = "demand", demand: Numbers | None = None, capacity: Number | None = None
) -> Iterator[None]:
    """Turn a `CoreError` raised in the block into a public one. `field` holds the demands."""
    try:
        yield
    except CoreError as error:
        kind, message, details = error.args
        if kind == "too_heavy" and demand is not None and capacity is not None:
            reason = f"too heavy for the capacity of {amount(capacity)}"
            faults = [Fault(i, ids[i], field, demand[i].item(), reason) for i in details["items"]]
            raise InfeasibleError.of_faults(faults) from None
        raise _retold(kind, message, details, ids) from None


def _retold(kind: str, message: str, details: dict[str, Any], ids: Ids) -> Exception:
    culprits = [ids[i] for i in details.get("items", ())]
    match kind:
        case "uncovered":
            reason = "in no listed interval"  # the other problems find their own culprits
            return InfeasibleError.of_faults(
                [Fault(i, ids[i], "intervals", None, reason) for i in details["items"]]
            )
        case "too_few":
            return InfeasibleError(
                f"count is too small: the positions need at least {details['needed']:,} antennas "
                f"(one each for the items {quote_some(culprits)})",
                field="count",
                items=culprits,
            )
        case "invalid" if details["item"] is not None and details["item"] < len(ids):
            item = quote(ids[details["item"]])
            return InputError(
                f"{details['field']} of item {item}: {details['reason']}", field=details["field"]
            )
        case "invalid" | "limit":
            return InputError(message, field=details.get("field"))
        case "method":
            return InputError(message, field="method")
    return RuntimeError(f"{message}; this is a bug in capcover")
