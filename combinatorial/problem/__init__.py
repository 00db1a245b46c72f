"""The definitions that every method shares: matroids, instances, results, numbers and errors. No solver."""

from combinatorial.problem.attack import (
    Evaluation,
    Shifts,
    best_base,
    best_weight,
    evaluate_components,
    evaluate_removal,
    evaluate_shifts,
)
from combinatorial.problem.clock import Clock, OutOfTimeError, Progress, report, watching
from combinatorial.problem.column import Column
from combinatorial.problem.curve import Curve
from combinatorial.problem.errors import InputError, NumericalError, SolverError, TooLargeError, UnsupportedError
from combinatorial.problem.goal import Goal
from combinatorial.problem.instance import Instance, Origin
from combinatorial.problem.matroids import (
    KINDS,
    GraphicMatroid,
    LinearMatroid,
    Matroid,
    OracleMatroid,
    PartitionMatroid,
    SchedulingMatroid,
    TransversalMatroid,
    UniformMatroid,
)
from combinatorial.problem.numbers import Figure, Number
from combinatorial.problem.result import MODELS, Model, Result

__all__ = [
    "KINDS",
    "MODELS",
    "Clock",
    "Column",
    "Curve",
    "Evaluation",
    "Figure",
    "Goal",
    "GraphicMatroid",
    "InputError",
    "Instance",
    "LinearMatroid",
    "Matroid",
    "Model",
    "Number",
    "NumericalError",
    "OracleMatroid",
    "Origin",
    "OutOfTimeError",
    "PartitionMatroid",
    "Progress",
    "Result",
    "SchedulingMatroid",
    "Shifts",
    "SolverError",
    "TooLargeError",
    "TransversalMatroid",
    "UniformMatroid",
    "UnsupportedError",
    "best_base",
    "best_weight",
    "evaluate_components",
    "evaluate_removal",
    "evaluate_shifts",
    "report",
    "watching",
]
