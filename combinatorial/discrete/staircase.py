"""The step function of a removal model, from any exact method for one budget."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable
from fractions import Fraction

from combinatorial.problem import Curve, Figure, Goal, Instance, Progress, Result, report

__all__ = ["staircase"]


def staircase(instance: Instance, goal: Goal, solve: Callable[[Goal], Result], max_budget: Fraction | None) -> Curve:
    """Walk down from ``max_budget``, or from the cost of everything, with the options of ``goal``.

    An optimal attack is optimal for every budget down to its own spending, so the next budget to ask about is the
    least amount below that. This takes one solve for each step, and one more for each tie among attacks.
    """
    unit = Fraction(1, instance.costs.denominator)
    budget = sum(instance.costs.numerators.tolist()) * unit if max_budget is None else max_budget
    least_spending: dict[Figure, Fraction] = {}
    exact = True
    while budget >= 0:
        report(Progress("steps found", len(least_spending)))
        result = solve(dataclasses.replace(goal, budget=budget))
        if result.status == "feasible":  # without a time limit, only an interrupt leaves an exact method short
            raise KeyboardInterrupt
        least_spending[result.change] = result.spent
        exact &= result.exact
        budget = result.spent - unit
    return Curve(
        instance=instance,
        model=result.model,
        method=result.method,
        exact=exact,
        original_weight=result.original_weight,
        breakpoints=[(spent, change) for change, spent in reversed(least_spending.items())],
        final_slope=Fraction(0),
        max_budget=max_budget,
        keep_connected=goal.keep_connected,
        penalty=goal.penalty,
    )
