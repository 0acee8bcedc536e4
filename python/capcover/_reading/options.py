"""The options that settle what a file leaves open."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple, Self, TypeAlias, get_args

from capcover._reading.table import Table
from capcover.errors import InputError

DecimalMark: TypeAlias = Literal[".", ","]
DateOrder: TypeAlias = Literal["dmy", "mdy", "ymd"]

_SAME_ROLE = {
    "demand": "weight",
    "weight": "demand",
    "length": "demand",
    "azimuth": "position",
    "latitude": "lat",
    "longitude": "lon",
}


class Condition(NamedTuple):
    """One test of `--where`. With "=", any of the values will do."""

    column: str
    operator: str
    values: tuple[object, ...]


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
    where: Mapping[str, object] | Sequence[str] | str = ()
    ignore: Sequence[str] | str = ()
    lookup: object = None
    lookup_key: str | None = None
    limit: Mapping[str, str] = field(default_factory=dict)
    """By a column of the items, the column of the types that limits it."""
    group_by: Sequence[str] = ()
    items: Table | None = field(default=None, compare=False, repr=False)
    """The items' table with all its rows, once it has been read."""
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
        for name, nothing in (("where", ()), ("ignore", ()), ("limit", {})):
            if getattr(self, name) is None:
                object.__setattr__(self, name, nothing)
        if self.lookup is None and self.lookup_key is not None:
            raise InputError("--lookup-key needs a table to look in: --lookup FILE")
        if not isinstance(self.limit, Mapping):
            reason = "must map columns of the items to columns of the types"
            raise InputError.of_value("limit", self.limit, reason)

    @property
    def ignored(self) -> list[str]:
        return list(map(str, _listed(self.ignore)))

    @property
    def conditions(self) -> list[Condition]:
        if isinstance(self.where, Mapping):
            return [Condition(str(n), "=", tuple(_listed(v))) for n, v in self.where.items()]
        conditions = list(map(_condition, _listed(self.where)))
        equal: dict[str, tuple[object, ...]] = {}
        for name, _, values in (found for found in conditions if found.operator == "="):
            equal[name] = equal.get(name, ()) + values
        others = [found for found in conditions if found.operator != "="]
        return [Condition(name, "=", values) for name, values in equal.items()] + others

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
        return replace(self, sheet=sheet, strict=False, group_by=(), beside=self.items)

    def for_types(self, sheet: str | None) -> Self:
        """As `for_second_table`, but a plan without one of its types would be another plan."""
        return replace(self.for_second_table(sheet), skip_invalid=False)


def _listed(given: Any) -> list[Any]:
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def _condition(text: object) -> Condition:
    """End the name at the first =, so that a value may hold any sign."""
    forms = (r"([^=]*?)([!<>]?=)(.*)", r"(.*)([<>])(.*)")
    for form in forms if isinstance(text, str) else ():
        if match := re.fullmatch(form, str(text), re.DOTALL):
            return Condition(match[1], match[2], (match[3],))
    reason = "must be NAME=VALUE, as in status=open, or compare, as in distance<=5"
    raise InputError.of_value("--where", text, reason)


def setting(name: str, value: str) -> str:
    """Spell an option for both kinds of caller, since one message serves them both."""
    return f"--{name.replace('_', '-')} {value} ({name}={value!r} in Python)"
