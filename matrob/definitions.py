"""The types and errors that `matrob` offers under its own name."""

from combinatorial.problem import (
    Curve,
    GraphicMatroid,
    InputError,
    Instance,
    LinearMatroid,
    Matroid,
    NumericalError,
    OracleMatroid,
    PartitionMatroid,
    Result,
    SchedulingMatroid,
    SolverError,
    TooLargeError,
    TransversalMatroid,
    UniformMatroid,
    UnsupportedError,
)

__all__ = [
    "Curve",
    "GraphicMatroid",
    "InputError",
    "Instance",
    "LinearMatroid",
    "Matroid",
    "NumericalError",
    "OracleMatroid",
    "PartitionMatroid",
    "Result",
    "SchedulingMatroid",
    "SolverError",
    "TooLargeError",
    "TransversalMatroid",
    "UniformMatroid",
    "UnsupportedError",
    "__version__",
]

__version__ = "0.1.0"
