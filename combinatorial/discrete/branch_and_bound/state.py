"""The arrays that the graph kernels share."""

from __future__ import annotations

import math
from typing import Any, NamedTuple, TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

from combinatorial.problem.column import Positions

Floats: TypeAlias = NDArray[np.float64]

ZERO = cast(int, np.int64(0))
"""Starts a counter that is passed to a kernel, which numba would compile once more for a literal 0."""

# The fate of an edge. A kept edge will not be removed, and an idle one is needed by no best forest after any attack.
OPEN, KEPT, REMOVED, IDLE = range(4)

# Why a slice of search ends.
PAUSED, FOUND, EXHAUSTED = range(3)

_NODE = np.dtype(
    [(name, np.int64) for name in ("depth", "rounds", "spent", "vertices", "edges", "bought_from", "found")]
    + [(name, np.float64) for name in ("gain", "bound", "price", "relaxed", "reachable")]
)


class Graph(NamedTuple):
    """Edges by increasing weight. Weights are whole numbers, small enough for their sums to be exact.

    ``penalty`` stands in for a lost edge of the forest: minus infinity forbids that, and infinity wins outright.
    ``rank`` and ``total`` are the size and weight of the best forest before any attack. A true cost exceeds its
    ``cost`` by at most ``cost_error``. ``fragile`` is false if it is known that the budget cannot lower the rank.
    """

    n: int
    source: Positions
    target: Positions
    weight: Floats
    cost: Positions
    penalty: float
    rank: int
    total: float
    cost_error: int
    fragile: bool


class Tree(NamedTuple):
    """The path of a depth-first search, from the root to its current node.

    An edge got its ``fate`` at depth ``decided_at``. At each smaller depth the search has removed ``branch``, and
    keeping that edge instead is still to be tried, with a gain of at most ``pending``. ``node`` is one record:

    - ``depth``; ``spent`` and ``gain`` of the removed edges; ``bound`` on the gain of any attack below the node;
    - ``vertices`` and ``edges`` of its `Minor`, and the ``rounds`` of balancing so far, or -1 before that is built;
    - the last knapsack's first turn (``bought_from``), its ``price`` and its bound (``relaxed``), and an estimate of
      the gain that no number of rounds can rule out (``reachable``);
    - the number of edges ``found`` in ``attack``.
    """

    fate: Positions
    decided_at: Positions
    branch: Positions
    pending: Floats
    attack: Positions
    node: NDArray[Any]

    @classmethod
    def root(cls, fate: Positions) -> Tree:
        """The start of a search."""
        size = len(fate) + 1
        node = np.zeros(1, _NODE)
        node["rounds"], node["bound"] = -1, math.inf
        decided_at, branch, attack = np.zeros((3, size), np.int64)
        return cls(fate.copy(), decided_at, branch, np.zeros(size), attack, node)


class Minor(NamedTuple):
    """What is undecided at a node: its open edges, once the kept edges of its best forest are contracted.

    ``edge`` is each one's number in the `Graph`. The other bonds form the backbone: ``above`` and ``link`` hold
    it in the form of `loads.insert`, and ``cluster`` names each vertex's part of it. ``order``, ``load`` and
    ``aim`` are those of `loads`.
    """

    edge: Positions
    source: Positions
    target: Positions
    in_forest: Positions
    order: Positions
    weight: Floats
    cost: Floats
    load: Floats
    aim: Floats
    above: Positions
    priority: Positions
    cluster: Positions
    link: Floats

    @classmethod
    def room_for(cls, graph: Graph) -> Minor:
        """Arrays that are large enough for every node."""
        m, n = len(graph.source), graph.n
        return cls._make([*np.zeros((5, m), np.int64), *np.zeros((4, m + 1)), *np.zeros((3, n), np.int64), np.zeros(n)])
