"""Fractional assignments of a transversal matroid, as flows from its elements to their options."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from combinatorial.continuous.transversal import kernel
from combinatorial.kernels import INT64_SAFE, Engine
from combinatorial.problem import TransversalMatroid
from combinatorial.problem.column import Integers, Positions

__all__ = ["NEVER", "Flow", "Network"]

NEVER = 2**31 - 1
"""The turn at which a node that is still open was sealed."""


class Network:
    """The bipartite graph of the elements at ``positions``, which become nodes 0, 1, ..., and of their options.

    The arcs out of elements come first: there are ``links`` of them, and ``tail`` has the element of each.
    """

    def __init__(self, matroid: TransversalMatroid, positions: Positions) -> None:
        degree = matroid.start[positions + 1] - matroid.start[positions]
        ends = np.cumsum(degree)
        self.elements = len(positions)
        self.nodes = self.elements + len(matroid.option_names)
        self.tail = np.repeat(np.arange(self.elements), degree)
        self.links = len(self.tail)
        links = np.arange(self.links)
        self.option = matroid.option[links + (matroid.start[positions + 1] - ends)[self.tail]]
        by_option = np.argsort(self.option, kind="stable")
        mate = np.empty(2 * self.links, np.int32)
        mate[by_option], mate[self.links :] = self.links + links, by_option
        option_ends = self.links + np.cumsum(np.bincount(self.option, minlength=len(matroid.option_names)))
        start = np.concatenate([[0], ends, option_ends]).astype(np.int32)
        head = np.concatenate([self.elements + self.option, self.tail[by_option]]).astype(np.int32)
        self.graph = start, head, mate


class Flow:
    """A flow, at first none, in which each option absorbs at most ``unit``. No element may send more than that."""

    def __init__(self, network: Network, unit: int, engine: Engine) -> None:
        self.network = network
        self.sealed_at = np.full(network.nodes, NEVER, np.int32)
        self._engine = engine
        self._carry(np.zeros(network.links, np.int64), unit)

    def _carry(self, amounts: Integers, unit: int) -> None:
        network, engine = self.network, self._engine
        self.unit = unit
        amounts, whole = engine.integers(amounts), engine.integers([unit])
        self._residual = np.concatenate([whole + 1 - amounts, amounts])  # so that a link is never full
        self._residual[network.graph[2][: network.links]] = amounts
        self._room = np.concatenate(
            [np.zeros(network.elements, whole.dtype), whole.repeat(network.nodes - network.elements)]
        )
        np.subtract.at(self._room, network.elements + network.option, amounts)
        self._label = np.where(self.sealed_at == NEVER, 0, kernel.SEALED).astype(np.int32)
        self._current = network.graph[0][:-1].copy()

    @property
    def amounts(self) -> Integers:
        """The flow on each link from an element to an option."""
        return self._residual[self.network.graph[2][: self.network.links]]

    def sent(self) -> Integers:
        """The flow out of each element."""
        total = np.zeros(self.network.elements, self._residual.dtype)
        np.add.at(total, self.network.tail, self.amounts)
        return total

    def offer(self, sources: Positions, demands: Integers, tick: Callable[[], None]) -> Integers:
        """Let each source in turn send as much more as fits, up to its demand. Returns what each has sent.

        A source that falls short is sealed, with all that it reaches: ``sealed_at`` has the turn.
        """
        demands = self._engine.integers(demands)
        wanted = demands.copy()
        marks = self._label, self._current, self.sealed_at
        scratch = np.empty(self.network.nodes, np.int32), np.zeros(self.network.nodes, np.int32)
        state = self.network.graph, (self._residual, self._room), marks, scratch
        turn = 0
        while turn < len(sources):
            tick()
            turn = self._engine(kernel).offer(
                *state, sources, wanted, turn, 10**7 if self._engine.is_compiled else 10**5
            )
        return demands - wanted

    def rescale(self, unit: int) -> None:
        """Keep the flow under a new unit, rounded down on each link. What is sealed stays so."""
        amounts = self.amounts if self.unit * unit < INT64_SAFE else self.amounts.astype(object)
        self._carry(amounts * unit // self.unit, unit)
