"""Which form of the graph kernels runs."""

from __future__ import annotations

from collections.abc import Callable
from types import ModuleType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from combinatorial.continuous.sweep import pebbles
from combinatorial.kernels import INT64_SAFE, compiled, is_loaded
from combinatorial.problem.column import Integers, magnitude

__all__ = ["Machine"]


class Machine:
    def __init__(self, size: int, tick: Callable[[], None]) -> None:
        self.is_compiled = size > 2000 or is_loaded(pebbles)
        self._tick = tick
        self._stop = np.zeros(1, bool)

    def kernel(self, module):
        return compiled(module) if self.is_compiled else module

    def capacities(self, costs: Integers, protected: NDArray[np.bool_], p: int, q: int) -> Integers:
        fits = max(p * magnitude(costs), p, q * (len(costs) + 3)) < INT64_SAFE and self.is_compiled
        capacity = costs.astype(np.int64 if fits else object) * p
        capacity[(capacity >= q) | protected] = q + 1
        return capacity

    def number(self, value, like):
        return np.array([value], like.dtype)

    def run(self, module: ModuleType, name: str, *arguments: Any) -> Any:
        self._tick()
        return getattr(module if arguments[3].dtype == object else compiled(module), name)(*arguments, self._stop)
