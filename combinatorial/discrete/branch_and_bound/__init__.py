"""The exact solver for the discrete model: compiled for graphs, and through the oracle for any other matroid."""

from combinatorial.discrete.branch_and_bound.solver import branch_and_bound, branch_and_bound_components, upper_bound

__all__ = ["branch_and_bound", "branch_and_bound_components", "upper_bound"]
