"""What the passes of transversal, scheduling and oracle matroids share: each item's demand, and its tight set."""

from __future__ import annotations

from types import ModuleType

import numpy as np

from combinatorial.continuous.sweep.protocol import Items
from combinatorial.kernels import INT64_SAFE, Engine, is_loaded
from combinatorial.problem.column import Integers, Positions, integer_array, magnitude

__all__ = ["Demands"]

_INTERPRETED_ITEMS = 10_000


class Demands:
    """An item demands its limit, but at most the unit. A copy demands the rest of the unit.

    That is all it takes to make the two parallel: if the element falls short, it is in a tight set and its copy gets
    nothing anyway.
    """

    def __init__(self, items: Items) -> None:
        self._protected = items.protected
        self._costs = integer_array(np.where(items.protected, 0, items.costs))
        self._dearest = max(magnitude(self._costs), 1)
        self._turns = np.arange(len(items))
        first = np.full(items.matroid.size, len(items))
        np.minimum.at(first, items.elements, self._turns)
        self._copies = np.flatnonzero(first[items.elements] != self._turns)
        self._originals = first[items.elements[self._copies]]
        self._passed = 0

    def at(self, p: int, q: int) -> Integers:
        """The demands for the slope p / q, in units of 1 / q."""
        costs = self._costs if max(max(p, 1) * self._dearest, q) < INT64_SAFE else self._costs.astype(object)
        demands: Integers = np.minimum(costs * p, q)
        demands[self._protected] = q
        demands[self._copies] = q - demands[self._originals]
        return demands

    def tight_at(self, take: Integers, demands: Integers, q: int, spanned_at: Positions) -> Positions:
        """An item is tight at once if it fell short or its element is full, and else when a tight set spans it."""
        at_once = (take < demands) | (demands == q) | self._protected
        return np.where(at_once, self._turns, np.clip(spanned_at, self._turns, len(self._turns)))

    def engine(self, kernel: ModuleType, largest: int) -> Engine:
        """The engine for one more pass. The interpreter serves until it has cost about as much as loading numba."""
        self._passed += len(self._turns)
        return Engine(largest=largest, small=self._passed < _INTERPRETED_ITEMS and not is_loaded(kernel))
