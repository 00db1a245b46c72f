"""The stages of a solve, for any `Searcher`: reduce, start, look for a cut, search."""

from __future__ import annotations

import math
from collections.abc import Generator, Iterator
from contextlib import closing, suppress
from itertools import islice
from numbers import Integral

import numpy as np

from combinatorial.discrete.branch_and_bound.engine import OutOfTimeError
from combinatorial.discrete.branch_and_bound.exchange import best_exchanges
from combinatorial.discrete.branch_and_bound.graphic import GraphSearcher
from combinatorial.discrete.branch_and_bound.heuristics import extend_greedily, search_locally
from combinatorial.discrete.branch_and_bound.oracle import OracleSearcher, base_bound
from combinatorial.discrete.branch_and_bound.searcher import Searcher
from combinatorial.discrete.branch_and_bound.task import Gain, Record, Task
from combinatorial.problem import (
    Clock,
    Figure,
    Goal,
    GraphicMatroid,
    InputError,
    Instance,
    Number,
    Progress,
    Result,
    report,
)

__all__ = ["Solve", "branch_and_bound", "upper_bound"]

_QUICK_STEPS = 100
_REPORT_EVERY = 0.1  # seconds


def branch_and_bound(
    instance: Instance,
    budget: Number | None = None,
    *,
    target: Number | None = None,
    time_limit: float | None = None,
    keep_connected: bool = False,
    penalty: Number | None = None,
    threads: int | None = None,
) -> Result:
    """The most harmful removal within the budget, or the cheapest that meets the target.

    The search branches on the elements of the best base, and takes exponential time at worst. At the time limit, or
    on Ctrl-C, it returns the best attack so far with a proved bound. A hard search on a graph uses ``threads`` cores,
    by default all; which of several optimal attacks it then finds can vary.

    >>> square = GraphicMatroid(["wx", "xy", "yz", "zw", "wy", "xz"], ids="abcdef")
    >>> result = branch_and_bound(Instance(square, [1, 2, 3, 4, 8, 9]), budget=2)
    >>> result.status, result.removed, result.change
    ('optimal', ('a', 'b'), Fraction(10, 1))
    """
    if threads is not None and not (isinstance(threads, Integral) and threads >= 1):
        raise InputError(f"the number of threads is {threads!r}; give a whole number, 1 or more")
    goal = Goal.of(budget, target, keep_connected=keep_connected, penalty=penalty)
    solve = Solve(instance, goal, Clock(time_limit), threads)
    with suppress(KeyboardInterrupt):
        solve.run(solve.exactly())
    return solve.result("branch-and-bound")


def upper_bound(
    instance: Instance,
    budget: Number,
    *,
    time_limit: float | None = None,
    keep_connected: bool = False,
    penalty: Number | None = None,
) -> Figure:
    """A proved bound on the change that removals within the budget can cause, from a fixed, small amount of search.

    It is infinite if the budget can destroy every base, or if that could not be ruled out so quickly.

    >>> from combinatorial.problem import UniformMatroid
    >>> upper_bound(Instance(UniformMatroid("abcd", rank=2), [1, 2, 4, 8]), 2)
    Fraction(9, 1)
    """
    solve = Solve(instance, Goal.of(budget, keep_connected=keep_connected, penalty=penalty), Clock(time_limit), 1)
    solve.run(solve.exactly(_QUICK_STEPS))
    return solve.task.change(solve.bound)


