"""Types of truck, bin or antenna: what a group can hold, and what it costs."""

from collections.abc import Hashable
from dataclasses import KW_ONLY, dataclass
from typing import Any

from capcover._support.text import quote
from capcover._values import scalars
from capcover._values.columns import is_hashable
from capcover._values.resources import Capacity, read_capacity
from capcover.beams import NOT_A_BEAM, BeamLike
from capcover.errors import InputError


class _Unstated(int):
    def __reduce__(self) -> str:
        return "UNSTATED_COST"


UNSTATED_COST = _Unstated(1)
"""The default cost, which a cutting problem must tell from a stated 1."""


@dataclass(frozen=True)
class GroupType:
    """A type of truck, bin or antenna. A limit or a beam that it leaves out is the problem's own.

    Parameters
    ----------
    name
        What `allowed` and `Group.type` call it. By default, its place among the types, from 0.
    capacity
        The most demand in one group: a number, or a mapping by resource.
    max_items
        The most items in one group.
    cost
        What each group of this type adds to the objective; it may be 0. By default 1, or for
        a bar to cut, its length.
    available
        The most groups of this type in a plan. By default there is no limit.
    beam
        For antennas, as for `AntennaProblem`.
    azimuth
        For an antenna that points one way: its centre, in degrees clockwise from true north.
    site
        For an antenna of a `NetworkProblem`: the id of the only site where it can stand.
    per_departure
        For shipments: the most groups of this type at one departure.
    """

    name: str | int | None = None
    _: KW_ONLY
    capacity: Capacity | None = None
    max_items: int | None = None
    cost: float = UNSTATED_COST
    available: int | None = None
    beam: BeamLike | None = None
    azimuth: float | None = None
    site: Hashable = None
    per_departure: int | None = None

    def __post_init__(self) -> None:
        if isinstance(self.name, bool) or not isinstance(self.name, str | int | None):
            raise InputError.of_value("name", self.name, "must be text or a whole number")
        try:
            vars(self).update(self._checked())
        except InputError as error:
            if self.name is not None:
                error.args = (f"type {quote(self.name)}: {error}",)
            raise

    def _checked(self) -> dict[str, Any]:
        checked: dict[str, Any] = {}
        if self.cost is not UNSTATED_COST:
            checked["cost"] = scalars.price("cost", self.cost)
        if self.capacity is not None:
            checked["capacity"] = read_capacity("capacity", self.capacity)
        if self.max_items is not None:
            checked["max_items"] = scalars.whole("max_items", self.max_items, least=1)
        if self.available is not None:
            checked["available"] = scalars.whole("available", self.available, least=0)
        if self.per_departure is not None:
            checked["per_departure"] = scalars.whole("per_departure", self.per_departure, least=0)
        if self.azimuth is not None:
            checked["azimuth"] = scalars.number("azimuth", self.azimuth)
        if self.beam is not None and not callable(self.beam):
            raise InputError.of_value("beam", self.beam, NOT_A_BEAM)
        if not is_hashable(self.site):
            raise InputError.of_value("site", self.site, "must be the id of a site")
        return checked

    def __repr__(self) -> str:
        given = (f"{name}={value!r}" for name, value in vars(self).items() if value is not None)
        return f"GroupType({', '.join(given)})"
