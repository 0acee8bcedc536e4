"""A table of the customers and sites that see each other, perhaps with a flag for each pair."""

from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from capcover._reading.cells.spelling import folded, same_text
from capcover._reading.columns import names
from capcover._reading.columns.evidence import NO, YES
from capcover._reading.drafts import Assembly, Draft, assemble
from capcover._reading.fields import Fields
from capcover._reading.formats.sources import as_source
from capcover._reading.record import Doubt
from capcover._support.text import quote_some
from capcover._support.types import Ints, Mask
from capcover._values.columns import mask, objects
from capcover._values.visibility import Visibility
from capcover.errors import InputError

_SEEN = dict.fromkeys(("visible", "los", "clear"), True) | dict.fromkeys(
    ("hidden", "nlos", "blocked", "obstructed"), False
)
_LEFT_OUT = object()


class Listing(NamedTuple):
    """The customers or the sites, as their own table has them."""

    fields: Fields
    role: str
    ids: NDArray[Any]

    def by_text(self) -> dict[str, Hashable]:
        """Find the ids by their spelling. What --where left out is not unknown."""
        column = self.fields.used.get(self.role)
        written = () if column is None else self.fields.unselected.columns[column]
        known: dict[str, Hashable] = dict.fromkeys(map(same_text, written), _LEFT_OUT)
        return known | {same_text(name): name for name in self.ids.tolist()}


def read_pairs(
    source: object, sheet: str | None, customers: Listing, sites: Listing | None
) -> Assembly[Visibility]:
    """Without `sites` there is one tower, and the table need not name it."""
    options = customers.fields.options.for_second_table(sheet)
    fields = Fields(as_source(source), names.VISIBLE, options)
    known = customers.by_text()
    if sites is None:
        _check_one_site(fields)
        site = objects([None] * len(fields.table))
    else:
        if fields.has("visible_id"):  # so that a guess at the site does not take it
            _choose(fields, "visible_id", known)
        site = _read_ids(fields, "visible_site_id", sites, sites.by_text())
    customer = _read_ids(fields, "visible_id", customers, known)
    is_seen = _read_flags(fields)

    def build(rows: Ints) -> Visibility:
        rows = rows[is_seen[rows]]
        pairs = zip(customer[rows].tolist(), site[rows].tolist(), strict=True)
        return Visibility(pair for pair in pairs if _LEFT_OUT not in pair)

    return assemble(Draft(fields=fields, build=build))


def _check_one_site(fields: Fields) -> None:
    if fields.has("visible_site_id"):
        sites = list(dict.fromkeys(fields.labels("visible_site_id").tolist()))
        if len(sites) > 1:
            choose = fields.where(fields.used["visible_site_id"], f"={sites[0]}")
            raise InputError(
                f"{fields.table.name} names several sites, {quote_some(sites)}; list those with "
                f"--sites, or choose one, as with {choose}",
                field="visible",
            )


def _choose(fields: Fields, role: str, known: Mapping[str, Hashable]) -> None:
    """Among the columns whose header suits, or else among all, take one that holds these ids."""
    choice = fields.choice

    def share(column: int) -> float:
        cells = choice.filled(column).cells
        return sum(same_text(cell) in known for cell in cells) / max(len(cells), 1)

    if role in fields.used:
        return
    if suited := choice.columns(role, fields.used.values()):
        fields.use(role, max(suited, key=share))
    elif role not in fields.roles.chosen:
        found = [column for column in choice.free(fields.used.values()) if share(column) > 0.5]
        if found:  # By custom the customer comes first.
            fields.use(role, found[-1 if role == "visible_site_id" else 0])
        if len(found) > 1:
            fields.warnings.append(
                f"{fields.table.name}: column {choice.name(fields.used[role])} was taken as the "
                f"{role}, but another holds such ids too; confirm with "
                f"{fields.naming(role, fields.used[role])} or name another"
            )


def _read_ids(
    fields: Fields, role: str, listing: Listing, known: Mapping[str, Hashable]
) -> NDArray[Any]:
    _choose(fields, role, known)
    written, own = fields.labels(role).tolist(), listing.fields
    if listing.role in own.used:
        where = f"in column {own.choice.name(own.used[listing.role])} of {own.table.name}"
    else:
        where = f"among the row numbers of {own.table.name}, which has no ids"
        if listing.role not in own.roles.chosen:
            own.warnings.append(
                f"{own.table.name} has no id column, so {fields.table.name} counts its rows from "
                f"0; name one with --column {listing.role}=NAME, or confirm with "
                f"--column {listing.role}="
            )
    found = {name: known.get(same_text(name)) for name in set(written)}
    unknown = (row for row, name in enumerate(written) if found[name] is None)
    fields.reject(fields.used[role], dict.fromkeys(unknown, f"there is no such id {where}"))
    return objects(map(found.get, written))


def _read_flags(fields: Fields) -> Mask:
    choice = fields.choice
    flags = [
        column
        for column in choice.free(fields.used.values())
        if (texts := choice.filled(column).texts) and set(texts) <= {*YES, *NO, *_SEEN}
    ]
    role = next(filter(fields.has, ("visible_flag", "hidden_flag")), None)
    if fields.is_named("hidden_flag"):
        role = "hidden_flag"
    if role is None and "visible_flag" not in fields.roles.chosen:
        if len(flags) == 1 and not choice.headings[flags[0]].words & {"not", "number"}:
            fields.guess(role := "visible_flag", flags[0], "flags")
        for column in flags:
            fields.doubts[column] = Doubt(
                f"{fields.table.name}: column {choice.name(column)} is unused, so every pair "
                "counts as visible",
                f"{fields.naming('visible_flag', column)} if it says which are",
                "visible_flag",
            )
    if role is None:
        return np.ones(len(fields.table), dtype=np.bool_)
    column, is_plain = fields.use(role), role == "visible_flag"
    meaning = _SEEN | dict.fromkeys(YES, is_plain) | dict.fromkeys(NO, not is_plain)
    cells = list(fields.table.columns[column])
    said = {cell: meaning.get(folded(cell)) for cell in set(cells)}
    unclear = (row for row, cell in enumerate(cells) if said[cell] is None)
    fields.reject(column, dict.fromkeys(unclear, "must be yes or no, or 1 or 0"))
    return mask(bool(said[cell]) for cell in cells)
