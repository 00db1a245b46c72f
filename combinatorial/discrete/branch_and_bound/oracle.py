"""Branch and bound for any matroid, through its oracle and in Python's integers.

A node has removed some elements and promised to keep others. It branches on an element of its best base. Its bound is
the one that `loads` explains for graphs: a mean of vectors of savings, packed into the budget.
"""

from __future__ import annotations

import math
from bisect import bisect_right, insort
from collections.abc import Collection, Generator, Iterator
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from combinatorial.discrete.branch_and_bound.exchange import last_in_circuit, replacements
from combinatorial.discrete.branch_and_bound.searcher import Chains, Steps
from combinatorial.discrete.branch_and_bound.task import Gain, Record, Task
from combinatorial.problem.column import Positions

__all__ = ["OracleSearcher", "base_bound"]

_ROOT_ROUNDS, _ROUNDS = 30, 12
_ENUMERABLE = 200  # nodes in a subtree, which cost about as much as a bound on it
_STEP = 4000  # elements handled between two yields, times the rank


class _Node(NamedTuple):
    """``present`` lists, by weight, the elements that can still be in the best base; ``free`` those not kept."""

    bound: Gain
    removed: list[int]
    present: Positions
    free: frozenset[int]


class OracleSearcher:
    """The `Searcher` for any matroid."""

    def __init__(self, task: Task) -> None:
        self.task = task
        self._weights: list[int] = task.weights.tolist()
        self._costs: list[int] = task.costs.tolist()
        self._stride = max(1, _STEP // (len(task.base) + 10))

    def chains(
        self, removed: Collection[int], spared: Collection[int], budget: int, target: int | None
    ) -> Steps[Chains]:
        task = self.task
        present = task.without(removed)
        base = task.matroid.greedy(present)
        if (gain := task.gain(base)) == math.inf:
            yield Chains([], [], gain)
            return
        others = present[~np.isin(present, base)].tolist()
        wanted = math.inf if target is None else target - gain
        steepest: tuple[Fraction | float, list[int]] = (0, [])
        largest: tuple[Gain, int, list[int]] = (0, 0, [])

        def so_far() -> Chains:
            return Chains(steepest[1], largest[2], math.inf if largest[0] == math.inf else gain + largest[0])

        work = 0
        for element in base:
            for extra, cost, chain in self._chains_of(element, base, others, spared, budget):
                if (extra := min(extra, wanted)) > 0:
                    slope = Fraction(extra, cost) if cost and isinstance(extra, int) else math.inf
                    steepest, largest = max(steepest, (slope, chain)), max(largest, (extra, -cost, chain))
                if (work := work + len(base)) >= self._stride:
                    work = 0
                    yield so_far()
                if extra == wanted:
                    break
        yield so_far()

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
        root = self._reduced(self._root([]), budget, _ROOT_ROUNDS)
        protected = np.ones(len(self._weights), bool)
        protected[list(root.free)] = False
        self.task = self.task.replace(order=root.present, protected=protected)

    def cut(self, record: Record) -> Steps[None]:
        task = self.task
        if record.target is None and record.best.gain == math.inf:
            return
        if task.matroid.rank_at(task.order[task.protected[task.order]].tolist()) == len(task.base):
            return
        # With weights of 0 and a penalty of 1, the gain is the rank that is lost.
        ranks = OracleSearcher(task.replace(weights=np.zeros(len(self._weights), np.int64), penalty=1))
        cheapest = Record(record.budget, target=1)
        for _ in ranks.search(cheapest):
            if cheapest.meets_target and cheapest.best.spent <= record.budget:
                record.offer(task.attack(cheapest.best.removed))
                if record.target is None:
                    return
            yield

    def search(self, record: Record) -> Steps[Gain]:
        pending = [self._root(self.task.free_removals())]
        while pending:
            node = pending.pop()
            if node.bound >= record.need and self.task.cost(node.removed) <= record.budget:
                elsewhere = max((other.bound for other in pending), default=0)
                for bound in self._expand(node, record, pending):
                    yield max(bound, elsewhere)

    def _root(self, removed: list[int]) -> _Node:
        present = self.task.without(removed)
        return _Node(math.inf, removed, present, frozenset(present[~self.task.protected[present]].tolist()))

    def _most_removals(self, free: Collection[int], budget: int) -> int:
        return bisect_right(list(accumulate(sorted(self._costs[element] for element in free))), budget)

    def _reduced(self, node: _Node, budget: int, most_layers: int) -> _Node:
        """If the budget buys k elements, only those of k successive best bases are worth removing.

        Any other is spanned by lighter elements in k ways that share only kept ones. Of the kept, one base is enough.
        """
        greedy, left = self.task.matroid.greedy, node.present
        free = {element for element in node.free if self._costs[element] <= budget}
        if (layers := self._most_removals(free, budget)) <= most_layers:
            for _ in range(layers):
                left = left[~np.isin(left, list(free.intersection(greedy(left))))]
            free.difference_update(left.tolist())
        is_free = np.isin(node.present, list(free))
        present = node.present[is_free | np.isin(node.present, greedy(node.present[~is_free]))]
        return node._replace(present=present, free=frozenset(free))

    def _expand(self, node: _Node, record: Record, pending: list[_Node]) -> Steps[Gain]:
        """Offer a node's own attack, and add its children to ``pending`` unless its bound rules them out."""
        task = self.task
        base = task.matroid.greedy(node.present)
        if (gain := task.gain(base)) == -math.inf:
            return
        if gain >= record.need:
            record.offer(task.attack(node.removed))
        yield node.bound
        budget = record.budget - task.cost(node.removed)
        choices = [element for element in base if element in node.free and self._costs[element] <= budget]
        if math.comb(len(choices) + self._most_removals(node.free, budget), len(choices)) > _ENUMERABLE:
            node, loads = yield from self._bounded(self._reduced(node, budget, _ROUNDS), gain, budget, record)
            choices = sorted(node.free.intersection(choices), key=loads.__getitem__)[-1:]
        for element in choices:
            node = node._replace(free=node.free - {element})
            child = node._replace(removed=[*node.removed, element], present=node.present[node.present != element])
            pending += [node, child] if len(choices) == 1 else [child]

    def _bounded(
        self, node: _Node, gain: Gain, budget: int, record: Record
    ) -> Generator[Gain, None, tuple[_Node, dict[int, int]]]:
        """The node with a bound of its own, and without the elements whose loads fall too far short of their price.

        Round r counts r times in the mean, since later orders are better.
        """
        task, costs = self.task, self._costs
        loads = {element: 0 for element in node.present.tolist() if element in node.free}
        backbone = [element for element in node.present.tolist() if element not in node.free]
        for rounds in range(1, 1 + (_ROUNDS if node.removed else _ROOT_ROUNDS)):
            base = list(backbone)
            for count, element in enumerate(_by_density(loads, costs), 1):
                loads[element] += rounds * self._insert(base, element, task.ceiling)
                if count % self._stride == 0:
                    yield node.bound
            total, (most, price) = rounds * (rounds + 1) // 2, _knapsack(loads, costs, budget)
            node = node._replace(bound=min(node.bound, gain + most // total))
            yield node.bound
            if node.bound < record.need:
                return node._replace(free=frozenset()), loads
        slack = most - (record.need - gain) * total
        return node._replace(free=frozenset(e for e in loads if price * costs[e] - loads[e] <= slack)), loads

    def _insert(self, base: list[int], element: int, ceiling: int) -> int:
        """Add an element to a best base, which is in order of weight. Returns the weight that this saves."""
        weights, index = self._weights, last_in_circuit(self.task.matroid, base, element)
        if index < len(base) and (index < 0 or weights[base[index]] <= weights[element]):
            return 0
        pushed_out = ceiling if index == len(base) else weights[base.pop(index)]
        insort(base, element, key=weights.__getitem__)
        return pushed_out - weights[element]


def base_bound(task: Task, budget: int) -> int:
    """A bound that needs only the best base: each removed element of it gives way to the task's ceiling at worst."""
    base = np.array(task.base, np.int64)
    base = base[~task.protected[base] & (task.costs[base] <= budget)]
    loads, costs = task.ceiling - task.weights[base].astype(object), task.costs[base].tolist()
    return math.floor(_knapsack(dict(enumerate(loads.tolist())), costs, budget)[0])


def _by_density(loads: dict[int, int], costs: list[int]) -> list[int]:
    """By increasing load for their cost. Scaled by the square of the largest cost, distinct ratios differ by 1."""
    scale = max(costs, default=0) ** 2
    return sorted(loads, key=lambda element: loads[element] * scale // costs[element] if costs[element] else math.inf)


def _knapsack(loads: dict[int, int], costs: list[int], budget: int) -> tuple[Fraction, Fraction]:
    """The most load that the budget buys if elements may be split, and the price of a unit of budget at the margin."""
    total = 0
    for element in reversed(_by_density(loads, costs)):
        if costs[element] > budget:
            price = Fraction(loads[element], costs[element])
            return total + price * budget, price
        total += loads[element]
        budget -= costs[element]
    return Fraction(total), Fraction(0)
