"""Advice as options that can be pasted into a shell.

In a message, a space or the end follows such an option, and never punctuation.
"""

import re
from collections.abc import Iterable

_PLAIN = r"[\w@%+=:,./-]+"


def option(flag: str, value: str) -> str:
    joint = "=" if value.startswith("-") else " "
    return f"--{flag}{joint}{value if re.fullmatch(_PLAIN, value) else _quoted(value)}"


def naming(role: str, header: str = "") -> str:
    """Give a role this column, or none."""
    return f"--column {role}={header and _quoted(header)}"


def ignoring(headers: Iterable[str]) -> str:
    return " ".join(option("ignore", header) for header in dict.fromkeys(headers))


def _quoted(text: str) -> str:
    """Quote for a shell, on one line: a header answers to its words, however they are spaced."""
    return "'" + " ".join(text.split()).replace("'", "'\\''") + "'"
