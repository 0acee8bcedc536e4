"""Customers and the sites that may serve them, each in a table of their own."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from capcover._reading.cells.spelling import same_text
from capcover._reading.columns import names
from capcover._reading.drafts import Assembly, Draft, assemble
from capcover._reading.fields import Fields
from capcover._reading.formats.sources import Source, as_source
from capcover._reading.layouts.common import builder, open_items
from capcover._reading.layouts.existing import at_sites
from capcover._reading.layouts.items import high_penalty, read_items, warn_of_stock_in_parts
from capcover._reading.layouts.places import warn_of_places
from capcover._reading.layouts.sight import Sight
from capcover._reading.layouts.site_costs import read_site_costs
from capcover._reading.layouts.visible import Listing
from capcover._reading.options import ReadOptions
from capcover._support.types import Floats, Ints
from capcover._values import geodesy
from capcover._values.columns import Rows, objects
from capcover.errors import InputError
from capcover.problems import NetworkProblem

_Sites = dict[str, NDArray[Any]]


def read_network(
    source: Source,
    options: ReadOptions,
    *,
    sites: object,
    sites_sheet: str | None = None,
    **given: Any,
) -> Draft[NetworkProblem]:
    others = names.SITES | names.ANTENNA_TYPES | names.EXISTING | names.VISIBLE
    if isinstance(given.get("site_cost"), str):
        options = replace(options, columns={**options.columns, "site_cost": given.pop("site_cost")})
    sight = Sight(given, options)
    fields = open_items(source, sight.options, NetworkProblem, given, names.NETWORK, others)
    options = fields.options
    lat, lon = fields.positions()
    site_fields = Fields(as_source(sites), names.SITES, options.for_second_table(sites_sheet))
    site_lat, site_lon = site_fields.positions("site_")
    of_sites = read_site_costs(site_fields, is_given=given.get("site_cost") is not None)
    of_sites |= sight.read_heights("mast_height", site_fields)
    site_ids = site_fields.ids("site_id")
    check = builder(_checked, {}, site_ids, lat=site_lat, lon=site_lon, **of_sites)
    towers = assemble(Draft(fields=site_fields, build=check))
    if not len(towers.only["site_ids"]):
        raise InputError(f"{site_fields.table.name} lists no usable site", field="sites")
    own_site = _own_sites(fields, towers)
    heights = sight.read_heights("customer_height", fields)
    arguments, columns, tables = read_items(fields, NetworkProblem, given)
    penalty = high_penalty(arguments)
    types = at_sites(arguments.pop("types", ()), towers.only["site_ids"].tolist())
    shared_stock = [kind for kind in types if own_site is None or kind.site is None]
    warn_of_stock_in_parts(
        fields, (arguments if own_site is None else {}) | {"types": shared_stock}
    )
    ids = fields.ids()
    warn_of_places(fields, lat, lon, site_fields, site_lat, site_lon)
    if "site_cost" in of_sites and own_site is None and len(set(fields.keys or ())) > 1:
        fields.warnings.append("with --group-by, each part pays for a site that several use")
    listed = np.arange(len(site_lat)) if site_ids is None else site_ids
    sight.read(fields, ids, Listing(site_fields, "site_id", listed), lat=lat, lon=lon, **heights)

    def build(rows: Ints) -> NetworkProblem:
        allowed = slice(None) if own_site is None else own_site[rows[:1]]
        own = arguments | {name: column[allowed] for name, column in towers.only.items()}
        masts = {name: own[name] for name in ("site_ids", "site_lat", "site_lon")}
        if "mast_height" in own:
            masts["mast_height"] = own.pop("mast_height")
        if types:
            sites = {None, *own["site_ids"]}
            own["types"] = [kind for kind in types if own_site is None or kind.site in sites]
        own |= sight.of(rows, own, **masts)
        return builder(NetworkProblem, own, ids, lat=lat, lon=lon, **columns)(rows)

    tables = [towers, *tables, *sight.tables]
    return Draft(fields=fields, build=build, other_tables=tables, penalty=penalty)


def _checked(lat: Floats, lon: Floats, ids: NDArray[Any] | None = None, **more: Any) -> _Sites:
    rows = Rows.of("site_lat", lat, ids, "site_ids")
    lat, lon = geodesy.read_points(rows, lat, lon, "site_")
    amounts = {name: rows.prices(name, column) for name, column in more.items()}
    return {"site_ids": objects(rows.ids), "site_lat": lat, "site_lon": lon, **amounts}


def _own_sites(fields: Fields, towers: Assembly[_Sites]) -> Ints | None:
    """Find each row's site, if the table is split by a column that names the sites."""
    site_fields = towers.draft.fields
    if fields.keys is None or "site_id" not in site_fields.used:
        return None
    numbers = {same_text(name): n for n, name in enumerate(towers.only["site_ids"])}
    own_site = np.array([numbers.get(same_text(key), -1) for key in fields.keys], dtype=np.int64)
    if (own_site < 0).all():
        return None
    reason = f"no usable site in {site_fields.table.name} has this id"
    fields.reject(
        fields.key_columns[0], dict.fromkeys(np.flatnonzero(own_site < 0).tolist(), reason)
    )
    if not site_fields.is_named("site_id"):
        named = site_fields.naming("site_id", site_fields.used["site_id"])
        fields.warnings.append(
            "the parts are named after sites, so each is served by its own site only; confirm "
            f"with {named} or let all use every site with --column site_id="
        )
    return own_site
