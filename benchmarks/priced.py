"""Seeded instances with several resources, priced types, limited stock and penalties."""

import math
from typing import Any

import numpy as np

from benchmarks import instances
from benchmarks.instances import CAPACITY, Instance

TRUCKS = [
    {"name": "van", "capacity": {"kg": 1400, "m3": 12}, "cost": 170},
    {"name": "box truck", "capacity": {"kg": 7500, "m3": 40}, "cost": 395},
    {"name": "trailer", "capacity": {"kg": 22_000, "m3": 86}, "cost": 720},
]
ANTENNAS = [
    {"name": "horn", "beam": {30.0: 8.0}, "capacity": 800, "cost": 410},
    {"name": "sector", "beam": {65.0: 5.5}, "capacity": 1400, "cost": 590},
    {"name": "wide", "beam": {120.0: 3.5}, "capacity": 2000, "cost": 730},
]
ORDERS_A_DAY = 10


def vectors(n: int, resources: int = 3) -> Instance:
    """Pack items whose demands on each resource are independent."""
    rng = np.random.default_rng(n)
    demand = {f"resource {r}": rng.integers(1, 401, n) for r in range(resources)}
    return Instance("Packing", {"demand": demand, "capacity": dict.fromkeys(demand, CAPACITY)})


def freight(n: int) -> Instance:
    """Ship light and dense orders on one type of truck, which fills by weight or by space."""
    return Instance("Shipment", _orders(n) | {"capacity": TRUCKS[-1]["capacity"]})


def fleet(n: int, days: int | None = None) -> Instance:
    """Ship the same orders on any number of three types of truck."""
    return Instance("Shipment", _orders(n, days) | {"types": TRUCKS})


def priced_tower(n: int) -> Instance:
    """Serve a village around a tower, and six further out, from a catalogue of antennas."""
    rng = np.random.default_rng(n)
    is_near = rng.random(n) < 0.4
    town = rng.uniform(0, 360, 6)[rng.integers(6, size=n)]
    azimuth = np.where(is_near, rng.uniform(0, 360, n), rng.normal(town, 20) % 360)
    distance = np.where(is_near, 3.5, 8) * np.sqrt(1 - rng.random(n))
    columns = {"azimuth": azimuth.round(3), "distance": distance}
    return Instance("Antenna", columns | {"demand": rng.integers(20, 301, n), "types": ANTENNAS})


def priced_beams(n: int) -> Instance:
    """Reach customers without demands, most of them near, with six priced widths of antenna."""
    rng = np.random.default_rng(n)
    costs = {10: 530, 15: 610, 30: 470, 45: 820, 90: 390, 180: 700}
    types = [{"beam": {width: (10 / width) ** 0.5}, "cost": cost} for width, cost in costs.items()]
    distance = rng.exponential(1, n)
    columns = {"azimuth": rng.uniform(0, 360, n), "distance": distance / distance.max()}
    return Instance("Antenna", columns | {"types": types})


def priced_sets(n: int) -> Instance:
    """Cover items with sets that each have a price, and a capacity."""
    plain = instances.sets(n, memberships=5)
    return plain.with_(cost=np.random.default_rng(n).integers(10, 101, len(plain["sets"])))


