"""Ids for edges that have none, made on demand."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from combinatorial.problem.column import Positions
from matrob.formats.tables.names import first_occurrences


class EdgePairs(Sequence[Hashable]):
    """``(u, v)`` for each edge of a graph without parallel edges."""

    def __init__(self, source: Positions, target: Positions, vertices: Sequence[Hashable]) -> None:
        self._source, self._target, self._vertices = source, target, vertices

    def __len__(self) -> int:
        return len(self._source)

    def __getitem__(self, index: Any) -> Any:
        positions = range(len(self))[index]
        return list(map(self._id, positions)) if isinstance(positions, range) else self._id(positions)

    def __iter__(self) -> Iterator[Hashable]:
        return self._pairs()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __repr__(self) -> str:
        return f"({', '.join(map(repr, self[:8]))}{', ...' if len(self) > 8 else ''})"

    def _id(self, position: int) -> Any:
        return self._vertices[self._source.item(position)], self._vertices[self._target.item(position)]

    def _pairs(self) -> Iterator[tuple[Hashable, Hashable]]:
        name = self._vertices.__getitem__
        return zip(map(name, self._source.tolist()), map(name, self._target.tolist()), strict=True)


class EdgeNames(EdgePairs):
    """``u-v`` for each edge, and ``u-v#2``, ``u-v#3`` where that text is taken.

    >>> EdgeNames(np.array([0, 0, 1]), np.array([1, 1, 0]), ["a", "b"])
    ('a-b', 'a-b#2', 'b-a')
    """

    def __iter__(self) -> Iterator[Hashable]:
        renamed = self._renamed.get
        return (renamed(position) or f"{u}-{v}" for position, (u, v) in enumerate(self._pairs()))

    def _id(self, position: int) -> str:
        return self._renamed.get(position) or "{}-{}".format(*super()._id(position))

    @cached_property
    def _renamed(self) -> dict[int, str]:
        """The ids with a number. Only parallel edges need one, unless a vertex's name has a dash or a hash in it."""
        if isinstance(self._vertices, range) or not {"-", "#"}.intersection("".join(map(str, self._vertices))):
            first = first_occurrences((self._source * len(self._vertices) + self._target)[:, None])
            repeats = np.flatnonzero(first != np.arange(len(self))).tolist()
            texts = {position: "{}-{}".format(*EdgePairs._id(self, position)) for position in repeats}
            return _numbered(texts, set())
        firsts: dict[str, int] = {}
        every = enumerate(f"{u}-{v}" for u, v in self._pairs())
        return _numbered({at: text for at, text in every if firsts.setdefault(text, at) != at}, set(firsts))


def _numbered(repeats: dict[int, str], taken: set[str]) -> dict[int, str]:
    copies: Counter[str] = Counter()
    renamed = {}
    for position, text in repeats.items():
        copies[text] += 1
        while f"{text}#{copies[text] + 1}" in taken:
            copies[text] += 1
        renamed[position] = f"{text}#{copies[text] + 1}"
    return renamed
