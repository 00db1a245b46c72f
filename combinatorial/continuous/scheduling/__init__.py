"""Preemptive schedules, which uplift and the sweep share for scheduling matroids."""

from combinatorial.continuous.scheduling.off_line import generalized_off_line

__all__ = ["generalized_off_line"]
