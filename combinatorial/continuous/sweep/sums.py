"""Exact sums over long arrays of integers, in int64 pieces where the whole would overflow."""

from __future__ import annotations

import operator

import numpy as np

from combinatorial.problem.column import Integers, magnitude

__all__ = ["dot", "total"]

_SHORT = 64  # up to here Python's integers are quicker than numpy's
_LIMB_BITS = 23
_CHUNK = 2**16  # so many products of two limbs fit in int64


def total(values: Integers) -> int:
    """The sum."""
    if len(values) <= _SHORT or values.dtype == object:
        return sum(values.tolist())
    return sum(int(limb.sum()) << _LIMB_BITS * place for place, limb in enumerate(_limbs(values)))


def dot(first: Integers, second: Integers) -> int:
    """The sum of products."""
    if len(first) <= _SHORT or object in (first.dtype, second.dtype):
        return sum(map(operator.mul, first.tolist(), second.tolist()))
    result = 0
    for start in range(0, len(first), _CHUNK):
        others = _limbs(second[start : start + _CHUNK])
        for place, limb in enumerate(_limbs(first[start : start + _CHUNK])):
            result += sum(int(np.dot(limb, other)) << _LIMB_BITS * (place + i) for i, other in enumerate(others))
    return result


def _limbs(values: Integers) -> list[Integers]:
    """The digits in base 2**_LIMB_BITS, lowest first. The last has the sign."""
    limbs = []
    for _ in range((magnitude(values).bit_length() - 1) // _LIMB_BITS):
        limbs.append(values & (2**_LIMB_BITS - 1))
        values = values >> _LIMB_BITS
    return [*limbs, values]
