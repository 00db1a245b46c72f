"""The question that is put to an instance."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from combinatorial.problem.errors import InputError
from combinatorial.problem.numbers import Number, non_negative

__all__ = ["Goal"]


@dataclass(frozen=True)
class Goal:
    """The largest change within ``budget``, or the least spending for a change of at least ``target``.

    Two options of the discrete model say what happens when a removal lowers the rank (disconnects the graph), which
    otherwise is an infinite change. ``keep_connected`` forbids it. With ``penalty``, the value is the weight of the
    best base of what remains, made worse by the penalty for each unit of rank lost (each extra component).
    """

    budget: Fraction | None = None
    target: Fraction | None = None
    keep_connected: bool = False
    penalty: Fraction | None = None

    def __post_init__(self) -> None:
        if (self.budget is None) == (self.target is None):
            raise InputError("give either a budget or a target" + ("" if self.budget is None else ", not both"))
        if self.keep_connected and self.penalty is not None:
            raise InputError("keep-connected forbids what a penalty prices; give one of them")

    @classmethod
    def of(
        cls,
        budget: Number | None = None,
        target: Number | None = None,
        *,
        keep_connected: bool = False,
        penalty: Number | None = None,
    ) -> Goal:
        """The goal of a caller's arguments, checked and made exact."""
        return cls(
            None if budget is None else non_negative(budget, "the budget"),
            None if target is None else non_negative(target, "the target"),
            bool(keep_connected),
            None if penalty is None else non_negative(penalty, "the penalty"),
        )
