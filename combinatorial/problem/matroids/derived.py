"""Matroids made from another: minors and the dual."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from combinatorial.problem.matroids.base import Matroid

__all__ = ["Dual", "Minor"]


class Minor(Matroid):
    """The elements of ``parent`` at the positions ``kept``, with those at ``contracted`` taken for granted."""

    def __init__(self, parent: Matroid, kept: Sequence[int], contracted: Sequence[int]) -> None:
        super().__init__([parent.ids[position] for position in kept])
        self._parent = parent
        self._kept = [int(position) for position in kept]
        self._granted = parent.greedy(contracted)

    def _in_parent(self, positions: Iterable[int]) -> list[int]:
        return self._granted + [self._kept[position] for position in positions]

    def rank_at(self, positions: Sequence[int]) -> int:
        return self._parent.rank_at(self._in_parent(positions)) - len(self._granted)

    def independent_at(self, positions: Sequence[int]) -> bool:
        return self._parent.independent_at(self._in_parent(positions))

    def greedy(self, order: Iterable[int]) -> list[int]:
        order = list(map(int, order))
        chosen = set(self._parent.greedy(self._in_parent(order)))
        return [position for position in order if self._kept[position] in chosen]


class Dual(Matroid):
    """A set is independent if ``parent`` has a base that avoids it."""

    def __init__(self, parent: Matroid) -> None:
        super().__init__(parent.ids)
        self._parent = parent

    def rank_at(self, positions: Sequence[int]) -> int:
        others = sorted(set(range(self.size)).difference(positions))
        return len(positions) + self._parent.rank_at(others) - self._parent.full_rank

    def dual(self) -> Matroid:
        return self._parent
