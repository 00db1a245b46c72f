"""The discrete and components models, solved by a floating-point MIP solver and checked in exact arithmetic."""

from __future__ import annotations

import bisect
import math
from contextlib import suppress
from fractions import Fraction
from typing import Any

import numpy as np

from combinatorial.problem import Clock, Figure, Goal, Instance, Model, Number, OutOfTimeError, Result, best_base
from combinatorial.problem.column import as_positions
from lpmodels.accuracy import TOLERANCE, doubting
from lpmodels.cuts import cut_within
from lpmodels.discrete.core import Core
from lpmodels.discrete.question import Attack, Question
from lpmodels.discrete.search import Search
from lpmodels.solvers import Solver

__all__ = ["affordable_cut", "components_mip", "discrete_mip", "enough_for"]

_FAINT = Fraction(1, 4)  # of the widest gap


def discrete_mip(
    instance: Instance,
    budget: Number | None = None,
    *,
    target: Number | None = None,
    time_limit: float | None = None,
    backend: str = "ortools",
    solver: str | None = None,
    keep_connected: bool = False,
    penalty: Number | None = None,
) -> Result:
    """The worst removal within a budget, or the cheapest that meets a target, by mixed-integer programming.

    It takes any matroid, and exponential time at worst. The attack is evaluated exactly. It is called optimal if it
    meets the solver's bound within `TOLERANCE`; if the solver's claim is not borne out, `NumericalError` is raised.

    >>> from combinatorial.problem import UniformMatroid
    >>> bids = Instance(UniformMatroid("abcd", rank=2), weights=[1, 2, 4, 9])
    >>> discrete_mip(bids, 1).removed, discrete_mip(bids, 3, keep_connected=True, backend="pulp").change
    (('a',), Fraction(10, 1))
    """
    goal = Goal.of(budget, target, keep_connected=keep_connected, penalty=penalty)
    engine = Solver.of(backend, solver, Clock(time_limit), integer=True)
    question = Question(instance, goal.keep_connected, goal.penalty, engine.clock)
    with doubting(instance.matroid):
        return _answer(instance, question, goal, "discrete", engine)


def components_mip(
    instance: Instance,
    budget: Number | None = None,
    *,
    target: Number | None = None,
    time_limit: float | None = None,
    backend: str = "ortools",
    solver: str | None = None,
) -> Result:
    """The most components that a budget can add to a graph, or the least spending that adds ``target`` of them.

    It is `discrete_mip` with every weight 0 and a penalty of 1.

    >>> from combinatorial.problem import GraphicMatroid
    >>> components_mip(Instance(GraphicMatroid(["ab", "bc", "ca", "cd"]), weights=1), 3).final_weight
    Fraction(3, 1)
    """
    goal = Goal.of(budget, target)
    instance.graph("the components model")
    engine = Solver.of(backend, solver, Clock(time_limit), integer=True)
    return _answer(instance, Question.of_rank(instance, engine.clock), goal, "components", engine)


def _answer(instance: Instance, question: Question, goal: Goal, model: Model, solver: Solver) -> Result:
    if goal.target is None:
        attack, facts = _for_budget(question, question.in_cost_units(goal.budget or Fraction(0)), solver)
    else:
        attack, facts = _for_target(question, goal.target, solver)
    if attack.change == math.inf:
        attack = question.attack(cut_within(instance.matroid, attack.removed))
    else:
        attack = question.tidied(attack, attack.change if goal.target is None else min(attack.change, goal.target))
    if "spent_bound" in facts:
        facts["spent_bound"] = min(facts["spent_bound"], attack.spent)
    if "bound" in facts:
        facts["bound"] = max(facts["bound"], attack.change)
    method = f"mip-{solver.session.backend}"
    return Result.of_removal(
        instance, goal, solver.clock, attack.removed, model=model, method=method, exact=False, **facts
    )


def _for_budget(question: Question, money: int, solver: Solver) -> tuple[Attack, dict[str, Any]]:
    utmost = question.utmost(money)
    if question.in_cost_units(utmost.spent) <= money:
        return utmost, {"proved": True}
    base = as_positions(best_base(question.instance))
    best, bound = question.first_affordable(base[question.removable(money)[base]], money), utmost.change
    with suppress(OutOfTimeError):
        if best.change < bound:
            core = Core.of(question, money)
            if question.can_be_unbounded and (cut := affordable_cut(question, core, solver)):
                return question.attack(cut), {"proved": True}
            bound = min(bound, core.bound)
        while best.change < bound and len((core := core.without_gaps_above(bound)).open_levels):
            search = Search(question, core, solver, best, None)
            search.run()
            best, bound = search.best, min(bound, _on_grid(search.bound, search.unit, core.denominator))
            if not search.finished:
                raise OutOfTimeError
            if search.bound >= _FAINT * search.unit:
                search.confirm()
                break
            # The change is faint beside the widest gap, which therefore cannot be crossed. Look again without it.
        return best, {"proved": True}
    return best, {"proved": best.change == bound, "bound": bound}


def _on_grid(bound: Figure, unit: Fraction, denominator: int) -> Figure:
    """The largest possible change that is not above a solver's bound by more than its error."""
    if bound == math.inf:
        return bound
    return Fraction(math.floor((bound + TOLERANCE * max(bound, unit)) * denominator), denominator)


def affordable_cut(question: Question, core: Core, solver: Solver) -> list[int]:
    """A removal within the core's money that lowers the rank; empty if there is none."""
    if core.cut is not None:
        return core.cut
    ranks, money = Question.of_rank(question.instance, question.clock), core.money
    best = ranks.attack([])
    if ranks.utmost(money).change:
        search = Search(ranks, Core.of(ranks, money), solver, best, None)
        search.model.program.add_rows("one_is_enough", 1, (0, search.model.change, 1))
        search.run()
        if not (best := search.best).change:
            if not search.finished:
                raise OutOfTimeError
            if search.bound > _FAINT:
                search.confirm()
    return best.removed


def enough_for(question: Question, target: Fraction) -> tuple[Attack, int]:
    """An attack that meets the target, and a cost in cost units that every such attack reaches on a single element.

    If there is none, it is an attack with the largest change.
    """
    costs = question.instance.costs
    prices = [0, *np.unique(costs.numerators[~costs.infinite]).tolist()]
    price = prices[bisect.bisect_left(prices[:-1], True, key=lambda price: question.utmost(price).change >= target)]
    attack = question.first_enough(question.order[question.removable(price)[question.order]], target)
    return question.tidied(attack, min(attack.change, target)), price


def _for_target(question: Question, target: Fraction, solver: Solver) -> tuple[Attack, dict[str, Any]]:
    """Allow more and more spending, as a small allowance makes a small and tight model."""
    best, least = enough_for(question, target)
    if best.change < target:
        return best, {"proved": True}
    money, units = least, question.instance.costs.denominator
    with suppress(OutOfTimeError):
        while least < (spent := question.in_cost_units(best.spent)):
            money = min(money, spent - 1)
            search = Search(question, Core.of(question, money, target), solver, best, target)
            search.run()
            best = search.best
            if search.finished and search.bound < math.inf:
                search.confirm()
                break
            if not search.finished:
                least = max(least, min(money + 1, math.ceil(search.bound * (1 - TOLERANCE) * units)))
                raise OutOfTimeError
            least, money = money + 1, money + money // 2 + 1
        return best, {"proved": True}
    return best, {"proved": False, "spent_bound": Fraction(least, units)}
