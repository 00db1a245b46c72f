"""Certificates of optimality in the format ``matrob-certificate/1``, from the sweep's dual.

A dual (slope, y) gives a line that F never rises above. It depends on the instance and the question alone, so it
serves the result of any method; if that result is not optimal, the checker will say so.
"""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from combinatorial.continuous.sweep import Dual, sweep, sweep_dual, sweep_duals
from combinatorial.problem import Curve, Instance, Progress, Result, Shifts, report
from combinatorial.problem.column import Column, Positions, magnitude
from combinatorial.problem.fingerprint import fingerprint
from combinatorial.problem.numbers import figure_text
from combinatorial.problem.serialize import distinct_texts

__all__ = ["CERTIFICATE_FORMAT", "certify", "certify_curve"]

CERTIFICATE_FORMAT = "matrob-certificate/1"


def certify(result: Result) -> Result:
    """A copy of the result with its certificate. That takes one pass of the sweep, after a search for the slope if
    another method found the result.

    An unbounded attack is its own proof. It gets only the instance's fingerprint, as do results that are discrete,
    inexact or not called optimal.

    >>> from combinatorial.problem import UniformMatroid
    >>> certify(sweep(Instance(UniformMatroid("ab", rank=1), [1, 2]), budget=3)).certificate["dual"]
    {'slope': '1/2', 'y': {'a': '1/2', 'b': '1/2'}}
    """
    instance, certificate = result.instance, _head(result.instance)
    if result.model == "continuous" and result.exact and result.status in ("optimal", "unreachable"):
        own = result if result.method == "sweep" else sweep(instance, result.budget, target=result.target)
        if own.slope is not None:
            certificate["dual"] = _Writer(instance).dual(sweep_dual(instance, own.slope))
    return dataclasses.replace(result, certificate=certificate)


def certify_curve(curve: Curve) -> Curve:
    """A copy of the curve with its certificate: for each breakpoint an attack, and a dual for the piece that follows.

    That takes one or two passes of the sweep for each piece. Only what differs from the piece before is written.
    """
    certificate = _head(curve.instance)
    if curve.model == "continuous" and curve.exact:
        certificate |= _curve_proof(curve)
    return dataclasses.replace(curve, certificate=certificate)


def _head(instance: Instance) -> dict[str, Any]:
    return {"format": CERTIFICATE_FORMAT, "instance": fingerprint(instance)}


def _curve_proof(curve: Curve) -> dict[str, Any]:
    instance, writer = curve.instance, _Writer(curve.instance)
    start = sweep(instance, 0)
    if start.slope is None:
        return {"pieces": [{"shifts": writer.shifts(start.shifts)}]}
    if curve.max_budget == 0:
        return {"pieces": [{"shifts": writer.shifts(start.shifts), **writer.dual(sweep_dual(instance, start.slope))}]}
    pieces: list[dict[str, Any]] = []
    before, dual_at = None, _prepared(instance)
    for index, (budget, _) in enumerate(curve.breakpoints):
        report(Progress("certifying pieces", index, len(curve.breakpoints)))
        dual = dual_at(curve.slope_after(index))
        attack: Result | Dual = start
        if before is not None:
            at_corner = [known for known in (before, dual) if known.spent == budget]
            attack = at_corner[0] if at_corner else dual_at((before.slope + dual.slope) / 2)
        pieces.append({"shifts": writer.shifts(attack.shifts), **writer.dual(dual)})
        before = dual
    if not curve.final_slope:
        return {"pieces": pieces}
    if curve.max_budget is not None:
        return {"pieces": pieces, "end": writer.shifts(sweep(instance, curve.max_budget).shifts)}
    return {"pieces": pieces, "ray": [writer.names[element] for element in _ray(curve)]}


def _prepared(instance: Instance) -> Callable[[Fraction], Dual]:
    """`sweep_dual` for slopes that are not known in advance, after one sort."""
    asked: list[Fraction] = []
    duals = sweep_duals(instance, iter(asked.pop, None))

    def dual_at(slope: Fraction) -> Dual:
        asked.append(slope)
        return next(duals)

    return dual_at


