"""One mixed-integer program, from its linear relaxation to an attack that stands up to exact arithmetic."""

from __future__ import annotations

import math
import os
from contextlib import suppress
from fractions import Fraction

import numpy as np

from combinatorial.problem import Figure, Progress, report
from lpmodels.accuracy import confirm
from lpmodels.discrete.core import Core
from lpmodels.discrete.model import RemovalModel
from lpmodels.discrete.question import Attack, Question
from lpmodels.polytopes import is_compact
from lpmodels.program import Floats
from lpmodels.solvers import OutOfTime, Session, Solver

__all__ = ["Search"]

_ROOT_ROUNDS = int(os.environ.get("RR", 30))
_STALLED = float(os.environ.get("ST", 1e-3))
_MAX_EXCLUSIONS = 60
_TARGET_SLACK = 1e-6


class Search:
    """The best attack within a core's money; with a target, the cheapest that meets it.

    After `run`, ``best`` is the best attack known, and ``bound`` the solver's bound on the change (on the spending,
    for a target; infinite if the money is too little). ``finished`` is false if the time ran out.
    """

    def __init__(self, question: Question, core: Core, solver: Solver, best: Attack, target: Fraction | None) -> None:
        self.question, self.core, self.solver, self.best, self.target = question, core, solver, best, target
        self.bound: Figure = math.inf if target is None else Fraction(0)
        self.finished = False
        coin = max(core.money, 1)
        unit = max(core.gaps[core.open_levels].tolist(), default=1)
        self.unit = Fraction(unit, core.denominator)
        self._objective_unit = self.unit if target is None else Fraction(coin, question.instance.costs.denominator)
        wanted = None if target is None else math.ceil(target * core.denominator)
        if wanted is not None:
            unit = wanted
        self.model = RemovalModel(core, unit, coin, None if wanted is None else 1 - _TARGET_SLACK)

    def run(self) -> None:
        """Search until the optimum is proved or the time is up."""
        with suppress(OutOfTime):
            mode = os.environ.get("MODE", "both")
            if mode != "compact" or not is_compact(self.core.matroid):
                self.model.add_levels()
            if is_compact(self.core.matroid):
                if mode == "lazy":
                    self.model.count_rank()
                else:
                    self.model.complete()
            if mode != "compact":
                self._tighten(self.solver.open(self.model.program, relaxed=True))
            if not self.finished:
                self._branch(self.solver.open(self.model.program))

    def confirm(self) -> None:
        """Raise `NumericalError` unless the best attack meets the bound."""
        figure, exact = ("change", self.best.change) if self.target is None else ("cost", self.best.spent)
        confirm(self._session, figure, exact, self.bound)

    def _tighten(self, session: Session) -> None:
        """Add the rows that the linear relaxation violates, for as long as that moves its bound."""
        previous = math.inf
        for _ in range(_ROOT_ROUNDS):
            if (values := self._solve(session)) is None:
                return
            shares = self.model.shares(values)
            self._round(shares)
            objective = values[self.model.program.objective]
            if not self.model.separate(values, shares, self.solver.clock):
                return
            if abs(previous - objective) <= _STALLED * objective:
                return
            previous = objective

    def _branch(self, session: Session) -> None:
        exclusions = 0
        while (values := self._solve(session)) is not None:
            shares = self.model.shares(values).round()
            chosen = np.flatnonzero(shares)
            attack = self._offer(self.question.attack(self.core.kept[chosen]))
            if not self.model.is_complete and self.model.separate(values, shares, self.solver.clock):
                continue
            if self.target is None and self.core.costs[chosen].sum() > self.core.money:
                self.model.exclude(chosen, supersets=True)
            elif self.target is not None and attack.change < self.target:
                self.model.exclude(chosen, subsets=len(attack.removed) == len(chosen))
            else:
                self.finished = True
                return
            if (exclusions := exclusions + 1) > _MAX_EXCLUSIONS:
                raise session.failure("keeps finding attacks that pass only by its tolerances")

    def _solve(self, session: Session) -> Floats | None:
        """An optimal solution, or None if there is none."""
        self._session = session
        solution = session.solve()
        if os.environ.get("V"):
            print(
                session.integer,
                solution.bound and float(solution.bound * self._objective_unit),
                self.best.change,
                self.best.spent,
                self.model.program.nonzeros,
                __import__("time").process_time(),
            )
        if solution.bound is not None:
            bound = Fraction(max(solution.bound, 0)) * self._objective_unit
            self.bound = min(self.bound, bound) if self.target is None else max(self.bound, bound)
        if solution.reason == "limit":
            if solution.values is not None:
                self._round(self.model.shares(solution.values))
            raise OutOfTime
        if solution.reason == "infeasible":
            if self.target is None:
                raise session.failure("calls a feasible model infeasible")
            self.bound, self.finished = math.inf, True
        return solution.values

    def _round(self, shares: Floats) -> None:
        preference = self.core.kept[np.argsort(-shares, kind="stable")[: np.count_nonzero(shares > 1e-6)]]
        if self.target is None:
            self._offer(self.question.first_affordable(preference, self.core.money))
        else:
            self._offer(self.question.first_enough(preference, self.target))

    def _offer(self, attack: Attack) -> Attack:
        if self.target is None:
            if attack.change > self.best.change and self.question.in_cost_units(attack.spent) <= self.core.money:
                self.best = attack
            report(Progress("solving MIPs", incumbent=self.best.change, bound=max(self.best.change, self.bound)))
        elif attack.change >= self.target and attack.spent < self.best.spent:
            self.best = attack
        return attack
