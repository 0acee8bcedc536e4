"""Warnings that point at the user's own line, however deep in the package they arise."""

import inspect
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_collected: ContextVar[list[str] | None] = ContextVar("collected", default=None)


@contextmanager
def collecting(messages: list[str]) -> Iterator[None]:
    """Add this block's warnings to a list instead, as a reader gives them with its own."""
    token = _collected.set(messages)
    try:
        yield
    finally:
        _collected.reset(token)


def warn_caller(message: str) -> None:
    if (messages := _collected.get()) is not None:
        messages.append(message)
        return
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == "capcover":
        level, frame = level + 1, frame.f_back
    warnings.warn(message, stacklevel=level)
