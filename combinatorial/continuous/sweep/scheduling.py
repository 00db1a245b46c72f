"""The sweep's pass for scheduling matroids: earliest-deadline bookkeeping."""

from __future__ import annotations

from combinatorial.continuous.scheduling import greedy_kernel
from combinatorial.continuous.scheduling.timetable import Timetable
from combinatorial.continuous.sweep.demands import Demands
from combinatorial.continuous.sweep.protocol import Items, Pass
from combinatorial.problem import SchedulingMatroid

__all__ = ["Passes"]


class Passes:
    """Items are admitted by deadline, and the heaviest in an overfull interval gives way.

    Admitting and giving way each take O(log m) time, however long the windows are and however they nest.
    """

    def __init__(self, items: Items) -> None:
        assert isinstance(items.matroid, SchedulingMatroid)
        self._tick = items.tick
        self._demands = Demands(items)
        self._timetable = Timetable(items.matroid, items.elements)

    def run(self, p: int, q: int, *, witness: bool = False) -> Pass:
        """The pass for the slope p / q. It needs no witness: the schedule by earliest deadline shows that all fits."""
        demands = self._demands.at(p, q)
        engine = self._demands.engine(greedy_kernel, 2 * len(demands) * q)
        take, spanned_at = self._timetable.greedy(demands, q, engine, self._tick)
        return Pass(take, self._demands.tight_at(take, demands, q, spanned_at))
