"""The two kinds of fact: what an attack does, and a line that no attack can pass.

Let y lie in the base polytope, and let slope >= 0. After any attack x the best base weighs at most (w + x).y, since y
is an average of bases. For an element that can be attacked, x y <= slope * cost * x + cap * max(0, y - slope * cost).
So for every budget b, with W the weight of the best base before the attack,

    F(b) <= slope * b + w.y - W + the sum of cap * max(0, y - slope * cost).

Weights are negated if the sense is max.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction

from combinatorial.problem import Column, Figure, Instance, TransversalMatroid
from verification.checker.matroids import rules_of
from verification.checker.reading import Fields, Reader, Rejected, quoted, require, shown

__all__ = ["Facts", "Line", "Outcome", "Rule"]

Rule = tuple[Fraction, Fraction]
"""(a, b), for y = a + b * slope."""


@dataclass(frozen=True)
class Outcome:
    """What an attack costs, how much rank it destroys, and how much heavier the best base of the rest is."""

    spent: Figure
    lost: int
    gain: Fraction

    @property
    def change(self) -> Figure:
        """The gain, or infinity if no base is left."""
        return math.inf if self.lost else self.gain


@dataclass(frozen=True)
class Line:
    """A proved upper bound on the change, for every budget."""

    slope: Fraction
    intercept: Fraction

    def __call__(self, budget: Fraction) -> Fraction:
        return self.intercept + self.slope * budget


class Facts:
    """An instance in plain integers, each column over its own denominator. An infinite cost or cap is None."""

    def __init__(self, instance: Instance, reader: Reader) -> None:
        self.instance, self.reader, self.rules = instance, reader, rules_of(instance.matroid)
        self.sign = 1 if instance.sense == "min" else -1
        self.weights: list[int] = [self.sign * weight for weight in instance.weights.numerators.tolist()]
        self.costs, self.caps = _integers(instance.costs), _integers(instance.caps)
        self.rank, total = self._best(self.weights, ())
        self.weight = Fraction(total, instance.weights.denominator)

    def _best(self, weights: list[int], gone: Iterable[int]) -> tuple[int, int]:
        """The size and weight of a lightest base of the elements that are not gone."""
        base = self.rules.greedy(sorted(set(range(len(weights))).difference(gone), key=weights.__getitem__))
        return len(base), sum(weights[element] for element in base)

    def _name(self, element: int) -> str:
        return quoted(self.reader.names[element])

    def _cost(self, element: int) -> int:
        if (cost := self.costs[element]) is None:
            raise Rejected(f"it attacks {self._name(element)}, which is protected")
        return cost

    def removal(self, removed: list[int]) -> Outcome:
        """Remove elements."""
        spent = Fraction(sum(map(self._cost, removed)), self.instance.costs.denominator)
        rank, total = self._best(self.weights, removed)
        return Outcome(spent, self.rank - rank, Fraction(total, self.instance.weights.denominator) - self.weight)

    def shifting(self, shifts: Mapping[int, Figure]) -> Outcome:
        """Move weights. An infinite shift, which only a free element can afford, takes it out of reach."""
        finite = {element: amount for element, amount in shifts.items() if isinstance(amount, Fraction)}
        one = self.reader.common(finite.values(), self.instance.weights.denominator)
        factor = one // self.instance.weights.denominator
        weights, spent, gone = [weight * factor for weight in self.weights], 0, []
        for element, amount in shifts.items():
            if (amount if isinstance(amount, float) else amount.numerator) < 0:
                raise Rejected(f"the shift of {self._name(element)} is negative")
            if self.caps[element] is not None and amount > self.instance.caps[element]:
                raise Rejected(f"it moves {self._name(element)} past its cap of {shown(self.instance.caps[element])}")
            if isinstance(amount, float):
                require(not self._cost(element), f"it overspends: the shift of {self._name(element)} is infinite")
                gone.append(element)
            elif units := amount.numerator * (one // amount.denominator):
                weights[element] += units
                spent += units * self._cost(element)
        rank, total = self._best(weights, gone)
        gain = Fraction(total, one) - self.weight
        return Outcome(Fraction(spent, one * self.instance.costs.denominator), self.rank - rank, gain)

    def line(self, dual: Fields, rules: dict[int, Rule]) -> Line:
        """The line that a dual proves. Its y updates ``rules``, which hold what earlier pieces of a curve said."""
        slope = self.reader.amount(dual.data.get("slope"), "the certificate's slope")
        require(sum(map(dual.has, ("y", "bases", "flow"))) == 1, "a dual needs just one of y, bases and flow")
        if dual.has("y"):
            y, one = self._tested(dual, slope, rules)
        else:
            y, one = self._mixed(dual.data["bases"]) if dual.has("bases") else self._flowing(dual)
        intercept = Fraction(sum(self.weights[element] * load for element, load in y.items()), one)
        scale, over_caps = slope.denominator * self.instance.costs.denominator, 0
        for element, load in y.items():
            cost, cap = self.costs[element], self.caps[element]
            if cost is not None and (excess := load * scale - slope.numerator * cost * one) > 0:
                if cap is None:
                    raise Rejected(f"the certificate's y of {self._name(element)} is above the slope times its cost")
                over_caps += cap * excess
        intercept /= self.instance.weights.denominator
        return Line(slope, intercept + Fraction(over_caps, one * scale * self.instance.caps.denominator) - self.weight)

    def _mixed(self, entries: object) -> tuple[dict[int, int], int]:
        """y as an average of bases, in units of 1 / the second value."""
        pairs = [self.reader.items(entry, "an entry of bases", 2) for entry in self.reader.items(entries, "bases")]
        shares = [self.reader.amount(share, "the share of a base") for share, _ in pairs]
        one, y = self.reader.common(shares), dict[int, int]()
        require(sum(shares) == 1, "y is outside the base polytope: the shares of its bases do not add up to 1")
        for share, (_, ids) in zip(shares, pairs, strict=True):
            base, units = self.reader.elements(ids, "a base"), int(share * one)
            is_base = len(self.rules.greedy(base)) == len(base) == self.rank
            require(is_base, f"y is outside the base polytope: {quoted(ids)} is not a base")
            y |= {element: y.get(element, 0) + units for element in base}
        return y, one

    def _flowing(self, dual: Fields) -> tuple[dict[int, int], int]:
        """y as a flow from elements to their options, in units of 1 / the second value."""
        matroid = self.instance.matroid
        if not isinstance(matroid, TransversalMatroid):
            raise Rejected("a flow proves nothing unless the matroid is transversal")
        start, options, links = matroid.start.tolist(), matroid.option.tolist(), []
        for element, amounts in dual.by_element("flow").items():
            own = {str(matroid.option_names[option]): option for option in options[start[element] : start[element + 1]]}
            for name, amount in Fields(self.reader, amounts, "a flow").data.items():
                if name not in own:
                    raise Rejected(
                        f"y is outside the base polytope: {self._name(element)} has no option {quoted(name)}"
                    )
                links.append((element, own[name], self.reader.amount(amount, "a flow")))
        one, y, filled = self.reader.common(amount for *_, amount in links), Counter[int](), Counter[int]()
        for element, option, amount in links:
            units = amount.numerator * (one // amount.denominator)
            y[element] += units
            filled[option] += units
        require(all(load <= one for load in filled.values()), "y is outside the base polytope: it overfills an option")
        self._check_sums(y, one)
        return y, one

    def _check_sums(self, y: Mapping[int, int], one: int) -> None:
        for element, load in y.items():
            if not 0 <= load <= one:
                raise Rejected(f"y is outside the base polytope: that of {self._name(element)} is not in [0, 1]")
        require(sum(y.values()) == self.rank * one, "y is outside the base polytope: it does not add up to the rank")

    def _tested(self, dual: Fields, slope: Fraction, rules: dict[int, Rule]) -> tuple[dict[int, int], int]:
        """y as figures, in units of 1 / the second value, once the matroid has tested it."""
        for element, value in dual.by_element("y").items():
            a, b = self.reader.items(value, "a y", 2) if isinstance(value, list | tuple) else (value, 0)
            rules[element] = self.reader.finite(a, "a y"), self.reader.finite(b, "a y")
        unit = self.reader.common(part for rule in rules.values() for part in rule)
        p, q, one, y = slope.numerator, slope.denominator, unit * slope.denominator, {}
        for element, (a, b) in rules.items():
            if load := a.numerator * (unit // a.denominator) * q + b.numerator * (unit // b.denominator) * p:
                y[element] = load
        self._check_sums(y, one)
        if y and (culprit := self.rules.overloaded(y, one)) is not None:
            raise Rejected(f"y is outside the base polytope: it exceeds the rank of a set with {self._name(culprit)}")
        return y, one


def _integers(column: Column) -> list[int | None]:
    pairs = zip(column.numerators.tolist(), column.infinite.tolist(), strict=True)
    return [None if infinite else numerator for numerator, infinite in pairs]
