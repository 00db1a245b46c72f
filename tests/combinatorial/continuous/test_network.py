"""The growing flow of transversal matroids, against the timetable of the same windows."""

import numpy as np
import pytest

from combinatorial.continuous.scheduling.timetable import Timetable
from combinatorial.continuous.transversal import kernel, network
from combinatorial.continuous.transversal.network import Flow, Network
from combinatorial.kernels import Engine
from combinatorial.problem import TransversalMatroid

INTERPRETED, COMPILED = Engine(largest=1, small=True), Engine(largest=1, small=False)


def windows(first, end, rng=None):
    lists = [
        np.arange(*ends) if rng is None else rng.permutation(np.arange(*ends)) for ends in zip(first, end, strict=True)
    ]
    return Network(np.append(0, np.cumsum(end - first)), np.concatenate(lists), int(end.max()))


@pytest.mark.parametrize("gathering", [False, True])
def test_it_takes_and_prices_as_the_timetable_does(monkeypatch, gathering):
    if gathering:
        monkeypatch.setattr(kernel, "_LONG", 0)
        monkeypatch.setattr(network, "_HAUL", 0)
        monkeypatch.setattr(network, "_WORK", 5)
    for seed in range(40):
        rng = np.random.default_rng(seed)
        first = rng.integers(15, size=50)
        end, demands = first + rng.integers(0, 6, 50), rng.integers(0, rng.choice([70, 100]), 50)
        by_flow, by_deadline = (
            market.greedy(demands, 100, INTERPRETED, lambda: None)
            for market in (windows(first, end, rng), Timetable(first, end, int(end.max())))
        )
        assert [part.tolist() for part in by_flow] == [part.tolist() for part in by_deadline], seed


def test_small_amounts_do_not_each_travel_a_long_ring():
    """The last element needs a crumb from every option. One at a time, they would take over a thousand ticks."""
    size, ticks = 60_000, []
    ring = TransversalMatroid(((np.arange(size) // 3)[:, None] + [2, 1, 0]) % 20_000)
    demands = np.full(size, 10**5)
    take, _ = Network.of(ring, np.arange(size)).greedy(demands, 3 * 10**5 + 1, COMPILED, lambda: ticks.append(1))
    assert (take == demands).all() and len(ticks) < 100


@pytest.mark.parametrize(("engine", "unit"), [(INTERPRETED, 10**30), (COMPILED, 10), (COMPILED, 10**15)])
def test_a_new_unit_keeps_the_flow(engine, unit):
    flow = Flow(windows(np.array([0, 0]), np.array([1, 2])), unit, engine)
    flow.offer(engine.integers([unit // 2, unit]), lambda: None)
    flow.rescale(unit + 1)
    assert flow.amounts.tolist() == [unit // 2] * 3
    assert flow.offer(engine.integers([unit // 2 + 1, 0]), lambda: None).tolist() == [unit // 2 + 1, 0]