def own_fleet(n: int) -> Instance:
    """Carry about half of the load on cheap trucks of one's own, and hire the rest."""
    hired = fleet(n)
    own = [
        truck | {"name": f"own {truck['name']}", "cost": truck["cost"] * 2 // 5}
        for truck in _stocked(hired, TRUCKS[1:], shares=(0.2, 0.3))
    ]
    return hired.with_(types=own + TRUCKS)


def tight_fleet(n: int) -> Instance:
    """Ship everything with a stock of trucks that has a fifth more room than the load."""
    whole = fleet(n)
    return whole.with_(types=_stocked(whole, TRUCKS, shares=(0.05, 0.35, 0.8)))


def short_fleet(n: int) -> Instance:
    """Choose which orders to leave, as the trucks have room for about three quarters."""
    whole = fleet(n)
    rate = np.random.default_rng(n).uniform(10, 40, n)
    penalty = (rate * whole["demand"]["m3"]).astype(int)
    return whole.with_(types=_stocked(whole, TRUCKS, shares=(0.05, 0.2, 0.5)), penalty=penalty)


def grown_tower(n: int) -> Instance:
    """Add to a tower whose sectors carry a third of the load, with few wide antennas to be had."""
    new = priced_tower(n)
    horn, sector, wide = ANTENNAS
    sector, wide = _stocked(new, [sector, wide], shares=(0.3, 0.15))
    directions = min(sector["available"], 12)
    each = {"cost": 0, "available": sector["available"] // directions}
    existing = [
        sector | each | {"name": f"existing {number}", "azimuth": 360 * number // directions}
        for number in range(directions)
    ]
    return new.with_(types=[*existing, horn, sector, wide])


def budget_tower(n: int) -> Instance:
    """Serve the most customers with antennas that have room for about half of the load."""
    new = priced_tower(n)
    stock = _stocked(new, ANTENNAS, shares=(0.15, 0.2, 0.15))
    return new.with_(types=[antenna | {"cost": 0} for antenna in stock], penalty=np.ones(n, int))


STOCK = own_fleet, tight_fleet, short_fleet, grown_tower, budget_tower


def daily_fleet(n: int) -> Instance:
    """Serve four lanes with a few cheap trucks that can each go once a day, and hire the rest."""
    return _by_day(n, lanes=4, orders_a_day=30, dock=40)


def busy_dock(n: int) -> Instance:
    """Serve six lanes from a dock that can load only a little more than a mean day needs."""
    return _by_day(n, lanes=6, orders_a_day=60, dock=12)


def _by_day(n: int, lanes: int, orders_a_day: int, dock: int) -> Instance:
    orders = _orders(n, days=max(2, n // orders_a_day))
    own = [
        truck
        | {"name": f"own {truck['name']}", "cost": truck["cost"] * 2 // 5}
        | {"per_departure": orders_a_day // 30}
        for truck in TRUCKS[1:]
    ]
    arguments = {
        "separate": np.random.default_rng(n + 1).integers(lanes, size=n),
        "departures": np.arange(orders["deadline"].max() + 1),
        "max_per_departure": dock,
        "types": own + TRUCKS,
    }
    return Instance("Shipment", orders | arguments)


def masts(n: int) -> Instance:
    """Choose among a site for every ten customers, in villages, at one to six antennas' price."""
    rng, sites = np.random.default_rng(n), max(3, min(n // 10, 80))
    side = 0.045 * math.sqrt(sites)  # degrees, for about eight sites in reach
    places = rng.uniform(0, side, (sites, 2))
    lat, lon = (places[rng.integers(sites, size=n)] + rng.normal(0, 0.012, (n, 2))).T
    arguments = {"lat": lat, "lon": lon, "site_lat": places[:, 0], "site_lon": places[:, 1]}
    arguments |= {"demand": rng.integers(20, 301, n), "site_cost": 100 * rng.integers(6, 37, sites)}
    return Instance("Network", arguments | {"types": ANTENNAS})


def _orders(n: int, days: int | None = None) -> dict[str, Any]:
    rng = np.random.default_rng(n)
    ready = rng.integers(days or max(1, n // ORDERS_A_DAY), size=n)
    m3 = np.minimum(1 + rng.exponential(11, n), 60).astype(int)
    kg = np.minimum(m3 * rng.uniform(40, 480, n), 20_000).astype(int)
    deadline = ready + rng.integers(5, size=n)
    return {"ready": ready, "deadline": deadline, "demand": {"kg": kg, "m3": m3}}


def _stocked(
    instance: Instance, types: list[dict[str, Any]], shares: tuple[float, ...]
) -> list[dict[str, Any]]:
    """Give each type the stock that could carry its share of the load."""
    totals = [sum(column) for column in instance.demands]

    def needed(kind: dict[str, Any]) -> float:
        return max(t / most for t, most in zip(totals, instance.limits(kind), strict=True))

    pairs = zip(types, shares, strict=True)
    return [kind | {"available": math.ceil(share * needed(kind))} for kind, share in pairs]
