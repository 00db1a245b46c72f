"""Exact answers for small instances, straight from the definitions. No algorithm is shared with another method."""

from verification.brute_force.continuous import brute_force_continuous, brute_force_curve
from verification.brute_force.removals import enumerate_components, enumerate_removals

__all__ = ["brute_force_continuous", "brute_force_curve", "enumerate_components", "enumerate_removals"]
