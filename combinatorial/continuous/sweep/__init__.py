"""The sweep: the continuous model by a search on the slope of F, with one greedy pass for each slope tried."""

from combinatorial.continuous.sweep.curve import sweep_curve
from combinatorial.continuous.sweep.dual import Dual, sweep_dual, sweep_duals
from combinatorial.continuous.sweep.search import sweep

__all__ = ["Dual", "sweep", "sweep_curve", "sweep_dual", "sweep_duals"]
