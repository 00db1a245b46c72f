"""The greedy algorithms of transversal, scheduling and linear matroids, against their definitions."""

import random
from fractions import Fraction

import numpy as np
import pytest
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching
from support import as_oracle, random_matroid

from combinatorial.problem import LinearMatroid, SchedulingMatroid, TransversalMatroid


def assert_greedy(kept, order, rank):
    """The kept elements are those at which the rank of the beginning grows. By halving, as ranks grow by 0 or 1."""

    def growth(begin, end, before, after):
        if after - before in (0, end - begin):
            return order[begin:end] if after > before else []
        middle = (begin + end) // 2
        between = rank(order[:middle])
        return growth(begin, middle, before, between) + growth(middle, end, between, after)

    assert kept == growth(0, len(order), 0, rank(order))


def matching_size(options):
    links = np.zeros((len(options), 1 + max((option for own in options for option in own), default=0)))
    for element, own in enumerate(options):
        links[element, list(own)] = 1
    graph = csr_array(links)
    return lambda elements: int((maximum_bipartite_matching(graph[elements]) >= 0).sum())


@pytest.mark.parametrize("seed", range(24))
def test_assignments(seed):
    rng = random.Random(seed)
    places = rng.choice([3, 60, 250])
    spread = rng.choice([3, 6, places])
    corners = rng.choices(range(places), k=places * 3 // 2)
    options = [
        {(corner + rng.randrange(spread)) % places for _ in range(rng.choice([0, 2, 3, 3, 4]))} for corner in corners
    ]
    matroid, order = TransversalMatroid(options), rng.sample(range(len(options)), len(options))
    assert_greedy(matroid.greedy(order), order, matching_size(options))
    assignment = matroid.assignment(order)
    assert list(assignment) == matroid.greedy(order) and len(set(assignment.values())) == len(assignment)
    assert all(matroid.option_names[option] in options[element] for element, option in assignment.items())


@pytest.mark.parametrize("seed", range(24))
def test_schedules(seed):
    rng = random.Random(seed)
    horizon, longest, shift = rng.choice([3, 40]), rng.choice([2, 6, 40]), rng.choice([0, -20, 2**60])
    windows = [range(start, start + rng.randint(1, longest)) for start in rng.choices(range(horizon), k=2 * horizon)]
    matroid = SchedulingMatroid(
        [shift + window.start for window in windows], [shift + window.stop for window in windows]
    )
    order = rng.sample(range(len(windows)), len(windows) - 1)
    assert_greedy(matroid.greedy(order), order, matching_size(windows))
    assert matroid.rank_at(order) == matching_size(windows)(order)
    start = matroid.schedule(order)
    assert set(start) == set(matroid.greedy(order)) and len(set(start.values())) == len(start)
    assert all(time - shift in windows[job] for job, time in start.items())


def test_many_jobs_with_one_long_window():
    assert SchedulingMatroid([0] * 20_000, [10_000] * 20_000).greedy(range(20_000)) == list(range(10_000))


def eliminated_rank(vectors, modulus):
    rows, rank = [[Fraction(entry % modulus if modulus else entry) for entry in vector] for vector in vectors], 0
    while rows := [row for row in rows if any(row)]:
        pivot, rank = rows.pop(), rank + 1
        column = next(column for column, entry in enumerate(pivot) if entry)
        rows = [[a * pivot[column] - b * row[column] for a, b in zip(row, pivot, strict=True)] for row in rows]
        rows = [[entry % modulus for entry in row] for row in rows] if modulus else rows
    return rank


@pytest.mark.parametrize("modulus", [None, 2, 7, 2**31 - 1, 2**31 + 11, 2**61 - 1])
@pytest.mark.parametrize("largest", [1, 1000, 2**31, 2**70])
def test_vectors(modulus, largest):
    for seed in range(6):
        rng = random.Random(seed)
        vectors = [[rng.randint(-largest, largest) for _ in range(4)] for _ in range(1 + seed)]
        vectors += [[a - 2 * b for a, b in zip(*rng.choices(vectors, k=2), strict=True)] for _ in range(12)]
        order = rng.sample(range(len(vectors)), len(vectors))
        kept = LinearMatroid(vectors, modulus=modulus).greedy(order)
        assert_greedy(
            kept, order, lambda chosen, vectors=vectors: eliminated_rank([vectors[e] for e in chosen], modulus)
        )


def test_vectors_that_are_dependent_only_modulo_a_prime():
    assert LinearMatroid([[1, 0], [1, 2**31 - 1], [0, 1]]).greedy([0, 1, 2]) == [0, 1]


def test_minors_and_duals_of_vectors_are_vectors():
    for seed in range(60):
        rng = random.Random(seed)
        matroid = random_matroid(rng, "linear", rng.randint(0, 8))
        oracle, some = as_oracle(matroid), rng.sample(matroid.ids, rng.randint(0, matroid.size))
        for made, expected in ((matroid.dual(), oracle.dual()), (matroid.contract(some), oracle.contract(some))):
            assert made.kind == "linear" and list(made.ids) == list(expected.ids)
            for _ in range(5):
                order = rng.sample(range(made.size), made.size)
                assert made.greedy(order) == expected.greedy(order), seed
