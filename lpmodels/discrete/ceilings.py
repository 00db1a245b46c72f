"""Which elements can matter within a budget, and how much.

An element's *ceiling* is a weight at which it is spanned whatever the budget removes. Removing the element is then the
same as raising it to its ceiling. An element that earlier ones span whatever is removed never enters a best base.
"""

from __future__ import annotations

import heapq
from dataclasses import dataclass, field
from itertools import accumulate

import numpy as np

from combinatorial.problem import Clock, Column, GraphicMatroid, Matroid, PartitionMatroid
from combinatorial.problem.column import Integers, Positions, as_positions
from combinatorial.problem.matroids.graphic import DisjointSets

__all__ = ["NO_CEILING", "Ceilings", "ceilings"]

NO_CEILING = -1


@dataclass(frozen=True)
class Ceilings:
    """The elements that matter, from light to heavy, and for each the element whose weight is its ceiling.

    If ``exact``, the budget can lower the rank exactly if some element has `NO_CEILING`, and ``cut`` then does so.
    It cannot lower the rank by more than ``most_lost``.
    """

    kept: Positions
    ceiling: Positions
    exact: bool
    most_lost: int
    cut: list[int] = field(default_factory=list)


def ceilings(matroid: Matroid, weights: Column, costs: Integers, money: int, clock: Clock) -> Ceilings:
    """An element that cannot be removed is given a cost above ``money``."""
    order = weights.order()
    if isinstance(matroid, PartitionMatroid):
        return _of_groups(matroid, order, costs.tolist(), money)
    found = _of_disjoint_bases(matroid, order, costs, money, clock)
    if isinstance(matroid, GraphicMatroid):
        network = _Network(matroid, found.kept, weights.numerators[found.kept], costs[found.kept].tolist())
        return _of_edges(matroid, found.kept, network, money, clock)
    return found


def _of_groups(matroid: PartitionMatroid, order: Positions, costs: list[int], money: int) -> Ceilings:
    """A group is full for good once the money cannot remove all of it but its pick - 1 dearest elements."""
    picks, groups = matroid.picks.tolist(), matroid.group.tolist()
    dearest: list[list[tuple[int, int]]] = [[] for _ in picks]
    others: list[list[int]] = [[] for _ in picks]
    paid, last = [0] * len(picks), [NO_CEILING] * len(picks)
    kept = []
    for element in order.tolist():
        if picks[group := groups[element]] and last[group] == NO_CEILING:
            kept.append(element)
            heapq.heappush(dearest[group], (costs[element], element))
            if len(dearest[group]) == picks[group]:
                others[group].append(heapq.heappop(dearest[group])[1])
                paid[group] += costs[others[group][-1]]
                last[group] = element if paid[group] > money else NO_CEILING
    cut = next((others[group] for group, pick in enumerate(picks) if pick and last[group] == NO_CEILING), [])
    return Ceilings(as_positions(kept), as_positions(last)[matroid.group[kept]], True, len(kept), cut)


def _of_disjoint_bases(matroid: Matroid, order: Positions, costs: Integers, money: int, clock: Clock) -> Ceilings:
    """Take lightest bases that share no removable element, until the money cannot touch them all."""
    kept = np.zeros(matroid.size, bool)
    removable = np.asarray(costs <= money, bool)
    base: list[int] = []
    needed = 0
    while needed <= money:
        clock.check()
        base = matroid.greedy(order[~(kept & removable)[order]])
        kept[base] = True
        needed += min(costs[base].tolist(), default=money + 1)
    ceiling = base[-1] if base and len(base) == matroid.full_rank else NO_CEILING
    return Ceilings(order[kept[order]], np.full(np.count_nonzero(kept), ceiling), False, matroid.size)


