"""The options that settle what a file leaves open."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, Self, TypeAlias, get_args

from capcover._reading.table import Table
from capcover.errors import InputError

DecimalMark: TypeAlias = Literal[".", ","]
DateOrder: TypeAlias = Literal["dmy", "mdy", "ymd"]

_SAME_ROLE = {
    "demand": "weight",
    "weight": "demand",
    "azimuth": "position",
    "latitude": "lat",
    "longitude": "lon",
}


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """What is left as None is worked out from the file."""

    columns: Mapping[str, str] = field(default_factory=dict)
    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: DecimalMark | None = None
    date_order: DateOrder | None = None
    skip_invalid: bool = False
    strict: bool = False
    where: Mapping[str, object] = field(default_factory=dict)
    group_by: Sequence[str] = ()
    items: Table | None = field(default=None, compare=False, repr=False)
    """The items' table, once it has been read."""
    beside: Table | None = field(default=None, compare=False, repr=False)
    """The items' table, if these are the options for another."""

    def __post_init__(self) -> None:
        for name, choices in (("decimal", DecimalMark), ("date_order", DateOrder)):
            value = getattr(self, name)
            if value is not None and value not in get_args(choices):
                allowed = " or ".join(map(repr, get_args(choices)))
                raise InputError(f"{name} is {value!r}; it must be {allowed}")
        if self.delimiter is not None and (len(self.delimiter) != 1 or self.delimiter in '"\r\n'):
            raise InputError(
                f"delimiter is {self.delimiter!r}; it must be one character, "
                "and no quote or line end"
            )

    def for_roles(self, roles: Collection[str]) -> Self:
        """Check the chosen columns against a problem's roles, by any of a role's names."""
        columns = {}
        for given, name in self.columns.items():
            role = given.strip().casefold().replace("-", "_")
            known = [found for found in (role, _SAME_ROLE.get(role)) if found in roles]
            if not known:
                raise InputError(
                    f"no column plays the role {given!r}; there are {', '.join(roles)}"
                )
            columns[str(known[0])] = str(name)
        return replace(self, columns=columns)

    def for_second_table(self, sheet: str | None) -> Self:
        """Give the options for a table beside the items', whose warnings are judged with theirs."""
        return replace(self, sheet=sheet, strict=False, where={}, group_by=(), beside=self.items)

    def for_types(self, sheet: str | None) -> Self:
        """As `for_second_table`, but a plan without one of its types would be another plan."""
        return replace(self.for_second_table(sheet), skip_invalid=False)


def setting(name: str, value: str) -> str:
    """Spell an option for both kinds of caller, since one message serves them both."""
    return f"--{name.replace('_', '-')} {value} ({name}={value!r} in Python)"
