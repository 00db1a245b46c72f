"""What an attack costs and what it does, by the definition and in exact arithmetic."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from combinatorial.problem.column import Column, Positions, as_positions
from combinatorial.problem.instance import Instance
from combinatorial.problem.numbers import Figure

__all__ = [
    "Evaluation",
    "Shifts",
    "best_base",
    "best_weight",
    "evaluate_components",
    "evaluate_removal",
    "evaluate_shifts",
]


class Shifts(Mapping[Hashable, Figure]):
    """How far each attacked element's weight moves, by id. Each amount is positive, in either sense.

    ``build`` returns the attacked positions and their amounts. It runs on first use, so that an answer for a million
    elements does not pay for figures that nobody reads.
    """

    def __init__(self, ids: Sequence[Hashable], build: Callable[[], tuple[Positions, Column]]) -> None:
        self._ids = ids
        self._build = build

    @classmethod
    def of(cls, instance: Instance, amounts: Mapping[int, Figure]) -> Shifts:
        """The shifts of a mapping from positions to amounts; zeros are dropped."""
        positions = sorted(position for position, amount in amounts.items() if amount)
        arrays = as_positions(positions), Column.of([amounts[position] for position in positions])
        return cls(instance.ids, lambda: arrays)

    @cached_property
    def arrays(self) -> tuple[Positions, Column]:
        """The attacked positions, and the amount for each."""
        return self._build()

    @cached_property
    def _by_id(self) -> dict[Hashable, Figure]:
        positions, amounts = self.arrays
        return {self._ids[position]: amount for position, amount in zip(positions.tolist(), amounts, strict=True)}

    def __getitem__(self, element: Hashable) -> Figure:
        return self._by_id[element]

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._by_id)

    def __len__(self) -> int:
        return len(self.arrays[0])

    def __repr__(self) -> str:
        return repr(self._by_id) if len(self) <= 50 else f"<Shifts of {len(self):,} elements>"

    def __getstate__(self) -> dict[str, Any]:
        return {"_ids": self._ids, "arrays": self.arrays}


@dataclass(frozen=True)
class Evaluation:
    """An attack's cost and effect. ``base`` is a best base of what is left, and ``lost`` the rank that is gone."""

    spent: Figure
    original_weight: Fraction
    change: Figure
    base: list[int]
    lost: int = 0


def best_base(instance: Instance) -> list[int]:
    """The positions of a best base: the lightest, or the heaviest if the sense is max."""
    return instance.matroid.greedy(instance.signed_weights.order())


def best_weight(instance: Instance) -> Fraction:
    """The weight of a best base."""
    return Fraction(instance.weights.total(best_base(instance)))


def evaluate_shifts(instance: Instance, shifts: Shifts) -> Evaluation:
    """Move the weights. An infinite shift takes its element out of reach. Caps are not checked."""
    positions, amounts = shifts.arrays
    costs = instance.costs.take(positions)
    spent: Figure = math.inf
    if not (costs.infinite | (amounts.infinite & (costs.numerators > 0))).any():
        products = costs.numerators.astype(object) * amounts.numerators.astype(object)
        spent = Fraction(sum(products.tolist()), costs.denominator * amounts.denominator)
    denominator = math.lcm(instance.weights.denominator, amounts.denominator)
    moved = instance.signed_weights.scaled(denominator).astype(object)
    moved[positions] += amounts.scaled(denominator).astype(object)
    return _evaluate(instance, Column(moved, denominator), positions[amounts.infinite], spent, None)


def evaluate_removal(instance: Instance, removed: Iterable[int], penalty: Fraction | None = None) -> Evaluation:
    """Remove the elements at these distinct positions. Without a penalty, any loss of rank is an infinite change."""
    gone = as_positions(removed)
    return _evaluate(instance, instance.signed_weights, gone, instance.costs.total(gone), penalty)


def evaluate_components(instance: Instance, removed: Iterable[int]) -> Evaluation:
    """Remove edges, and count components in place of weight."""
    graph = instance.graph("the components model")
    removal = evaluate_removal(instance, removed)
    return Evaluation(removal.spent, Fraction(graph.components), Fraction(removal.lost), removal.base, removal.lost)


def _evaluate(
    instance: Instance, signed_weights: Column, gone: Positions, spent: Figure, penalty: Fraction | None
) -> Evaluation:
    before = best_base(instance)
    original = Fraction(instance.signed_weights.total(before))
    order = signed_weights.order()
    base = instance.matroid.greedy(order[~np.isin(order, gone)])
    lost = len(before) - len(base)
    change: Figure = math.inf
    if not lost or penalty is not None:
        change = signed_weights.total(base) + lost * (penalty or 0) - original
    return Evaluation(spent, instance.sign * original, change, base, lost)
