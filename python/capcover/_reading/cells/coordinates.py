"""Latitudes and longitudes: decimal or in minutes and seconds, signed or with a hemisphere."""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache, partial
from typing import Literal, TypeAlias

import numpy as np

from capcover._reading.cells.column import PLAIN_SIGNS, Reasons, UnreadableError, read_cells
from capcover._reading.cells.numbers import (
    read_plain_numbers,
    typed_number,
    with_leading_sign,
)
from capcover._reading.table import Cells
from capcover._support.text import quote
from capcover._support.types import Floats

Axis: TypeAlias = Literal["latitude", "longitude"]

_HEMISPHERES: dict[Axis, tuple[str, str]] = {"latitude": ("N", "S"), "longitude": ("E", "W")}
_LONGEST_CELL = 100
_PART = r"(\d+(?:[.,]\d*)?|\.\d+)"
_ANGLE = (
    rf"([NSEW])? *([+-])? *{_PART}(E[+-]?\d{{1,2}})?"
    rf"(?:(?: *[°º˚D:] *| +){_PART}(?:(?: *['M:] *| +){_PART} *(?:\"|'')?| *')?| *(?:[°º˚]|DEG))?"
    r" *([NSEW])?"
)
_WELL_KNOWN_TEXT = r"(?s)(?:SRID=(\d+); *)?((?:MULTI)?(?:POINT|LINESTRING|POLYGON).*)"
# From the surest sign of a break between latitude and longitude, to the least sure.
_BREAKS = (r"[;/]", r", ", r",", r"(?<=[NS]) ?| (?=[EW])", r" +")
_PLAIN_PAIR = re.compile(r" *(-?\d+\.\d+) *, *(-?\d+\.\d+) *")


def read_degrees(cells: Cells, axis: Axis) -> tuple[Floats, Reasons]:
    values = read_plain_numbers(cells, ".")
    if np.isnan(values).any():
        values = np.fmin(values, read_plain_numbers(cells, ","))
    rest = np.flatnonzero(np.isnan(values)).tolist()
    values[rest], reasons = read_cells(cells, partial(_read_angle, axis=axis), 0.0, rest)
    return values, reasons


def read_pairs(cells: Cells, *, lon_first: bool) -> tuple[Floats, Floats, Reasons]:
    pairs, reasons = read_cells(cells, partial(read_pair, lon_first=lon_first), (0.0, 0.0))
    lat, lon = np.array(pairs.tolist(), dtype=np.float64).reshape(-1, 2).T
    return lat, lon, reasons


def read_pair(cell: object, *, lon_first: bool = False) -> tuple[float, float]:
    """Read both coordinates from one cell, and return (latitude, longitude)."""
    text = str(cell)
    if not lon_first and (plain := _PLAIN_PAIR.fullmatch(text)):
        return float(plain[1]), float(plain[2])
    text = text.translate(PLAIN_SIGNS).strip().upper()
    if shape := re.fullmatch(_WELL_KNOWN_TEXT, text):
        return _read_shape(shape[2], shape[1])
    text = text.removeprefix("(").removesuffix(")")
    for pattern in _BREAKS if len(text) <= _LONGEST_CELL else ():
        readings = set()
        for cut in re.finditer(pattern, text):
            first, second = text[: cut.start()], text[cut.end() :]
            lat, lon = (second, first) if lon_first else (first, second)
            with suppress(UnreadableError):
                readings.add((_read_angle(lat, "latitude"), _read_angle(lon, "longitude")))
        if len(readings) == 1:
            return readings.pop()
    raise UnreadableError('not a position such as "50.37, -3.52"')


@lru_cache(maxsize=16)
def projection(crs: str) -> Callable[..., tuple[float, float]] | None:
    """Give what turns a system's x and y into longitude and latitude; None if they are those."""
    from pyproj import CRS, Transformer
    from pyproj.exceptions import ProjError

    try:
        system = CRS.from_user_input(crs)
        if system.equals("OGC:CRS84", ignore_axis_order=True):
            return None
        return Transformer.from_crs(system, "OGC:CRS84", always_xy=True).transform
    except (ProjError, ValueError):
        raise UnreadableError(f"its crs is {quote(crs)}, which is no known system") from None


def _read_shape(text: str, srid: str | None) -> tuple[float, float]:
    import shapely

    if text.startswith("POINT"):
        text = re.sub(r"(?<=\d),(?=\d)", ".", text)
    with np.errstate(all="ignore"):
        shape = shapely.from_wkt(text.replace("\0", ""), on_invalid="ignore")
    if shape is None:
        raise UnreadableError('not a point such as "POINT (-3.52 50.37)"')
    points = shapely.get_coordinates(shape).tolist()
    if len(points) != 1:
        raise UnreadableError(f"a {shape.geom_type}, not a point" if points else "an empty shape")
    transform = projection(f"EPSG:{srid}") if srid and int(srid[:9]) else None
    lon, lat = transform(*points[0]) if transform else points[0]
    return float(typed_number(lat)), float(typed_number(lon))


def _read_angle(cell: object, axis: Axis) -> float:
    if not isinstance(cell, str):
        return float(typed_number(cell))
    text = with_leading_sign(cell.translate(PLAIN_SIGNS).strip().upper())
    match = re.fullmatch(_ANGLE, text) if len(text) <= _LONGEST_CELL else None
    if match is None:
        raise UnreadableError(f"not a {axis}")
    before, sign, degrees, exponent, minutes, seconds, after = match.groups("")
    hemisphere = before + after
    if hemisphere and hemisphere not in _HEMISPHERES[axis]:
        raise UnreadableError(f"a {axis} is {' or '.join(_HEMISPHERES[axis])}, not {hemisphere}")
    is_negative = hemisphere == _HEMISPHERES[axis][1]
    if sign and hemisphere and (sign == "-") != is_negative:
        raise UnreadableError("the sign contradicts the hemisphere")
    parts = [part for part in (degrees + exponent, minutes, seconds) if part]
    values = [float(part.replace(",", ".")) for part in parts]
    if any(value % 1 for value in values[:-1]) or any(value >= 60 for value in values[1:]):
        raise UnreadableError("not degrees, minutes and seconds")
    size = sum(value / 60**place for place, value in enumerate(values))
    return float(-size if is_negative or sign == "-" else size)
