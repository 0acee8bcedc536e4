"""What the problems with antennas share: a beam model, and sectors that hold their customers."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from types import MappingProxyType
from typing import Any

import numpy as np

from capcover._support.text import amount, quote
from capcover._support.types import Floats, Ints, Mask
from capcover._values.columns import is_hashable
from capcover._values.geodesy import LONGEST_KM
from capcover._values.limits import check_limit
from capcover._values.visibility import Pairs, Visibility, numbered, read_visible
from capcover.beams import FULL_CIRCLE, Beam, BeamLike
from capcover.errors import Fault, InputError
from capcover.group_types import GroupType
from capcover.groups import AntennaGroup
from capcover.problems._base import Kind, Layout, Problem, type_error
from capcover.problems._beam_function import beam_model, longest_reach, narrowest, steps
from capcover.problems._terms import types_of

_ANGLE_SLACK = 3e-9  # degrees: the core rounds edges and width to 1e-9, and widens by as much
_REACH_SLACK = 1 + 1e-9


def sector_kind(name: str, *item_columns: str) -> Kind:
    return Kind(name, "antenna", AntennaGroup, "no one beam covers them all", item_columns)


class SectorProblem(Problem[AntennaGroup]):
    """A problem whose groups are antennas."""

    beam: BeamLike | None
    # A function becomes a catalogue of its widths at the customers' distances.
    _model: Beam | None  # of `beam`
    _modelled_types: tuple[GroupType, ...] | None = None
    visible: Visibility | None = None
    _links: Ints  # the visible pairs, numbered
    _unseen: Mapping[int, str] = MappingProxyType({})

    def __getstate__(self) -> dict[str, Any]:
        return super().__getstate__() | {"beam": self._model, "types": self._modelled_types}

    @abstractmethod
    def _seen_from(self, rows: Ints, site: Ints) -> tuple[Floats, Floats]:
        """Give each of these customers' azimuth and distance from the site named for it."""

    def _check_types(self) -> None:
        if self.beam is None and not self.types:
            raise InputError.of_value("beam", None, "give one, or types that each have one")
        for kind in self.types or ():
            if kind.beam is None and self.beam is None:
                raise type_error(kind, "beam", None, "give it one, or give the problem one")
            if kind.site is not None and kind.site not in self._spots:
                raise type_error(kind, "site", kind.site, "the problem has no such site")

    def _longest_reach(self, beyond: float = LONGEST_KM) -> float:
        """Find how far any type reaches, looking no further than `beyond` for a function."""
        return longest_reach_of(self.types, self.beam, beyond)

    def _read_visible(self, given: Pairs, rows: Ints, site: Ints, distance: Floats) -> Mask:
        """Mark the visible ones among these pairs, and note who sees no site in reach."""
        visible = read_visible(given)
        self._links = numbered(visible, self.ids, self._spots)
        is_seen, is_near = self._sees(rows, site), distance <= self._longest_reach()
        blind = np.setdiff1d(rows[is_near], rows[is_near & is_seen]).tolist()
        hidden = {i: visible.hidden[i] for row in blind if (i := self.ids[row]) in visible.hidden}
        self._unseen = {row: self._why_unseen(hidden.get(self.ids[row])) for row in blind}
        self.visible = Visibility(visible, hidden)
        return is_seen

    def _sees(self, rows: Ints, site: Ints) -> Mask:
        if "_links" not in vars(self):
            return np.ones(len(rows), dtype=np.bool_)
        return np.isin(rows * len(self._spots) + site, self._links)

    def _why_unseen(self, hidden: tuple[object, float] | None) -> str:
        is_network = self._kind.name == "network"
        reason = "no site in reach is visible" if is_network else "the tower is not visible"
        if hidden is None:
            return reason
        whom = f"the nearest, {quote(hidden[0])}," if is_network else "it"
        return f"{reason}: the terrain hides {whom} by {amount(hidden[1])} m"

    def _why_unservable(self, row: int) -> str | None:
        return self._unseen.get(row)

    def _formats(self) -> Iterator[int]:
        yield from super()._formats()
        if self.visible is not None:
            yield 3

    def _fit_beams(self, distance: Floats) -> None:
        self._model = None if self.beam is None else beam_model(self.beam, distance)
        if self.types:
            self._modelled_types = tuple(_with_model(kind, distance) for kind in self.types)

    def _distinct_beams(self) -> tuple[list[Beam], Ints]:
        """List the models, and each type's place among them."""
        each = _beams_of(self._modelled_types or types_of(self), self._model)
        keys = [beam if is_hashable(beam) else id(beam) for beam in each]
        distinct = dict(zip(keys, each, strict=True))
        place = {key: number for number, key in enumerate(distinct)}
        return list(distinct.values()), np.array([place[key] for key in keys], dtype=np.int64)

    def _native_beams(self, distance: Floats) -> list[tuple[Floats, list[float]]]:
        """Give each model's widest beam at each distance: infinity on the tower itself."""
        beams, _ = self._distinct_beams()
        advice = "each customer, site in reach and beam is one, so give fewer or shorter beams"
        check_limit("types", len(beams) * len(distance), "memberships", advice)
        return [(np.where(distance == 0, np.inf, beam(distance)), steps(beam)) for beam in beams]

    def _native_types(self) -> list[dict[str, Any]]:
        types, (_, beams) = super()._native_types(), self._distinct_beams()
        for native, kind, beam in zip(types, types_of(self), beams.tolist(), strict=True):
            site = None if kind.site is None else self._spots.index(kind.site)
            native.update(beam=beam, azimuth=kind.azimuth, site=site)
        return types

    def _arguments(self) -> dict[str, Any]:
        types = {"types": self._modelled_types} if self.types else {}
        visible = {} if self.visible is None else {"visible": self.visible}
        return super()._arguments() | types | {"beam": self._model} | visible

    def _unreached(
        self, rows: list[int], distance: Floats, whence: Sequence[str], unit: str
    ) -> list[Fault]:
        """Explain customers that no antenna serves, given how far each is from its nearest site."""
        longest = self._longest_reach(float(distance.max()))

        def reason(far: float, site: str) -> str:
            if far <= longest and self.types:
                return "no type that reaches so far points at it, or can stand near it"
            return (
                f"out of reach by {far - longest:.6g}{unit} "
                f"(the longest reach is {longest:.6g}{unit}){site}"
            )

        return [
            self._fault(row, "distance", far, self._unseen.get(row) or reason(far, site))
            for row, far, site in zip(rows, distance.tolist(), whence, strict=True)
        ]

    def _by_beam(self, layout: Layout) -> Iterator[tuple[Beam, Mask]]:
        """Yield each model with the groups that have it."""
        beams, of_type = self._distinct_beams()
        of_group = of_type[layout.facts["type"]]
        return ((beams[number], of_group == number) for number in np.unique(of_group).tolist())

    def _describe(self, layout: Layout) -> Sequence[Sequence[Any]]:
        site, span = layout.facts["spot"], layout.facts["span"]
        _, distance = self._seen_from(layout.rows, site[layout.group])
        furthest, width, reach = np.zeros((3, len(site)))
        np.maximum.at(furthest, layout.group, distance)
        for beam, its in self._by_beam(layout):
            far = furthest[its]
            width[its] = narrowest(beam, span[its], far) if layout.tight else beam(far)
            reach[its] = np.maximum(beam.reach_at(width[its]), far)  # rounding must not fall short
        sites = [self._spots[number] for number in site.tolist()]
        return layout.facts["azimuth"].tolist(), width.tolist(), reach.tolist(), sites

    def _misstated(
        self, layout: Layout, groups: Sequence[AntennaGroup]
    ) -> Iterator[tuple[int, str]]:
        numbers = {name: number for number, name in enumerate(self._spots)}
        site = np.array([numbers.get(group.site, -1) for group in groups], dtype=np.int64)
        for g in np.flatnonzero(site < 0).tolist():
            yield g, f"there is no site {quote(groups[g].site)}"
        centre, width, reach = (
            np.array([getattr(group, name) for group in groups], dtype=np.float64)
            for name in ("azimuth", "width", "reach")
        )
        for beam, its in self._by_beam(layout):
            for g in np.flatnonzero(its & ~(reach <= beam.reach_at(width) * _REACH_SLACK)).tolist():
                yield g, f"the model has no beam of width {width[g]:g} and reach {reach[g]:g}"
        aims = np.array([kind.azimuth for kind in types_of(self)], dtype=np.float64)
        aim = aims[layout.facts["type"]]  # NaN for an antenna that can be turned
        for g in np.flatnonzero(apart(aim, centre, FULL_CIRCLE) > _ANGLE_SLACK).tolist():
            yield g, f"its type points at {aim[g]:g}, not {centre[g]:g}"
        rows, of = layout.rows, layout.group
        azimuth, distance = self._seen_from(rows, np.maximum(site, 0)[of])
        off_centre = apart(azimuth, centre[of], FULL_CIRCLE)
        in_angle = (distance == 0) | (off_centre <= width[of] / 2 + _ANGLE_SLACK)
        inside = in_angle & (distance <= reach[of] * _REACH_SLACK)
        for i in np.flatnonzero(~inside & (site[of] >= 0)).tolist():
            yield int(of[i]), f"item {quote(self.ids[rows[i]])} is outside the stated beam"
        for i in np.flatnonzero(~self._sees(rows, site[of]) & (site[of] >= 0)).tolist():
            yield int(of[i]), f"item {quote(self.ids[rows[i]])} does not see the stated site"


def longest_reach_of(
    types: Sequence[GroupType] | None, default: BeamLike | None, beyond: float = LONGEST_KM
) -> float:
    """Find how far any of these types reaches, or without types the default beam."""
    beams = _beams_of(types, default) if types else [default]
    return max((longest_reach(beam, beyond) for beam in beams if beam is not None), default=0)


def _beams_of(types: Sequence[GroupType], default: BeamLike | None) -> list[Any]:
    return [default if kind.beam is None else kind.beam for kind in types]


def _with_model(kind: GroupType, distance: Floats) -> GroupType:
    if kind.beam is None or isinstance(kind.beam, Beam):
        return kind
    try:
        return replace(kind, beam=beam_model(kind.beam, distance))
    except InputError as error:
        raise InputError(f"type {quote(kind.name)}: {error}", field="types") from error.__cause__


def apart(left: Floats, right: Floats, period: float) -> Floats:
    """Measure the shorter way round a circle between positions."""
    with np.errstate(invalid="ignore"):
        difference = np.abs(left % period - right % period)
    return np.minimum(difference, period - difference)
