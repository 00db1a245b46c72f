"""Kernels that value the *joins*: the edges that raised the rank when inserted, and so had no weight to push out.

The joins form a forest on the clusters of the backbone. Each other edge has a *level*: its own weight, or the one that
it pushed out if that is greater. Above the penalty and the levels of all edges across its cut, losing a join either
disconnects the graph for good or is made up for by a lighter edge. So a join saves only up to that weight.

An edge's level may be lowered as far as its own weight, if the saving that it gives up is *granted* to every attack.
That pays where the knapsack buys a whole cut, and would otherwise count one heavy edge on both of its sides.
"""

from __future__ import annotations

import math

import numpy as np

from combinatorial.discrete.branch_and_bound.forests import hang
from combinatorial.discrete.branch_and_bound.state import ZERO, Floats, Minor
from combinatorial.problem.column import Positions


def value_joins(minor: Minor, n: int, m: int, penalty: float, bought_from: int, saved: Floats) -> None:
    """Replace the infinite savings of the joins, and put what is granted in ``saved[m]``."""
    source, target, forest = np.empty(m, np.int64), np.empty(m, np.int64), np.empty(n, np.int64)
    count = ZERO
    for edge in range(m):
        source[edge], target[edge] = minor.cluster[minor.source[edge]], minor.cluster[minor.target[edge]]
        if saved[edge] == math.inf:
            forest[count] = edge
            count += 1
    rows = hang(n, source, target, forest, count)
    grant(source, target, minor.weight, minor.order[bought_from:m], rows, penalty, saved)
    reach = highest_levels(source, target, minor.weight, rows, penalty, saved)
    for vertex in range(n):
        edge = rows[0, vertex]
        if edge >= 0:
            saved[edge] = max(0.0, reach[vertex] - minor.weight[edge])


def grant(
    source: Positions,
    target: Positions,
    weight: Floats,
    bought: Positions,
    rows: Positions,
    penalty: float,
    saved: Floats,
) -> None:
    """Lower the levels across the cut of each bought join to the heaviest weight in it. That whole cut is bought."""
    up, parent, depth = rows[0], rows[1], rows[2]
    heaviest, is_needed = np.zeros(len(source)), False  # 0 for a join that is not bought
    for edge in bought:
        if saved[edge] == math.inf:
            heaviest[edge], is_needed = max(weight[edge], penalty, 1.0), True
    for lowering in range(2 * is_needed):
        for edge in bought:
            u, v, level = source[edge], target[edge], weight[edge] + saved[edge]
            while u != v and level < math.inf:
                if depth[u] < depth[v]:
                    u, v = v, u
                if heaviest[up[u]] > 0:
                    heaviest[up[u]] = max(heaviest[up[u]], weight[edge])
                    level = min(level, heaviest[up[u]])
                u = parent[u]
            if lowering and level < math.inf:
                saved[len(source)] += weight[edge] + saved[edge] - level
                saved[edge] = level - weight[edge]


def highest_levels(
    source: Positions, target: Positions, weight: Floats, rows: Positions, penalty: float, saved: Floats
) -> Floats:
    """For each vertex, the highest level across the cut of its edge up, or the penalty.

    Each vertex has a *leap* to an ancestor: to its parent, or on through the parent's next two leaps. A path is then
    O(log n) steps and leaps, and what is noted on a leap is handed down to its parts at the end.
    """
    parent, depth, downwards = rows[1], rows[2], rows[3]
    n = len(parent)
    leap, on_step, on_leap = np.empty(n, np.int64), np.empty(n), np.empty(n)
    for vertex in downwards:
        above = leap[vertex] = parent[vertex]
        if 2 * depth[leap[above]] == depth[above] + depth[leap[leap[above]]]:
            leap[vertex] = leap[leap[above]]
        on_step[vertex] = on_leap[vertex] = penalty
    for edge in range(len(source)):
        u, v, level = source[edge], target[edge], weight[edge] + saved[edge]
        while u != v and penalty < level < math.inf:
            if depth[u] < depth[v]:
                u, v = v, u
            if depth[leap[u]] >= depth[v]:
                on_leap[u], u = max(on_leap[u], level), leap[u]
            elif depth[u] == depth[v] and leap[u] != leap[v]:
                on_leap[u], on_leap[v], u, v = max(on_leap[u], level), max(on_leap[v], level), leap[u], leap[v]
            else:
                on_step[u], u = max(on_step[u], level), parent[u]
    for i in range(n - 1, -1, -1):
        vertex = downwards[i]
        above, level = parent[vertex], on_leap[vertex]
        on_step[vertex] = max(on_step[vertex], level)
        if leap[vertex] != above:
            on_leap[above], on_leap[leap[above]] = max(on_leap[above], level), max(on_leap[leap[above]], level)
    return on_step
