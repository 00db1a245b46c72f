"""What the solver asks of the code for one class of matroids."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import NamedTuple, Protocol

from combinatorial.discrete.branch_and_bound.task import Gain, Record, Task

__all__ = ["Chains", "Searcher"]


class Chains(NamedTuple):
    """Ways to go on with an attack. A *chain* is an element of the best base and its first few replacements.

    ``steepest`` is the chain that adds most for its cost, and ``largest`` the one that adds most; both are empty if
    none adds anything. ``reach`` is the attack's gain with the largest. Gains may be rounded up and costs down.
    """

    steepest: list[int]
    largest: list[int]
    reach: Gain


class Searcher(Protocol):
    """Elements are those of ``task``. The generators yield after every few milliseconds of work, or as near as they
    can, so that the caller can stop them."""

    task: Task

    def chains(self, removed: Collection[int], spared: Collection[int], budget: int, target: int | None) -> Chains:
        """The best chains that cost at most ``budget`` and avoid ``spared``. Gain past ``target`` does not count."""

    def narrow(self, budget: int) -> None:
        """Drop from ``task`` what cannot matter at this budget or below."""

    def cut(self, record: Record) -> Iterator[None]:
        """Offer a removal that lowers the rank, if the record's budget allows one; for a target, the cheapest."""

    def search(self, record: Record) -> Iterator[Gain]:
        """Offer attacks until none is better than the record, yielding bounds on the gain of any that is.

        If a loss of rank wins outright, the record's budget must be too small for it.
        """
