"""Problems and groups as JSON values. `_reading.saved_plans` is the way back."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import asdict
from datetime import date
from typing import Any

import numpy as np

from capcover._values.times import iso_text
from capcover.beams import Beam, Catalog, FixedBeam, PowerLaw
from capcover.group_types import GroupType
from capcover.problems import (
    AntennaProblem,
    CuttingProblem,
    LoadProblem,
    NetworkProblem,
    PackingProblem,
    Problem,
    SetCoverProblem,
    ShipmentProblem,
    model_of,
)

FORMATS = (1, 2, 3)
PROBLEMS: dict[str, type[Problem[Any]]] = {
    "antennas": AntennaProblem,
    "network": NetworkProblem,
    "shipments": ShipmentProblem,
    "sets": SetCoverProblem,
    "load": LoadProblem,
    "packing": PackingProblem,
    "cutting": CuttingProblem,
}
BEAMS: dict[str, type[Beam]] = {"power_law": PowerLaw, "catalog": Catalog, "fixed": FixedBeam}


def encode_problem(problem: Problem[Any]) -> dict[str, Any]:
    """Give a problem's kind and its constructor's arguments."""
    model = model_of(problem)
    arguments = model.arguments()
    if isinstance(sets := arguments.get("sets"), dict):  # JSON's keys could only be text
        arguments |= {"sets": list(sets.values()), "set_names": list(sets)}
    if hidden := getattr(arguments.get("visible"), "hidden", None):
        arguments["hidden"] = [(customer, *where) for customer, where in hidden.items()]
    return {"kind": model.kind.name, **encode(arguments)}


def encode_reasons(reasons: Mapping[Hashable, str]) -> list[dict[str, Any]]:
    """Give why each item was left out."""
    return [{"id": encode(name), "reason": reason} for name, reason in reasons.items()]


def _encode_beam(beam: Beam) -> dict[str, Any]:
    if isinstance(beam, PowerLaw | FixedBeam):
        return {"model": _name_of(beam, BEAMS), **encode(asdict(beam))}
    assert isinstance(beam, Catalog)
    return {"model": "catalog", "entries": encode(list(beam.entries.items()))}


def _name_of(value: object, types: dict[str, Any]) -> str:
    return next(name for name, kind in types.items() if isinstance(value, kind))


def encode(value: object) -> Any:
    """Give any value as one that strict JSON can hold."""
    match value:
        case None | str() | int():
            return value
        case float():
            return float(value) if math.isfinite(value) else None
        case np.ndarray() if value.dtype.kind in "if" and np.isfinite(value).all():
            return value.tolist()
        case list() | tuple() | np.ndarray():
            return [encode(element) for element in value]
        case dict():
            return {key: encode(element) for key, element in value.items()}
        case date() | np.datetime64():
            return iso_text(value)
        case np.integer():
            return int(value)
        case GroupType():
            later = {"per_departure"} if value.per_departure is None else set()  # as in format 2
            return encode({name: v for name, v in vars(value).items() if name not in later})
        case Beam():
            return _encode_beam(value)
    return str(value)  # an id of some other type, such as a UUID
