"""The sweep's pass for any matroid: the polymatroid greedy, over a convex combination of independent sets."""

from __future__ import annotations

from combinatorial.continuous.oracle.frames import bits
from combinatorial.continuous.oracle.greedy import Polyhedron
from combinatorial.continuous.sweep.demands import Demands
from combinatorial.continuous.sweep.protocol import Items, Pass
from combinatorial.problem.column import as_positions, integer_array

__all__ = ["Passes"]


class Passes:
    """One run of `poly_greedy` for each slope. The oracle's answers are remembered from one to the next."""

    def __init__(self, items: Items) -> None:
        self._tick = items.tick
        self._demands = Demands.of(items)
        self._elements: list[int] = items.elements.tolist()
        self._polyhedron = Polyhedron(items.matroid, items.matroid.full_rank)

    def run(self, p: int, q: int, *, witness: bool = False) -> Pass:
        """The pass for the slope p / q. Its witness is the combination."""
        demands = self._demands.at(p, q)
        filling = self._polyhedron.greedy(self._elements, demands.tolist(), q, self._tick)
        take = integer_array(filling.amounts)
        sealed_at = as_positions([filling.sealed_at.get(element, len(take)) for element in self._elements])
        sealed_at[take < demands] = 0
        sets = [(weight, list(bits(members))) for weight, members in filling.mixture.sets()] if witness else None
        return Pass(take, self._demands.tight_at(demands, q, sealed_at), sets)
