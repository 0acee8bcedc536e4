"""The fewest capacity-limited groups, or evenly loaded ones, with a proof of how close to optimal.

Build one of the problems, pass it to `solve`, and read the `Plan`.
"""

from capcover._core import __version__
from capcover._reading.saved_plans import load_plan, load_plans
from capcover._reading.terrain.sight import line_of_sight
from capcover._solving.batch import solve_many
from capcover._solving.knapsack import knapsack
from capcover._solving.solve import solve
from capcover._solving.verify import verify
from capcover.beams import Catalog, FixedBeam, PowerLaw
from capcover.errors import Fault, InfeasibleError, InputError, Interrupted, NoPlanError
from capcover.group_types import GroupType
from capcover.groups import AntennaGroup, CuttingGroup, Group, LoadGroup, SetGroup, ShipmentGroup
from capcover.plan import Plan
from capcover.problems import (
    AntennaProblem,
    CuttingProblem,
    LoadProblem,
    NetworkProblem,
    PackingProblem,
    Problem,
    SetCoverProblem,
    ShipmentProblem,
)

__all__ = [
    "AntennaGroup",
    "AntennaProblem",
    "Catalog",
    "CuttingGroup",
    "CuttingProblem",
    "Fault",
    "FixedBeam",
    "Group",
    "GroupType",
    "InfeasibleError",
    "InputError",
    "Interrupted",
    "LoadGroup",
    "LoadProblem",
    "NetworkProblem",
    "NoPlanError",
    "PackingProblem",
    "Plan",
    "PowerLaw",
    "Problem",
    "SetCoverProblem",
    "SetGroup",
    "ShipmentGroup",
    "ShipmentProblem",
    "__version__",
    "knapsack",
    "line_of_sight",
    "load_plan",
    "load_plans",
    "solve",
    "solve_many",
    "verify",
]
