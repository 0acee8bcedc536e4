"""From bytes to text. A code page is taken only when the text itself speaks for it."""

import codecs
import re

from capcover._reading.options import setting
from capcover.errors import InputError

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = (
    *("cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257"),
    *("cp932", "gb18030", "cp949", "cp950", "cp850", "cp866", "koi8_r", "mac_roman"),
)
_SAMPLE_BYTES = 200_000
_WESTERN_LETTER = "[ÀÁÂÃÄÅÆÇÈÉÊËÍÎÏÑÓÔÕÖØÚÜßàáâãäåæçèéêëìíîïñòóôõöøùúûüœ]"
# Accents come singly or in pairs within Latin words. Other scripts, read as cp1252, give long runs.
_WESTERN_RUN = re.compile(
    rf"(?<=[A-Za-z]){_WESTERN_LETTER}{{1,2}}(?![^\0-\x7f\xa0’”»])"
    rf"|(?<![^\0-\x7f\xa0’“«]){_WESTERN_LETTER}{{1,2}}(?=[A-Za-z])"
    r"|(?<= )[àé](?= )"
    r"|[°ºª\xa0’–—]"
    r"|(?<![^\W\d])[€£§«“‘µ×]|[€£»”²³½®™…](?![^\W\d])"
)
_LIKELY_WESTERN, _SURELY_WESTERN = 0.65, 0.9
_CHANCE_UTF8 = 0.5
"""The share of a code page's bytes that may be valid UTF-8 by chance. More is UTF-8, damaged."""
_LEAST_COHERENCE = 0.5
_LEAST_EVIDENCE_BYTES = 24


def decode(data: bytes, name: str, encoding: str | None) -> tuple[str, list[str]]:
    """Return the text, and a note if the encoding was a judgement."""
    stated = next((codec for mark, codec in _MARKS if data.startswith(mark)), encoding)
    codec = stated or _unmarked_utf16(data) or "utf-8"
    try:
        return data.decode(codec).removeprefix("\ufeff"), []
    except UnicodeDecodeError as error:
        failure = error
    except (LookupError, ValueError):
        raise InputError(f"encoding is {codec!r}, which is no known text encoding") from None

    guess, is_certain = (None, False) if stated or codec != "utf-8" else _guess_code_page(data)
    if guess and is_certain:
        try:
            text = data.decode(guess)
        except UnicodeDecodeError:
            guess = None
        else:
            return text, [f"{name} is not UTF-8 and was read as {guess}; --encoding overrides that"]
    line = len((data[: failure.start] + b".").splitlines())
    raise InputError(
        f"{name}, line {line}: byte {data[failure.start]:#04x} is not {codec} text. Save the file "
        f"as UTF-8, or name its encoding, for instance {setting('encoding', guess or 'cp1252')}"
    )


def _unmarked_utf16(data: bytes) -> str | None:
    start = data[:400]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if abs(even - odd) <= len(start) // 4:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _guess_code_page(data: bytes) -> tuple[str | None, bool]:
    """Give the likeliest code page, and whether the text leaves no real doubt of it."""
    # Digits and separators say nothing about the language, and would drown what does.
    lines = b"\n".join(line for line in data.splitlines() if not line.isascii())[:_SAMPLE_BYTES]
    words = b" ".join(cell for cell in re.split(rb'[,;\t\n"]', lines) if not cell.isascii())
    size = max(_count_non_ascii(words), 1)
    if _count_non_ascii(words.decode("utf-8", "ignore").encode()) > _CHANCE_UTF8 * size:
        return None, False
    unexplained = _WESTERN_RUN.sub("", words.decode("cp1252", "replace"))
    western = 1 - sum(not character.isascii() for character in unexplained) / size
    if western >= _LIKELY_WESTERN:
        return "cp1252", western >= _SURELY_WESTERN

    import charset_normalizer

    matches = list(charset_normalizer.from_bytes(words, cp_isolation=list(_CODE_PAGES)))
    coherent = [match for match in matches if match.coherence >= _LEAST_COHERENCE]
    is_certain = size >= _LEAST_EVIDENCE_BYTES and matches[:1] in (matches, coherent)
    return (matches[0].encoding, is_certain) if matches else (None, False)


def _count_non_ascii(data: bytes) -> int:
    return len(data.translate(None, bytes(range(128))))
