"""A plain list of items, any of which may share a bin."""

from typing import Any

import numpy as np

from capcover._reading.columns import names
from capcover._reading.drafts import Draft
from capcover._reading.formats.sources import Source
from capcover._reading.layouts.common import builder, open_items
from capcover._reading.layouts.items import read_items
from capcover._reading.layouts.pieces import exclude_summed_lengths
from capcover._reading.options import ReadOptions
from capcover.problems import PackingProblem


def read_packing(source: Source, options: ReadOptions, **given: Any) -> Draft[PackingProblem]:
    fields = open_items(source, options, PackingProblem, given, names.PACKING, is_plain=True)
    choice = fields.choice
    if choice.with_word("weight") and choice.with_word("height"):
        # These are parcels, whose sides do not add up as the lengths of a cutting list do.
        choice.exclude([*choice.with_word("length"), *choice.with_word("width")])
    exclude_summed_lengths(fields)
    arguments, columns, tables = read_items(fields, PackingProblem, given, is_plain=True)
    ids = fields.ids(spare=fields.spare_texts())
    if ids is None and not columns:
        # Nothing else says how many items there are.
        ids = np.arange(len(fields.table)).astype(object)
    build = builder(PackingProblem, arguments, ids, **columns)
    return Draft(fields=fields, build=build, other_tables=tables)
