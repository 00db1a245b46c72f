"""Passes over a graph: afresh, or over the minor that is still in question between two attacks."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from combinatorial.continuous.sweep import forests, pebbles
from combinatorial.continuous.sweep.ladder import Ladder
from combinatorial.continuous.sweep.machine import Machine
from combinatorial.continuous.sweep.network import Network, settle
from combinatorial.continuous.sweep.protocol import Items, Pass
from combinatorial.continuous.sweep.scope import Outcome
from combinatorial.problem import GraphicMatroid
from combinatorial.problem.column import Integers, Positions, stable_order

__all__ = ["GraphScope", "Passes"]


def _network(items: Items, level: Positions) -> Network:
    graph = items.matroid
    assert isinstance(graph, GraphicMatroid)
    tail, head = (ends.astype(np.int32)[items.elements] for ends in (graph.source, graph.target))
    return Network(len(graph.vertices), tail, head, level, np.arange(len(items)))


class Passes:
    """The pebble game, edge by edge and afresh for each slope."""

    def __init__(self, items: Items) -> None:
        self._items, self._machine = items, Machine(len(items), items.tick)
        self._network = _network(items, np.arange(len(items)))

    def run(self, p: int, q: int, *, witness: bool = False) -> Pass:
        """The pass for the slope p / q."""
        machine, (vertices, tail, head, turns, _) = self._machine, self._network
        take = machine.capacities(self._items.costs, self._items.protected, p, q)
        _, _, *history, _ = machine.run(pebbles, "play", vertices, tail, head, take, turns, 0, machine.number(q, take), 2**30)
        return Pass(take, machine.kernel(forests).joined_at(*history, tail, head, turns, len(turns)))


@dataclass
class GraphScope:
    """A minor of the graph. Its edges at ``slots`` are the ``items``; the others are protected."""

    ladder: Ladder
    machine: Machine
    network: Network
    costs: Integers
    protected: NDArray[np.bool_]
    slots: Positions | slice
    items: Positions
    rank: int
    granted_rank: int = 0
    granted_weight: int = 0
    jumped: bool = False

    @classmethod
    def whole(cls, ladder: Ladder) -> GraphScope:
        """The scope of all items."""
        machine, network = Machine(len(ladder.items), ladder.items.tick), _network(ladder.items, ladder.level)
        rank = len(machine.kernel(forests).forest(network.vertices, network.tail, network.head))
        return cls(ladder, machine, network, ladder.costs, ladder.items.protected, slice(None), network.edges, rank)

    def attack(self, p: int, q: int) -> Outcome:
        capacity = self.machine.capacities(self.costs, self.protected, p, q)
        levels, merges, jumped = settle(self.machine, self.network, self.rank, self.ladder.never, capacity, q)
        self.jumped |= jumped
        weight = self.granted_weight + self.ladder.weight(merges)
        return Outcome(levels[self.slots], self.granted_rank + len(merges), weight)

    def narrowed(self, start: Positions, end: Positions) -> tuple[GraphScope, Positions | slice]:
        ladder, network = self.ladder, self.network
        kept = np.flatnonzero(start != end)
        if not self.jumped and 2 * len(kept) > len(network.level):
            return self, slice(None)
        unsettled, ends = network.edges[self.slots][kept], network.level.copy()
        ends[self.slots] = end
        by_end = stable_order(ends)
        by_end = by_end[: np.count_nonzero(ends < ladder.never)]
        kernel = self.machine.kernel(forests)
        needed, granted, parent = kernel.reduce(network.vertices, network.tail, network.head, unsettled, by_end)
        level = np.concatenate([ends[needed], start[kept]])
        order = stable_order(level)
        edges = np.concatenate([needed, unsettled])[order]
        minor = network.minor(self.machine, edges, level[order], parent)._replace(edges=np.arange(len(edges)))
        protected = order < len(needed)
        slots = np.flatnonzero(~protected)
        kept = kept[order[slots] - len(needed)]
        scope = GraphScope(
            ladder,
            self.machine,
            minor,
            self.costs.take(edges),
            protected,
            slots,
            self.items[kept],
            self.rank - len(granted),
            self.granted_rank + len(granted),
            self.granted_weight + ladder.weight(ends[granted]),
        )
        return scope, kept

    def cheap_cut(self) -> Positions | None:
        """The edges around one vertex."""
        vertices, tail, head, _, _ = self.network
        costs = np.where(self.protected, np.inf, self.costs.astype(float))
        costs[tail == head] = 0
        around = np.bincount(tail, costs, vertices) + np.bincount(head, costs, vertices)
        around[around == 0] = np.inf
        vertex = around.argmin()
        return np.flatnonzero((tail == vertex) != (head == vertex)) if around[vertex] < np.inf else None
