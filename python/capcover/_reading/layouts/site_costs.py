"""What each site costs to build. A column says so only if the user names it."""

from typing import Any

from capcover._reading.columns import contents, names
from capcover._reading.fields import Fields
from capcover._reading.record import Doubt

_ROLE = "site_cost"


def read_site_costs(fields: Fields, *, is_given: bool) -> dict[str, Any]:
    """Give the column, if there is one. A price may as well be a rent, or one that was paid."""
    if fields.is_named(_ROLE):
        return {_ROLE: fields.numbers(_ROLE)}
    choice = fields.choice
    for column in () if is_given or _ROLE in fields.roles.chosen else choice.free():
        header, evidence = choice.headings[column], choice.filled(column)
        if contents.holds_prices(evidence) or (
            evidence.share("numbers") > 0
            and (contents.is_money(header, evidence) or names.SITE_COSTS.match(header))
        ):
            fields.doubts[column] = Doubt(
                f"{fields.table.name}: column {choice.name(column)} looks like a cost, but is "
                "unused, so every site is free",
                f"{fields.naming(_ROLE, column)} to pay it once for each site that is used",
                _ROLE,
            )
    return {}
