"""Vectors: a set is independent if it is linearly independent."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Sequence
from fractions import Fraction
from numbers import Integral

from combinatorial.problem.errors import InputError
from combinatorial.problem.matroids.base import Matroid
from combinatorial.problem.numbers import exact

__all__ = ["LinearMatroid"]

_WITNESSES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37)  # they decide primality below 2**64


class LinearMatroid(Matroid):
    """``vectors`` over the rationals, or over the integers modulo the prime ``modulus``.

    ``rows`` holds each vector scaled to integers, and reduced by the modulus.

    >>> vectors = [[1, 1, 0], [0, 1, 1], [1, 0, 1]]
    >>> LinearMatroid(vectors).rank(), LinearMatroid(vectors, modulus=2).rank()
    (3, 2)
    """

    kind = "linear"

    def __init__(
        self, vectors: Iterable[Iterable[object]], *, modulus: int | None = None, ids: Iterable[Hashable] | None = None
    ) -> None:
        given = list(vectors)
        super().__init__(ids, len(given))
        if modulus is not None and not (isinstance(modulus, Integral) and _is_prime(int(modulus))):
            raise InputError(f"the modulus is {modulus!r}; it must be a prime below 2^64")
        self.modulus = None if modulus is None else int(modulus)
        self.vectors = [_vector(vector, element) for vector, element in zip(given, self.ids, strict=True)]
        self.dimension = len(self.vectors[0]) if self.vectors else 0
        self.rows = [self._row(vector, element) for vector, element in zip(self.vectors, self.ids, strict=True)]

    def _row(self, vector: tuple[Fraction, ...], element: Hashable) -> list[int]:
        if len(vector) != self.dimension:
            raise InputError(
                f"the vector of {element!r} has {len(vector)} entries; give {self.dimension}, as the first"
            )
        scale = math.lcm(*(entry.denominator for entry in vector))
        if self.modulus and scale % self.modulus == 0:
            raise InputError(f"the vector of {element!r} divides by the modulus {self.modulus}; give integers")
        return self._reduced([int(entry * scale) for entry in vector])

    def _reduced(self, row: list[int]) -> list[int]:
        if self.modulus:
            return [entry % self.modulus for entry in row]
        divisor = math.gcd(*row)
        return [entry // divisor for entry in row] if divisor > 1 else row

    def rank_at(self, positions: Sequence[int]) -> int:
        return len(self.greedy(positions))

    def greedy(self, order: Iterable[int]) -> list[int]:
        kept: list[int] = []
        echelon: list[tuple[int, list[int]]] = []
        for position in map(int, order):
            if len(kept) == self.dimension:
                break
            row = self.rows[position]
            for column, pivot in echelon:
                if factor := row[column]:
                    row = self._reduced([pivot[column] * a - factor * b for a, b in zip(row, pivot, strict=True)])
            if any(row):
                echelon.append((next(column for column, entry in enumerate(row) if entry), row))
                kept.append(position)
        return kept

    def take(self, positions: Sequence[int]) -> LinearMatroid:
        vectors = [self.vectors[position] for position in positions]
        return LinearMatroid(vectors, modulus=self.modulus, ids=self._ids_at(positions))

    def describe(self) -> str:
        return f"{super().describe()} in dimension {self.dimension}" + (
            f" modulo {self.modulus}" if self.modulus else ""
        )


def _vector(entries: Iterable[object], element: Hashable) -> tuple[Fraction, ...]:
    if isinstance(entries, str) or not isinstance(entries, Iterable):
        raise InputError(f"the vector of {element!r} is {entries!r}; give a list of numbers")
    return tuple(exact(entry, f"an entry of the vector of {element!r}") for entry in entries)


def _is_prime(number: int) -> bool:
    """The test of Miller and Rabin; false from 2**64 on."""
    if number in _WITNESSES:
        return True
    if not 2 < number < 2**64 or any(number % witness == 0 for witness in _WITNESSES):
        return False
    twos = ((number - 1) & (1 - number)).bit_length() - 1
    odd = (number - 1) >> twos
    return all(
        pow(witness, odd, number) == 1 or any(pow(witness, odd << i, number) == number - 1 for i in range(twos))
        for witness in _WITNESSES
    )
