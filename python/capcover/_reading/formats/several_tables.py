"""Which of a file's sheets, or of a JSON object's keys, holds the table."""

from collections.abc import Mapping

from capcover._reading.columns.header import Roles
from capcover._reading.options import setting
from capcover._support.text import quote, quote_some
from capcover.errors import InputError

_TWO_NAMES = 4
_OPTIONS = {
    "site_id": "sites_sheet",
    "type_kind": "fleet_sheet",
    "type_name": "types_sheet",
    "existing_name": "existing_sheet",
    "set": "sets_sheet",
}
"""By a role that only its table has, the option that names that table's sheet."""


def choose_place(
    name: str, where: str, ranks: Mapping[str, int], roles: Roles, taken: str | None
) -> tuple[str, list[str]]:
    """Choose the place with the most known columns, and give a warning if that is a guess.

    The place that the items have `taken` serves a second table only if no other could.
    """
    option = next((option for role, option in _OPTIONS.items() if role in roles.known), "sheet")
    others = {title: rank for title, rank in ranks.items() if title != taken}
    own = ranks.get(taken or "", 0) if len(others) < len(ranks) else 0
    if taken is not None and max(others.values(), default=-1) < min(own, _TWO_NAMES):
        doubt = (
            f"{name}: {quote(taken)} was read for both tables; name the second one's place, for "
            f"instance {setting(option, next(iter(others), taken))}"
        )
        return taken, [doubt] if others else []
    most = max(others.values())
    best = [title for title, rank in others.items() if rank == most]
    if len(best) > 1:
        raise InputError(
            f"{name}: the table could be {where} {quote_some(best)}. "
            f"Choose one, for instance {setting(option, best[0])}"
        )
    doubt = (
        f"{name}: {quote(best[0])} was read as the second table, since the items are in "
        f"{quote(taken)}; confirm that with {setting(option, best[0])}"
    )
    return best[0], [doubt] if own > most else []
