"""Slopes with small terms, which keep a pass in machine integers and its flows in few pieces."""

from __future__ import annotations

from fractions import Fraction

__all__ = ["simple_near", "stand_in"]


def stand_in(slope: Fraction, rank: int) -> Fraction:
    """A positive slope, or one with a numerator of at most ``2 * rank`` that compares in the same way with all
    fractions whose numerator is at most ``rank``, and so with all slopes of F.

    >>> stand_in(Fraction(314159, 100000), 20)
    Fraction(22, 7)
    """
    if slope.numerator <= rank:
        return slope
    top, bottom = slope.numerator, slope.denominator
    p_before, q_before, p, q = 0, 1, 1, 0  # the last two convergents of the continued fraction
    while True:
        term, rest = divmod(top, bottom)
        if p_before + term * p > rank:
            term = (rank - p_before) // p + 1
            return Fraction(p_before + term * p, q_before + term * q)
        p_before, q_before, p, q = p, q, p_before + term * p, q_before + term * q
        top, bottom = bottom, rest


def simple_near(slope: Fraction, low: Fraction, high: Fraction, closeness: int = 8) -> Fraction:
    """The simplest fraction that is at most 1 / ``closeness`` of the way from a slope to ``low`` or to ``high``.

    >>> simple_near(Fraction(314159, 100000), Fraction(3), Fraction(4))
    Fraction(16, 5)
    """
    (a, b), (c, d) = (
        ((closeness - 1) * slope.numerator * end.denominator + end.numerator * slope.denominator,
         closeness * slope.denominator * end.denominator)
        for end in (low, high)
    )  # fmt: skip
    p_before, q_before, p, q = 0, 1, 1, 0
    while True:  # the interval is a/b .. c/d
        term, rest = divmod(a, b)
        if not rest or (term + 1) * d <= c:
            term += bool(rest)
            return Fraction(p_before + term * p, q_before + term * q)
        p_before, q_before, p, q = p, q, p_before + term * p, q_before + term * q
        a, b, c, d = d, c - term * d, b, rest
