"""Seeded instances with one resource and one type, as plain keyword arguments."""

import math
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

CAPACITY = 1000
CATALOG = {15.0: 8.0, 30.0: 5.7, 60.0: 4.0, 90.0: 3.2}
LONGEST_REACH = max(CATALOG.values())
KM_PER_DEGREE = 111.2


@dataclass(frozen=True)
class Instance:
    """A problem's arguments.

    A `beam` is a catalogue, or a power law's (width, reach). A type is its keyword arguments.
    """

    kind: Literal["Packing", "Antenna", "Network", "Shipment", "SetCover", "Load"]
    arguments: dict[str, Any]

    def __getitem__(self, name: str) -> Any:
        return self.arguments[name]

    @property
    def demands(self) -> list[list[int]]:
        """The items' demands on each resource."""
        return [column.tolist() for column in _by_resource(self["demand"])]

    @property
    def demand(self) -> list[int]:
        """The items' demands on the first resource."""
        return self.demands[0]

    @property
    def types(self) -> list[dict[str, Any]]:
        """The types of group. Without any, the problem's own limits and beam are the one type."""
        own = {name: self.arguments.get(name) for name in ("capacity", "beam")}
        return self.arguments.get("types") or [own | {"cost": 0 if "cost" in self.arguments else 1}]

    @property
    def penalties(self) -> list[int]:
        """The cost of leaving out each item; empty if all must be served."""
        return self["penalty"].tolist() if "penalty" in self.arguments else []

    @staticmethod
    def limits(kind: dict[str, Any]) -> list[int]:
        """List a type's capacity for each resource."""
        return _by_resource(kind["capacity"])

    def with_(self, **arguments: Any) -> "Instance":
        """Copy the instance with some arguments changed."""
        return replace(self, arguments=self.arguments | arguments)


def _by_resource(value: Any) -> list[Any]:
    return list(value.values()) if isinstance(value, dict) else [value]


def tower(n: int, radius: float = LONGEST_REACH) -> Instance:
    """Spread customers evenly over a disc around one tower."""
    rng = np.random.default_rng(n)
    arguments = {
        "azimuth": rng.uniform(0, 360, n).round(3),
        "distance": radius * np.sqrt(1 - rng.random(n)),
        "beam": CATALOG,
        "demand": rng.integers(1, 401, n),
        "capacity": CAPACITY,
    }
    return Instance("Antenna", arguments)


def network(n: int) -> Instance:
    """Lay out 200 customers a site, on a grid that puts about three sites in reach of each."""
    rng = np.random.default_rng(n)
    sites = max(2, n // 200)
    rows, columns = np.divmod(np.arange(sites), math.ceil(math.sqrt(sites)))
    spacing = LONGEST_REACH / KM_PER_DEGREE
    home = rng.integers(sites, size=n)
    arguments = {
        "lat": spacing * (rows[home] + rng.uniform(-0.5, 0.5, n)),
        "lon": spacing * (columns[home] + rng.uniform(-0.5, 0.5, n)),
        "site_lat": spacing * rows,
        "site_lon": spacing * columns,
        "beam": CATALOG,
        "demand": rng.integers(1, 401, n),
        "capacity": CAPACITY,
    }
    return Instance("Network", arguments)


def cutting_list(n: int, lengths: int) -> Instance:
    """Share out the pieces equally over so many lengths, from a fifth to three fifths of a bar."""
    rng = np.random.default_rng(lengths)
    demand = rng.choice(np.arange(1200, 3600), lengths, replace=False)
    quantity = np.full(lengths, max(1, n // lengths))
    return Instance("Packing", {"demand": demand, "quantity": quantity, "capacity": 6000})


def orders(n: int, days: int | None = None) -> Instance:
    """Draw orders that can wait up to a week, five a day unless `days` says otherwise."""
    rng = np.random.default_rng(n)
    ready = rng.integers(days or max(1, n // 5), size=n)
    arguments = {
        "ready": ready,
        "deadline": ready + rng.integers(8, size=n),
        "demand": rng.integers(1, 401, n),
        "capacity": CAPACITY,
    }
    return Instance("Shipment", arguments)


def sets(n: int, size: int = 10, memberships: int = 3) -> Instance:
    """Cut shuffles of the items into sets, so that each item is in `memberships` of them."""
    rng = np.random.default_rng(n)
    parts = max(1, n // size)
    family = [s for _ in range(memberships) for s in np.array_split(rng.permutation(n), parts)]
    arguments = {"sets": family, "demand": rng.integers(1, 401, n), "capacity": CAPACITY}
    return Instance("SetCover", arguments)


def sectors(n: int, per_group: int = 10, overlap: float = 3) -> Instance:
    """Balance customers over antennas that together span the circle `overlap` times."""
    rng = np.random.default_rng(n)
    count = max(2, n // per_group)
    arguments = {
        "position": rng.uniform(0, 360, n).round(3),
        "demand": rng.integers(1, 1001, n),
        "count": count,
        "width": min(360.0, round(360 * overlap / count, 3)),
    }
    return Instance("Load", arguments)


def machines(n: int, per_group: int) -> Instance:
    """Balance jobs over identical machines: any items may share."""
    return sectors(n, per_group).with_(position=np.zeros(n))


def bin_packing(weight: NDArray[np.int64], capacity: int) -> Instance:
    """Let any items share."""
    return Instance("Packing", {"demand": weight, "capacity": capacity})


def bpplib(path: Path) -> Instance:
    """Read a BPPLIB file: the number of items, the capacity, then each weight."""
    n, capacity, *weight = map(int, path.read_text().split())
    if len(weight) != n:
        raise ValueError(f"{path} states {n} items and lists {len(weight)} numbers")
    return bin_packing(np.array(weight), capacity)


def uncapacitated(n: int, shape: str) -> Instance:
    """Draw customers without demands, whose widest beams follow the named shape."""
    rng = np.random.default_rng(n)
    azimuth, share = rng.uniform(0, 360, n), 1 - rng.random(n)
    match shape:
        case "disc":
            width = 10 / share
        case "towns":
            town = rng.normal(0, 5, (30, 2))[rng.integers(30, size=n)]
            east, north = rng.normal(town, 0.4).T
            azimuth, squared = np.degrees(np.arctan2(east, north)), east**2 + north**2
            width = 5 * squared.max() / squared
        case "bell":
            squared = rng.exponential(1, n)
            width = 2 * squared.max() / squared
        case "narrow":
            width = 360 / n * (1 + 19 * share)
        case "nested":
            width = 360 * share
        case "every scale":
            width = 360 * float(n) ** -share
        case _:
            raise ValueError(f"no such shape: {shape}")
    return Instance("Antenna", {"azimuth": azimuth, "distance": width**-0.5, "beam": (1.0, 1.0)})


def hostile(n: int, shape: str) -> Instance:
    """Build one of the shapes that stall packing solvers."""
    usual, rng = tower(n), np.random.default_rng(n)
    match shape:
        case "all equal":
            return bin_packing(np.full(n, 3), 10)
        case "one azimuth":
            return usual.with_(azimuth=np.zeros(n))
        case "just over a half":
            return usual.with_(demand=CAPACITY // 2 + rng.integers(1, 11, n))
        case "just over a third":
            return usual.with_(demand=CAPACITY // 3 + rng.integers(1, 11, n))
        case "deep nesting":
            return usual.with_(**uncapacitated(n, "nested").arguments)
        case _:
            raise ValueError(f"no such shape: {shape}")
