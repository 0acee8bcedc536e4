"""One small problem of each kind, and one that no search finishes soon."""

from datetime import date

import numpy as np

import capcover as cc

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


def hard_problem(size=1000):
    """Triples that fill a group exactly, hidden too well to be found or ruled out."""
    rng = np.random.default_rng(0)
    first, second = rng.integers(250_000_001, 370_000_000, (2, size // 3))
    weight = np.concatenate([first, second, 10**9 - first - second])
    ready = rng.integers(0, 20, len(weight))
    return cc.ShipmentProblem(ready=ready, patience=10, weight=weight, capacity=10**9)
