"""Which module of the sweep, and of uplift, serves each kind of matroid."""

from __future__ import annotations

import importlib
from types import ModuleType

__all__ = ["module_for"]

_MODULES = {
    "graphic": "graphic",
    "uniform": "partition",
    "partition": "partition",
    "transversal": "transversal",
    "scheduling": "scheduling",
}


def module_for(kind: str, package: str | None) -> ModuleType:
    """A package's module for this kind, imported now. Its ``oracle`` serves every kind that has no other."""
    return importlib.import_module(f"{package}.{_MODULES.get(kind, 'oracle')}")
