"""The solvers behind one signature.

Each imports its own library when called, so that a run's peak memory is that solver's alone.
capcover's time runs from arrays to verified plan. The others' leaves out building the model.
"""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from benchmarks.geometry import views
from benchmarks.instances import Instance, network
from benchmarks.model import Model

if TYPE_CHECKING:
    from capcover import Problem

REFERENCE_EPSILON = 0.25


@dataclass(frozen=True)
class Answer:
    """Each item's group, the cost of that, the bound if one was proved, and the seconds taken."""

    assignment: Sequence[int]
    cost: int
    bound: float | None
    seconds: float


def problem(instance: Instance) -> "Problem[Any]":
    """Build capcover's problem."""
    import capcover as cc

    def with_beam(arguments: dict[str, Any]) -> dict[str, Any]:
        match arguments.get("beam"):
            case (width, reach):
                return arguments | {"beam": cc.PowerLaw(width=width, reach=reach)}
            case dict(catalog):
                return arguments | {"beam": cc.Catalog(catalog)}
        return arguments

    if "types" in instance.arguments:
        instance = instance.with_(types=[cc.GroupType(**with_beam(t)) for t in instance.types])
    return getattr(cc, f"{instance.kind}Problem")(**with_beam(instance.arguments))


def capcover(instance: Instance, **options: Any) -> Answer | None:
    """Solve with capcover."""
    import capcover as cc

    if instance.kind == "Network":
        problem(network(10))  # loads the libraries for geodesics before the clock starts
    start = time.perf_counter()
    try:
        plan = cc.solve(problem(instance), **options)
    except (cc.NoPlanError, cc.InfeasibleError):
        return None
    return Answer(plan.assignment, plan.objective, plan.lower_bound, time.perf_counter() - start)


def cp_sat(instance: Instance, time_limit: float, threads: int) -> Answer | None:
    """Solve the integer programme with OR-Tools' CP-SAT."""
    from ortools.sat.python import cp_model

    model, native, solver = Model(instance), cp_model.CpModel(), cp_model.CpSolver()
    variables = [native.new_int_var(0, upper, "") for upper in model.upper]
    for variable, value in zip(variables, model.start, strict=True):
        native.add_hint(variable, value)
    for row in model.constraints:
        terms = [variables[index] for index in row.terms]
        total = cp_model.LinearExpr.weighted_sum(terms, list(row.terms.values()))
        native.add(total == row.limit if row.exact else total <= row.limit)
    native.minimize(variables[0])
    solver.parameters.max_time_in_seconds = time_limit
    solver.parameters.num_workers = threads
    start = time.perf_counter()
    found = solver.solve(native) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    seconds = time.perf_counter() - start
    values = [solver.value(variable) for variable in variables] if found else None
    return _answer(model, values, solver.best_objective_bound, seconds)


def highs(instance: Instance, time_limit: float, threads: int) -> Answer | None:
    """Solve the integer programme with HiGHS."""
    import highspy

    model, solver = Model(instance), highspy.Highs()
    options = {"output_flag": False, "time_limit": time_limit, "threads": threads, "mip_rel_gap": 0}
    for name, value in options.items():
        solver.setOptionValue(name, value)
    count = len(model.upper)
    columns = np.arange(count, dtype=np.int32)
    solver.addVars(count, np.zeros(count), np.array(model.upper, dtype=float))
    solver.changeColsIntegrality(count, columns, np.full(count, highspy.HighsVarType.kInteger))
    solver.changeColCost(0, 1)
    for row in model.constraints:
        least = row.limit if row.exact else -math.inf
        solver.addRow(least, row.limit, len(row.terms), list(row.terms), list(row.terms.values()))
    solver.setSolution(count, columns, np.array(model.start, dtype=float))
    start = time.perf_counter()
    solver.run()
    seconds = time.perf_counter() - start
    solution = solver.getSolution()
    values = solution.col_value if solution.value_valid else None
    return _answer(model, values, solver.getInfo().mip_dual_bound, seconds)


