"""The commands that plan. Their docstrings are the text of ``--help``.

Each imports its own reader, so that a command starts quickly.
"""

import sys
from functools import partial
from typing import Annotated, Any

from capcover._cli import values
from capcover._cli.flags import Cargo, Limits, MaxItems, Separate, Shared, Together
from capcover._cli.job import run
from capcover._cli.parsing import Flag
from capcover._cli.terminal import Exit
from capcover.beams import FULL_CIRCLE
from capcover.errors import InputError

_Site = Annotated[str | None, Flag("LAT,LON", "The tower's position.")]
_Sheet = Annotated[str | None, Flag("NAME", "The sheet of that table.")]
_Ratio = Annotated[float | None, Flag("N", "Divide every demand by this.")]


def pack(
    file: Annotated[
        str,
        Flag(
            "FILE",
            "The items, or - for standard input. Columns: a weight, length or size; optionally id "
            "and quantity.",
        ),
    ],
    /,
    *,
    limits: Limits | None = None,
    cargo: Cargo | None = None,
    shared: Shared | None = None,
) -> Exit:
    """Pack items into the fewest bins, or the cheapest.

    For example:

        capcover pack parcels.csv --capacity 30 --separate route --plot bins.png
        capcover pack parcels.csv --capacity weight=1.2t --capacity volume=9 --apart food:fuel
        capcover pack parcels.csv --types trucks.csv --together order -o plan.xlsx
    """
    from capcover._reading.layouts.packing import read_packing

    limits = limits or Limits()
    if not limits.capacity and limits.max_items is None and limits.table is None:
        raise InputError("say what a bin holds, with --capacity, --max-items, --types or --fleet")
    read = partial(read_packing, **limits.arguments(), **(cargo or Cargo()).arguments())
    return run(read, [file, limits.table], shared)


def cut(
    file: Annotated[
        str,
        Flag(
            "FILE",
            "The parts, or - for standard input. Columns: length; optionally id, quantity, and a "
            "material or section, which keeps parts on separate bars.",
        ),
    ],
    /,
    *,
    stock: Annotated[
        list[str],
        Flag(
            "LENGTH|FILE",
            "The length of a bar, as in 6000 or 8ft; may be repeated. Or a table with the column "
            "length; optionally cost, count and material.",
        ),
    ],
    stock_sheet: _Sheet = None,
    kerf: Annotated[str | None, Flag("LENGTH", "The width of a cut, as in 3 or 1/8in.")] = None,
    trim: Annotated[
        str | None,
        Flag("LENGTH[:LENGTH]", "What is cut off each end of a bar; or off its start and its end."),
    ] = None,
    min_offcut: Annotated[
        str | None,
        Flag(
            "LENGTH",
            "A shorter offcut is scrap. By default, the shortest part or a tenth of a bar.",
        ),
    ] = None,
    separate: Separate = None,
    shared: Shared | None = None,
) -> Exit:
    """Cut parts to length from the least stock, or the cheapest.

    For example:

        capcover cut cuts.csv --stock 6000 --kerf 3 --trim 10 -o cuts.pdf
        capcover cut cuts.csv --stock 8ft --stock 12ft --kerf 1/8in --prefer patterns
        capcover cut cuts.xlsx --stock rack.xlsx --min-offcut 500 -o plan.xlsx
    """
    from capcover._reading.layouts.cutting import read_cutting
    from capcover._reading.layouts.stock import is_table

    arguments: dict[str, Any] = {
        "stock": stock,
        "stock_sheet": stock_sheet,
        "kerf": kerf,
        "trim": trim.split(":") if trim and ":" in trim else trim,
        "min_offcut": min_offcut,
        "separate": separate,
    }
    return run(partial(read_cutting, **arguments), [file, *filter(is_table, stock)], shared)


