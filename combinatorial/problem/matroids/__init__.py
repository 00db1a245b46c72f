"""The kinds of matroid."""

from combinatorial.problem.matroids.base import Matroid
from combinatorial.problem.matroids.graphic import GraphicMatroid
from combinatorial.problem.matroids.linear import LinearMatroid
from combinatorial.problem.matroids.oracle import OracleMatroid
from combinatorial.problem.matroids.partition import PartitionMatroid, UniformMatroid
from combinatorial.problem.matroids.scheduling import SchedulingMatroid
from combinatorial.problem.matroids.transversal import TransversalMatroid

__all__ = [
    "KINDS",
    "GraphicMatroid",
    "LinearMatroid",
    "Matroid",
    "OracleMatroid",
    "PartitionMatroid",
    "SchedulingMatroid",
    "TransversalMatroid",
    "UniformMatroid",
]

KINDS = ("graphic", "uniform", "partition", "transversal", "scheduling", "linear", "oracle")
