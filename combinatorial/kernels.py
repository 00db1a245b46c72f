"""One source for hot loops, run by numba on int64 or by the interpreter on big integers.

A *kernel module* holds plain functions over numpy arrays, and nothing else. As imported, it is interpreted and is
exact on arrays of Python integers (``dtype=object``). ``compiled(module)`` is a twin of it in which every function is
compiled by numba on first call and cached on disk. A kernel allocates with the dtype of an argument, as in
``np.zeros(n, costs.dtype)``, so that it serves both. It may import functions from other kernel modules.

numba notices a change only in the file of the function that it caches: after editing a kernel module that others
import, delete their ``__pycache__``.
"""

from __future__ import annotations

import _signal as signal  # type: ignore[import-not-found]  # `signal` itself spends 15 microseconds a call on enums
import functools
import importlib.util
import sys
import threading
from collections.abc import Callable
from types import FunctionType, ModuleType
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

__all__ = ["INT64_SAFE", "Engine", "borrowing", "compiled", "helper", "inline", "internal", "is_loaded"]

INT64_SAFE = 2**62
"""Values below this can be added or subtracted once without overflow."""

_Module = TypeVar("_Module", bound=ModuleType)
_Function = TypeVar("_Function", bound=Callable[..., Any])
_twins: dict[str, ModuleType] = {}
_lock = threading.RLock()


def inline(function: _Function) -> _Function:
    """Mark a small helper for numba to inline, which spares the reference counting of its array arguments."""
    function.__dict__.setdefault("options", {})["inline"] = "always"
    return function


def borrowing(function: _Function) -> _Function:
    """Mark a function that allocates no array and returns none, so that numba counts no references in it."""
    function.__dict__.setdefault("options", {})["_nrt"] = False
    return function


def internal(function: _Function) -> _Function:
    """Mark a function whose compiled form only other kernels call. It compiles sooner, and may return any type."""
    function.__dict__.setdefault("options", {}).update(no_cpython_wrapper=True, no_cfunc_wrapper=True)
    return function


def helper(function: _Function) -> _Function:
    """Mark a function that is both `internal` and `borrowing`."""
    return internal(borrowing(function))


def is_loaded(module: ModuleType) -> bool:
    """Whether this process already has the compiled twin of a kernel module."""
    return module.__name__ in _twins


def compiled(module: _Module) -> _Module:
    """The twin of a kernel module whose functions are compiled. They release the interpreter lock."""
    if module.__name__ not in _twins:
        with _lock:
            if module.__name__ not in _twins:
                _twins[module.__name__] = _facade(_compile(module))
    return cast(_Module, _twins[module.__name__])


def _compile(module: ModuleType) -> ModuleType:
    import numba

    spec = importlib.util.spec_from_file_location(f"{module.__name__}_compiled", module.__file__)
    assert spec is not None and spec.loader is not None
    twin = importlib.util.module_from_spec(spec)
    sys.modules[spec.name] = twin  # numba's cache finds a function's globals by this name
    spec.loader.exec_module(twin)
    for name, function in list(vars(twin).items()):
        if not isinstance(function, FunctionType):
            continue
        if function.__module__ == spec.name:
            options = {"nogil": True, "error_model": "numpy", **function.__dict__.get("options", {})}
            try:
                setattr(twin, name, numba.njit(cache=True, **options)(function))
            except RuntimeError:  # no folder to cache in can be written
                setattr(twin, name, numba.njit(**options)(function))
        elif function.__module__.startswith("combinatorial.") and function.__module__ != __name__:
            other = sys.modules[compiled(sys.modules[function.__module__]).__name__]
            setattr(twin, name, getattr(other, function.__name__))
    return twin


def _facade(twin: ModuleType) -> ModuleType:
    """What Python calls of a twin: the same names, with the functions that may return arrays shielded."""
    facade = ModuleType(twin.__name__)
    for name, value in vars(twin).items():
        returns_arrays = getattr(value, "targetoptions", {"_nrt": False}).get("_nrt", True)
        setattr(facade, name, _shielded(value) if returns_arrays else value)
    return facade


def _shielded(kernel: Callable[..., Any]) -> Callable[..., Any]:
    """Hold Ctrl-C back until the kernel has returned, unless it is being compiled.

    numba runs Python code to hand back an array, and an exception raised in there leaves a broken result.
    """
    from numba.core.compiler_lock import global_compiler_lock

    @functools.wraps(kernel, updated=())
    def call(*arguments: Any, **keywords: Any) -> Any:
        held = []

        def hold(*news: Any) -> None:
            if global_compiler_lock.is_locked():
                handler(*news)
            else:
                held.append(news)

        handler: Any = signal.getsignal(signal.SIGINT)
        if not callable(handler) or threading.current_thread() is not threading.main_thread():
            return kernel(*arguments, **keywords)
        try:
            signal.signal(signal.SIGINT, hold)
            return kernel(*arguments, **keywords)
        finally:
            signal.signal(signal.SIGINT, handler)
            if held:
                handler(*held[0])

    return call


class Engine:
    """The choice between compiled int64 and interpreted big integers, for one piece of work.

    ``largest`` bounds the magnitude of every number that the kernel will compute. ``small`` says that the work is
    too little to be worth importing numba, let alone waiting for it.

    >>> Engine(largest=10**30, small=False).integers([1, 2]).dtype
    dtype('O')
    """

    def __init__(self, *, largest: int, small: bool) -> None:
        self.is_compiled = not small and largest < INT64_SAFE

    def __call__(self, module: _Module) -> _Module:
        """The form of a kernel module to call."""
        return compiled(module) if self.is_compiled else module

    def integers(self, values: Any) -> NDArray[Any]:
        """The values as the kind of array that this engine computes in."""
        return np.ascontiguousarray(values, dtype=np.int64 if self.is_compiled else object)
