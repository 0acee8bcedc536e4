"""What `Problem.from_file` and `Problem.from_frame` do."""

import os
import warnings
from collections.abc import Callable, Mapping
from dataclasses import fields
from typing import Any, TypeVar

from capcover._reading.drafts import Draft, assemble, strict_error
from capcover._reading.formats.sources import Source
from capcover._reading.layouts.antennas import read_antennas
from capcover._reading.layouts.cutting import read_cutting
from capcover._reading.layouts.loads import read_loads
from capcover._reading.layouts.network import read_network
from capcover._reading.layouts.packing import read_packing
from capcover._reading.layouts.sets import read_sets
from capcover._reading.layouts.shipments import read_shipments
from capcover._reading.options import ReadOptions
from capcover._reading.terrain.elevation import files_of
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

_P = TypeVar("_P", bound=Problem[Any])

_LAYOUTS: dict[type, Callable[..., Draft[Any]]] = {
    PackingProblem: read_packing,
    CuttingProblem: read_cutting,
    AntennaProblem: read_antennas,
    NetworkProblem: read_network,
    LoadProblem: read_loads,
    ShipmentProblem: read_shipments,
    SetCoverProblem: read_sets,
}
_OPTIONS = {field.name for field in fields(ReadOptions)} - {"group_by", "items", "beside"}
_CALLER = 3


def read_problem(kind: type[_P], source: Source, arguments: Mapping[str, Any]) -> _P:
    read = next((_LAYOUTS[base] for base in kind.__mro__ if base in _LAYOUTS), None)
    if read is None:
        raise TypeError(f"call this on one of {', '.join(known.__name__ for known in _LAYOUTS)}")
    options = ReadOptions(**{name: arguments[name] for name in _OPTIONS & arguments.keys()})
    others = {name: value for name, value in arguments.items() if name not in _OPTIONS}
    assembly = assemble(read(source, options, **others))
    problem: _P = assembly.only

    doubts = [*assembly.warnings, *assembly.mixing_warnings.values()]
    if options.strict and doubts:
        raise strict_error(doubts)
    remarks = [note for table in assembly.all_fields for note in table.notes]
    remarks += [f"skipped {fault}" for fault in assembly.skipped]
    for text in filter(None, [*doubts, "\n".join(remarks)]):
        warnings.warn(text, stacklevel=_CALLER)
    sources = [
        arguments.get("existing"),
        options.lookup,
        *(files_of(arguments["terrain"]) if arguments.get("terrain") else ()),
        *(table.source for table in assembly.all_fields),
    ]
    model_of(problem).was_read_from(s for s in sources if isinstance(s, str | os.PathLike))
    return problem
