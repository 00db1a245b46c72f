"""Instances as strategies for hypothesis, which is an optional extra."""

from __future__ import annotations

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from combinatorial.problem import (
    GraphicMatroid,
    InputError,
    Instance,
    LinearMatroid,
    Matroid,
    PartitionMatroid,
    SchedulingMatroid,
    TransversalMatroid,
    UniformMatroid,
)
from combinatorial.problem.errors import unknown
from verification.generators import FAMILIES, generate

try:
    from hypothesis import strategies as st
except ModuleNotFoundError:
    raise ModuleNotFoundError(
        "verification.strategies needs hypothesis; install it with: pip install hypothesis", name="hypothesis"
    ) from None

__all__ = ["amounts", "from_family", "instances", "matroids"]

_KINDS = ("graphic", "uniform", "partition", "transversal", "scheduling", "linear")


def amounts(most: int = 20) -> st.SearchStrategy[Fraction]:
    """Budgets, targets or other figures from 0 to ``most``: whole ones, and fractions of small denominator."""
    return st.integers(0, most).map(Fraction) | st.fractions(0, most, max_denominator=6)


def from_family(family: str, **parameters: object) -> st.SearchStrategy[Instance]:
    """Instances of `generate`, with any seed. Each parameter is a value or a strategy.

    >>> from hypothesis import strategies
    >>> cliques = from_family("complete", vertices=strategies.integers(3, 9), costs="1..5")
    """
    if family not in FAMILIES:
        raise unknown("family", family, FAMILIES)
    drawn = {
        name: value if isinstance(value, st.SearchStrategy) else st.just(value) for name, value in parameters.items()
    }
    return st.builds(generate, st.just(family), **{"seed": st.integers(0, 2**32), **drawn})


def matroids(
    kinds: str | Iterable[str] = _KINDS, *, min_size: int = 1, max_size: int = 8
) -> st.SearchStrategy[Matroid]:
    """Matroids that shrink element by element. Loops, parallel elements and several components all occur."""
    return (
        _kinds(kinds, min_size, max_size)
        .flatmap(lambda kind: _rows(kind, {}, min_size, max_size))
        .map(lambda pair: pair[0])
    )


def instances(
    kinds: str | Iterable[str] = _KINDS,
    *,
    min_size: int = 1,
    max_size: int = 8,
    weights: st.SearchStrategy[Any] | None = None,
    costs: st.SearchStrategy[Any] | None = None,
    caps: st.SearchStrategy[Any] | None = None,
    senses: Iterable[str] = ("min", "max"),
) -> st.SearchStrategy[Instance]:
    """Instances on `matroids`. ``weights``, ``costs`` and ``caps`` are strategies for one element's figure.

    By default weights may be zero or negative, costs zero or infinite, and there are no caps.

    >>> capped_graphs = instances("graphic", max_size=10, caps=amounts(5), senses=["min"])
    """
    figures = {
        "weights": amounts() | st.integers(-5, 5) if weights is None else weights,
        "costs": st.integers(1, 3) | amounts(9) | st.sampled_from([1, math.inf]) if costs is None else costs,
        "caps": st.just(math.inf) if caps is None else caps,
    }
    pairs = _kinds(kinds, min_size, max_size).flatmap(lambda kind: _rows(kind, figures, min_size, max_size))
    sense = st.sampled_from([senses] if isinstance(senses, str) else list(senses))
    return st.builds(lambda pair, sense: Instance(pair[0], **pair[1], sense=sense), pairs, sense)


def _kinds(kinds: str | Iterable[str], min_size: int, max_size: int) -> st.SearchStrategy[str]:
    names = [kinds] if isinstance(kinds, str) else list(kinds)
    for name in names:
        if name not in _KINDS:
            raise unknown("kind", name, _KINDS)
    if not 0 <= min_size <= max_size:
        raise InputError(f"the sizes run from {min_size} to {max_size}; give 0 <= min_size <= max_size")
    return st.sampled_from(names)


@st.composite
def _rows(
    draw: st.DrawFn, kind: str, figures: dict[str, st.SearchStrategy[Any]], min_size: int, max_size: int
) -> tuple[Matroid, dict[str, list[Any]]]:
    """A matroid and its columns, drawn as one row for each element so that hypothesis can drop any of them."""
    scale = draw(st.integers(1, max_size // 2 + 1))
    index = st.integers(0, scale - 1)
    place: dict[str, st.SearchStrategy[Any]] = {
        "graphic": st.tuples(index, st.integers(0, scale)),
        "transversal": st.lists(index, max_size=3, unique=True),
        "scheduling": st.tuples(index, st.integers(1, 3)),
        "linear": st.lists(st.integers(-2, 2), min_size=scale, max_size=scale),
    }
    rows = draw(st.lists(st.tuples(place.get(kind, index), *figures.values()), min_size=min_size, max_size=max_size))
    places = [row[0] for row in rows]
    matroid: Matroid
    if kind == "graphic":
        matroid = GraphicMatroid([(source, (target + 1) % (scale + 1)) for source, target in places])
    elif kind == "uniform":
        matroid = UniformMatroid(len(rows), scale)
    elif kind == "partition":
        matroid = PartitionMatroid(places, {group: draw(st.sampled_from([1, 2, 3, 0])) for group in range(scale)})
    elif kind == "transversal":
        matroid = TransversalMatroid(places)
    elif kind == "scheduling":
        matroid = SchedulingMatroid([release for release, _ in places], list(map(sum, places)))
    else:
        matroid = LinearMatroid(places, modulus=draw(st.sampled_from([None, 2, 3])))
    return matroid, {name: [row[column] for row in rows] for column, name in enumerate(figures, 1)}
