"""The Rust core. Private: items are indices, and every array is contiguous."""

from collections.abc import Callable, Sequence
from typing import Any, Literal, Self, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

__all__ = [
    "LIMITS",
    "CoreError",
    "Model",
    "Solution",
    "TextCells",
    "__version__",
    "first_rows",
    "knapsack",
    "nearest_sites",
    "pairs_within",
    "split_table",
    "xlsx_cells",
    "xlsx_strings",
]

_Ints: TypeAlias = NDArray[np.int64]
_Floats: TypeAlias = NDArray[np.float64]

__version__: str
LIMITS: dict[str, int]  # "items", "memberships", "table_items"

class CoreError(Exception):
    """`args` is (kind, message, details).

    ========== ==========================================================
    invalid    {"field": str, "item": int | None, "reason": str}
    bad_type   {"field": str}
    too_heavy  {"items": list[int]}
    uncovered  {"items": list[int]}: in no set, interval, beam or departure
    unbundled  {"items": list[int]}: a bundle that no group can take
    too_few    {"needed": int, "items": list[int]}: one item of each group
    infeasible {"types": list[int], "items": list[int]}: out of stock
    no_plan    the same, without a proof
    limit      {"what": str, "size": int, "limit": int}
    method     {}: the method or option does not apply to this problem
    internal   {}: a plan failed its own verification
    ========== ==========================================================
    """

@final
class Solution:
    @property
    def assignment(self) -> _Ints:
        """By piece, or -1. Groups count from 0, by site and azimuth, time, set or position."""
    @property
    def types(self) -> _Ints: ...
    @property
    def spots(self) -> _Ints:
        """Each group's site or set, or -1. Like `types`, it lists a run of equal groups once."""
    @property
    def times(self) -> _Ints:
        """The number of groups in each run."""
    @property
    def sources(self) -> list[str]:
        """The parts of the solver that found the plan and the bound."""
    @property
    def objective(self) -> int:
        """A cost or a peak load, in grid units; so is `lower_bound`."""
    @property
    def lower_bound(self) -> int: ...
    @property
    def guarantee(self) -> float | None: ...
    @property
    def stopped_by(
        self,
    ) -> Literal[
        "proof", "finished", "epsilon", "work_limit", "time_limit", "memory_limit", "caller"
    ]: ...
    @property
    def error(self) -> BaseException | None:
        """What a signal handler or `progress` raised. It ended the search, as "caller"."""

@final
class Model:
    """The crate's `Model`, which documents each value. A key that is left out is None.

    `items` has "rows" and "resources" (a column each), and may have "quantity", "penalty",
    "together" (codes, with -1 for none), "apart" (codes, and pairs of them), "separate" (columns of
    codes) and "allowed" (for each row, None or a list of types).

    A type has "cost" and "capacity" (a number or None for each resource), and may have
    "max_items", "available", "per_departure", "beam", "azimuth" and "site".

    ======= ================================================================================
    "rule"  the other keys of `sharing`
    ======= ================================================================================
    any
    windows ready, deadline, departures (firsts, lasts), max_per_departure
    sets    offsets, members, costs, cover. Set s is members[offsets[s]:offsets[s + 1]].
    tower   azimuth, beams. A beam is (widest for each row, its widths); 0 is out of reach.
    network sites, max_per_site, site_cost; and by pair in reach: customer, site, azimuth,
            distance, beams
    line    position, period, and width or intervals (starts, ends)
    ======= ================================================================================

    A group's *spot* is its site, its set, or under a limit for each departure the index of its
    departure, counting from the earliest once those that overlap are one. Otherwise it is -1.

    With a `count` the peak load is minimised, within `max_items`, and the types play no part.
    """

    def __new__(
        cls,
        items: dict[str, Any],
        types: list[dict[str, Any]],
        sharing: dict[str, Any],
        count: int | None,
        max_items: int | None = None,
    ) -> Self: ...
    @property
    def cost_grid(self) -> tuple[int, bool]:
        """The power of ten that one unit is, and whether every amount lay on the grid."""
    @property
    def resource_grids(self) -> list[tuple[int, bool]]: ...
    def solve(
        self,
        method: str,
        time_limit: float | None,
        seed: int,
        threads: int | None,
        epsilon: float | None,
        prefer: str | None,
        progress: Callable[[int, int, float], object] | None,
        without: list[str] = ...,
        start: tuple[_Ints, tuple[_Ints, _Ints] | None] | None = None,
    ) -> Solution:
        """Releases the GIL and verifies the plan. `progress` runs on the calling thread.

        `start` is an earlier plan as `verify` takes it, with -1 for whatever is new or unknown.
        """
    def verify(
        self, assignment: _Ints, choices: tuple[_Ints, _Ints] | None
    ) -> list[tuple[str, list[int]]]:
        """Each `Violation`, as a name and its fields. `choices` is types and spots, by label."""
    def groups(self, assignment: _Ints, choices: tuple[_Ints, _Ints] | None) -> dict[str, Any]:
        """The "objective" of a valid assignment, and columns about its groups by ascending label.

        All problems: "type", "spot", and "loads" (a list of grid units for each resource).
        Antennas: "azimuth" and "span", the centre and width of the narrowest beam that will do.
        Shipments: "earliest", "latest". Loads: "centre", and with intervals "interval".
        """
    def omissions(
        self, assignment: _Ints, choices: tuple[_Ints, _Ints] | None
    ) -> list[tuple[int, str]]:
        """Each row that is left out, with the name of its `Omission`."""
    def bottleneck(self, lower_bound: int) -> tuple[str, list[int]] | None:
        """("resource", [index]), ("item_count", []), ("apart", rows) or ("largest", [row])."""
    def bounds(self) -> dict[str, int | None]:
        """Each lower bound on its own, for cross-checks. None is a proof that there is no plan."""

