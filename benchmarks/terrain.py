"""Time line of sight, and compare it with GDAL's viewshed, on Matplotlib's elevation model.

Usage: python benchmarks/terrain.py. The comparison needs gdal_viewshed on the PATH.
"""

import math
import shutil
import subprocess
import tempfile
import time
from itertools import product
from pathlib import Path

import numpy as np
import rasterio
from matplotlib.cbook import get_sample_data
from pyproj import Transformer
from rasterio.warp import Resampling, reproject

import capcover as cc

UTM = "EPSG:32616"
WEST, NORTH, SIDE = 732_900, 4_066_500, 27_000
"""A square within the sample, in metres."""
MAST, CUSTOMER, REACH_KM = 30, 5, 8
ABOVE_ALL = 20_000
"""From such a mast nearly all is in sight, as on a plain, and no path is settled early."""
OBSERVERS = 20
_TO_EARTH = Transformer.from_crs(UTM, "EPSG:4326")


def write_model(path: Path, cell: int) -> None:
    """Put the sample on a grid in metres, which gdal_viewshed needs."""
    sample = get_sample_data("jacksboro_fault_dem.npz")
    north = max(sample["ymin"], sample["ymax"])
    degrees = rasterio.Affine(sample["dx"], 0, sample["xmin"], 0, -sample["dy"], north)
    metres, size = rasterio.Affine(cell, 0, WEST, 0, -cell, NORTH), SIDE // cell
    heights = np.zeros((size, size), np.float32)
    grids = {"src_crs": "EPSG:4326", "src_transform": degrees, "dst_transform": metres}
    reproject(sample["elevation"], heights, dst_crs=UTM, resampling=Resampling.cubic, **grids)
    assert heights.min() > 0
    shape = {"width": size, "height": size, "count": 1, "dtype": "float32"}
    with rasterio.open(path, "w", crs=UTM, transform=metres, **shape) as file:
        file.write(heights, 1)


def measure_time(model: Path) -> None:
    """Time 10,000 customers and 100 sites, scattered over the square."""
    rng = np.random.default_rng(0)
    (lat, lon), (site_lat, site_lon) = (
        _TO_EARTH.transform(WEST + rng.uniform(0, SIDE, n), NORTH - rng.uniform(0, SIDE, n))
        for n in (10_000, 100)
    )
    given = {"lat": lat, "lon": lon, "site_lat": site_lat, "site_lon": site_lon, "frequency": 5.8}
    for mast, reach in product((MAST, ABOVE_ALL), (REACH_KM, math.inf)):
        start = time.perf_counter()
        pairs = cc.line_of_sight(
            model, mast_height=mast, customer_height=CUSTOMER, reach=reach, **given
        )
        seconds = time.perf_counter() - start
        print(f"  masts of {mast} m, reach {reach} km: {seconds:.1f} s, {len(pairs):,} in sight")


def compare(model: Path, cell: int) -> None:
    """Look at every cell in reach of some observers, all at the centres of cells."""
    rng, size = np.random.default_rng(0), SIDE // cell
    row, column = np.indices((size, size)).reshape(2, -1)
    x, y = WEST + cell * (column + 0.5), NORTH - cell * (row + 0.5)
    lat, lon = _TO_EARTH.transform(x, y)
    counts = np.zeros(5, dtype=np.int64)
    for at in rng.integers(size * size, size=OBSERVERS):
        shed = model.with_name("viewshed.tif")
        options = f"-q -ox {x[at]} -oy {y[at]} -oz {MAST} -tz {CUSTOMER} -cc 0.75".split()
        subprocess.run(["gdal_viewshed", *options, model, shed], check=True)
        near = np.flatnonzero(np.hypot(x - x[at], y - y[at]) <= 1000 * REACH_KM)
        with rasterio.open(shed) as file:
            theirs = file.read(1).ravel()[near] > 0
        ends = {"lat": lat[near], "lon": lon[near], "site": (lat[at], lon[at])}
        pairs = cc.line_of_sight(model, mast_height=MAST, customer_height=CUSTOMER, **ends)
        ours = np.isin(np.arange(len(near)), [customer for customer, _ in pairs])
        slight = sum(pairs.hidden[n][1] <= 2 for n in np.flatnonzero(theirs & ~ours).tolist())
        counts += len(near), ours.sum(), (ours & ~theirs).sum(), (theirs & ~ours).sum(), slight
    paths, seen, only_ours, only_theirs, slight = counts.tolist()
    print(
        f"  {paths:,} paths, {seen / paths:.1%} in sight; "
        f"{1 - (only_ours + only_theirs) / paths:.2%} agree; "
        f"{only_ours / paths:.2%} only here, {only_theirs / paths:.2%} only in GDAL, "
        f"of which {slight / max(only_theirs, 1):.0%} lack at most 2 m"
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for cell in (90, 30):
            print(f"cells of {cell} m")
            write_model(model := Path(folder, "model.tif"), cell)
            measure_time(model)
            if shutil.which("gdal_viewshed"):
                compare(model, cell)
