"""Columns that have only spaces between them, as kubectl, ps and databases print them."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise, takewhile

from capcover._reading.columns.header import ROWS_SEARCHED

CUT = "\x1f"  # ASCII's unit separator
SAMPLE_CHARACTERS = 100_000
_TOPS_TRIED = 5


def cuts_of_ruled_line(sample: str) -> list[int]:
    """Find where the columns begin by a row of dashes under the header."""
    for above, line in pairwise(sample[:10_000].splitlines()[:ROWS_SEARCHED]):
        if re.fullmatch(r" *[-=]{2,}(?: +[-=]{2,})+ *", line) and not set(above) & set("|│\t"):
            return [dashes.start() for dashes in re.finditer(r"[-=]+", line)][1:]
    return []


def cuts_of_gutters(sample: str) -> Iterator[list[int]]:
    """Yield where the columns begin, for each of the first lines that could be a header."""
    sample = sample[:SAMPLE_CHARACTERS]
    if "  " not in sample:
        return
    lines = re.split(r"\r\n?|\n", sample)
    tops = [n for n, line in enumerate(lines[:ROWS_SEARCHED]) if len(line.split()) > 1]
    for top in tops[:_TOPS_TRIED]:
        block = [line for line in takewhile(str.strip, lines[top:]) if line.strip("-=_ ")]
        is_padded = any("  " in line.strip() for line in block)
        if len(block) > 1 and is_padded and "\t" not in block[0] and (cuts := _gutters(block)):
            yield cuts


def cut(text: str, cuts: Sequence[int]) -> str:
    """Leave whole a line that runs across a cut, so that it is refused and not misread."""
    spans = list(pairwise([0, *cuts, None]))
    return "\n".join(
        CUT.join(line[start:end].strip() for start, end in spans)
        if all(" " in line[at - 1 : at + 1].ljust(2) for at in cuts)
        else line
        for line in re.split(r"\r\n?|\n", text)
    )


def _gutters(block: Sequence[str]) -> list[int]:
    """Cut where all lines are blank, but not within a name ("Net weight") or a cell ("3 kg")."""
    header, *rows = block
    inked = 0
    for row in rows:
        inked |= _ink(row)
    named = _ink(header)
    cuts: list[int] = []
    end, has_cells = 0, False
    for run in re.finditer("1+", f"{inked | named:b}"[::-1]):
        mask = (1 << run.end()) - (1 << run.start())
        is_in_name = run.start() == end + 1 and not (has_cells and inked & mask)
        if end and named & mask and not is_in_name:
            cuts.append(run.start())
            has_cells = False
        end, has_cells = run.end(), has_cells or bool(inked & mask)
    return cuts


def _ink(line: str) -> int:
    """Set a bit for each place that holds something."""
    return int(re.sub("[^ ]", "1", line).replace(" ", "0")[::-1], 2)
