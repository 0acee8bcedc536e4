"""The start of each part of a table, from any plan that we wrote."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

from capcover._describing.earlier import Earlier, Share, Start, doubts, matched, written
from capcover._reading.drafts import Assembly
from capcover._reading.formats.sources import STANDARD_INPUT, read_bytes
from capcover._reading.saved_plans import decode_plan, decode_report, is_report, parse_json
from capcover._reading.written_plans import Written, read_written
from capcover._solving.start import earlier_of
from capcover.errors import InputError
from capcover.plan import Plan
from capcover.problems import Problem, model_of


class Starts(NamedTuple):
    each: list[Start]
    """One for each part that has a problem."""
    gone: tuple[Hashable, ...]
    """The pieces that belong to no part any more."""
    warnings: list[str]


def read_starts(path: str, assembly: Assembly[Problem[Any]]) -> Starts:
    fields = assembly.draft.fields
    built = {part.name: part.built for part in assembly.parts if isinstance(part.built, Problem)}
    if not built:
        return Starts([], (), [])
    saved = _read_json(path)
    if saved is None:
        saved = read_written(path, fields, model_of(next(iter(built.values()))).spot_field)
    ids: dict[str, Sequence[Any]] = {}
    for part in assembly.parts:
        ids[part.name] = built[part.name].ids if part.name in built else []
        if "id" in fields.used and (saved.by_cells or part.name not in built):
            cells = fields.table.columns[fields.used["id"]]
            ids[part.name] = [cells[row] for row in part.rows.tolist()]

    shares, rest = (
        _by_part(saved, ids) if fields.key_columns else ({"": [*saved.earlier.shares]}, [])
    )
    starts = []
    for name, problem in built.items():
        own = saved.earlier._replace(shares=shares[name])
        starts.append(matched(problem, _from_zero(own) if fields.key_columns else own, ids[name]))
    gone = tuple(share.id for share in rest for _ in range(share.pieces))
    whole = [starts[0]._replace(gone=starts[0].gone + gone), *starts[1:]]
    found = doubts(whole, has_ids=saved.earlier.has_ids and "id" in fields.used)
    return Starts(starts, gone, [*saved.warnings, *(f"{path}: {doubt}" for doubt in found)])


def _read_json(path: str) -> Written | None:
    """Read a plan or a report in JSON, or give None if the file is a table or a map."""
    content = read_bytes(path)
    is_object = content.removeprefix(b"\xef\xbb\xbf").lstrip().startswith(b"{")
    is_plan = is_object and b'"FeatureCollection"' not in content[:200] and b'"groups"' in content
    if not is_plan and path != STANDARD_INPUT:
        return None
    try:
        document = parse_json(content)
        return _joined(
            decode_report(document)[0] if is_report(document) else {"": decode_plan(document)}
        )
    except InputError as error:
        error.args = (f"{path}: {error}",)
        raise


def _joined(plans: Mapping[str, Plan[Any]]) -> Written:
    """Count the groups on through the parts, as our tables do."""
    shares, parts, first, has_ids = list[Share](), list[str](), 0, True
    types: dict[int, Hashable] = {}
    spots: dict[int, Hashable] = {}
    for name, plan in plans.items():
        own = earlier_of(plan)
        shares += [s if s.group < 0 else s._replace(group=first + s.group) for s in own.shares]
        parts += [name] * len(own.shares)
        types |= {first + group: kind for group, kind in own.types.items()}
        spots |= {first + group: spot for group, spot in own.spots.items()}
        first, has_ids = first + len(own.types), has_ids and own.has_ids
    return Written(Earlier(shares, types, spots, has_ids), parts, by_cells=False)


def _by_part(
    saved: Written, ids: Mapping[str, Sequence[Any]]
) -> tuple[dict[str, list[Share]], list[Share]]:
    """Deal out the shares by their ids; and by their parts, where several have the same id."""
    homes: dict[str, dict[str, str]] = {}
    for name, own in ids.items():
        for item in own:
            homes.setdefault(written(item), {})[written(name)] = name
    shares: dict[str, list[Share]] = {name: [] for name in ids}
    rest: list[Share] = []
    has_parts = not {written(name) for name in ids}.isdisjoint(map(written, set(saved.parts or ())))
    for place, share in enumerate(saved.earlier.shares):
        options = homes.get(written(share.id), {})
        if saved.parts and has_parts:
            home = options.get(written(saved.parts[place]))
        else:
            home = next(iter(options.values()), None)
        (rest if home is None else shares[home]).append(share)
    return shares, rest


def _from_zero(earlier: Earlier) -> Earlier:
    """Count one part's groups from 0, as its own plan will."""
    groups = sorted({share.group for share in earlier.shares} - {-1})
    number = {group: place for place, group in enumerate(groups)}
    return earlier._replace(
        shares=[share._replace(group=number.get(share.group, -1)) for share in earlier.shares],
        types={place: earlier.types.get(group) for group, place in number.items()},
        spots={place: earlier.spots.get(group) for group, place in number.items()},
    )