def antennas(
    file: Annotated[
        str,
        Flag(
            "FILE",
            "The customers, or - for standard input. Columns: lat and lon, or azimuth and "
            "distance; optionally id and demand.",
        ),
    ],
    /,
    *,
    site: _Site = None,
    sites: Annotated[
        str | None,
        Flag(
            "FILE",
            "A table of towers to choose from. Columns: lat and lon; optionally id, and with "
            "--column site_cost=NAME, what each costs to build.",
        ),
    ] = None,
    sites_sheet: _Sheet = None,
    beam: Annotated[
        str | None,
        Flag(
            "WIDTH:KM,...",
            "The antennas on offer, each with its width in degrees and its reach; or one fixed "
            "width.",
        ),
    ] = None,
    power_law: Annotated[
        str | None,
        Flag(
            "WIDTH:KM[:EXP]",
            "In place of --beam: any width, where width times distance to the exponent (2) is "
            "constant.",
        ),
    ] = None,
    existing: Annotated[
        str | None,
        Flag(
            "FILE",
            "The antennas that are already up, which cost nothing: a saved plan, or a table with "
            "the columns name, azimuth and width; optionally reach, capacity and site.",
        ),
    ] = None,
    existing_sheet: _Sheet = None,
    max_per_site: Annotated[
        int | None, Flag("N", "With --sites: the most antennas on one, existing ones included.")
    ] = None,
    visible: Annotated[
        str | None,
        Flag(
            "FILE",
            "The only pairs that may link. Columns: customer and site, by their ids; optionally "
            "visible, as yes or no.",
        ),
    ] = None,
    visible_sheet: _Sheet = None,
    terrain: Annotated[
        list[str] | None,
        Flag(
            "FILE",
            "An elevation model, as GeoTIFF or SRTM .hgt, that links must clear; repeat it for "
            "several tiles. Trees and buildings count only if it has them.",
        ),
    ] = None,
    mast_height: Annotated[
        str | None, Flag("METRES|COLUMN", "With --terrain: the antennas' height above the ground.")
    ] = None,
    customer_height: Annotated[
        str | None, Flag("METRES|COLUMN", "The same, at the customers.")
    ] = None,
    frequency: Annotated[
        str | None,
        Flag("GHZ", "With --terrain: keep 60% of the first Fresnel zone clear; as 5.8 or 900MHz."),
    ] = None,
    oversubscription: _Ratio = None,
    limits: Limits | None = None,
    shared: Shared | None = None,
) -> Exit:
    r"""Serve every customer with the fewest directional antennas.

    For example:

        capcover antennas customers.csv --site -37.81,144.96 \
            --beam 30:8,60:6,90:4 --capacity 200 -o plan.kml --plot plan.png
        capcover antennas customers.csv --sites towers.csv --beam 60 --max-items 30
        capcover antennas bearings.csv --power-law 60:5 --json
        capcover antennas customers.csv --site 50.37,-3.52 --types models.csv --existing old.json
        capcover antennas customers.csv --sites masts.csv --types models.csv \
            --column site_cost=price --terrain N50W004.hgt --mast-height 20 --customer-height 5
    """
    from capcover._reading.layouts.antennas import read_antennas
    from capcover._reading.layouts.network import read_network

    limits = limits or Limits()
    arguments: dict[str, Any] = limits.arguments() | {
        "beam": values.beam(beam, power_law, is_needed=not (limits.table or existing)),
        "existing": existing,
        "existing_sheet": existing_sheet,
        "oversubscription": oversubscription,
        "visible": visible,
        "visible_sheet": visible_sheet,
        "terrain": terrain,
        "mast_height": mast_height,
        "customer_height": customer_height,
        "frequency": frequency,
        "progress": sys.stderr.isatty(),
    }
    inputs = [file, sites, limits.table, existing, visible, *(terrain or ())]
    if sites is None:
        if max_per_site is not None:
            raise InputError("--max-per-site needs --sites; for one tower, limit the --types")
        return run(partial(read_antennas, site=values.site(site), **arguments), inputs, shared)
    if site is not None:
        raise InputError("give either --site or --sites, and not both")
    arguments |= {"sites": sites, "sites_sheet": sites_sheet, "max_per_site": max_per_site}
    return run(partial(read_network, **arguments), inputs, shared)