def _of_edges(graph: GraphicMatroid, edges: Positions, network: _Network, money: int, clock: Clock) -> Ceilings:
    """An edge's ceiling is the first edge with which more than ``money`` can flow between its ends."""
    inseparable = DisjointSets(len(graph.vertices))
    kept: list[int] = []
    ceiling: list[int] = []
    connectivity: list[int] = []
    cut: list[int] = []
    for turn, (u, v) in enumerate(network.ends):
        clock.check()
        if inseparable.find(u) == inseparable.find(v):
            continue
        last, flow, side = network.saturate(u, v, money + 1, turn)
        if last == turn - 1:
            inseparable.union(u, v)
            continue
        kept.append(turn)
        connectivity.append(flow)
        ceiling.append(NO_CEILING if side else int(edges[last]))
        if side and not cut:
            cut = [int(edges[i]) for i, (a, b) in enumerate(network.ends) if (a in side) != (b in side)]
    most_lost = _most_new_components(graph, dict(zip(edges[kept].tolist(), connectivity, strict=True)), money)
    return Ceilings(edges[kept], as_positions(ceiling), True, most_lost, cut)


def _most_new_components(graph: GraphicMatroid, connectivity: dict[int, int], money: int) -> int:
    """A removal pays for half the boundaries of its components, and k new ones have k + 1 boundaries.

    These are at least the k lightest cuts of a Gomory-Hu tree and the last of them again. A heaviest forest under the
    connectivities of the edges' ends is nowhere heavier than that tree.
    """
    forest = graph.greedy(sorted(connectivity, key=connectivity.__getitem__, reverse=True))
    cuts = [connectivity[edge] for edge in reversed(forest)]
    return sum(total + cut <= 2 * money for total, cut in zip(accumulate(cuts), cuts, strict=True))


class _Network:
    """Edges in turn, with their costs as capacities."""

    def __init__(self, graph: GraphicMatroid, edges: Positions, weights: Integers, capacities: list[int]) -> None:
        self.ends = list(zip(graph.source[edges].tolist(), graph.target[edges].tolist(), strict=True))
        self.capacities = capacities
        self.last_of_weight = (np.searchsorted(weights, weights, side="right") - 1).tolist()
        self.arcs: list[list[tuple[int, int, int]]] = [[] for _ in graph.vertices]
        for turn, (u, v) in enumerate(self.ends):
            self.arcs[u].append((turn, v, 1))
            self.arcs[v].append((turn, u, -1))

    def saturate(self, source: int, sink: int, wanted: int, turn: int) -> tuple[int, int, set[int]]:
        """Send a flow of up to this size along the earliest edges.

        The answer is the last edge needed (at least ``turn - 1``), the size, and one side of a cut if it fell short.
        """
        flow: dict[int, int] = {}
        last, sent = turn - 1, 0
        while sent < wanted:
            last, came_by = self._search(source, sink, flow, last)
            if sink not in came_by:
                return len(self.ends), sent, set(came_by)
            path, vertex = [], sink
            while vertex != source:
                vertex, edge, direction = came_by[vertex]
                path.append((edge, direction))
            amount = min(self.capacities[edge] - direction * flow.get(edge, 0) for edge, direction in path)
            for edge, direction in path:
                flow[edge] = flow.get(edge, 0) + direction * amount
            sent += amount
        return last, wanted, set()

    def _search(
        self, source: int, sink: int, flow: dict[int, int], last: int
    ) -> tuple[int, dict[int, tuple[int, int, int]]]:
        """Breadth first along edges up to ``last``, which takes in the next weight only when the search is stuck."""
        came_by = {source: (source, 0, 0)}
        queue = [source]
        too_late: list[tuple[int, int, int, int]] = []
        for done, vertex in enumerate(queue, 1):
            for edge, other, direction in self.arcs[vertex]:
                if other not in came_by and direction * flow.get(edge, 0) < self.capacities[edge]:
                    if edge > last:
                        heapq.heappush(too_late, (edge, vertex, other, direction))
                        continue
                    came_by[other] = vertex, edge, direction
                    if other == sink:
                        return last, came_by
                    queue.append(other)
            while too_late and (done == len(queue) or too_late[0][0] <= last):
                edge, tail, other, direction = heapq.heappop(too_late)
                if other not in came_by:
                    last, came_by[other] = max(last, self.last_of_weight[edge]), (tail, edge, direction)
                    if other == sink:
                        return last, came_by
                    queue.append(other)
        return last, came_by
