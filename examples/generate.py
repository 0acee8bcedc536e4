"""Make the example tables. Everything in them is invented, from a fixed seed.

Usage: python examples/generate.py [FOLDER]
"""

import csv
import random
import sys
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from pathlib import Path

from pyproj import Geod

Row = Sequence[object]

SEED = 7
TOWER = (50.37, -3.52)
OTHER_TOWERS = {"Beacon Hill": (50.395, -3.575), "Water Tower": (50.345, -3.565)}
HAMLETS = [(20, 3.0, 14), (95, 1.8, 10), (160, 3.2, 12), (235, 4.6, 16), (310, 5.0, 14)]
"""Each hamlet's azimuth and kilometres from the tower, and its number of customers."""
FARMS = 14
SPEEDS = (10, 10, 25, 25, 25, 50)
DESTINATIONS = ("Hamburg", "Lyon", "Milan")
ORDERS = 36
DEPOTS = {"North": 0, "Airport": 5, "East": 10, "Harbour": 15, "South": 20, "Old Town": 25}
"""Where each depot lies on a ring road of `STOPS` stops."""
STOPS = 30

_EARTH = Geod(ellps="WGS84")


def customers(rng: random.Random) -> Iterator[Row]:
    """Yield households in hamlets, and farms in between, with the speeds sold to them."""
    spots = [
        _travel(_travel(TOWER, azimuth, km), rng.uniform(0, 360), abs(rng.gauss(0, 0.8)))
        for azimuth, km, size in HAMLETS
        for _ in range(size)
    ]
    spots += [_travel(TOWER, rng.uniform(0, 360), rng.uniform(0.8, 6.5)) for _ in range(FARMS)]
    yield "id", "lat", "lon", "demand"
    for number, (lat, lon) in enumerate(spots, 1):
        yield f"C{number:03}", f"{lat:.5f}", f"{lon:.5f}", rng.choice(SPEEDS)


def towers() -> Iterator[Row]:
    """Yield the main tower and two more."""
    yield "id", "lat", "lon"
    for name, position in {"Main Mast": TOWER, **OTHER_TOWERS}.items():
        yield name, *position


def orders(rng: random.Random) -> Iterator[Row]:
    """Yield four weeks of orders for trucks of 24 tonnes."""
    yield "id", "destination", "ready", "deadline", "weight (kg)"
    for number, day in enumerate(sorted(rng.randrange(28) for _ in range(ORDERS)), 1001):
        ready = date(2025, 3, 3) + timedelta(day)
        deadline = ready + timedelta(rng.randint(2, 9))
        yield f"PO-{number}", rng.choice(DESTINATIONS), ready, deadline, 50 * rng.randint(16, 200)


def items(rng: random.Random) -> Iterator[Row]:
    """Yield the stops of a ring road, with the pallets that each takes."""
    yield "id", "demand"
    for stop in range(STOPS):
        yield _stop_name(stop), rng.randint(1, 6)


def members(rng: random.Random) -> Iterator[Row]:
    """Yield the stops that a van from each depot can serve."""
    yield "set", "item"
    for depot, place in DEPOTS.items():
        for stop in range(place - rng.randint(3, 5), place + rng.randint(3, 5)):
            yield depot, _stop_name(stop % STOPS)


def main(folder: Path) -> None:
    """Write every table into `folder`."""
    rng = random.Random(SEED)
    tables: dict[str, Iterable[Row]] = {
        "customers": customers(rng),
        "towers": towers(),
        "orders": orders(rng),
        "items": items(rng),
        "members": members(rng),
    }
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file, lineterminator="\n").writerows(rows)


def _travel(start: tuple[float, float], azimuth: float, km: float) -> tuple[float, float]:
    lon, lat, _ = _EARTH.fwd(start[1], start[0], azimuth, 1000 * km)
    return lat, lon


def _stop_name(stop: int) -> str:
    return f"stop-{stop + 1:02}"


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent)
