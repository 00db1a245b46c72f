"""Passes over a graph."""

from __future__ import annotations

import numpy as np

from combinatorial.continuous.sweep import forests, pebbles
from combinatorial.continuous.sweep.protocol import Items, Pass
from combinatorial.kernels import Engine
from combinatorial.problem import GraphicMatroid
from combinatorial.problem.column import magnitude

__all__ = ["Passes"]


class Passes:
    """The pebble game, afresh for each slope."""

    def __init__(self, items: Items) -> None:
        assert isinstance(items.matroid, GraphicMatroid)
        self._items, self._vertices = items, len(items.matroid.vertices)
        self._tail = items.matroid.source.astype(np.int32)[items.elements]
        self._head = items.matroid.target.astype(np.int32)[items.elements]

    def run(self, p: int, q: int, *, witness: bool = False) -> Pass:
        items, turns = self._items, np.arange(len(self._items))
        engine = Engine(largest=max(p * magnitude(items.costs), p, q * (len(items) + 3)), small=len(items) < 2000)
        take = engine.integers(items.costs) * p
        take[(take >= q) | items.protected] = q + 1
        ends = self._tail, self._head
        _, _, *history = engine(pebbles).play(self._vertices, *ends, take, turns, engine.integers([q]), 2**30, np.zeros(1, bool))
        return Pass(take, engine(forests).joined_at(*history, *ends, turns, len(items)))
