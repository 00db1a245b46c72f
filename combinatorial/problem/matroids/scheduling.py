"""Schedules: a set of unit jobs is independent if one machine can do them all in time."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence

import numpy as np

from combinatorial.problem.column import Column, Positions, as_positions
from combinatorial.problem.errors import InputError
from combinatorial.problem.matroids.base import Matroid, counted

__all__ = ["SchedulingMatroid"]


class SchedulingMatroid(Matroid):
    """Job i needs one unit of time [t, t + 1) with ``release[i] <= t < deadline[i]``. Times are integers.

    >>> SchedulingMatroid(release=[0, 0, 1], deadline=[1, 1, 9]).rank()
    2
    """

    kind = "scheduling"

    def __init__(
        self, release: Iterable[int], deadline: Iterable[int], *, ids: Iterable[Hashable] | None = None
    ) -> None:
        self.release = _times(release, "release")
        self.deadline = _times(deadline, "deadline")
        if len(self.release) != len(self.deadline):
            raise InputError(f"there are {len(self.release)} releases and {len(self.deadline)} deadlines; give both")
        super().__init__(ids, len(self.release))
        for job in np.flatnonzero(self.deadline <= self.release)[:1].tolist():
            raise InputError(
                f"job {self.ids[job]!r} has release {self.release[job]} and deadline {self.deadline[job]}; "
                "the deadline must come after the release"
            )

    def rank_at(self, positions: Sequence[int]) -> int:
        return len(self.greedy(positions))

    def greedy(self, order: Iterable[int]) -> list[int]:
        jobs = as_positions(order).tolist()
        start = self.schedule(jobs)
        return [job for job in jobs if job in start]

    def schedule(self, order: Iterable[int]) -> dict[int, int]:
        """A start time for each job that `greedy` keeps: earliest deadline first."""
        release, deadline = self.release.tolist(), self.deadline.tolist()
        running: dict[int, int] = {}
        for waiting in map(int, order):
            time, moves = release[waiting], {}
            while time in running and time < deadline[waiting]:
                if deadline[running[time]] > deadline[waiting]:
                    moves[time], waiting = waiting, running[time]
                time += 1
            if time < deadline[waiting]:
                running |= moves | {time: waiting}
        return {job: time for time, job in running.items()}

    def take(self, positions: Sequence[int]) -> SchedulingMatroid:
        jobs = as_positions(positions)
        return SchedulingMatroid(self.release[jobs], self.deadline[jobs], ids=self._ids_at(jobs.tolist()))

    def describe(self) -> str:
        return f"scheduling matroid of {counted(self.size, 'job')}"


def _times(values: Iterable[int], what: str) -> Positions:
    column = Column.of(values, what)
    numerators = column.numerators if column.denominator == 1 else column.numerators.astype(object)
    times = numerators // column.denominator
    for job in np.flatnonzero(column.infinite | (numerators % column.denominator != 0) | (abs(times) >= 2**61))[:1]:
        raise InputError(f"the {what} at position {job} is {column[job]}; times are whole numbers below 2^61")
    return as_positions(times)
