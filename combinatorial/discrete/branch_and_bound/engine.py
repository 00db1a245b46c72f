"""When the graph kernels are interpreted and when compiled.

Loading them from numba's cache takes a moment, and compiling them the first time much longer. Both happen in a thread,
so that a time limit or Ctrl-C is heeded meanwhile. The thread outlives the solve that started it, and a process waits
for it before it ends, so the work is never lost.
"""

from __future__ import annotations

import math
import os
import threading
import time
from collections.abc import Callable
from types import ModuleType
from typing import Any

import numpy as np

from combinatorial.discrete.branch_and_bound import chains, connectivity, search
from combinatorial.discrete.branch_and_bound.state import Graph, Minor, Tree
from combinatorial.kernels import compiled
from combinatorial.problem import Clock, OutOfTimeError, Progress, report

__all__ = ["Kernels", "load_kernels"]

_SMALL, _INTERPRETABLE = 120, 100_000  # edges
_WORTH_LOADING = 0.3  # seconds that this process has spent interpreting


class _Loader:
    """The one load of this process. It is ``looked_up`` once it is ``done`` or has missed the cache."""

    def __init__(self) -> None:
        self.interpreted = 0.0
        self.looked_up, self.done = threading.Event(), threading.Event()
        self._started = threading.Lock()

    def wait(self, event: threading.Event, seconds: float) -> bool:
        """Start loading, and wait at most so long for an event. True if the load is done."""
        if self._started.acquire(blocking=False):
            threading.Thread(target=self._load, name="matrob compiler", daemon=False).start()
            if hasattr(os, "register_at_fork"):  # a child would inherit the compiler's lock without its thread
                os.register_at_fork(before=self.done.wait)
        clock = Clock(max(seconds, 0))
        while not event.wait(min(clock.remaining, 0.1)) and not clock.expired:
            report(Progress("compiling, on first use only" if self.looked_up.is_set() else "loading"))
        return self.done.is_set()

    def _load(self) -> None:
        try:
            from numba.core.event import RecordingListener, install_listener

            listener = RecordingListener()
            listener.on_start = lambda _: self.looked_up.set()
            none = np.zeros(0, np.int64)
            graph = Graph(0, none, none, np.zeros(0), none, 0.0, 0, 0.0, 0, False)
            with install_listener("numba:compile", listener):
                compiled(connectivity).protect(none, none, graph.weight, none, none, 0, 0, none.reshape(0, 3), none)
                compiled(chains).best_chains(graph, none, 0, 0.0, none.reshape(2, 0))
                compiled(search).advance(graph, Tree.root(none), Minor.room_for(graph), 0, 0.0, 0)
        finally:
            self.done.set()
            self.looked_up.set()


_loader = _Loader()


def load_kernels() -> None:
    """Load or compile the graph kernels now, so that no later time limit is spent on it."""
    _loader.wait(_loader.done, math.inf)


class Kernels:
    """The engine of one solve, which changes from the interpreter to compiled code as soon as that is ready."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock

    def are_compiled(self, edges: int) -> bool:
        """Whether to use compiled code for a graph of this size, after any waiting that is worth while."""
        clock = self._clock
        if _loader.done.is_set():
            return True
        if edges <= _SMALL and _loader.interpreted < _WORTH_LOADING:
            return False
        if edges > _INTERPRETABLE or (edges > _SMALL and clock.limit == math.inf):
            if not _loader.wait(_loader.done, clock.remaining):
                raise OutOfTimeError
            return True
        return _loader.wait(_loader.looked_up, 0.75 * clock.limit - clock.elapsed)

    def call(self, module: ModuleType, name: str, is_compiled: bool, *arguments: Any) -> Any:
        """Run a kernel."""
        function: Callable[..., Any] = getattr(compiled(module) if is_compiled else module, name)
        start = time.perf_counter()
        result = function(*arguments)
        if not is_compiled:
            _loader.interpreted += time.perf_counter() - start
        return result
