"""From bytes to text. A code page is a guess, so it comes with a sample of what it gave."""

import codecs
import re
from contextlib import suppress

from capcover._reading.options import setting
from capcover._support.text import quote
from capcover.errors import InputError

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SAMPLE_BYTES = 200_000
_CELLS_SHOWN = 3
_CHANCE_UTF8 = 0.75
"""The share of a code page's bytes that may be valid UTF-8 by chance. More is UTF-8, damaged."""


def decode(data: bytes, name: str, encoding: str | None) -> tuple[str, list[str]]:
    """Return the text, and a warning if the encoding was a guess."""
    stated = next((codec for mark, codec in _MARKS if data.startswith(mark)), encoding)
    codec = stated or _unmarked_utf16(data) or "utf-8"
    try:
        return data.decode(codec).removeprefix("\ufeff"), []
    except UnicodeDecodeError as error:
        failure = error.start
    except (LookupError, ValueError):
        raise InputError(f"encoding is {codec!r}, which is no known text encoding") from None

    cells = [] if stated or codec != "utf-8" else _foreign_cells(data)
    if cells and not _is_damaged_utf8(b" ".join(cells)):
        from capcover._reading.formats.code_pages import likeliest

        for guess in likeliest(cells):
            try:
                text = data.decode(guess)
            except UnicodeDecodeError:
                continue
            shown = ", ".join(quote(cell.decode(guess, "replace")) for cell in cells[:_CELLS_SHOWN])
            return text, [
                f"{name} is not UTF-8 and was read as {guess}, which gives {shown}; confirm or "
                f"correct that with {setting('encoding', guess)}"
            ]
    line = len((data[:failure] + b".").splitlines())
    raise InputError(
        f"{name}, line {line}: byte {data[failure]:#04x} is not {codec} text. Save the file "
        f"as UTF-8, or name its encoding, for instance {setting('encoding', 'cp1252')}"
    )


def decode_second(data: bytes, name: str, given: str) -> tuple[str, list[str]]:
    """Decode a second file. The encoding that is `given` holds unless the file shows another."""
    if shown := declared_encoding(data) or _unmarked_utf16(data):
        return decode(data, name, shown)
    # Text in a code page is hardly ever valid UTF-8.
    for encoding in ("utf-8", given):
        with suppress(InputError):
            text, _ = decode(data, name, encoding)
            if "\n" in text or "\r" in text or b"\n" not in data:  # as UTF-16, any bytes are text
                return text, []
    return decode(data, name, None)


def decode_verbatim(data: bytes) -> str:
    """Decode names with no guess, keeping the bytes that are not UTF-8 to be written again."""
    codec = next((codec for mark, codec in _MARKS if data.startswith(mark)), "utf-8")
    errors = "surrogateescape" if codec == "utf-8" else "replace"
    return data.decode(codec, errors).removeprefix("\ufeff")


def declared_encoding(data: bytes) -> str | None:
    """Give the encoding that an XML document names."""
    declared = re.match(rb"""\s*<\?xml[^>]*?encoding=["']([\w.-]+)""", data[:200])
    # A declaration that can be read as ASCII is not in UTF-16, whatever it says.
    return declared[1].decode() if declared and b"utf-16" not in declared[1].lower() else None


def _unmarked_utf16(data: bytes) -> str | None:
    start = data[:400]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if abs(even - odd) <= len(start) // 4:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _foreign_cells(data: bytes) -> list[bytes]:
    """Digits and separators say nothing about the language, and would drown what does."""
    lines = b"\n".join(line for line in data.splitlines() if not line.isascii())
    cells = re.split(rb'[,;\t\n"<>]', lines[:_SAMPLE_BYTES])
    if len(lines) > _SAMPLE_BYTES:
        del cells[-1]  # it may end within a character
    return list(dict.fromkeys(cell.strip() for cell in cells if not cell.isascii()))


def _is_damaged_utf8(sample: bytes) -> bool:
    """Tell by how much is valid: by chance some East Asian text is, but no Latin words."""
    valid = sample.decode("utf-8", "ignore")
    if re.search("[A-Za-z][À-ſ]|[À-ſ][a-z]", valid):
        return True
    return _count_non_ascii(valid.encode()) > _CHANCE_UTF8 * _count_non_ascii(sample)


def _count_non_ascii(data: bytes) -> int:
    return len(data.translate(None, bytes(range(128))))
