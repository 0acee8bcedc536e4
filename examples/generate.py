"""Make the example tables. Everything in them is invented, from a fixed seed.

Usage: python examples/generate.py [FOLDER]
"""

import csv
import json
import math
import random
import sys
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from itertools import tee
from pathlib import Path

import numpy as np
import rasterio
from pyproj import Geod

Row = Sequence[object]

SEED = 7
TOWER = (50.37, -3.52)
OTHER_TOWERS = {"Beacon Hill": (50.395, -3.575), "Water Tower": (50.345, -3.565)}
HAMLETS = [(20, 3.0, 14), (95, 1.8, 10), (160, 3.2, 12), (235, 4.6, 16), (310, 5.0, 14)]
"""Each hamlet's azimuth and kilometres from the tower, and its number of customers."""
FARMS = 14
HILLS = [(0, 0.0, 70, 1.2), (305, 3.4, 120, 1.0), (235, 3.0, 105, 0.9), (60, 4.2, 90, 1.3)]
HILLS += [(150, 5.0, 80, 1.2), (185, 2.0, 60, 0.7), (350, 5.5, 110, 1.0)]
"""Each hill's azimuth and kilometres from the tower, its metres of height, and its radius in km."""
MASTS = [
    ("Main Mast", 0, 0.0, 25, 9000),
    ("Beacon Hill", 305, 3.6, 20, 6500),
    ("Long Down", 235, 3.3, 20, 5200),
    ("East Tor", 60, 4.0, 15, 4800),
    ("Church", 160, 3.4, 22, 1800),
    ("Silo", 270, 5.2, 30, 2400),
    ("Quarry", 350, 5.2, 15, 7000),
]
"""Each site's azimuth and kilometres from the tower, its mast's metres, and its price."""
SPEEDS = (10, 10, 25, 25, 25, 50)
DESTINATIONS = ("Hamburg", "Lyon", "Milan")
ORDERS = 36
DEPOTS = {"North": 0, "Airport": 5, "East": 10, "Harbour": 15, "South": 20, "Old Town": 25}
"""Where each depot lies on a ring road of `STOPS` stops."""
STOPS = 30
FIXED_TABLES: dict[str, list[Row]] = {
    "antenna-models": [
        ("name", "cost", "width", "reach", "capacity"),
        ("horn", 450, 30, 8, 300),
        ("panel", 620, 60, 6, 300),
        ("wide sector", 700, 90, 4, 400),
    ],
    "existing-antennas": [
        ("name", "azimuth", "width", "reach", "capacity"),
        ("north-east", 20, 60, 6, 300),
        ("south", 165, 60, 6, 300),
    ],
    "mast-antennas": [
        ("name", "site", "azimuth", "width", "reach", "capacity"),
        ("north-east", "Main Mast", 20, 60, 6, 300),
    ],
    "trucks": [
        ("name", "cost", "weight (kg)", "pallets", "trucks per day"),
        ("own rigid", 260, 9000, 16, 1),
        ("hired van", 190, 1200, 5, ""),
        ("hired rigid", 480, 9000, 16, ""),
        ("hired artic", 790, 24000, 33, ""),
    ],
    "cuts": [
        ("part", "length (mm)", "quantity"),
        ("post", 2400, 36),
        ("rail", 1750, 20),
        ("brace", 1150, 24),
        ("slat", 820, 30),
    ],
    "stock": [
        ("length (mm)", "count", "price"),
        (6000, "", 31),
        (4800, "", 26),
        (2500, 2, 0),
    ],
}
CONSIGNMENTS = 30
SUITE = {"test_api": (30, 0.4), "test_browser": (8, 25.0), "test_database": (22, 6.0)}
"""Each file's number of tests, and the seconds that one takes on average."""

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


def masts() -> Iterator[Row]:
    """Yield the places where a mast stands, or could."""
    yield "id", "lat", "lon", "height (m)", "price"
    for name, azimuth, km, height, price in MASTS:
        lat, lon = _travel(TOWER, azimuth, km)
        yield name, f"{lat:.5f}", f"{lon:.5f}", height, price


def write_terrain(path: Path) -> None:
    """Write round hills on a plain, in cells of three seconds of arc."""
    cell, shape = 1 / 1200, (180, 280)
    north, west = TOWER[0] + cell * shape[0] / 2, TOWER[1] - cell * shape[1] / 2
    row, column = np.indices(shape) + 0.5
    heights = np.full(shape, 40.0)
    for azimuth, km, metres, radius in HILLS:
        lat, lon = _travel(TOWER, azimuth, km)
        across = (west + cell * column - lon) * math.cos(math.radians(lat))
        away = 111.2 * np.hypot(north - cell * row - lat, across)
        heights += metres * np.exp(-((away / radius) ** 2))
    grid = {"crs": "EPSG:4326", "transform": rasterio.Affine(cell, 0, west, 0, -cell, north)}
    size = {"height": shape[0], "width": shape[1], "count": 1, "dtype": "int16"}
    with rasterio.open(path, "w", driver="GTiff", compress="deflate", **grid, **size) as file:
        file.write(heights.round().astype(np.int16), 1)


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


def freight(rng: random.Random) -> Iterator[Row]:
    """Yield two weeks of orders on one lane: some heavy, some bulky."""
    yield "id", "ready", "deadline", "weight (kg)", "pallets"
    for number, day in enumerate(sorted(rng.randrange(14) for _ in range(CONSIGNMENTS)), 501):
        ready, pallets = date(2025, 3, 3) + timedelta(day), rng.randint(1, 8)
        deadline = ready + timedelta(rng.randint(2, 5))
        yield f"SO-{number}", ready, deadline, pallets * rng.choice((150, 400, 950)), pallets


def freight_later(rows: Iterable[Row]) -> Iterator[Row]:
    """Yield the same orders a day on: a truck is loaded, one is cancelled, and one is new."""
    header, *kept = (row for row in rows if row[0] != "SO-516")
    yield *header, "loaded on"
    for row in kept:
        yield *row, "own rigid" if row[0] in ("SO-502", "SO-503", "SO-505") else ""
    yield "SO-531", date(2025, 3, 6), date(2025, 3, 7), 1400, 4, ""


def durations(rng: random.Random) -> dict[str, float]:
    """Give the seconds that each test of a suite took, as pytest-split stores them."""
    return {
        f"{file}.py::test_{number}": round(0.1 + rng.expovariate(1 / mean), 1)
        for file, (tests, mean) in SUITE.items()
        for number in range(1, tests + 1)
    }


def main(folder: Path) -> None:
    """Write every table into `folder`."""
    rng = random.Random(SEED)
    consignments, again = tee(freight(rng))
    tables: dict[str, Iterable[Row]] = {
        "customers": customers(rng),
        "towers": towers(),
        "masts": masts(),
        "orders": orders(rng),
        "items": items(rng),
        "members": members(rng),
        "freight": consignments,
        "freight-later": freight_later(again),
        **FIXED_TABLES,
    }
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file, lineterminator="\n").writerows(rows)
    (folder / "durations.json").write_text(json.dumps(durations(rng), indent=2) + "\n")
    write_terrain(folder / "terrain.tif")


def _travel(start: tuple[float, float], azimuth: float, km: float) -> tuple[float, float]:
    lon, lat, _ = _EARTH.fwd(start[1], start[0], azimuth, 1000 * km)
    return lat, lon


def _stop_name(stop: int) -> str:
    return f"stop-{stop + 1:02}"


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent)
