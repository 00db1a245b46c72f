"""Random matroids of the kinds other than graphs."""

from __future__ import annotations

import math

import numpy as np
from numpy.random import Generator

from combinatorial.problem import (
    InputError,
    LinearMatroid,
    PartitionMatroid,
    SchedulingMatroid,
    TransversalMatroid,
    UniformMatroid,
)
from verification.generators.parameters import limit_size

__all__ = ["linear", "partition", "scheduling", "transversal", "uniform"]


def uniform(_: Generator, elements: int, rank: int | None) -> UniformMatroid:
    """Any ``rank`` of the elements."""
    if rank is not None and rank > elements:
        raise InputError(f"the rank {rank:,} is above the {elements:,} elements; lower it")
    return UniformMatroid(elements, _third(elements) if rank is None else rank)


def partition(rng: Generator, elements: int, groups: int | None, pick: int | None) -> PartitionMatroid:
    """Groups of equal size, up to one element."""
    groups = groups or math.isqrt(elements)
    if groups > elements:
        raise InputError(f"{groups:,} groups need at least as many elements, not {elements:,}; ask for fewer groups")
    return PartitionMatroid(rng.permutation(elements) % groups, pick or _third(elements // groups))


def transversal(rng: Generator, elements: int, options: int | None, choices: int) -> TransversalMatroid:
    """Each element draws its options at random, with replacement."""
    limit_size(elements * choices, "choices")
    return TransversalMatroid(rng.integers(options or _third(elements), size=(elements, choices)).tolist())


def scheduling(rng: Generator, elements: int, horizon: int | None, window: int) -> SchedulingMatroid:
    """Windows of random place and length, cut to the horizon."""
    horizon = horizon or _third(elements)
    length = rng.integers(1, window, size=elements, endpoint=True)
    release = rng.integers(1 - length, horizon)
    return SchedulingMatroid(np.maximum(release, 0), np.minimum(release + length, horizon))


def linear(rng: Generator, elements: int, dimension: int | None, modulus: int | None) -> LinearMatroid:
    """Sparse vectors, with about three entries each of 1 or -1, so that small sets can be dependent."""
    dimension = dimension or min(_third(elements), 20)
    limit_size(elements * dimension, "entries")
    vectors = np.zeros((elements, dimension), np.int64)
    places = rng.integers(dimension, size=(elements, 3))
    np.put_along_axis(vectors, places, rng.choice([1, -1], size=places.shape), axis=1)
    return LinearMatroid(vectors.tolist(), modulus=modulus)


def _third(count: int) -> int:
    return max(1, count // 3)
