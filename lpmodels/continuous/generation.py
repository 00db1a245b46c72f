"""Constraint generation: solve with some bases, add those that the greedy algorithm finds too light, and repeat."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from lpmodels.continuous.model import ShiftModel
from lpmodels.program import Floats
from lpmodels.solvers import Session, Solution, check_time

__all__ = ["generate_bases"]

_VIOLATION = 2e-9
_BASES_A_ROUND = 10


def generate_bases(model: ShiftModel, session: Session) -> Iterator[tuple[Solution, float]]:
    """Each round's solution, with the true change of its shifts. Unless cut short, the last violates no base.

    Solutions of successive rounds lie far apart, so bases are also sought on the way from a running mean of the good
    ones to the latest. These cut deeper, and far fewer rounds are needed.
    """
    data, random = model.data, np.random.default_rng(0)
    known: set[frozenset[int]] = set()

    def lightest(weights: Floats) -> list[int]:
        check_time(session.clock)
        return data.matroid.greedy(np.lexsort((random.random(len(weights)), weights.round(10))))

    def change(weights: Floats, base: list[int]) -> float:
        return math.fsum([*weights[base].tolist(), -data.original])

    centre = data.weights
    bases = [lightest(centre)]
    while bases:
        model.add_bases(bases)
        solution = session.solve()
        if solution.reason != "optimal" or solution.values is None:
            yield solution, -math.inf
            return
        latest, claimed = model.moved(solution.values), solution.values[model.change]
        best = lightest(latest)
        yield solution, change(latest, best)
        bases = []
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
