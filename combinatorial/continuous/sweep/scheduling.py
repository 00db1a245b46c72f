"""The sweep's pass for scheduling matroids: earliest-deadline bookkeeping."""

from __future__ import annotations

from combinatorial.continuous.scheduling.timetable import Timetable
from combinatorial.continuous.sweep.market import MarketPasses
from combinatorial.continuous.sweep.protocol import Items
from combinatorial.problem import SchedulingMatroid

__all__ = ["Passes"]


class Passes(MarketPasses):
    """Items are admitted by deadline, and the heaviest in an overfull interval gives way.

    Admitting and giving way each take O(log m) time, however long the windows are and however they nest. No witness is
    needed: the schedule by earliest deadline shows that the takes fit.
    """

    def __init__(self, items: Items) -> None:
        assert isinstance(items.matroid, SchedulingMatroid)
        super().__init__(items, Timetable.of(items.matroid, items.elements))
