"""Graphs that were made to show something. Each carries the number of removals that it is meant for as its budget."""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np
from numpy.random import Generator

from combinatorial.problem import Column, GraphicMatroid, Instance, Origin
from verification.generators.graphs import random_graph
from verification.generators.parameters import limit_size

__all__ = ["hardness", "poor_change", "tight"]


def tight(_: Generator, k: int, epsilon: Fraction) -> Instance:
    """The chain of cliques of section 2.2.1, on which the optimal tree outweighs slice_n_dice's by (log k) / 2.

    The paper's tree weights leave out the (K / 2 + 1)(k + 1) clique edges of weight epsilon, where K is the largest
    power of 2 up to k.
    """
    log, size = k.bit_length() - 1, k + 2
    links = 2**log // 2
    limit_size((links + 1) * math.comb(size, 2), "edges")
    between: list[tuple[int, int]] = []  # the first clique, and the weight as a place in `values`
    values = [epsilon, *(2**j for j in range(1, log + 1))]
    for i in range(links):
        between += [(i, j) for j in range(log + 1) if i < min(links, 2 ** (log - j))]
        between += [(i, log - i.bit_length())] * k
    clique, level = np.array(between).T
    corner = np.arange(len(between)) % size
    first = size * np.arange(links + 1)[:, None]
    source, target = ((first + ends).ravel() for ends in np.triu_indices(size, 1))
    graph = GraphicMatroid.from_positions(
        np.concatenate([source, size * clique + corner]),
        np.concatenate([target, size * (clique + 1) + corner]),
        range(size * (links + 1)),
    )
    weights = Column.of(values).take(np.concatenate([np.zeros_like(source), level]))
    return Instance(graph, weights, origin=Origin(budget=Fraction(k)))


def hardness(rng: Generator, vertices: int, edges: int | None, k: int) -> Instance:
    """The reduction of Theorem 2.6, applied to a random graph H of weight 0, whose edges come first.

    A clique of k + 2 vertices is joined to all of H, at weight 1. Removing k edges leaves a tree of weight j + k + 1
    at most, where j is the most components into which k removals can split H.
    """
    limit_size((vertices + k + 2) * (k + 2), "edges")
    inner = random_graph(rng, vertices, edges)
    size = vertices + k + 2
    hub, other = np.nonzero(np.arange(vertices, size)[:, None] > np.arange(size))
    source, target = np.concatenate([inner.source, other]), np.concatenate([inner.target, hub + vertices])
    weights = np.repeat([0, 1], [inner.size, len(hub)])
    return Instance(
        GraphicMatroid.from_positions(source, target, range(size)), weights, origin=Origin(budget=Fraction(k))
    )


def poor_change(_: Generator, gap: int) -> Instance:
    """A chain of triple edges on which two removals can add ``gap`` to the tree, and slice_n_dice adds 1.

    The first triple weighs 0, 0, gap; then for each i below gap comes one that weighs i, i + 1, i + 1.
    """
    limit_size(3 * (gap + 1), "edges")
    weights = np.concatenate([[0, 0, gap], (np.arange(gap)[:, None] + [0, 1, 1]).ravel()])
    source = np.arange(gap + 1).repeat(3)
    graph = GraphicMatroid.from_positions(source, source + 1, range(gap + 2))
    return Instance(graph, weights, origin=Origin(budget=Fraction(2)))
