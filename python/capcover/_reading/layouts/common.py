"""What the layouts share."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from numpy.typing import NDArray

from capcover._reading.columns import names
from capcover._reading.columns.header import list_columns
from capcover._reading.fields import Fields
from capcover._reading.formats.sources import Source
from capcover._reading.layouts import separate
from capcover._reading.layouts.categories import pairs_among
from capcover._reading.options import ReadOptions
from capcover._support.types import Ints
from capcover.errors import InputError
from capcover.problems import shared_arguments

_Built = TypeVar("_Built")


def open_items(
    source: Source,
    options: ReadOptions,
    problem: type,
    given: dict[str, Any],
    roles: names.RoleTable,
    others: names.RoleTable | None = None,
    *,
    is_plain: bool = False,
) -> Fields:
    """Open the table of a problem's items. `others` are the roles in the tables beside it.

    Text that is `given` for a column, as in ``together="order"``, is taken out as its name.
    """
    shared = shared_arguments(problem)
    own = dict(roles)
    for name, argument in shared.items():
        if argument.cells not in (None, "id", "amount"):
            own.setdefault(name, names.NAMED)
            if argument.cells == "lanes" and given.get(name) is not None:
                options = separate.reserve(given.pop(name), own, options)
            elif isinstance(given.get(name), str):
                options = replace(options, columns={**options.columns, name: given.pop(name)})
    beside = {**(names.TYPES if "types" in shared else {}), **(others or {})}
    fields = Fields(source, own, options.for_roles(own | beside), may_lack_header=is_plain)
    if given.get("capacity") is not None and not isinstance(given["capacity"], Mapping):
        fields.needed.append("demand" if "demand" in own else "weight")
    return fields


def builder(
    construct: Callable[..., _Built],
    arguments: Mapping[str, Any],
    ids: NDArray[Any] | None,
    **columns: Any,
) -> Callable[[Ints], _Built]:
    """Call `construct` on a choice of rows. Without ids, an item keeps its row's number."""

    def build(rows: Ints) -> _Built:
        chosen = {name: _take(column, rows) for name, column in columns.items()}
        if ids is not None:
            chosen["ids"] = _take(ids, rows)
        elif len(rows) and rows[-1] != len(rows) - 1:
            chosen["ids"] = rows
        if arguments.get("apart") and "category" in chosen:
            chosen["apart"] = pairs_among(arguments["apart"], chosen["category"])
        return construct(**{**arguments, **chosen})

    return build


def _take(column: Any, rows: Ints) -> Any:
    if isinstance(column, dict):
        return {name: _take(values, rows) for name, values in column.items()}
    return column if len(rows) == len(column) else column[rows]


def measures_from_site(fields: Fields, site: tuple[float, float] | None, angle_role: str) -> bool:
    """Whether to place the customers by their coordinates, rather than by their angles."""
    if fields.is_named(angle_role):
        return False
    if site is not None:
        return fields.has_positions() or not fields.has(angle_role)
    if not fields.has(angle_role) and fields.has_positions():
        raise InputError(
            f"{fields.table.name} has coordinates but no {angle_role}, so the tower's position is "
            f"needed: --site LAT,LON (site=(lat, lon) in Python). {list_columns(fields.whole)}",
            field="site",
        )
    return False
