"""Jobs that may be split and interrupted, on the few time slots that matter."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from combinatorial.continuous.scheduling import greedy_kernel, off_line_kernel
from combinatorial.kernels import Engine
from combinatorial.problem import SchedulingMatroid
from combinatorial.problem.column import Integers, Positions

__all__ = ["Timetable"]


class Timetable:
    """The jobs at ``positions``, which may repeat, numbered 0, 1, ... Each slot holds a ``unit`` of work.

    The slots start at ``times``: those at which a machine would be busy that ran every job as early as it could,
    deadlines or not. No schedule by earliest deadline uses another, so there are as many slots as jobs, however large
    or sparse the times are. Job j has the slots ``first[j]:end[j]``.
    """

    def __init__(self, matroid: SchedulingMatroid, positions: Positions) -> None:
        release, deadline = matroid.release[positions], matroid.deadline[positions]
        self.size = len(positions)
        count = np.arange(self.size)
        self._by_release = np.argsort(release, kind="stable")
        self._by_deadline = np.argsort(deadline, kind="stable")
        self.times = count + np.maximum.accumulate(release[self._by_release] - count)
        self.first, self.end = np.searchsorted(self.times, release), np.searchsorted(self.times, deadline)

    def portions(self, work: Integers, unit: int, engine: Engine) -> tuple[Positions, Positions, Integers]:
        """The job, slot and amount of each portion of the schedule by earliest deadline. No number exceeds the unit."""
        return self._retrieve(engine.integers(work).copy(), unit, engine)

    def crowded(self, work: Integers, unit: int, engine: Engine) -> tuple[NDArray[np.bool_], int]:
        """The least tight set that holds every job which that schedule leaves unfinished, and the work left undone."""
        left = engine.integers(work).copy()
        jobs, slots, _ = self._retrieve(left, unit, engine)
        return engine(off_line_kernel).crowded(self.first, self.end, left, jobs, slots, self.size), sum(left.tolist())

    def _retrieve(self, left: Integers, unit: int, engine: Engine) -> tuple[Positions, Positions, Integers]:
        room = engine.integers([unit]).repeat(self.size)
        return engine(off_line_kernel).retrieve(self._by_deadline, self.first, self.end, left, room)

    @cached_property
    def _leaves(self) -> tuple[int, Positions]:
        width = 1 << max(self.size - 1, 0).bit_length()
        leaf = np.empty(self.size, np.int64)
        leaf[self._by_release] = width + np.arange(self.size)
        return width, leaf

    def greedy(
        self, demands: Integers, unit: int, engine: Engine, tick: Callable[[], None]
    ) -> tuple[Integers, Positions]:
        """Give each job in turn as much of its demand as fits. No number exceeds ``2 * size * unit``.

        Returns the amounts, and for each job the turn from which a tight set spans it, or ``size``. That turn is no
        later than the job's own if it falls short.
        """
        amount = engine.integers(demands).copy()
        width, leaf = self._leaves
        tree = np.zeros((2 * width, 3), amount.dtype)
        full = np.column_stack([self.first, self.first])
        windows, kernel = (self.first, self.end), engine(greedy_kernel)
        batch = 10**6 if engine.is_compiled else 10**3
        for begin in range(0, self.size, batch):
            tick()
            kernel.admit(self._by_deadline[begin : begin + batch], windows, leaf, tree, amount, full, unit)
        return amount, kernel.spanning_turns(self._by_deadline, windows, full, self.size)
