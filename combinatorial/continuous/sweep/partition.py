"""The sweep's passes for uniform and partition matroids, each in linear time."""

from __future__ import annotations

import numpy as np

from combinatorial.continuous.sweep import partition_kernel
from combinatorial.continuous.sweep.protocol import Items, Pass
from combinatorial.kernels import Engine, is_loaded
from combinatorial.problem import PartitionMatroid

__all__ = ["Passes"]

_SMALL_WORK = 150_000  # item visits; the interpreter makes that many while numba would be imported


class Passes:
    """Fill each group, lightest item first. A copy takes what its element left of their unit."""

    def __init__(self, items: Items) -> None:
        assert isinstance(items.matroid, PartitionMatroid)
        self._items, self._picks = items, items.matroid.picks
        self._group = items.matroid.group[items.elements]
        self._original = np.full(len(items), -1)
        if items.protected.any():
            numbers, first = np.arange(len(items)), np.full(items.matroid.size, len(items))
            np.minimum.at(first, items.elements, numbers)
            self._original = np.where(first[items.elements] < numbers, first[items.elements], -1)
        self._work = 10 * len(items)  # a search takes that many passes at least

    def run(self, p: int, q: int, *, witness: bool = False) -> Pass:
        """The pass for the slope p / q. It needs no witness."""
        items = self._items
        items.tick()
        self._work += len(items)
        engine = Engine(largest=q * len(items), small=self._work < _SMALL_WORK and not is_loaded(partition_kernel))
        costs = np.minimum(items.costs, q) if items.costs.dtype == object else items.costs  # no more can matter
        room = engine.integers(self._picks) * q
        take, tight_at = engine(partition_kernel).fill(
            self._group, self._original, engine.integers(costs), items.protected, room, min(p, q), q
        )
        return Pass(take, tight_at)
