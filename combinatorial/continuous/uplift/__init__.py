"""Uplift: raise a set of smallest rate until its coverage falls, and repeat."""

from combinatorial.continuous.uplift.driver import Step, optimal_subset, uplift, uplift_curve, uplift_steps
from combinatorial.continuous.uplift.measures import coverage, rate, tolerance

__all__ = ["Step", "coverage", "optimal_subset", "rate", "tolerance", "uplift", "uplift_curve", "uplift_steps"]
