"""An elevation model in one or more tiles, seen as one grid: that of the finest tile."""

import math
import os
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from capcover._support.extras import require
from capcover._support.text import printable, quote
from capcover._support.types import Floats, Mask
from capcover._values import geodesy
from capcover.errors import InputError

File: TypeAlias = str | os.PathLike[str]
Heights: TypeAlias = NDArray[np.float32]

_LOWEST, _HIGHEST = -500, 9000
"""No land lies beyond these, so such a height is a void that the file does not declare."""
_METRES = {
    **dict.fromkeys(("", "m", "metre", "metres", "meter", "meters"), 1.0),
    **dict.fromkeys(("ft", "foot", "feet", "international foot"), 0.3048),
    **dict.fromkeys(("us survey foot", "us-ft", "ftus", "foot_us"), 1200 / 3937),
}
_BANDS_OF_A_PICTURE = 3


def files_of(terrain: Any) -> list[File]:
    """List one path, or several."""
    is_one = isinstance(terrain, str | bytes | os.PathLike) or not isinstance(terrain, Iterable)
    files = [terrain] if is_one else list(terrain)
    if not files or not all(isinstance(file, str | os.PathLike) for file in files):
        raise InputError.of_value("terrain", terrain, "must be a file's path, or several")
    return files


class Tile:
    """One open file. Its cells' corners are at whole coordinates."""

    def __init__(self, name: str, dataset: Any) -> None:
        from pyproj import CRS, Transformer
        from pyproj.exceptions import ProjError

        self.name, self.dataset = name, dataset
        if not dataset.crs or dataset.transform.is_identity or dataset.transform.is_degenerate:
            raise _refusal(name, "it does not say where on Earth it lies")
        if dataset.count >= _BANDS_OF_A_PICTURE:
            raise _refusal(name, f"it has {dataset.count} bands, as a picture has, and not one")
        unit = (dataset.units[0] or "").strip().casefold()
        if unit not in _METRES:
            raise _refusal(name, f"its heights are in {quote(unit)}, and not in metres or feet")
        self._scale = dataset.scales[0] * _METRES[unit]
        self._offset = dataset.offsets[0] * _METRES[unit]
        crs = CRS.from_wkt(dataset.crs.to_wkt()).to_2d()
        try:
            self._from_earth = Transformer.from_crs("EPSG:4326", crs, always_xy=True)
        except ProjError:
            raise _refusal(name, f"its coordinates, {quote(crs.name)}, are not on Earth") from None
        self._is_in_degrees = crs.axis_info[0].unit_name.startswith("degree")
        self.may_be_in_feet = not unit and "foot" in crs.axis_info[0].unit_name.casefold()

    def cells(self, lat: Floats, lon: Floats) -> Floats:
        """Give the points' columns, and their rows."""
        x, y = map(np.array, self._from_earth.transform(*_for_pyproj(lon, lat)))
        with np.errstate(invalid="ignore"):  # a projection gives infinity far from its home
            if self._is_in_degrees:
                middle, _ = _apply(self.dataset.transform, self.dataset.width / 2, 0)
                x = x - 360 * np.round((x - middle) / 360)
            return np.array(_apply(~self.dataset.transform, x, y))

    def points(self, columns: Sequence[float], rows: Sequence[float]) -> tuple[Floats, Floats]:
        """Give the latitudes and longitudes of places on the grid."""
        x, y = _apply(self.dataset.transform, np.array(columns), np.array(rows))
        lon, lat = self._from_earth.transform(x, y, direction="INVERSE")
        return lat, lon

    def corners(self) -> tuple[Floats, Floats]:
        height, width = self.dataset.shape
        return self.points([0, width, 0, width], [0, 0, height, height])

    def cell_area(self) -> float:
        row, column = (size / 2 for size in self.dataset.shape)
        lat, lon = self.points([column, column + 1, column], [row, row, row + 1])
        return float(geodesy.polar(lat[0], lon[0], lat[1:], lon[1:])[1].prod())

    def covers(self, lat: Floats, lon: Floats) -> Mask:
        column, row = self.cells(lat, lon)
        height, width = self.dataset.shape
        return np.asarray((column >= 0) & (column <= width) & (row >= 0) & (row <= height))

    def heights(self, crs: Any, transform: Any, shape: tuple[int, int]) -> Heights:
        """Give the metres on another grid, or NaN. GDAL reads only the blocks that this needs."""
        from rasterio import band
        from rasterio.enums import Resampling
        from rasterio.errors import RasterioError
        from rasterio.warp import reproject

        heights = np.empty(shape, dtype=np.float32)
        onto = {"dst_crs": crs, "dst_transform": transform, "dst_nodata": np.nan}
        try:
            # At a scale of 1, GDAL does not smooth, and so keeps the crests.
            how = {"resampling": Resampling.bilinear, "XSCALE": 1, "YSCALE": 1}
            reproject(band(self.dataset, 1), heights, **onto, **how)
        except RasterioError as error:
            raise _refusal(self.name, f"it is damaged: {error.__cause__ or error}") from None
        heights *= self._scale
        heights += self._offset
        heights[(heights < _LOWEST) | (heights > _HIGHEST)] = np.nan
        return heights