class Solve:
    """One question's best attack and bounds, which are valid whenever the work on it stops."""

    def __init__(self, instance: Instance, goal: Goal, clock: Clock, threads: int | None) -> None:
        self._instance, self._goal, self._clock, self._threads = instance, goal, clock, threads
        self.task = Task.of(instance, goal)
        self.record = Record.of(self.task, goal)
        self.proved = False
        self._bound: Gain = math.inf
        self._least_spending = 0

    @property
    def bound(self) -> Gain:
        """A bound on the gain within the budget; for a target, on the gain of any spending."""
        return self.record.best.gain if self.proved else max(self._bound, self.record.best.gain)

    def run(self, steps: Generator[str, None, None]) -> None:
        """Take steps, each named by its activity, until they end or the clock expires."""
        reported = -math.inf
        with closing(steps), suppress(OutOfTimeError):
            for activity in steps:
                if self._clock.expired:
                    return
                if self._clock.elapsed >= reported + _REPORT_EVERY:
                    reported = self._clock.elapsed
                    report(self._progress(activity))

    def greedily(self) -> Generator[str, None, None]:
        """The steps of the greedy method."""
        if not self._settle_at_once(keep_utmost=False):
            searcher = self._searcher()
            try:
                yield from _named("removing greedily", extend_greedily(searcher, self.record))
            finally:
                if self.record.target is not None and not self.record.meets_target:
                    self.record.offer(self.task.attack(self.task.needed(self.task.utmost())))

    def exactly(self, most_steps: int | None = None) -> Generator[str, None, None]:
        """The steps of branch and bound, with at most so many in each stage."""
        task, record = self.task, self.record
        if self._settle_at_once(keep_utmost=True) or self._settle_single_removal():
            return
        searcher = self._searcher()
        if record.target is None:
            searcher.narrow(record.budget)
        yield from _named("removing greedily", extend_greedily(searcher, record), most_steps)
        if record.target is not None and record.budget >= 0:
            searcher.narrow(record.budget)
        if task.penalty == math.inf and record.need < math.inf and record.budget >= 0:
            if not (yield from _named("looking for a cut", searcher.cut(record), most_steps)):
                return
        if record.need < math.inf and record.budget >= 0:
            if record.target is None:
                self._bound = min(self._bound, base_bound(searcher.task, record.budget))
            yield from _named("improving the start", search_locally(searcher, record), most_steps)
            if record.target is not None:
                yield from _named("bounding the spending", self._bound_spending(searcher))
            if not (yield from _named("searching", self._search(searcher), most_steps)):
                return
        self.proved = True

    def result(self, method: str) -> Result:
        """The answer as it stands."""
        task, record = self.task, self.record
        if record.target is None:
            proved = self.bound == record.best.gain
        else:
            proved = self.proved or (record.meets_target and self._least_spending >= record.best.spent)
        return Result.of_removal(
            self._instance,
            self._goal,
            self._clock,
            task.needed(record.best.removed),
            method=method,
            proved=proved,
            bound=task.change(self.bound),
            spent_bound=None if proved else self._least_spending * task.cost_unit,
        )

    def _searcher(self) -> Searcher:
        if isinstance(self.task.matroid, GraphicMatroid):
            return GraphSearcher(self.task, self._clock, self._threads)
        return OracleSearcher(self.task, self._clock)

    def _settle_at_once(self, keep_utmost: bool) -> bool:
        """Deal with a target of 0 or out of reach, and with a budget that buys everything."""
        task, record = self.task, self.record
        if record.target is None:
            if task.penalty != math.inf:
                self._bound = base_bound(task, record.budget)
            affordable = task.costs[task.costs <= record.budget]
            if sum(affordable.tolist()) > record.budget:
                return False
        if not record.meets_target:
            utmost = task.attack(task.needed(task.utmost(record.budget)))
            self._bound = utmost.gain
            if record.target is not None and utmost.gain >= record.target:
                if keep_utmost:
                    record.offer(utmost)
                return False
            record.offer(utmost)
        self.proved = True
        return True

    def _settle_single_removal(self) -> bool:
        """On a graph, read the answer off the best exchanges if the budget buys no two edges."""
        task, record = self.task, self.record
        open_ = ~task.protected & (task.costs <= record.budget)
        if record.target is not None or not isinstance(task.matroid, GraphicMatroid):
            return False
        if sum(np.sort(task.costs[open_])[:2].tolist()) <= record.budget:
            return False
        in_base, partner = best_exchanges(task.matroid, task.order)
        replaced, bridges = (np.flatnonzero(open_ & in_base & side) for side in (partner >= 0, partner < 0))
        for edges, gains in (
            (replaced, task.weights[partner[replaced]] - task.weights[replaced]),
            (bridges, -task.weights[bridges]),
        ):
            if len(edges):
                record.offer(task.attack([edges[gains.argmax()]]))
        self.proved = True
        return True

    def _bound_spending(self, searcher: Searcher) -> Iterator[None]:
        """Bisect for the largest budget that a short search shows to be too small."""
        record, undecided = self.record, self.record.best.spent
        while undecided - self._least_spending > undecided // 50:
            trial = Record((self._least_spending + undecided) // 2, record.target)
            budget, steps = trial.budget, searcher.search(trial)
            try:
                for _ in islice(steps, _QUICK_STEPS // 5):
                    yield
                exhausted = next(steps, None) is None
            finally:
                record.offer(trial.best)
            if exhausted:
                self._least_spending = trial.budget + 1
            if trial.meets_target or not exhausted:
                undecided = min(budget, record.best.spent)

    def _search(self, searcher: Searcher) -> Iterator[None]:
        record = self.record
        if self._least_spending > record.budget:
            return
        for bound in searcher.search(record):
            if record.target is None:
                self._bound = min(self._bound, bound)
            if self._bound < record.need or self._least_spending > record.budget:
                return
            yield

    def _progress(self, activity: str) -> Progress:
        task, record = self.task, self.record
        if record.target is None:
            return Progress(activity, incumbent=task.change(record.best.gain), bound=task.change(self.bound))
        spent = record.best.spent * task.cost_unit if record.meets_target else None
        return Progress(activity, incumbent=spent, bound=self._least_spending * task.cost_unit)


def _named(activity: str, steps: Iterator[None], most: int | None = None) -> Generator[str, None, bool]:
    """Take at most so many steps under a name. True if there were no more."""
    with closing(steps):  # type: ignore[type-var]
        for count, _ in enumerate(steps, 1):
            yield activity
            if count == most:
                return False
    return True