def _ray(curve: Curve) -> list[int]:
    """Elements whose joint rise keeps up the final slope for ever.

    A budget beyond the last breakpoint that is also large enough must lift some elements above every weight and cap.
    They can be moved together a little, either way, and as F is straight there, that changes it at the final slope.
    """
    instance = curve.instance
    weights, caps, costs = instance.signed_weights, instance.caps, instance.costs
    top = Fraction(magnitude(weights.numerators), weights.denominator)
    top += Fraction(magnitude(caps.numerators), caps.denominator)
    budget = curve.breakpoints[-1][0] + 2 * top * Fraction(sum(costs.numerators.tolist()), costs.denominator) + 1
    positions, amounts = sweep(instance, budget).shifts.arrays
    moved = zip(positions.tolist(), amounts, strict=True)
    return [element for element, amount in moved if amount == math.inf or weights[element] + amount > top]


class _Writer:
    """Writes attacks and duals by id, each as its difference from the last one.

    Along a curve, an element's y follows one rule (a + b * slope) / divisor over many pieces, so the rule is written.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.names = distinct_texts(instance.ids, "id")
        self._shifts = Column.filled(len(instance), 0)
        self._a, self._b, self._divisor = (np.full(len(instance), start, object) for start in (0, 0, 1))
        self._last: Dual | None = None

    def shifts(self, shifts: Shifts) -> dict[str, str]:
        positions, amounts = shifts.arrays
        numerators, infinite = np.zeros(len(self.names), amounts.numerators.dtype), np.zeros(len(self.names), bool)
        numerators[positions], infinite[positions] = amounts.numerators, amounts.infinite
        old, self._shifts = self._shifts, Column(numerators, amounts.denominator, infinite)
        common = math.lcm(old.denominator, amounts.denominator)
        changed = (old.scaled(common) != self._shifts.scaled(common)) | (old.infinite != infinite)
        return self._by_id(np.flatnonzero(changed), self._shifts)

    def dual(self, dual: Dual) -> dict[str, Any]:
        if self.instance.kind in ("linear", "oracle"):
            shares: dict[tuple[int, ...], int] = {}
            for amount, base in dual.witness:
                shares[tuple(sorted(base))] = shares.get(tuple(sorted(base)), 0) + int(amount)
            bases = [[figure_text(Fraction(n, dual.unit)), [self.names[e] for e in base]] for base, n in shares.items()]
            return {"slope": figure_text(dual.slope), "bases": bases}
        return {"slope": figure_text(dual.slope), "y": self._y(dual)}

    def _y(self, dual: Dual) -> dict[str, Any]:
        last, self._last = self._last, dual
        y = dual.y.numerators.astype(object)
        if last is None:
            self._a, self._divisor = y, self._divisor * dual.unit
            return self._by_id(np.flatnonzero(y), dual.y)
        p, q = dual.slope.numerator, dual.slope.denominator
        written: dict[str, Any] = {}
        for element in np.flatnonzero((self._a * q + self._b * p) * dual.unit != y * self._divisor * q).tolist():
            value, cost = Fraction(dual.y[element]), self.instance.costs[element]
            if value in (0, 1) or dual.slope == last.slope:
                b = Fraction(0)
            elif isinstance(cost, Fraction) and value == dual.slope * cost:
                b = cost
            else:
                b = (value - Fraction(last.y[element])) / (dual.slope - last.slope)
            a = value - b * dual.slope
            divisor = self._divisor[element] = math.lcm(a.denominator, b.denominator)
            self._a[element], self._b[element] = int(a * divisor), int(b * divisor)
            written[self.names[element]] = [figure_text(a), figure_text(b)] if b else figure_text(a)
        return written

    def _by_id(self, positions: Positions, column: Column) -> dict[str, str]:
        figures = column.take(positions)
        return {self.names[e]: figure_text(value) for e, value in zip(positions.tolist(), figures, strict=True)}
