"""The continuous model, solved by a floating-point LP solver and checked in exact arithmetic."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import nullcontext, suppress
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from combinatorial.problem import (
    Clock,
    Goal,
    GraphicMatroid,
    Instance,
    Number,
    NumericalError,
    Progress,
    Result,
    TooLargeError,
    UnsupportedError,
    report,
)
from combinatorial.problem.errors import unknown
from lpmodels.accuracy import confirm, scaled, significant
from lpmodels.continuous.frame import Amounts, Frame, Reaches, free_cut
from lpmodels.continuous.generation import generate_bases
from lpmodels.continuous.model import ShiftData, ShiftModel
from lpmodels.continuous.rounding import exact_attack, within_budget
from lpmodels.polytopes import is_compact, polytope
from lpmodels.program import Floats
from lpmodels.solvers import OutOfTime, Session, Solution, Solver, check_time

__all__ = ["FORMULATIONS", "continuous_lp"]

FORMULATIONS = ("auto", "compact", "bases")
_SMALL = 3000  # coefficients of a polytope that is solved at once
_PATIENCE = 0.5


def continuous_lp(
    instance: Instance,
    budget: Number | None = None,
    *,
    target: Number | None = None,
    time_limit: float | None = None,
    backend: str = "ortools",
    solver: str | None = None,
    formulation: str = "auto",
) -> Result:
    """The largest change that a budget buys, or the least spending for a target, by linear programming.

    ``formulation`` is ``compact`` (one LP: O(nm) coefficients for a graph, O(m log m) for a schedule, and as many as
    the input has for partitions and assignments), ``bases`` (constraint generation, for any matroid) or ``auto``.
    The attack is exact and is evaluated exactly. It is called optimal if it meets the solver's bound within
    `TOLERANCE`; if the solver's claim is not borne out, `NumericalError` is raised.

    >>> from combinatorial.problem import GraphicMatroid
    >>> triangle = Instance(GraphicMatroid(["ab", "bc", "ca"]), weights=[1, 2, 4])
    >>> continuous_lp(triangle, 6).change, continuous_lp(triangle, target=6, backend="pulp").spent
    (Fraction(17, 3), Fraction(13, 2))
    """
    goal, clock = Goal.of(budget, target), Clock(time_limit)
    if formulation not in FORMULATIONS:
        raise unknown("formulation", formulation, FORMULATIONS)
    if formulation == "compact" and not is_compact(instance.matroid):
        raise UnsupportedError(f"a {instance.kind} matroid has no compact formulation; use the formulation bases")
    engine = Solver.of(backend, solver, clock, integer=False)
    result = partial(Result.of_shifts, instance, goal, clock, method=f"lp-{backend}", exact=False)
    if cut := free_cut(instance):
        return result(dict.fromkeys(cut, math.inf), proved=True)
    if goal.target is None:
        attack, facts = _for_budget(instance, goal, engine, formulation)
    else:
        attack, facts = _for_target(instance, goal.target, engine, formulation)
    return result(attack, **facts)


def _for_budget(instance: Instance, goal: Goal, engine: Solver, formulation: str) -> tuple[Amounts, dict[str, Any]]:
    budget = goal.budget or Fraction(0)
    reaches = Reaches.of(instance, budget)
    if not reaches.change:
        return {}, {"proved": True}
    frame = Frame.of(instance, reaches)
    start = within_budget(frame, frame.utmost(), budget)
    attack, bound = _solve(frame, goal, frame.change(start), budget or Fraction(1), engine, formulation, start)
    if bound is None:
        return attack, {"proved": True}
    return attack, {"proved": False, "bound": max(frame.change(attack), min(bound, frame.bound(budget)))}


def _for_target(
    instance: Instance, target: Fraction, engine: Solver, formulation: str
) -> tuple[Amounts, dict[str, Any]]:
    """An unreachable target is answered with the cheapest attack that causes the largest change."""
    wanted = min(target, Reaches.of(instance, None, target).change)
    if not wanted:
        return {}, {"proved": True}
    if (free := Reaches.of(instance, Fraction(0), wanted)).change >= wanted:
        return Frame.of(instance, free).utmost(), {"proved": True}
    least = _too_little(instance, wanted)
    enough = Frame.of(instance, Reaches.of(instance, 2 * least, wanted))
    start = enough.utmost()
    frame = Frame.of(instance, Reaches.of(instance, enough.spent(start), wanted))
    if wanted < target:
        with suppress(NumericalError):
            start, _ = _solve(frame, Goal(target=wanted), wanted, least, engine, formulation, start)
        return start, {"proved": True}
    attack, bound = _solve(frame, Goal(target=wanted), wanted, least, engine, formulation, start)
    if bound is None:
        return attack, {"proved": True}
    return attack, {"proved": False, "spent_bound": min(frame.spent(attack), max(bound, least))}


def _too_little(instance: Instance, target: Fraction) -> Fraction:
    """A power of two that misses the target even if it is spent on each element, while its double does not."""

    def suffices(exponent: int) -> bool:
        return Reaches.of(instance, Fraction(2) ** exponent, target).change >= target

    dearest = target * Fraction(int(instance.costs.numerators.max()), instance.costs.denominator)
    high, step = dearest.numerator.bit_length() - dearest.denominator.bit_length() + 1, 1
    while suffices(high - step):
        high, step = high - step, 2 * step
    low = high - step
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if suffices(middle) else (middle, high)
    return Fraction(2) ** low


def _scaled_data(frame: Frame, goal: Goal, unit: Fraction, money: Fraction) -> ShiftData:
    """Each variable is the share of its element's reach. Changes are in ``unit``, and spending in ``money``.

    A target is lowered by all that rounding can cost, since a last sliver of it may be very dear.
    """
    movable = np.flatnonzero(frame.reach > 0)
    costs, reach = frame.instance.costs, frame.reach[movable]
    height = unit * frame.denominator
    step, original = scaled(reach, height), float(frame.original / height)
    price = scaled(reach * costs.numerators[frame.kept[movable]], money * frame.denominator * costs.denominator)
    slack = float((step - significant(step)).sum()) + 1e-15 * (1 + original)
    return ShiftData(
        frame.matroid,
        weights=scaled(frame.heights, height),
        original=original,
        movable=movable,
        step=significant(step),
        price=significant(price),
        upper=np.ones(len(movable)),
        budget=None if goal.budget is None else float(goal.budget / money),
        target=None if goal.target is None else float(goal.target / unit) - slack,
    )


def _solve(
    frame: Frame, goal: Goal, unit: Fraction, money: Fraction, engine: Solver, formulation: str, start: Amounts
) -> tuple[Amounts, Fraction | float | None]:
    """An optimal attack and None; or, at the time limit, the best attack so far and a bound on the objective."""
    for_budget = goal.budget is not None
    bound: Fraction | float = math.inf if for_budget else Fraction(0)
    shares: Floats | None = None
    finished = False
    with suppress(OutOfTime):
        check_time(engine.clock)
        best = -math.inf
        for model, session, solution, change in _rounds(_scaled_data(frame, goal, unit, money), engine, formulation):
            if solution.reason == "infeasible":
                raise session.failure("calls a feasible LP infeasible")
            if solution.values is not None and (change >= best or not for_budget):
                shares, best = model.amounts(solution.values), change
            if solution.bound is not None:
                bound = Fraction(solution.bound) * (unit if for_budget else money)
                report(Progress("solving LPs", bound=bound))
        finished = solution.reason == "optimal"
    if shares is None:
        return start, bound
    attack = exact_attack(frame, goal, shares, unit)
    attack = max(attack, start, key=frame.change) if for_budget else min(attack, start, key=frame.spent)
    if not finished:
        return attack, bound
    confirm(session, "change" if for_budget else "cost", (frame.change if for_budget else frame.spent)(attack), bound)
    return attack, None


def _rounds(data: ShiftData, engine: Solver, formulation: str) -> Iterator[tuple[ShiftModel, Session, Solution, float]]:
    """Each LP's solution, with the change that its shifts cause if that may be less than it claims.

    On a graph, generation is the faster while few edges are attacked. So ``auto`` tries it first, and turns to the
    compact formulation once the generated rows have outgrown that.
    """
    shape, allowance = None, math.inf
    tries_both = formulation == "auto" and isinstance(data.matroid, GraphicMatroid)
    if formulation != "bases" and is_compact(data.matroid):
        with suppress(TooLargeError) if tries_both else nullcontext():
            shape = polytope(data.matroid)
            allowance = _PATIENCE * len(shape.value) if tries_both and len(shape.value) > _SMALL else 0
    if allowance:
        model = ShiftModel(data)
        session = engine.open(model.program)
        for solution, change in generate_bases(model, session):
            yield model, session, solution, change
            if model.program.nonzeros > allowance:
                break
        else:
            return
    assert shape is not None
    model = ShiftModel(data)
    model.add_polytope(shape)
    session = engine.open(model.program)
    yield model, session, session.solve(), math.inf
