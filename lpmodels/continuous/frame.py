"""The continuous question, reduced in exact arithmetic to one whose figures are all of one order of magnitude.

Some optimal attack moves no element by more than its *reach*: its cap, what the money buys of it, and the change
itself. Moving every element by its reach bounds the change from above, and moving each by an m-th of it is affordable,
so that bound is within a factor m. No element crosses a gap between weights that is wider than every reach, so such
gaps are narrowed.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from combinatorial.problem import Column, Figure, Instance, Matroid, Shifts, best_base, evaluate_shifts
from combinatorial.problem.column import Integers, Positions
from lpmodels.accuracy import narrowed
from lpmodels.cuts import cut_within

__all__ = ["Amounts", "Frame", "Reaches", "free_cut"]

Amounts = dict[int, Fraction]
"""An attack: how far each element moves, by position."""

_FINE = 2**20  # steps of the grid in the least reach that money buys


def free_cut(instance: Instance) -> list[int]:
    """A minimal set of free, uncapped elements that meets every base; empty if there is none."""
    free = (instance.costs.numerators == 0) & ~instance.costs.infinite & instance.caps.infinite
    return cut_within(instance.matroid, np.flatnonzero(free))


@dataclass(frozen=True)
class Reaches:
    """Weights and reaches as integers over one denominator, and the lightest base when all move by their reach."""

    denominator: int
    weights: Integers
    reach: Integers
    base: list[int]
    change: Fraction

    @classmethod
    def of(cls, instance: Instance, money: Fraction | None, most: Fraction | None = None) -> Reaches:
        """The reaches if ``money`` is spent on each element and none moves by more than ``most``; None is no limit.

        An element that nothing holds back moves just past all others, which is as good unless such elements hold a cut.
        """
        costs, caps = instance.costs, instance.caps
        prices = costs.numerators.astype(object)
        denominator = math.lcm(instance.weights.denominator, caps.denominator, most.denominator if most else 1)
        if money:
            least = money * costs.denominator * denominator / max(prices.max(initial=0), 1)
            denominator <<= math.floor(_FINE / least).bit_length()
        weights = instance.signed_weights.scaled(denominator).astype(object)
        reach, limited = caps.scaled(denominator).astype(object), ~caps.infinite

        def restrict(where: Positions, limits: Integers) -> None:
            reach[where] = np.where(limited[where], np.minimum(reach[where], limits), limits)
            limited[where] = True

        restrict(np.flatnonzero(costs.infinite), np.zeros(1, object))
        if money is not None:
            paid, purse = np.flatnonzero(prices > 0), money * costs.denominator * denominator
            restrict(paid, -(-purse.numerator // (prices[paid] * purse.denominator)))
        if most is not None:
            restrict(np.arange(len(instance)), np.array([int(most * denominator)], object))
        if not limited.all():
            reach[~limited] = (weights + reach).max() + 1 - weights[~limited]
        base = instance.matroid.greedy(Column(weights + reach).order())
        change = (weights + reach)[base].sum() - weights[best_base(instance)].sum()
        return cls(denominator, weights, reach, base, Fraction(change, denominator))


@dataclass(frozen=True)
class Frame:
    """The elements that can matter, with ``heights`` in place of weights. Integers are over ``denominator``.

    No attack within the reaches changes more than ``most``. ``original`` is the height of the lightest base.
    """

    instance: Instance
    kept: Positions
    matroid: Matroid
    denominator: int
    heights: Integers
    reach: Integers
    original: int
    most: Fraction

    @classmethod
    def of(cls, instance: Instance, reaches: Reaches) -> Frame:
        """The frame of reaches that cause some change."""
        weights, base = reaches.weights, reaches.base
        top = (weights + reaches.reach)[base].max()
        matters = weights < top
        matters[base] = True
        kept = np.flatnonzero(matters)
        most = np.array(int(reaches.change * reaches.denominator), object)
        reach = np.minimum(np.minimum(reaches.reach[kept], top - weights[kept]), most)
        heights = narrowed(weights[kept], 2 * reach.max())
        matroid = instance.matroid if matters.all() else instance.matroid.take(kept.tolist())
        original = heights[matroid.greedy(Column(heights).order())].sum()
        return cls(instance, kept, matroid, reaches.denominator, heights, reach, original, reaches.change)

    def uniform(self, share: Fraction = Fraction(1)) -> Shifts:
        """The attack that moves each element by this share of its reach."""
        moving = self.reach > 0
        arrays = self.kept[moving], Column(self.reach[moving] * share.numerator, self.denominator * share.denominator)
        return Shifts(self.instance.ids, lambda: arrays)

    @property
    def full_price(self) -> Fraction:
        """What it costs to move every element by its reach."""
        costs = self.instance.costs
        return Fraction((self.reach * costs.numerators[self.kept]).sum(), self.denominator * costs.denominator)

    def bound(self, budget: Fraction) -> Fraction:
        """A bound on the change: ``most``, or how much the budget can add to the lightest base if that is less."""
        base = self.matroid.greedy(Column(self.heights).order())
        added = Fraction(0)
        for cost, reach in sorted(zip(self.instance.costs.take(self.kept[base]), self.reach[base], strict=True)):
            if reach:
                amount = min(Fraction(reach, self.denominator), budget / cost if cost else math.inf)
                added, budget = added + Fraction(amount), budget - Fraction(cost * amount)
        return min(added, self.most)

    def change(self, attack: Mapping[int, Figure]) -> Fraction:
        """What an attack does, exactly."""
        return Fraction(evaluate_shifts(self.instance, Shifts.of(self.instance, attack)).change)

    def spent(self, attack: Amounts) -> Fraction:
        """What an attack costs, exactly."""
        costs = self.instance.costs
        return sum((Fraction(costs[element]) * amount for element, amount in attack.items()), Fraction(0))
