"""Rows among the types that are none. Taken for one, a total or a footnote would have no limit."""

import math
from collections.abc import Sequence

from capcover._reading.columns.evidence import Evidence
from capcover._reading.columns.words import heading
from capcover._reading.fields import Fields
from capcover._reading.rows.asides import TOTALS, differ_in_shape
from capcover._reading.table import as_text
from capcover._support.text import quote

_WORDS_IN_A_NAME = 3
_FEW_ROWS = 3
"""Among so few, a large truck may well be the sum of two smaller ones."""


def set_aside(fields: Fields, limits: Sequence[int], *, has_default: bool) -> None:
    """`limits` are the columns that hold them. With `has_default`, an empty one has a meaning."""
    table = fields.table
    rows = {
        row: [as_text(cells[row]) for cells in table.columns]
        for row in range(len(table))
        if fields.is_item(row) and row not in table.faults
    }
    numbers = {
        column: read[0].values.tolist()
        for column in range(len(table.header))
        if fields.choice.share(column, "numbers") and (read := fields.peek(column))
    }
    has_fuller_rows = bool(numbers) and any(sum(map(bool, texts)) > 1 for texts in rows.values())
    has_names = any(map(_label, rows.values()))
    types_above, totals = 0, dict.fromkeys(numbers, 0.0)
    for row, texts in rows.items():
        filled = list(filter(None, texts))
        label = _label(texts)
        is_boundless = bool(limits) and not has_default and not any(texts[c] for c in limits)
        sums = [c for c, own in numbers.items() if own[row] and math.isclose(own[row], totals[c])]
        place = f"{table.name}, {table.locate(row)}" + (f" ({quote(label)})" if label else "")
        if "total" in heading(label).words and (sums or is_boundless):
            fields.leave_out({row: TOTALS})
        elif filled == [label] and has_fuller_rows and not (has_default and _is_name(label)):
            fields.leave_out({row: "a remark"})
            if _is_name(label):
                fields.warnings.append(
                    f"{place} has no numbers, and was left out; if it is a type, fill it in"
                )
        elif sums and types_above > 1 and (is_boundless or (has_names and not label)):
            fields.leave_out({row: TOTALS})
            fields.warnings.append(
                f"{place} sums the rows above, and was left out; if it is a type, fill it in"
            )
        else:
            is_summed = (
                types_above >= _FEW_ROWS
                or fields.used.get("type_available") in sums
                or differ_in_shape(numbers[c][min(rows)] / numbers[c][row] for c in sums)
            )
            if is_boundless and any(other[c] for other in rows.values() for c in limits):
                doubt = "has no limit, so it takes any load (to confirm that, write 'unlimited')"
            elif is_summed and types_above > 1 and set(limits) <= set(sums) and limits:
                doubt = "is the sum of the rows above, but was taken as a type"
            else:
                doubt = ""
            if doubt:
                without = label and fields.where(texts.index(label), f"!={label}")
                fields.warnings.append(
                    f"{place} {doubt}{without and f'; leave it out with {without}'}"
                )
            types_above += 1
            totals = {column: total + numbers[column][row] for column, total in totals.items()}


def _label(texts: Sequence[str]) -> str:
    return next((text for text in texts if text and Evidence([text]).kind != "number"), "")


def _is_name(text: str) -> bool:
    return text[0].isalnum() and ":" not in text and len(text.split()) <= _WORDS_IN_A_NAME
