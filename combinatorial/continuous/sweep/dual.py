"""What proves the sweep right: for a slope, a point of the base polytope and an attack of the same value."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from combinatorial.continuous.sweep.ladder import Ladder
from combinatorial.continuous.sweep.scope import WholeScope
from combinatorial.problem import Column, InputError, Instance, Number, Shifts, best_weight
from combinatorial.problem.numbers import non_negative

__all__ = ["Dual", "sweep_dual", "sweep_duals"]


@dataclass(frozen=True)
class Dual:
    """A lightest point ``y`` of the base polytope within ``slope * cost``, and an attack at which F has that slope.

    A capped element may go past ``slope * cost``, at its weight plus its cap. ``y`` is over the denominator ``unit``.
    For a matroid known only by its rank, ``witness`` lists (amount, positions of a base), which add up to ``y`` in
    that unit. The attack ``shifts`` spends ``spent`` and causes ``change``.
    """

    slope: Fraction
    unit: int
    y: Column
    witness: Any
    shifts: Shifts
    spent: Fraction
    change: Fraction


def sweep_dual(instance: Instance, slope: Number) -> Dual:
    """One pass, for a slope that is at least the last slope of F.

    >>> from combinatorial.problem import GraphicMatroid
    >>> sweep_dual(Instance(GraphicMatroid(["ab", "bc", "ca"]), [1, 2, 4]), "3/4").y
    Column([3/4, 3/4, 1/2])
    """
    return next(sweep_duals(instance, [slope]))


def sweep_duals(instance: Instance, slopes: Iterable[Number]) -> Iterator[Dual]:
    """As `sweep_dual` for each slope, after one sort."""
    exact_slopes = (non_negative(slope, "the slope") for slope in slopes)
    if not len(instance):
        for slope in exact_slopes:
            yield Dual(slope, 1, Column([]), [(1, [])], Shifts.of(instance, {}), Fraction(0), Fraction(0))
        return
    ladder = Ladder(instance)
    scope, original = WholeScope(ladder), instance.sign * best_weight(instance)
    for slope in exact_slopes:
        p, q = (slope / ladder.cost_unit).as_integer_ratio()
        done = scope.passes.run(p, q, witness=True)
        levels, rank, weight = scope.outcome(done, q)
        if rank < scope.rank:
            raise InputError(f"no base is within the slope {slope}; give one that is at least the curve's last slope")
        y = np.zeros(len(instance), done.take.dtype)
        np.add.at(y, ladder.items.elements, done.take)
        shifts = Shifts(instance.ids, partial(ladder.shifts, levels))
        spent = ladder.as_spending(ladder.spending(scope.items, ladder.level, levels))
        yield Dual(slope, q, Column(y, q), done.witness, shifts, spent, ladder.as_weight(weight) - original)
