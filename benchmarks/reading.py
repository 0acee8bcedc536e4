"""Times reading a large table, beside pandas."""

import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

ORDERS = {"dates": ("D", 1), "timestamps": ("s", 86_400)}


def write_table(path: Path, kind: str, rows: int) -> None:
    """Write customers by azimuth or by coordinates, or orders by date or by the second."""
    import pandas as pd

    rng = np.random.default_rng(rows)
    columns = {"id": [f"r{row}" for row in range(rows)], "demand": rng.integers(1, 401, rows)}
    if kind in ORDERS:
        unit, a_day = ORDERS[kind]
        ready = np.datetime64("2020-01-01", unit) + rng.integers(3650 * a_day, size=rows)
        columns |= {"ready": ready, "deadline": ready + rng.integers(8 * a_day, size=rows)}
    else:
        names = ("azimuth", "distance") if kind == "azimuths" else ("lat", "lon")
        columns |= {name: rng.uniform(0, 0.05, rows).round(6) for name in names}
    pd.DataFrame(columns).to_csv(path, index=False)


def seconds_to_read(path: Path, kind: str) -> dict[str, float]:
    """Time capcover from file to validated problem, and pandas from file to frame."""
    import pandas as pd

    import capcover as cc

    if kind in ORDERS:
        return {
            "capcover": _timed(lambda: cc.ShipmentProblem.from_file(path, capacity=1000)),
            "pandas": _timed(lambda: pd.read_csv(path, parse_dates=["ready", "deadline"])),
        }
    options = {"beam": cc.FixedBeam(60)} | ({} if kind == "azimuths" else {"site": (0, 0)})
    return {
        "capcover": _timed(lambda: cc.AntennaProblem.from_file(path, capacity=1000, **options)),
        "pandas": _timed(lambda: pd.read_csv(path)),
    }


def _timed(task: Callable[[], object]) -> float:
    start = time.perf_counter()
    task()
    return time.perf_counter() - start
