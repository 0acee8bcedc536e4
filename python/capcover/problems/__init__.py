"""The five problems."""

from capcover.problems._antennas import AntennaProblem
from capcover.problems._base import Problem
from capcover.problems._load import LoadProblem
from capcover.problems._network import NetworkProblem
from capcover.problems._sets import SetCoverProblem
from capcover.problems._shipments import ShipmentProblem

__all__ = [
    "AntennaProblem",
    "LoadProblem",
    "NetworkProblem",
    "Problem",
    "SetCoverProblem",
    "ShipmentProblem",
]
