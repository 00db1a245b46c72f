"""Graphs whose edges come level by level, and the level at which each edge is first tight."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from combinatorial.continuous.sweep import forests, pebbles
from combinatorial.continuous.sweep.machine import Machine
from combinatorial.continuous.sweep.sums import total
from combinatorial.problem.column import Integers, Positions

__all__ = ["Network", "Settled", "settle"]

PATIENCE = 8
HARD = 500
STATS = []


class Network(NamedTuple):
    """Edges in order of ``level``. ``edges`` numbers them for the caller."""

    vertices: int
    tail: NDArray[np.int32]
    head: NDArray[np.int32]
    level: Positions
    edges: Positions

    def minor(self, machine: Machine, kept: Positions, level: Positions, parent: NDArray[np.int32]) -> Network:
        """Some edges, at new levels, with the sets of a union-find contracted and no other vertices."""
        tail, head = self.tail[kept], self.head[kept]
        return Network(machine.kernel(forests).renumber(parent, tail, head), tail, head, level, self.edges[kept])


class Settled(NamedTuple):
    """The level at which each edge is tight, the levels at which the rank of what is tight grows, and whether the
    game had to jump."""

    levels: Positions
    merges: Positions
    jumped: bool


class _Task(NamedTuple):
    """A network whose ``rank`` is all tight by the level ``top``. The game starts at the level ``jump``, if any."""

    network: Network
    rank: int
    top: int
    jump: int | None = None
    depth: int = 0


def settle(machine: Machine, network: Network, rank: int, never: int, capacity: Integers, unit: int) -> Settled:
    """Play the pebble game on a network whose edges are numbered in order."""
    levels, merges, jumped = np.empty(len(capacity), np.int64), [], False
    tasks = [_Task(network, rank, never)]
    while tasks:
        network, rank, top, jump, depth = tasks.pop()
        level = network.level if jump is None else np.maximum(network.level, jump)
        count = int(level.searchsorted(top))
        batch = 0 if jump is None else int(level.searchsorted(jump, "right"))
        ends = network.tail, network.head
        import time; t0=time.process_time()
        added, parent, above, turn, merged, work = machine.run(
            pebbles, "play", network.vertices, *ends, capacity.take(network.edges[:count]), level, batch, machine.number(unit, capacity), PATIENCE
        )
        STATS.append((network.vertices, count, added, jump, top, len(merged), work, round(1000*(time.process_time()-t0),2)))
        joined = machine.kernel(forests).joined_at(above, turn, merged, *ends, level, top)
        levels[network.edges] = joined
        early = 0
        if jump is not None and jump > network.level[0] and len(inside := np.flatnonzero(joined == jump)):
            early = int(merged.searchsorted(jump, "right"))
            part = network.minor(machine, inside, network.level[inside], np.arange(network.vertices, dtype=np.int32))
            big = early - (part.vertices - early) * 20 > HARD
            tasks.append(_Task(part, early, jump, _jump(part, early, jump, capacity, unit, depth) if big else None, depth + 1))
        merges.append(merged[early:])
        rank -= len(merged)
        if added < count and rank:
            jumped, rest = True, np.flatnonzero(joined == top)
            part = network.minor(machine, rest, np.maximum(level[rest], level[added]), parent)
            tasks.append(_Task(part, rank, top, _jump(part, rank, top, capacity, unit, 0)))
        elif top < never:
            merges.append(np.full(rank, top))
        elif rank:
            rest = np.flatnonzero(joined == top)
            takes = capacity.take(network.edges[rest])
            if total(takes) == rank * unit:  # the game does not notice a set that is filled exactly
                last = merged.max(initial=level[rest[takes != 0][-1]])
                levels[network.edges[rest]] = np.maximum(level[rest], last)
                merges.append(np.full(rank, last))
    return Settled(levels, np.concatenate(merges), jumped)


def _jump(network: Network, rank: int, top: int, capacity: Integers, unit: int, depth: int) -> int | None:
    """The level at which the edges could first fill the whole rank, so that something is tight by then."""
    count = int(network.level.searchsorted(top))
    if not count:
        return None
    if depth >= 4 and depth % 2 == 0:
        return int(network.level[0] + network.level[count - 1]) // 2
    filled = np.cumsum(capacity.take(network.edges[:count]))
    return int(network.level[min(filled.searchsorted(rank * unit), count - 1)])
