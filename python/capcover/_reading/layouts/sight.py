"""What limits the links of antennas: a table of pairs, the terrain, or both."""

import re
import warnings
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from capcover._reading.cells.numbers import read_amount
from capcover._reading.cells.units import KILOMETRES
from capcover._reading.drafts import Assembly
from capcover._reading.fields import Fields
from capcover._reading.layouts.visible import Listing, read_pairs
from capcover._reading.options import ReadOptions, setting
from capcover._reading.terrain.elevation import files_of
from capcover._reading.terrain.sight import TerrainWarning, line_of_sight
from capcover._support.types import Floats, Ints
from capcover._values.visibility import Visibility, read_visible, without
from capcover.errors import InputError
from capcover.problems._sectors import longest_reach_of

_METRES = {unit: round(1000 * km, 6) for unit, km in KILOMETRES.items()}
_USUAL_HEIGHTS = {"mast_height": 15, "customer_height": 3}
_GIGAHERTZ = {"": 1, "ghz": 1, "mhz": 1000}


class Sight:
    """Takes its own arguments out of `given`, and names the columns of heights in `options`."""

    def __init__(self, given: dict[str, Any], options: ReadOptions) -> None:
        self._source, self._sheet = given.pop("visible", None), given.pop("visible_sheet", None)
        self._terrain, self._progress = given.pop("terrain", None), given.pop("progress", False)
        self._frequency = _gigahertz(given.pop("frequency", None))
        self._heights = {role: given.pop(role, None) for role in _USUAL_HEIGHTS}
        columns = dict(options.columns)
        for role, height in self._heights.items():
            if isinstance(height, str):
                self._heights[role] = _metres(height)
                columns |= {role: height} if self._heights[role] is None else {}
        self.options = replace(options, columns=columns)
        settings = {"frequency": self._frequency, **self._heights}
        for name, value in settings.items() if self._terrain is None else ():
            if value is not None or columns.get(name):
                flag = name.replace("_", "-")
                raise InputError(f"--{flag} needs an elevation model: --terrain FILE", field=name)
        self._listed: Visibility | None = None
        self._last: tuple[set[Any], set[Any], Visibility] | None = None
        self.tables: list[Assembly[Any]] = []

    @property
    def has_terrain(self) -> bool:
        return self._terrain is not None

    def read_heights(self, role: str, fields: Fields) -> dict[str, Any]:
        """Give the heights as a column, if the table has them."""
        if fields.is_named(role):
            if self._heights[role] is not None:
                raise InputError(f"{role} is given both as a number and as a column", field=role)
            heights = fields.numbers(role, _METRES)
            negative = np.flatnonzero(heights < 0).tolist()
            fields.reject(fields.used[role], dict.fromkeys(negative, "must not be negative"))
            return {role: heights}
        if self.has_terrain and self._heights[role] is None:
            self._heights[role] = usual = _USUAL_HEIGHTS[role]
            fields.warnings.append(
                f"every {role.replace('_', ' ')} was taken as {usual} m above the ground; give the "
                f"metres or a column, as in {setting(role, str(usual))}"
            )
        return {}

    def read(
        self,
        fields: Fields,
        ids: NDArray[Any] | None,
        sites: Listing | None,
        **columns: Floats,
    ) -> None:
        """Once the customers are read, take their positions and heights, and read the pairs."""
        self._fields, self._columns = fields, columns
        self._ids = np.arange(len(fields.table)) if ids is None else ids
        self._site_ids = {None} if sites is None else set(sites.ids.tolist())
        if isinstance(self._source, list | tuple | set):
            self._listed = read_visible(self._source)
        elif self._source is not None:
            customers = Listing(fields, "id", self._ids)
            self.tables.append(read_pairs(self._source, self._sheet, customers, sites))
            self._listed = self.tables[0].only
        if self.has_terrain:
            files = ", ".join(map(str, files_of(self._terrain)))
            zone = f", with 60% of the Fresnel zone at {self._frequency or 0:g} GHz"
            fields.notes.append(
                f"line of sight is over {files}{zone * bool(self._frequency)}. Trees and "
                "buildings count only if that model has them"
            )

    def of(self, rows: Ints, arguments: Mapping[str, Any], **sites: Any) -> dict[str, Visibility]:
        """Give `visible` for these rows. `sites` are as `line_of_sight` takes them."""
        if self._listed is None and not self.has_terrain:
            return {}
        ids, site_ids = set(self._ids[rows].tolist()), set(sites.get("site_ids", [None]))
        visible = self._listed
        if visible is not None:
            visible = without(visible, set(self._ids.tolist()) - ids, self._site_ids - site_ids)
        if self.has_terrain:
            clear = self._over_terrain(rows, ids, arguments, sites)
            both = clear if visible is None else filter(set(clear).__contains__, visible)
            visible = Visibility(both, clear.hidden)
        assert visible is not None
        return {"visible": visible}

    def _over_terrain(
        self, rows: Ints, ids: set[Any], arguments: Mapping[str, Any], sites: Mapping[str, Any]
    ) -> Visibility:
        # --skip-invalid builds a part again, with fewer rows.
        if self._last is not None and self._last[0] >= set(rows.tolist()):
            return without(self._last[2], self._last[1] - ids, ())
        columns = {name: own[rows] for name, own in self._columns.items()}
        ends: dict[str, Any] = {**self._heights, **columns, **sites}
        with warnings.catch_warnings(record=True) as doubts:
            warnings.simplefilter("always", TerrainWarning)
            clear = line_of_sight(
                self._terrain,
                ids=self._ids[rows],
                frequency=self._frequency,
                reach=longest_reach_of(arguments.get("types"), arguments.get("beam")),
                progress=self._progress,
                **ends,
            )
        self._fields.warnings += [str(d.message) for d in doubts if d.category is TerrainWarning]
        self._last = set(rows.tolist()), ids, clear
        return clear


def _metres(text: str) -> float | None:
    """Read 30, 30m or 100ft. Anything else names a column."""
    number, unit = read_amount(text) or (0, "?")
    return number * _METRES.get(unit, 1) if unit in ("", *_METRES) else None


def _gigahertz(given: Any) -> Any:
    if not isinstance(given, str):
        return given
    if not (match := re.fullmatch(r"(\d*\.?\d+) ?([gm]hz|)", given.strip().casefold())):
        raise InputError.of_value("--frequency", given, "must be as in 5.8, 5.8GHz or 900MHz")
    return float(match[1]) / _GIGAHERTZ[match[2]]
