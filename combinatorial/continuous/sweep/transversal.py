"""The sweep's pass for transversal matroids: one growing bipartite flow."""

from __future__ import annotations

import numpy as np

from combinatorial.continuous.sweep.demands import Demands
from combinatorial.continuous.sweep.protocol import Items, Pass
from combinatorial.continuous.transversal import kernel
from combinatorial.continuous.transversal.network import Flow, Network
from combinatorial.problem import TransversalMatroid
from combinatorial.problem.column import as_positions

__all__ = ["Passes"]


class Passes:
    """Each item sends its demand along shortest augmenting paths. What a failed search reaches is tight for good.

    With n elements and options and a links between them, a pass takes O(n a²) time at worst. As distance labels are
    kept from one item to the next, it is close to linear in practice.
    """

    def __init__(self, items: Items) -> None:
        assert isinstance(items.matroid, TransversalMatroid)
        self._tick = items.tick
        self._demands = Demands(items)
        # Nodes are numbered by weight, so that a pass goes through memory in order.
        _, first, node = np.unique(items.elements, return_index=True, return_inverse=True)
        self._positions = items.elements[np.sort(first)]
        self._sources = as_positions(np.argsort(np.argsort(first))[node])
        self._network = Network(items.matroid, self._positions)

    def run(self, p: int, q: int, *, witness: bool = False) -> Pass:
        """The pass for the slope p / q. Its witness is the flow."""
        demands = self._demands.at(p, q)
        flow = Flow(self._network, q, self._demands.engine(kernel, q + 1))
        take = flow.offer(self._sources, demands, self._tick)
        tight_at = self._demands.tight_at(take, demands, q, as_positions(flow.sealed_at[self._sources]))
        if not witness:
            return Pass(take, tight_at)
        used = np.flatnonzero(flow.amounts)
        parts = self._positions[self._network.tail[used]], self._network.option[used], flow.amounts[used]
        return Pass(take, tight_at, list(zip(*(part.tolist() for part in parts), strict=True)))
