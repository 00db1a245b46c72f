"""Constraint generation: solve with some bases, add those that the greedy algorithm finds too light, and repeat."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from lpmodels.continuous.model import ShiftModel
from lpmodels.program import Floats
from lpmodels.solvers import Session, Solution, Solver

__all__ = ["generate_bases"]

_VIOLATION = 2e-9
_BASES_A_ROUND = 10
_THINNING, _PROGRESS = (
    15,
    1e-4,
)  # slack rows go every so many rounds, unless the objective moves by less than this share


def generate_bases(model: ShiftModel, solver: Solver) -> Iterator[tuple[Session, Solution, float]]:
    """Each round's solution, with the true change of its shifts. Unless cut short, the last violates no base.

    Solutions of successive rounds lie far apart, so bases are also sought on the way from a running mean of the good
    ones to the latest. These cut deeper, and far fewer rounds are needed.
    """
    data, random = model.data, np.random.default_rng(0)
    known: set[frozenset[int]] = set()

    def lightest(weights: Floats) -> list[int]:
        solver.clock.check()
        return data.matroid.greedy(np.lexsort((random.random(len(weights)), weights.round(10))))

    def change(weights: Floats, base: list[int]) -> float:
        return math.fsum([*weights[base].tolist(), -data.original])

    centre, session = data.weights, solver.open(model.program)
    thinned_at, rounds = math.inf, 0
    bases = [lightest(centre)]
    while bases:
        model.add_bases(bases)
        solution = session.solve()
        if solution.reason != "optimal" or solution.values is None:
            yield session, solution, -math.inf
            return
        values = solution.values
        latest, claimed = model.moved(values), values[model.change]
        best = lightest(latest)
        yield session, solution, change(latest, best)
        bases, rounds, objective = [], rounds + 1, values[model.program.objective]
        if rounds >= _THINNING and abs(objective - thinned_at) > _PROGRESS * objective:
            model.program.drop_slack_rows("base", values, _PROGRESS * claimed)
            known.clear()
            session, thinned_at, rounds = solver.open(model.program), objective, 0
        for attempt in range(_BASES_A_ROUND):
            point = centre + (latest - centre) * 0.1
            base = best if attempt == 0 else lightest(point)
            if claimed - change(latest, base) > _VIOLATION * claimed and frozenset(base) not in known:
                known.add(frozenset(base))
                bases.append(base)
            elif attempt == 0:
                break
            else:
                centre = point
