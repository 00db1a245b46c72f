"""Simple graphs, built by array operations. All but the regular ones are certain to be connected."""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from combinatorial.problem import GraphicMatroid, InputError
from combinatorial.problem.column import Positions
from verification.generators.parameters import limit_size

__all__ = ["complete", "delaunay", "geometric", "grid", "lengths", "random_graph", "regular"]

_SPACING = 100  # the side of the square that holds one point on average


def random_graph(rng: Generator, vertices: int, edges: int | None) -> GraphicMatroid:
    """A random tree, and further edges drawn uniformly without repeats."""
    pairs = math.comb(vertices, 2)
    edges = min(3 * vertices, pairs) if edges is None else edges
    if not vertices - 1 <= edges <= pairs:
        raise InputError(
            f"a connected graph on {vertices:,} vertices has from {vertices - 1:,} to {pairs:,} edges, not {edges:,}; "
            "change edges or vertices"
        )
    limit_size(edges, "edges")
    names, later = rng.permutation(vertices), np.arange(1, vertices)
    tree = _keys(names[later], names[rng.integers(later)], vertices)
    if 3 * edges > pairs:
        others = np.setdiff1d(_all_pairs(vertices), tree, assume_unique=True)
    else:
        others = tree[:0]
        while len(others) < edges - len(tree):
            source, target = rng.integers(vertices, size=(2, edges))
            drawn = _keys(source, target, vertices)[source != target]
            others = np.setdiff1d(_distinct(np.concatenate([others, drawn])), tree, assume_unique=True)
    return _graph(np.concatenate([tree, rng.permutation(others)[: edges - len(tree)]]), vertices)


def complete(_: Generator, vertices: int) -> GraphicMatroid:
    """An edge for each pair of vertices."""
    limit_size(math.comb(vertices, 2), "edges")
    return _graph(_all_pairs(vertices), vertices)


def delaunay(rng: Generator, vertices: int) -> GraphicMatroid:
    """The Delaunay triangulation of uniform points in a square."""
    limit_size(3 * vertices, "edges")
    points = _points(rng, vertices)
    return _graph(_triangulation(points), vertices, points)


def geometric(rng: Generator, vertices: int, degree: Fraction) -> GraphicMatroid:
    """Uniform points, joined if close enough to give about this mean degree, or if the Euclidean tree joins them."""
    from scipy.spatial import KDTree

    limit_size(max(3 * vertices, vertices * min(math.ceil(degree), vertices) // 2), "edges")
    points = _points(rng, vertices)
    close = KDTree(points).query_pairs(_SPACING * math.sqrt(degree / math.pi), output_type="ndarray")
    mesh = _graph(_triangulation(points), vertices, points)
    tree = mesh.greedy(np.argsort(lengths(mesh), kind="stable"))
    source = np.concatenate([close[:, 0], mesh.source[tree]])
    return _graph(_keys(source, np.concatenate([close[:, 1], mesh.target[tree]]), vertices), vertices, points)


def grid(_: Generator, rows: int, columns: int | None) -> GraphicMatroid:
    """Each point of a rectangle of points, joined to those beside, above and below it."""
    columns = columns or rows
    limit_size(2 * rows * columns, "edges")
    size = rows * columns
    vertex = np.arange(size).reshape(rows, columns)
    across, down = _keys(vertex[:, :-1], vertex[:, 1:], size), _keys(vertex[:-1], vertex[1:], size)
    points = np.column_stack([vertex.ravel() % columns, vertex.ravel() // columns]).astype(float)
    return _graph(np.concatenate([across.ravel(), down.ravel()]), size, points)


def regular(rng: Generator, vertices: int, degree: int) -> GraphicMatroid:
    """A random graph whose vertices all have one degree: a circulant graph after many random switches of edges."""
    if degree >= vertices or vertices * degree % 2:
        raise InputError(
            f"no graph on {vertices:,} vertices has degree {degree:,} throughout; "
            "the degree must be below the number of vertices, and one of the two must be even"
        )
    limit_size(vertices * degree // 2, "edges")
    names = rng.permutation(vertices)
    steps = [*range(1, degree // 2 + 1), *[vertices // 2] * (degree % 2)]
    keys = _distinct(np.concatenate([_keys(names, np.roll(names, step), vertices) for step in steps]))
    for _ in range(12):
        keys = _switched(rng, keys, vertices)
    return _graph(keys, vertices)


def lengths(graph: GraphicMatroid) -> NDArray[np.float64]:
    """The Euclidean length of each edge."""
    assert graph.coordinates is not None
    distances: NDArray[np.float64] = np.hypot(*(graph.coordinates[graph.source] - graph.coordinates[graph.target]).T)
    return distances


def _switched(rng: Generator, keys: Positions, vertices: int) -> Positions:
    """Pair the edges at random, and turn ab, cd into ad, cb wherever that makes no loop and no edge twice."""
    keys, half = rng.permutation(keys), len(keys) // 2
    old = keys[: 2 * half].reshape(2, half)
    (a, c), (b, d) = np.divmod(old, vertices)
    c, d = np.where(rng.random(half) < 0.5, (c, d), (d, c))
    new = np.stack([_keys(a, d, vertices), _keys(c, b, vertices)])
    _, which, counts = np.unique(np.concatenate([new.ravel(), keys]), return_inverse=True, return_counts=True)
    allowed = (counts[which[: 2 * half]] == 1).reshape(2, half).all(axis=0) & (a != d) & (c != b)
    old[:, allowed] = new[:, allowed]
    return keys


def _points(rng: Generator, vertices: int) -> NDArray[np.float64]:
    return np.round(rng.random((vertices, 2)) * _SPACING * math.sqrt(vertices), 4)


def _triangulation(points: NDArray[np.float64]) -> Positions:
    from scipy.spatial import Delaunay

    if len(points) < 4:
        return _all_pairs(len(points))
    corners = Delaunay(points).simplices.astype(np.int64)
    return _keys(corners.ravel(), np.roll(corners, 1, axis=1).ravel(), len(points))


def _keys(source: Positions, target: Positions, vertices: int) -> Positions:
    """One number for each unordered pair."""
    keys: Positions = np.minimum(source, target) * vertices + np.maximum(source, target)
    return keys


def _all_pairs(vertices: int) -> Positions:
    source, target = np.triu_indices(vertices, 1)
    return _keys(source, target, vertices)


def _distinct(keys: Positions) -> Positions:
    """As `numpy.unique`, whose hashing is many times slower than a sort on millions of distinct keys."""
    keys = np.sort(keys)
    return keys[np.diff(keys, prepend=-1) > 0]


def _graph(keys: Positions, vertices: int, points: NDArray[np.float64] | None = None) -> GraphicMatroid:
    source, target = np.divmod(_distinct(keys), vertices)
    return GraphicMatroid.from_positions(source, target, range(vertices), coordinates=points)