def knapsack(weights: _Ints | _Floats, capacity: float, values: _Floats, epsilon: float) -> _Ints:
    """The FPTAS's choice, in ascending order. Weights above the capacity are never chosen."""

def pairs_within(points: _Floats, sites: _Floats, radius: float) -> tuple[_Ints, _Ints] | None:
    """Each (point, site) closer than `radius`, both as rows of x, y, z; None if too many."""

def nearest_sites(points: _Floats, sites: _Floats) -> _Ints: ...

@final
class TextCells:
    """A column of text."""

    def __new__(cls, cells: Sequence[str]) -> TextCells: ...
    def __len__(self) -> int: ...
    def cell(self, row: int) -> str: ...
    def cells(self) -> list[str]: ...
    def holds(self, character: str) -> bool: ...
    def labels(self) -> tuple[NDArray[np.object_], list[int]]:
        """The cells without surrounding spaces, and the rows that are then empty."""
    def has_distinct_labels(self) -> bool:
        """True only if they are distinct. Two that merely hash alike give False too."""
    def numbers(self, mark: str) -> _Floats:
        """Each cell's number, or NaN unless it is bare digits around this decimal mark."""
    def distinct(self) -> tuple[list[str], _Ints]:
        """The distinct cells, and each row's place among them."""
    def shapes(self) -> tuple[list[str], _Ints]:
        """As `distinct`, once each digit has become 9. A cell's first digit stays if it is 0."""
    def digits(self, places: _Ints, spans: _Ints) -> NDArray[np.int32]:
        """By field and row, the number in the bytes `spans[places[row], field]`; 0 if empty."""

def first_rows(text: str, delimiter: str, count: int) -> list[list[str]]:
    """The first rows of a CSV. Here and in `split_table`, empty and ruled lines are no rows."""

def split_table(
    text: str, delimiter: str, header_row: int, most_rows: int, most_cells: int
) -> dict[str, Any]:
    """What lies below the header. Stops once a limit is passed.

    "columns" has `TextCells`, or None for a column with no name and no content. "lines" and
    "lengths" have each row's first line and count of cells. "surplus" lists (row, its first cell
    beyond the header), and "spanning" (row, its last line). "header_line" and "repeated_headers"
    are lines. Raises ValueError(line) for a quote that is never closed.
    """

def xlsx_cells(xml: str, most_cells: int) -> dict[str, Any]:
    """A sheet's cells that hold something. Stops once the limit is passed.

    "rows", "columns", "styles", "kinds" and "values" have an entry for each cell. The kinds count
    from 0: number, shared string, boolean, calculated number; and, with a value that is a place in
    "texts": text, error, ISO date, uncalculated formula. "hidden_rows" lists rows, and "merged"
    pairs of corners. Rows and columns count from 1.
    """

def xlsx_strings(xml: str) -> list[str]:
    """A workbook's shared strings."""
