"""Jobs that may be split and interrupted, on the few time slots that matter."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from types import ModuleType

import numpy as np
from numpy.typing import NDArray

from combinatorial.continuous.scheduling import greedy_kernel, off_line_kernel
from combinatorial.kernels import Engine
from combinatorial.problem import SchedulingMatroid
from combinatorial.problem.column import Integers, Positions

__all__ = ["Timetable"]


class Timetable:
    """``size`` jobs and ``places`` slots, each of which holds a unit of work. Job j may run in ``first[j]:end[j]``."""

    kernel: ModuleType = greedy_kernel

    def __init__(self, first: Positions, end: Positions, places: int) -> None:
        self._windows = first, end
        self.size, self.places = len(first), places

    @classmethod
    def of(cls, matroid: SchedulingMatroid, positions: Positions) -> Timetable:
        """The timetable of the jobs at these positions, which may repeat.

        Its slots are those in which a machine would be busy that ran every job as early as it could, deadlines or not.
        No schedule by earliest deadline uses another. So there are no more slots than jobs, whatever the times are.
        """
        release, deadline = matroid.release[positions], matroid.deadline[positions]
        count = np.arange(len(positions))
        times = count + np.maximum.accumulate(np.sort(release) - count)
        end = np.searchsorted(times, deadline)
        return cls(np.searchsorted(times, release), end, int(end.max(initial=0)))

    def take(self, elements: Positions, places: NDArray[np.bool_]) -> Timetable:
        """The timetable of these jobs, in this order, and the marked slots."""
        before = np.append(0, np.cumsum(places))
        first, end = self._windows
        return Timetable(before[first[elements]], before[end[elements]], int(before[-1]))

    @cached_property
    def _by_deadline(self) -> Positions:
        return self._ordered(self._windows[1])

    @cached_property
    def _leaves(self) -> tuple[int, Positions]:
        width = 1 << max(self.size - 1, 0).bit_length()
        leaf = np.empty(self.size, np.int64)
        leaf[self._ordered(self._windows[0])] = width + np.arange(self.size)
        return width, leaf

    def _ordered(self, slots: Positions) -> Positions:
        return np.sort(slots * self.size + np.arange(self.size)) % max(self.size, 1)

    def crowded(self, work: Integers, unit: int, engine: Engine) -> tuple[NDArray[np.bool_], int]:
        """Schedule by earliest deadline. Returns the least tight set with all unfinished jobs, and the work undone."""
        kernel = engine(off_line_kernel)
        left, room = engine.integers(work).copy(), engine.integers([unit]).repeat(self.places)
        jobs, slots, _ = kernel.retrieve(self._by_deadline, *self._windows, left, room)
        return kernel.crowded(*self._windows, left, jobs, slots, self.places), sum(left.tolist())

    def largest(self, unit: int) -> int:
        """A bound on the numbers in `greedy`."""
        return (self.size + self.places + 1) * unit

    def greedy(
        self, demands: Integers, unit: int, engine: Engine, tick: Callable[[], None]
    ) -> tuple[Integers, Positions]:
        """What fits of each job's demand in turn, and the turn from which each slot is overbooked, or ``size``."""
        kernel = engine(greedy_kernel)
        amount = engine.integers(demands).copy()
        width, leaf = self._leaves
        tree = np.zeros((2 * width, 3), amount.dtype)
        full = self._windows[0].repeat(2).reshape(-1, 2)
        batch = 10**6 if engine.is_compiled else 10**3
        for begin in range(0, self.size, batch):
            tick()
            kernel.admit(self._by_deadline[begin : begin + batch], self._windows, leaf, tree, amount, full, unit)
        return amount, kernel.filled_by(full, self.places)

    def dearest(self, prices: Positions, engine: Engine) -> Positions:
        """For each job, the largest price of a slot in its window; -1 if that is empty."""
        dearest: Positions = engine(greedy_kernel).dearest(self._by_deadline, self._windows, prices)
        return dearest

    def totals(self, values: NDArray[np.float64]) -> NDArray[np.floating]:
        """For each slot, the sum of the values of the jobs that may run in it."""
        opened, closed = (np.bincount(slots, values, self.places + 1) for slots in self._windows)
        return np.cumsum(opened - closed, dtype=float)[:-1]
