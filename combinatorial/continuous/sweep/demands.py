"""What each item asks of a pass, for the kinds of matroid whose passes do not know that a copy is parallel."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from combinatorial.continuous.sweep.protocol import Items
from combinatorial.kernels import INT64_SAFE
from combinatorial.problem.column import Integers, Positions, integer_array, magnitude

__all__ = ["Demands"]


@dataclass(frozen=True)
class Demands:
    """An item demands its limit, but at most the unit. A copy demands the rest of the unit.

    That is all it takes to make the two parallel: if the element falls short, it is in a tight set and its copy gets
    nothing anyway. ``costs`` and ``protected`` are those of each item's element.
    """

    costs: Integers
    protected: NDArray[np.bool_]
    is_copy: NDArray[np.bool_]

    @classmethod
    def of(cls, items: Items) -> Demands:
        """The demands of all items."""
        turns = np.arange(len(items))
        first = np.full(items.matroid.size, len(items))
        np.minimum.at(first, items.elements, turns)
        original = first[items.elements]
        return cls(integer_array(items.costs[original]), items.protected[original], original != turns)

    def take(self, items: Positions) -> Demands:
        """The demands of these items."""
        return Demands(self.costs[items], self.protected[items], self.is_copy[items])

    def at(self, p: int, q: int) -> Integers:
        """The demands for the slope p / q, in units of 1 / q."""
        fits = max(max(p, 1) * max(magnitude(self.costs), 1), q) < INT64_SAFE
        demands: Integers = np.minimum((self.costs if fits else self.costs.astype(object)) * p, q)
        demands[self.protected] = q
        demands[self.is_copy] = q - demands[self.is_copy]
        return demands

    def staying(self, demands: Integers, q: int) -> NDArray[np.bool_]:
        """The items that do not rise: copies, and those that demand the whole unit."""
        staying: NDArray[np.bool_] = self.is_copy | (demands == q)
        return staying

    def tight_at(self, demands: Integers, q: int, spanned_at: Positions) -> Positions:
        """A pass's chain of tight sets, from the turn at which each item was found spanned."""
        turns = np.arange(len(demands))
        return np.where(self.staying(demands, q), turns, np.maximum(spanned_at, turns))
