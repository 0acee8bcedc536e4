"""A cluster's quantities, as Kubernetes writes them: 500m of a core, and 512Mi of memory.

Alone those would be metres and miles, so it takes the header and the other columns to tell.
"""

import re
from collections.abc import Mapping
from dataclasses import replace

from capcover._reading.cells.column import sample_of, shapes_with
from capcover._reading.cells.frame_column import FrameColumn
from capcover._reading.cells.units import MEASURES, MOST_CORES
from capcover._reading.columns.words import DISTANCES, PROCESSORS, heading
from capcover._reading.table import Cells, Formatted, Table, as_text
from capcover._support.text import quote

_CELLS_SAMPLED = 40
_QUANTITY = r"(\d{1,15}(?:\.\d+)?)([a-zA-Z]{0,2})"
_MEMORY = {f"{p}i": f"{p.lower()}ib" for p in "KMGT"} | {p: f"{p.lower()}b" for p in "kMGT"}


def with_cluster_units(table: Table) -> Table:
    """Give each such cell its number and unit. Its text stays as it was written."""
    samples = dict(enumerate(map(_sample, table.columns)))
    headings = list(map(heading, table.header))
    memory = [
        column
        for column, texts in samples.items()
        if any(
            text.endswith(("Ki", "Mi", "Gi", "Ti")) and text[-3:-2].isdecimal() for text in texts
        )
        and not headings[column].words & DISTANCES
    ]
    marked = {column: _marked(table.columns[column], _MEMORY) for column in memory}
    doubts = dict(table.doubtful_amounts)
    for column, (words, hints, unit, _) in enumerate(headings):
        cells, said = table.columns[column], (words | hints) - {"cpu"}
        if column in memory or unit not in ("", "cores") or said & {*MEASURES, *DISTANCES, "time"}:
            continue
        if (words | hints) & PROCESSORS:
            are_cores = max(_bare(samples[column]), default=0) <= MOST_CORES
            if (memory and are_cores) or "9m" in shapes_with(cells, "m"):
                marked[column] = _processors(cells)
        elif _are_cores_and_thousandths(samples[column]):
            marked[column] = _processors(cells)
            if not memory:
                doubts[column] = (
                    f"{table.name}: in column {quote(table.header[column])}, m was read as a "
                    "thousandth of a core; to settle it, give every cell its unit"
                )
    if not marked:
        return table
    columns = [marked.get(column, cells) for column, cells in enumerate(table.columns)]
    return replace(table, columns=columns, doubtful_amounts=doubts)


def _sample(cells: Cells) -> list[str]:
    if isinstance(cells, FrameColumn) and cells.kind not in "OU":
        return []
    return list(filter(None, map(as_text, sample_of(cells, _CELLS_SAMPLED))))


def _bare(texts: list[str]) -> list[float]:
    return [float(text) for text in texts if text.replace(".", "", 1).isdecimal()]


def _are_cores_and_thousandths(texts: list[str]) -> bool:
    thousandths = [int(t[:-1]) for t in texts if t[-1] == "m" and t[:-1].isdecimal() and len(t) < 8]
    cores = _bare(texts) if thousandths else []
    if not cores or len(cores) + len(thousandths) < len(texts):
        return False
    return max(cores) <= MOST_CORES and max(thousandths) >= max(100, 10 * max(cores))


def _processors(cells: Cells) -> Cells:
    """Count in cores, unless no cell does: a plain capacity is in the unit that the cells show."""
    marked = _marked(cells, {"m": "millicores", "": "cores"})
    if not any(isinstance(c, Formatted) and c.unit == "cores" and c.number for c in marked):
        return _marked(cells, {"m": "millicores", "": "millicores"})
    return [
        Formatted.of(cell, cell.number / 1000, "cores")
        if isinstance(cell, Formatted) and cell.unit == "millicores"
        else cell
        for cell in marked
    ]


def _marked(cells: Cells, units: Mapping[str, str]) -> Cells:
    def mark(cell: object) -> object:
        parts = re.fullmatch(_QUANTITY, as_text(cell))
        if parts is None or parts[2] not in units:
            return cell
        number = float(parts[1]) if "." in parts[1] else int(parts[1])
        return Formatted.of(parts[0], number, units[parts[2]])

    marks = {cell: mark(cell) for cell in set(cells)}
    return [marks[cell] for cell in cells]
