"""One small problem of each kind, and one that no search finishes soon."""

from datetime import date

import numpy as np

import capcover as cc
from capcover._values.visibility import Visibility

_IDS = ["mill", "farm", "school"]
_DEMAND = [25, 50, 100]
_BEAM = cc.Catalog({30: 8.0, 60: 6.0, 90: 4.0})
_SHARED = {"ids": _IDS, "demand": _DEMAND, "capacity": 150}

SAMPLES = {
    "antennas": cc.AntennaProblem(
        azimuth=[350, 10, 95], distance=[2.0, 3.5, 1.0], beam=_BEAM, **_SHARED
    ),
    "coordinates": cc.AntennaProblem.from_coordinates(
        lat=[50.01, 50.02, 49.99], lon=[0, 0.01, 0], site=(50, 0), beam=cc.FixedBeam(60), **_SHARED
    ),
    "network": cc.NetworkProblem(
        lat=[50.01, 50.02, 51.01],
        lon=[0, 0.01, 0],
        site_lat=[50, 51],
        site_lon=[0, 0],
        site_ids=["south", "north"],
        beam=cc.PowerLaw(width=60, reach=4, min_width=10),
        **_SHARED,
    ),
    "shipments": cc.ShipmentProblem(
        ready=[date(2024, 3, day) for day in (1, 2, 9)],
        patience=2,
        weight=_DEMAND,
        capacity=150,
        ids=_IDS,
    ),
    "sets": cc.SetCoverProblem(sets={"van": _IDS[:2], 7: _IDS[2:]}, cover=["van", 7], **_SHARED),
    "load": cc.LoadProblem(position=[350, 10, 95], demand=_DEMAND, count=2, width=60, ids=_IDS),
}

_RESOURCES = {"ids": _IDS, "demand": {"kg": _DEMAND, "m3": [0.1, 0.2, 0.25]}}
_FLEET = [
    cc.GroupType("van", capacity={"kg": 80, "m3": 0.3}, cost=1.5, available=1),
    cc.GroupType(capacity={"kg": 90}, max_items=1, cost=2),
]

WIDER = {
    "packing": cc.PackingProblem(
        types=_FLEET,
        quantity=[1, 2, 1],
        allowed=[["van"], None, None],
        penalty=[None, 9, 7],
        category=["food", "fuel", None],
        apart=[("food", "fuel")],
        **_RESOURCES,
    ),
    "departures": cc.ShipmentProblem(
        deadline=[date(2024, 3, day) for day in (1, 2, 9)],
        departures=[date(2024, 3, 1), date(2024, 3, 8)],
        together=[("PO", 7), ("PO", 7), None],
        capacity={"m3": 0.3},
        **_RESOURCES,
    ),
    "priced sets": cc.SetCoverProblem(sets={"van": _IDS, 7: _IDS[2:]}, cost=[1 / 3, 0], **_SHARED),
    "existing": cc.NetworkProblem(
        lat=[50.01, 50.02, 51.01],
        lon=[0, 0.01, 0],
        site_lat=[50, 51],
        site_lon=[0, 0],
        site_ids=["south", "north"],
        types=[
            cc.GroupType("old", beam=_BEAM, azimuth=10, site="south", cost=0, available=1),
            cc.GroupType("new", beam=cc.FixedBeam(60)),
        ],
        max_per_site=1,
        **_SHARED,
    ),
    "machines": cc.LoadProblem(demand=_DEMAND, quantity=[2, 1, 1], count=2, ids=_IDS),
}
"""Between them, these use everything that needs format 2."""

FORMAT_3 = {
    "cutting": cc.CuttingProblem(
        length=[47.625, 23, 30.5],
        quantity=[3, 2, 1],
        ids=_IDS,
        separate={"wood": ["oak", None, "ash"]},
        stock=[96, cc.GroupType("offcut", capacity=50, cost=0, available=1)],
        kerf=0.125,
        trim=(0.5, 0),
        min_offcut=12,
        unit="in",
        notation="fractions",
    ),
    "separate": cc.ShipmentProblem(deadline=[1, 2, 2], separate=["x", None, (7, "y")], ids=_IDS),
    "pinned": cc.PackingProblem(
        demand=_DEMAND, capacity=100, pinned=["a", None, (7, "b")], ids=_IDS
    ),
    "daily limits": cc.ShipmentProblem(
        ready=[date(2025, 3, 3)] * 3,
        patience=[0, 1, 1],
        max_items=1,
        types=[cc.GroupType("own", per_departure=1), cc.GroupType("hired", cost=5)],
        max_per_departure=2,
        ids=_IDS,
    ),
    "sites": cc.NetworkProblem(
        lat=[50, 50, 50.01],
        lon=[-0.02, 0.02, 0.03],
        ids=_IDS,
        site_lat=[50, 50],
        site_lon=[0, 0.05],
        site_ids=["west", (7, "east")],
        site_cost=[40, 12.5],
        visible=Visibility(
            [(_IDS[0], "west"), (_IDS[1], (7, "east"))], {_IDS[2]: ((7, "east"), 3.5)}
        ),
        beam=cc.FixedBeam(60, reach=5),
        penalty=100,
    ),
    "tower in sight": cc.AntennaProblem(
        azimuth=[0, 10], distance=[1, 2], beam=cc.FixedBeam(60), visible=[(1, None)], penalty=5
    ),
    "limited sectors": cc.LoadProblem(
        position=[350, 10, 0], demand=_DEMAND, count=2, width=60, max_items=2, ids=_IDS
    ),
    "limited machines": cc.LoadProblem(
        demand=_DEMAND, quantity=[3, 2, 1], together=[None, 7, None], count=2, max_items=3, ids=_IDS
    ),
}


def hard_problem(size=1000):
    """Triples that fill a group exactly, hidden too well to be found or ruled out."""
    rng = np.random.default_rng(0)
    first, second = rng.integers(250_000_001, 370_000_000, (2, size // 3))
    weight = np.concatenate([first, second, 10**9 - first - second])
    ready = rng.integers(0, 20, len(weight))
    return cc.ShipmentProblem(ready=ready, patience=10, weight=weight, capacity=10**9)
