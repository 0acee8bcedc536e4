"""The records in `Plan.groups`."""

from collections.abc import Hashable
from dataclasses import dataclass, field, fields
from typing import Any, TypeVar, dataclass_transform

from capcover._values.times import Time

_Class = TypeVar("_Class", bound=type[Any])
_PRICE = ("type", "cost")


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def _record(cls: _Class) -> _Class:
    record: Any = dataclass(frozen=True, slots=True, repr=False)(cls)
    record.__setstate__ = _restore  # some versions of `dataclass` replace one in the class
    return record  # type: ignore[no-any-return]


def _restore(group: Any, state: list[Any]) -> None:
    names = [entry.name for entry in fields(group)]
    if names[-1] == "departure" and len(state) < len(names):  # versions up to 0.2 had none
        state = [*state, None]
    if len(state) < len(names):  # version 0.1 pickled no type and cost
        state = [*state[:2], None, None, *state[2:]]
    for name, value in zip(names, state, strict=True):
        object.__setattr__(group, name, value)


@_record
class Group:
    """Items that are served together.

    Attributes
    ----------
    members
        Their ids, in input order, and once for each piece.
    load
        Their total demand; 0 in a problem without demands. With resources, a mapping by name.
    type
        The name of the group's type, in a problem with `types`.
    cost
        What the group adds to the objective, in a problem with costs or penalties.
    """

    members: tuple[Hashable, ...]
    load: Any
    type: str | int | None = field(default=None, kw_only=True)
    cost: int | float | None = field(default=None, kw_only=True)

    @classmethod
    def fact_names(cls) -> list[str]:
        """Name every field but `members`, `type` and `cost`."""
        return [entry.name for entry in fields(cls)[1:] if entry.name not in _PRICE]

    def facts(self) -> dict[str, Any]:
        """Give every field but `members` by name, and `type` and `cost` only if they are set."""
        price = {name: value for name in _PRICE if (value := getattr(self, name)) is not None}
        return price | {name: getattr(self, name) for name in self.fact_names()}

    def __repr__(self) -> str:
        facts = "".join(f", {name}={value!r}" for name, value in self.facts().items())
        return f"{self.__class__.__qualname__}(members={self.members!r}{facts})"


@_record
class AntennaGroup(Group):
    """One antenna and its customers.

    Attributes
    ----------
    azimuth
        The beam's centre, in degrees clockwise from true north. It leaves equal margins, unless
        the antenna's type points one way.
    width
        The widest beam of the model that reaches every member, in degrees; with
        ``prefer="tight"``, the narrowest that covers them.
    reach
        How far that beam reaches.
    site
        The id of the antenna's site in a `NetworkProblem`, else None.
    """

    azimuth: float
    width: float
    reach: float
    site: Hashable


@_record
class ShipmentGroup(Group):
    """One shipment and its orders.

    Attributes
    ----------
    earliest, latest
        The first and last time at which it can leave, in the type that the times came in.
        Where all orders are ready now, `earliest` is None.
    departure
        With limits by departure, the one that it takes, which holds both those times. Else None.
    """

    earliest: Time | None
    latest: Time
    departure: Time | None = None

    @classmethod
    def fact_names(cls) -> list[str]:
        """Name the fields that every shipment has, but `members`."""
        return ["load", "earliest", "latest"]

    def facts(self) -> dict[str, Any]:
        """Give every field but `members` by name, and `departure` only if it is set."""
        own = {} if self.departure is None else {"departure": self.departure}
        return Group.facts(self) | own


@_record
class SetGroup(Group):
    """One use of a set.

    Attributes
    ----------
    set
        The name or number of a set that holds every member.
    """

    set: Hashable


@_record
class LoadGroup(Group):
    """One sector, interval or machine of a `LoadProblem`. A machine's own fields are None.

    Attributes
    ----------
    azimuth
        Its centre; on a line, a position. With a fixed width it leaves equal margins.
    width
        Its length.
    interval
        Its number among the problem's `intervals`, or None with a fixed width.
    """

    azimuth: float | Any
    width: float | Any
    interval: int | None

    def facts(self) -> dict[str, Any]:
        """Give every field but `members` by name; for a machine, only its load."""
        return {"load": self.load} if self.width is None else Group.facts(self)


@_record
class CuttingGroup(Group):
    """One bar and its parts. Its `load` is their total length.

    Attributes
    ----------
    length
        Of the whole bar.
    offcut
        What is left of it after the trims, the parts and a kerf for each; or 0.
    """

    length: int | float
    offcut: int | float


G_co = TypeVar("G_co", bound=Group, covariant=True)