class Elevation:
    """Here the centres of cells are at whole coordinates, as that is where heights are known."""

    def __init__(self, tiles: Sequence[Tile]) -> None:
        # Where tiles overlap, the finest counts, and the others fill its voids.
        self.tiles = sorted(tiles, key=lambda tile: round(math.log(tile.cell_area()), 1))
        self._grid = self.tiles[0]
        corners = np.hstack([self._grid.cells(*tile.corners()) for tile in tiles])
        self._edges = np.round([corners.min(axis=1), corners.max(axis=1)])

    def cells(self, lat: Floats, lon: Floats) -> Floats:
        return self._grid.cells(lat, lon) - 0.5

    def covers(self, lat: Floats, lon: Floats) -> Mask:
        return np.asarray(np.any([tile.covers(lat, lon) for tile in self.tiles], axis=0))

    def window(self, left: int, top: int, width: int, height: int) -> Heights:
        """Read some cells, by row and column, with NaN where there is no height."""
        grid = self._grid.dataset
        a, b, _, d, e, _ = grid.transform[:6]
        x, y = _apply(grid.transform, left, top)
        onto = grid.crs, type(grid.transform)(a, b, x, d, e, y), (height, width)
        heights = self._grid.heights(*onto)
        for tile in self.tiles[1:]:
            if (is_open := np.isnan(heights)).any():
                np.copyto(heights, tile.heights(*onto), where=is_open)
        # A point in the outer half of the outermost cell has no neighbour to be weighed against.
        for lines, edges in zip((heights.T, heights), (self._edges - (left, top)).T, strict=True):
            first, end = edges
            if 0 < first < len(lines):
                _fill(lines[int(first) - 1], lines[int(first)])
            if 0 < end < len(lines):
                _fill(lines[int(end)], lines[int(end) - 1])
        return heights


@contextmanager
def opened(files: Sequence[File]) -> Iterator[Elevation]:
    """Open local GeoTIFF and SRTM files. GDAL's other formats could send it to the network."""
    rasterio = require("rasterio", extra="terrain")
    with ExitStack() as stack:
        stack.enter_context(rasterio.Env())
        tiles = []
        for file in files:
            name, path = os.fspath(file), Path(file).absolute()
            if not path.is_file():
                raise _refusal(name, "there is no such file")
            is_srtm = ".hgt" in map(str.lower, path.suffixes)
            try:
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
                    dataset = rasterio.open(path, driver="SRTMHGT" if is_srtm else "GTiff")
            except rasterio.errors.RasterioError:
                srtm = "it is no whole SRTM tile that is named for its corner, as N50W004.hgt is"
                other = "it is neither a GeoTIFF nor an SRTM .hgt"
                raise _refusal(name, srtm if is_srtm else other) from None
            tiles.append(Tile(name, stack.enter_context(dataset)))
        yield Elevation(tiles)


def _fill(line: Heights, neighbour: Heights) -> None:
    np.copyto(line, neighbour, where=np.isnan(line))


def _apply(transform: Any, x: Any, y: Any) -> tuple[Any, Any]:
    a, b, c, d, e, f = transform[:6]
    return a * x + b * y + c, d * x + e * y + f


def _for_pyproj(*columns: Floats) -> list[Any]:
    """Keep pyproj from taking a one-element array for a scalar."""
    return [column.tolist() if len(column) == 1 else column for column in columns]


def _refusal(name: str, reason: str) -> InputError:
    message = f"{name} cannot be used as an elevation model: {reason}"
    return InputError(printable(message), field="terrain")
