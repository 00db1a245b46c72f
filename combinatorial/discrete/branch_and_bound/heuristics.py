"""Good attacks, without proof: the greedy rule, and a local search around its answer."""

from __future__ import annotations

import math
from collections.abc import Collection

from combinatorial.discrete.branch_and_bound.searcher import Searcher, Steps
from combinatorial.discrete.branch_and_bound.task import Gain, Record

__all__ = ["extend_greedily", "search_locally"]

_MOST_TRIALS = 60


def extend_greedily(
    searcher: Searcher, record: Record, start: Collection[int] = (), spared: Collection[int] = ()
) -> Steps[None]:
    """Add the steepest chain while one fits. At each step, consider ending with the largest chain instead."""
    task, removed, budget = searcher.task, list(start), record.budget
    enough = math.inf if record.target is None else record.target
    best: tuple[Gain, int, list[int]] = (0, 0, [])
    try:
        while (left := budget - task.cost(removed)) >= 0:
            for chains in searcher.chains(removed, spared, left, record.target):
                if task.cost(ending := removed + chains.largest) <= budget:
                    best = max(best, (min(chains.reach, enough), -task.cost(ending), ending))
                yield
            if too_dear := [chain[-1] for chain in (chains.steepest, chains.largest) if task.cost(chain) > left]:
                spared = [*spared, *too_dear]  # their rounded costs fitted
                continue
            if not chains.steepest or best[0] == math.inf:
                break
            removed += chains.steepest
    finally:
        if best[0] >= min(record.need, record.best.gain + 1):
            record.offer(task.attack(best[2]))


def search_locally(searcher: Searcher, record: Record) -> Steps[None]:
    """Spare one element of the best attack, with the next if that fails, and spend what this frees greedily."""
    failures = 0
    for trial in range(_MOST_TRIALS):
        before, removed = record.best, searcher.task.elements(record.best.removed)
        if failures >= 2 * len(removed):
            return
        turn = trial % len(removed)
        removed = removed[turn:] + removed[:turn]
        restored = 1 + failures // len(removed)
        yield from extend_greedily(searcher, record, removed[restored:], removed[:1])
        yield
        failures = failures + 1 if record.best is before else 0