def balance(
    file: Annotated[
        str,
        Flag(
            "FILE",
            "The items, or - for standard input. Columns: a demand or duration; optionally id. For "
            "sectors, also lat and lon, or azimuth or position.",
        ),
    ],
    /,
    *,
    count: Annotated[int, Flag("N", "The most groups or sectors to use.")],
    max_items: MaxItems = None,
    width: Annotated[float | None, Flag("N", "The width of each sector.")] = None,
    intervals: Annotated[
        str | None,
        Flag(
            "START:END,...",
            "In place of --width: the stretches to choose from, each as often as wanted.",
        ),
    ] = None,
    site: _Site = None,
    period: Annotated[float | None, Flag("N", "The length of the circle; 360 by default.")] = None,
    line: Annotated[bool, Flag("", "The positions lie on a line, not on a circle.")] = False,
    oversubscription: _Ratio = None,
    together: Together = None,
    shared: Shared | None = None,
) -> Exit:
    """Share items among a fixed number of groups or sectors, with the least peak load.

    For example:

        capcover balance durations.json --count 8 --max-items 50
        capcover balance customers.csv --site 50.37,-3.52 --count 6 --width 90
        capcover balance stops.csv --line --count 4 --intervals 0:40,30:80,70:120
    """
    from capcover._reading.layouts.loads import read_loads

    if line and period is not None:
        raise InputError("give either --line or --period, and not both")
    arguments: dict[str, Any] = {
        "count": count,
        "max_items": max_items,
        "together": together,
        "width": width,
        "intervals": values.intervals(intervals),
        "period": FULL_CIRCLE if period is None and not line else period,
    }
    read = partial(
        read_loads, site=values.site(site), oversubscription=oversubscription, **arguments
    )
    return run(read, [file], shared)


def ship(
    file: Annotated[
        str,
        Flag(
            "FILE",
            "The orders, or - for standard input. Columns: deadline, or ready and deadline, or "
            "ready and patience; optionally id, weight and quantity.",
        ),
    ],
    /,
    *,
    patience: Annotated[
        str | None,
        Flag(
            "DAYS",
            "How long every order can wait, in days or as in 36h or 1:30; with only due dates, "
            "how early it can leave.",
        ),
    ] = None,
    departures: Annotated[
        str | None,
        Flag("WHEN", "The only times of leaving, such as mon-fri, tue,fri or 'mon-fri 16:00'."),
    ] = None,
    closed: Annotated[
        list[str] | None,
        Flag("DATE", "A day on which nothing leaves, or FIRST..LAST. May be repeated."),
    ] = None,
    max_per_departure: Annotated[
        int | None,
        Flag("N", "The most shipments at one departure; without --departures, on one day."),
    ] = None,
    limits: Limits | None = None,
    cargo: Cargo | None = None,
    shared: Shared | None = None,
) -> Exit:
    """Send every order within its window, in the fewest shipments or the cheapest.

    For example:

        capcover ship orders.xlsx --capacity 24000 --separate destination
        capcover ship orders.csv --column ready="PO date" --patience 3 -o plan.xlsx
        capcover ship orders.csv --types trucks.csv --departures mon-fri --where status=open
    """
    from capcover._reading.layouts.shipments import read_shipments

    limits = limits or Limits()
    arguments = limits.arguments() | (cargo or Cargo()).arguments()
    arguments["max_per_departure"] = max_per_departure
    wait = values.patience(patience)
    read = partial(read_shipments, patience=wait, departures=departures, closed=closed, **arguments)
    return run(read, [file, limits.table], shared)


def cover(
    file: Annotated[
        str, Flag("FILE", "The items, or - for standard input. Columns: id; optionally demand.")
    ],
    /,
    *,
    sets: Annotated[
        str,
        Flag(
            "FILE",
            "The sets: columns of set and item, with one item or a list in a cell; or a matrix.",
        ),
    ],
    sets_sheet: _Sheet = None,
    together: Together = None,
    limits: Limits | None = None,
    shared: Shared | None = None,
) -> Exit:
    """Split items into the fewest groups, each within one of the listed sets.

    For example:

        capcover cover items.csv --sets members.csv --capacity 10 -o plan.csv
    """
    from capcover._reading.layouts.sets import read_sets

    limits = limits or Limits()
    arguments: dict[str, Any] = limits.arguments() | {"together": together}
    read = partial(read_sets, sets=sets, sets_sheet=sets_sheet, **arguments)
    return run(read, [file, sets, limits.table], shared)
