"""The error for roles that no column plays: all of them at once, with options to start from."""

from collections.abc import Collection, Sequence

from capcover._reading.advice import naming
from capcover._reading.columns.choice import Choice
from capcover._reading.columns.contents import counts_rows
from capcover._reading.columns.header import list_columns
from capcover._reading.table import Table
from capcover.errors import InputError

_PAIRS = (
    ("lat", "lon"),
    ("site_lat", "site_lon"),
    ("azimuth", "distance"),
    ("existing_azimuth", "existing_width"),
    ("set", "item"),
)


def needed_with(role: str, known: Collection[str]) -> list[str]:
    """List a role and the one that it cannot do without."""
    return next(([r for r in pair if r in known] for pair in _PAIRS if role in pair), [role])


def missing(
    choice: Choice, whole: Table, roles: Sequence[str], used: Collection[int]
) -> InputError:
    examples: dict[str, str] = {}
    taken = set(used)
    if "deadline" in roles and not choice.columns("ready"):
        dates = [c for c in choice.free(taken) if choice.evidence(c).kind == "date"]
        if len(dates) > 1:  # Without it the plan would be another, with all orders ready now.
            examples["ready"] = whole.header[dates[0]]
            taken.add(dates[0])
    for role in roles:
        if (column := _likeliest(choice, role, taken)) is not None:
            examples[role] = whole.header[column]
            taken.add(column)
    *others, last = (f"no {role} column{_unfit(choice, role)}" for role in roles)
    lacks = f"{', '.join(others)} and {last}" if others else last
    how = f"it with --column {roles[0]}=NAME" if len(roles) == 1 else "each with --column ROLE=NAME"
    options = " ".join(naming(role, name) for role, name in examples.items())
    return InputError(
        f"{whole.name} has {lacks}; name {how}{options and f', as in {options}'} "
        f"(columns={dict.fromkeys(roles, 'NAME') | examples!r} in Python). {list_columns(whole)}"
    )


def _unfit(choice: Choice, role: str) -> str:
    holds = choice.roles.known[role].holds
    return "".join(f" ({choice.name(c)} does not hold {holds})" for c in choice.fitting(role)[:1])


def _likeliest(choice: Choice, role: str, taken: Collection[int]) -> int | None:
    """Pick by the cells alone: dates for times, and else numbers with a unit or decimals."""
    holds = choice.roles.known[role].holds

    def rank(column: int) -> tuple[bool, ...]:
        evidence, header = choice.filled(column), choice.headings[column]
        if holds in ("times", "text"):
            return (evidence.kind != ("date" if holds == "times" else "text"),)
        is_whole = all(map(str.isdecimal, evidence.texts))
        has_unit = bool(header.unit or evidence.unit)
        return (counts_rows(evidence), is_whole if holds == "degrees" else not has_unit)

    return min(choice.unclaimed(role, taken), key=rank, default=None)
