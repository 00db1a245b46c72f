"""A kernel module: the find of a union-find structure, for other kernels to inline."""

from __future__ import annotations

from typing import Any

from numpy.typing import NDArray

from combinatorial.kernels import inline

__all__ = ["find"]


@inline
def find(parent: NDArray[Any], item: int) -> int:
    """The representative of an item, with path halving."""
    while parent[item] != item:
        parent[item] = parent[parent[item]]
        item = parent[item]
    return item