def packingsolver(instance: Instance, time_limit: float, threads: int) -> Answer | None:
    """Pack bins of one size with Fontan's PackingSolver. It chooses its own threads."""
    import packingsolver.onedimensional as native

    demand = np.asarray(instance["demand"])
    pieces = np.repeat(demand, instance.arguments.get("quantity", 1))
    lengths, counts = np.unique(pieces, return_counts=True)
    builder, parameters = native.InstanceBuilder(), native.OptimizeParameters()
    builder.set_objective(native.Objective.BinPacking)
    builder.add_bin_type(instance["capacity"], copies=len(pieces))
    for length, count in zip(lengths.tolist(), counts.tolist(), strict=True):
        builder.add_item_type(length, copies=count)
    built = builder.build()
    parameters.time_limit, parameters.verbosity_level = time_limit, 0
    start = time.perf_counter()
    output = native.optimize(built, parameters)
    seconds, solution = time.perf_counter() - start, output.solution
    if not solution.full():
        return None
    patterns = map(solution.bin, range(solution.number_of_different_bins()))
    bins = [pattern.items for pattern in patterns for _ in range(pattern.copies)]
    placed = sorted(
        (item.item_type_id, group) for group, items in enumerate(bins) for item in items
    )
    assignment = np.empty(len(pieces), dtype=np.int64)
    assignment[np.argsort(pieces)] = [group for _, group in placed]
    return Answer(assignment.tolist(), len(bins), _whole(output.bin_packing_bound), seconds)


def _answer(
    model: Model, values: Sequence[float] | None, bound: float, seconds: float
) -> Answer | None:
    """Fall back on the start, where the solver has found nothing."""
    if values is None and not model.has_start:
        return None
    values = values or model.start
    return Answer(model.assignment(values), model.cost(values), _whole(bound), seconds)


def reference(instance: Instance) -> Answer:
    """Run the paper's algorithms in plain Python: `pairs`, or for loads the PTAS."""
    from tests.reference import ptas

    start, bound = time.perf_counter(), None
    if instance.kind == "Load":
        groups, bound = ptas.ptas(_reference_load(instance), REFERENCE_EPSILON)
    else:
        groups = _reference_pairs(instance)
    group_of = {item: number for number, members in enumerate(groups) for item in members}
    assignment = [group_of[item] for item in sorted(group_of)]
    return Answer(assignment, len(groups), bound, time.perf_counter() - start)


def _reference_load(instance: Instance) -> Any:
    from tests.reference.instances import Load

    columns = {"position": instance["position"].tolist(), "demand": instance.demand}
    return Load(**instance.arguments | columns)


def _reference_pairs(instance: Instance) -> list[list[int]]:
    from tests.reference import covers, instances, reduction

    common = {"demand": instance.demand, "capacity": instance["capacity"]}
    if instance.kind == "Shipment":
        times = {name: instance[name].tolist() for name in ("ready", "deadline")}
        plain, cover = instances.Shipments(**times, **common), covers.stabbing_cover
    elif instance.kind == "SetCover":
        family = [members.tolist() for members in instance["sets"]]
        plain, cover = instances.Sets(sets=family, **common), covers.greedy_cover
    else:
        sites = [
            instances.Antennas(azimuth=azimuth.tolist(), width=width.tolist(), **common)
            for azimuth, width in views(instance, instance["beam"])
        ]
        if instance.kind == "Antenna":
            plain, cover = sites[0], covers.table_cover
        else:
            plain, cover = instances.Network(sites=sites, **common), covers.greedy_cover
    return reduction.pairs(plain, cover(plain))


def _whole(bound: float) -> int | None:
    """Round a solver's bound up, as objectives are whole. One that says nothing becomes None."""
    return math.ceil(bound - 1e-6) if 0 < bound < math.inf else None
