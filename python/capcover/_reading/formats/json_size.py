"""The length of JSON's lists, without parsing it: parsed, each entry takes a hundred bytes."""

import re

import numpy as np

from capcover._reading.formats import limits

_CHUNK = 2**22
_DEEPEST_TABLE = 3
_AS_LISTS = bytes.maketrans(b"{}", b"[]")
_IRRELEVANT = bytes(set(range(256)) - set(b'",[]{}'))


def check_length(text: str, name: str) -> None:
    """Refuse a list, an object or a run of lines with more entries than a table may have rows."""
    if len(text) < 2 * limits.MAX_ROWS or text.count(",") + text.count("\n") < limits.MAX_ROWS:
        return
    has_header = bool(re.search(r'\[\s*\[\s*"', text[:1000]))
    # Without its escapes, each quote opens or closes a string.
    if "\\" in text:
        text = text.replace("\\\\", "").replace('\\"', "")
    depth = quotes = values = 0
    entries = [0] * (_DEEPEST_TABLE + 1)  # of the list that is open at each depth
    for at in range(0, len(text), _CHUNK):
        kept = text[at : at + _CHUNK].encode(errors="replace").translate(_AS_LISTS, _IRRELEVANT)
        pieces = kept.replace(b'""', b"").split(b'"')
        signs = np.frombuffer(b"".join(pieces[quotes % 2 :: 2]), np.uint8)
        quotes += len(pieces) - 1
        opens, closes = signs == ord("["), signs == ord("]")
        depths = depth + np.cumsum(opens.astype(np.int8) - closes, dtype=np.int32)
        depth = int(depths[-1]) if len(depths) else depth
        values += int(np.count_nonzero(opens & (depths == 1)))
        most = values
        for level in range(1, len(entries)):
            marks = opens[~closes & (depths == level)]
            lengths = np.diff(np.r_[-entries[level], np.flatnonzero(marks), len(marks)])
            entries[level], most = int(lengths[-1]), max(most, int(lengths.max()))
        limits.check_shape(name, most - has_header, 0)
