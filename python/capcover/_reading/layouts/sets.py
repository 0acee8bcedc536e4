"""Items in one table, and in another the sets that hold them."""

from collections import defaultdict
from typing import Any

import numpy as np
from numpy.typing import NDArray

from capcover._reading.cells.spelling import same_text
from capcover._reading.columns import names
from capcover._reading.drafts import Draft
from capcover._reading.fields import Fields
from capcover._reading.formats.sources import Source, as_source
from capcover._reading.layouts.common import builder, open_items
from capcover._reading.layouts.items import read_items
from capcover._reading.layouts.members import mentions, read_members
from capcover._reading.options import ReadOptions
from capcover.problems import SetCoverProblem


def read_sets(
    source: Source,
    options: ReadOptions,
    *,
    sets: object,
    sets_sheet: str | None = None,
    **given: Any,
) -> Draft[SetCoverProblem]:
    fields = open_items(source, options, SetCoverProblem, given, names.ITEMS, names.MEMBERS)
    options = fields.options
    arguments, columns, tables = read_items(fields, SetCoverProblem, given)
    listing = Fields(as_source(sets), names.MEMBERS, options.for_second_table(sets_sheet))
    ids = _read_ids(fields, mentions(listing))
    known = set(map(same_text, ids))
    if fields.selecting and "id" in fields.used and options.items is not None:
        # What --where left out is not unknown.
        known.update(map(same_text, options.items.columns[fields.used["id"]]))
    members = read_members(listing, known, fields.table.name)

    def construct(ids: NDArray[Any], **shared: Any) -> SetCoverProblem:
        family = defaultdict(list)
        sets_by_item, costs = members.only
        for item in ids:
            for name in sets_by_item.get(same_text(item), ()):
                family[name].append(item)
        # By name, so that the order of the rows does not matter.
        in_order = {name: family[name] for name in sorted(family, key=str)}
        if costs is not None:
            shared["cost"] = [costs[name] for name in in_order]
        return SetCoverProblem(sets=in_order, ids=ids, **shared)

    build = builder(construct, arguments, ids, **columns)
    return Draft(fields=fields, build=build, other_tables=[members, *tables])


def _read_ids(fields: Fields, mentioned: set[str]) -> NDArray[Any]:
    """Take the column by which the sets know the items. It has to be unique, as their key."""
    choice = fields.choice

    def share_mentioned(column: int) -> float:
        cells = set(map(same_text, choice.evidence(column).cells))
        return len(cells & mentioned) / max(len(choice.evidence(column).cells), 1)

    columns = [*choice.columns("id", fields.used.values()), *fields.spare_texts()]
    if fields.is_named("id") or (columns and share_mentioned(columns[0])):
        fields.use("id", columns[0])
    elif columns and share_mentioned(best := max(columns, key=share_mentioned)):
        fields.use("id", best)
    elif fields.has("id") and not mentioned & set(map(str, range(len(fields.table)))):
        fields.use("id", columns[0])
    if "id" in fields.used and (ids := fields.ids()) is not None:
        return ids
    if "id" not in fields.roles.chosen:
        fields.warnings.append(
            f"{fields.table.name} has no id column that the sets use, so its rows count from 0; "
            "name one with --column id=NAME, or confirm with --column id="
        )
    return np.arange(len(fields.table)).astype(object)
