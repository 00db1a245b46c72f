"""Frames of vectors over a prime field, whose circuits are read off a matrix."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import compress
from typing import Self

import numpy as np

from combinatorial.continuous.oracle.frames import Frame
from combinatorial.problem import LinearMatroid
from combinatorial.problem.column import Integers
from combinatorial.problem.matroids.linear import is_prime

__all__ = ["LinearFrame", "empty_frames"]


class LinearFrame(Frame):
    """``inverse`` turns the vector of ``owners[i]`` into the i-th unit vector.

    So it turns any vector into its coordinates in the members, followed by what they do not span. In dimension r, a
    test, a circuit and an exchange each take O(r²) operations of the field.
    """

    __slots__ = ("_inverse", "_owners", "_prime", "_vectors")

    def __init__(
        self, vectors: Integers, prime: int, inverse: Integers, owners: list[int], members: int = 0, closure: int = 0
    ) -> None:
        super().__init__(members, closure)
        self._vectors, self._prime, self._inverse, self._owners = vectors, prime, inverse, owners

    def _fits(self, element: int) -> bool:
        return bool(np.count_nonzero(self._inverse[self.size :].dot(self._vectors[element]) % self._prime))

    def circuit(self, element: int, among: int) -> int:
        if not among:
            return 0
        coordinates = self._inverse.dot(self._vectors[element]) % self._prime
        return among & sum([1 << owner for owner in compress(self._owners, coordinates.tolist())])

    def exchanged(self, moves: Sequence[tuple[int, int | None]]) -> Self:
        inverse, owners, members, prime = self._inverse, self._owners.copy(), self.members, self._prime
        for element, member in moves:
            coordinates = inverse.dot(self._vectors[element]) % prime
            if member is None:
                place = len(owners)
                row = place + int(coordinates[place:].nonzero()[0][0])
                owners.append(element)
            else:
                place = row = owners.index(member)
                owners[place] = element
                members ^= 1 << member
            members |= 1 << element
            pivot = inverse[row] * pow(int(coordinates[row]), -1, prime) % prime
            inverse = (inverse - coordinates[:, None] * pivot) % prime
            inverse[row] = inverse[place]
            inverse[place] = pivot
        return type(self)(self._vectors, prime, inverse, owners, members, self.closure)


def empty_frames(matroid: LinearMatroid) -> Iterator[LinearFrame]:
    """The empty set over the matroid's own field or, for rational vectors, modulo one large prime after another.

    What is independent modulo a prime is so over the rationals. The converse fails for finitely many primes.
    """
    rows = np.array(matroid.rows, dtype=object).reshape(matroid.size, matroid.dimension)
    rank = matroid.full_rank
    if rank < matroid.dimension:
        columns = LinearMatroid(rows[matroid.greedy(range(matroid.size))].T.tolist(), modulus=matroid.modulus)
        rows = rows[:, columns.greedy(range(columns.size))]
    largest = math.isqrt(2**62 // max(rank, 1))  # up to this prime, a product with the inverse fits int64
    for prime in [matroid.modulus] if matroid.modulus else filter(is_prime, range(largest, 1, -1)):
        dtype = np.int64 if prime <= largest else object
        yield LinearFrame((rows % prime).astype(dtype), prime, np.eye(rank, dtype=np.int64).astype(dtype), [])
