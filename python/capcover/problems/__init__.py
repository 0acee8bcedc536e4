"""The problems. The rest of the package sees them through `model_of`."""

from capcover.problems._antennas import AntennaProblem
from capcover.problems._base import Choices as Choices
from capcover.problems._base import Layout as Layout
from capcover.problems._base import Problem
from capcover.problems._cutting import CuttingProblem
from capcover.problems._load import LoadProblem
from capcover.problems._model import model_of as model_of
from capcover.problems._network import NetworkProblem
from capcover.problems._packing import PackingProblem
from capcover.problems._sets import SetCoverProblem
from capcover.problems._shared import shared_arguments as shared_arguments
from capcover.problems._shipments import ShipmentProblem
from capcover.problems._shipments import limits_departures as limits_departures

__all__ = [
    "AntennaProblem",
    "CuttingProblem",
    "LoadProblem",
    "NetworkProblem",
    "PackingProblem",
    "Problem",
    "SetCoverProblem",
    "ShipmentProblem",
]
