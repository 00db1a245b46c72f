"""Branch and bound for any matroid, through its oracle and in Python's integers.

A node has removed some elements and promised to keep others. It branches on an element of its best base. Its bound is
the one that `loads` explains for graphs: the mean of a few vectors of marginal gains, packed into the budget.
"""

from __future__ import annotations

import math
from bisect import insort
from collections.abc import Collection, Iterator
from fractions import Fraction

import numpy as np

from combinatorial.discrete.branch_and_bound.exchange import last_in_circuit, replacements
from combinatorial.discrete.branch_and_bound.searcher import Chains, Steps
from combinatorial.discrete.branch_and_bound.task import Gain, Record, Task
from combinatorial.problem import Clock

__all__ = ["OracleSearcher", "base_bound"]

_ROOT_ROUNDS, _ROUNDS = 40, 8
_ELEMENTS_A_STEP = 200


class OracleSearcher:
    """The `Searcher` for any matroid. Once the clock has expired, `chains` stops looking for better ones."""

    def __init__(self, task: Task, clock: Clock) -> None:
        self.task = task
        self._clock = clock
        self._weights: list[int] = task.weights.tolist()
        self._costs: list[int] = task.costs.tolist()

    def chains(self, removed: Collection[int], spared: Collection[int], budget: int, target: int | None) -> Chains:
        task = self.task
        present = task.without(removed)
        base = task.matroid.greedy(present)
        others = present[~np.isin(present, base)].tolist()
        if (gain := task.gain(base)) == math.inf:
            return Chains([], [], gain)
        wanted = math.inf if target is None else target - gain
        steepest: tuple[Fraction | float, list[int]] = (0, [])
        largest: tuple[Gain, int, list[int]] = (0, 0, [])
        for element in base:
            for extra, cost, chain in self._chains_of(element, base, others, spared, budget):
                if (extra := min(extra, wanted)) > 0:
                    slope = Fraction(extra, cost) if cost and isinstance(extra, int) else math.inf
                    steepest, largest = max(steepest, (slope, chain)), max(largest, (extra, -cost, chain))
                if extra == wanted:
                    break
            if self._clock.expired:
                break
        return Chains(steepest[1], largest[2], math.inf if largest[0] == math.inf else gain + largest[0])

    def _chains_of(
        self, element: int, base: list[int], others: list[int], spared: Collection[int], budget: int
    ) -> Iterator[tuple[Gain, int, list[int]]]:
        task, weight = self.task, self._weights[element]
        following = replacements(task.matroid, base, element, others)
        chain, cost, last = list[int](), 0, element
        while not task.protected[last] and last not in spared and (cost := cost + self._costs[last]) <= budget:
            chain = [*chain, last]
            if (last := next(following, -1)) < 0:
                if task.penalty is not None:
                    yield math.inf if task.penalty == math.inf else task.penalty - weight, cost, chain
                return
            yield self._weights[last] - weight, cost, chain

    def narrow(self, budget: int) -> None:
        pass

    def cut(self, record: Record) -> Steps[None]:
        if record.target is None and record.best.gain == math.inf:
            return
        # With weights of 0 and a penalty of 1, the gain is the rank that is lost.
        ranks = OracleSearcher(
            self.task.replace(weights=np.zeros(len(self._weights), np.int64), penalty=1), self._clock
        )
        cheapest = Record(record.budget, target=1)
        for _ in ranks.search(cheapest):
            if cheapest.meets_target and cheapest.best.spent <= record.budget:
                record.offer(self.task.attack(cheapest.best.removed))
                if record.target is None:
                    return
            yield

    def search(self, record: Record) -> Steps[Gain]:
        task = self.task
        start = task.free_removals()
        pending: list[tuple[Gain, list[int], frozenset[int]]] = [(math.inf, start, frozenset())]
        while pending:
            inherited, removed, kept = pending.pop()
            if inherited < record.need or task.cost(removed) > record.budget:
                continue
            elsewhere = max((bound for bound, _, _ in pending), default=0)
            for bound in self._expand(record, inherited, removed, kept, pending):
                yield max(bound, elsewhere)

    def _expand(
        self,
        record: Record,
        bound: Gain,
        removed: list[int],
        kept: frozenset[int],
        pending: list[tuple[Gain, list[int], frozenset[int]]],
    ) -> Steps[Gain]:
        """Offer a node's own attack, and add its children to ``pending`` unless its bound rules them out."""
        task = self.task
        present = task.without(removed)
        base = task.matroid.greedy(present)
        if (gain := task.gain(base)) == -math.inf:
            return
        if gain >= record.need:
            record.offer(task.attack(removed))
        yield bound
        budget = record.budget - task.cost(removed)
        shut = task.protected[present] | (task.costs[present] > budget) | np.isin(present, list(kept))
        loads = dict.fromkeys(present[~shut].tolist(), 0)
        choices = [element for element in base if element in loads]
        if not choices:
            return
        backbone = task.matroid.greedy(present[shut])
        for rounds in range(1, 1 + (_ROOT_ROUNDS if bound == math.inf else _ROUNDS)):
            yield from self._add_marginals(loads, backbone, bound)
            bound = min(bound, gain + _knapsack(loads, self._costs, budget) // rounds)
            yield bound
            if bound < record.need:
                return
        element = max(choices, key=loads.__getitem__)
        pending += (bound, removed, kept | {element}), (bound, [*removed, element], kept)

    def _add_marginals(self, loads: dict[int, int], backbone: list[int], bound: Gain) -> Steps[Gain]:
        """Insert the open elements into the backbone, least loaded first, and load each with the weight it saves."""
        task, weights, base = self.task, self._weights, list(backbone)
        for count, element in enumerate(_by_density(loads, self._costs), 1):
            index = last_in_circuit(task.matroid, base, element)
            if index == len(base):
                loads[element] += task.ceiling - weights[element]
                insort(base, element, key=weights.__getitem__)
            elif index >= 0 and weights[base[index]] > weights[element]:
                loads[element] += weights[base.pop(index)] - weights[element]
                insort(base, element, key=weights.__getitem__)
            if count % _ELEMENTS_A_STEP == 0:
                yield bound


def base_bound(task: Task, budget: int) -> int:
    """A bound that needs only the best base: each removed element of it gives way to the task's ceiling at worst."""
    base = np.array(task.base, np.int64)
    base = base[~task.protected[base] & (task.costs[base] <= budget)]
    loads, costs = task.ceiling - task.weights[base].astype(object), task.costs[base].tolist()
    return _knapsack(dict(enumerate(loads.tolist())), costs, budget)


def _by_density(loads: dict[int, int], costs: list[int]) -> list[int]:
    """By increasing load for their cost. Scaled by the square of the largest cost, distinct ratios differ by 1."""
    scale = max(costs, default=0) ** 2
    return sorted(loads, key=lambda element: loads[element] * scale // costs[element] if costs[element] else math.inf)


def _knapsack(loads: dict[int, int], costs: list[int], budget: int) -> int:
    """The most load that the budget buys if elements may be split, rounded down."""
    total = 0
    for element in reversed(_by_density(loads, costs)):
        if costs[element] > budget:
            return total + loads[element] * budget // costs[element]
        total += loads[element]
        budget -= costs[element]
    return total
