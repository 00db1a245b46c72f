import random
from fractions import Fraction

import pytest
from support import as_oracle, graph, random_instance

from combinatorial.discrete.greedy import greedy
from combinatorial.problem import KINDS, Instance, UniformMatroid
from verification.brute_force import enumerate_removals

OPTIONS = [{}, {"keep_connected": True}, {"penalty": Fraction(5, 2)}]


@pytest.mark.parametrize("kind", KINDS)
def test_its_attack_and_bound_enclose_the_optimum(kind):
    for seed in range(45):
        instance, options = random_instance(seed, kind), OPTIONS[seed % 3]
        result, best = (method(instance, seed % 5, **options) for method in (greedy, enumerate_removals))
        assert result.change <= best.change <= result.bound
        result, best = (method(instance, target=seed % 5, **options) for method in (greedy, enumerate_removals))
        assert (result.status == "unreachable") == (best.status == "unreachable") == (result.change < seed % 5)
        assert result.spent >= best.spent or best.status == "unreachable"


@pytest.mark.parametrize("kind", KINDS)
def test_it_is_exact_for_one_removal(kind):
    for seed in range(30):
        instance, options = random_instance(seed, kind).replace(costs=1), OPTIONS[seed % 3]
        assert greedy(instance, 1, **options).change == enumerate_removals(instance, 1, **options).change


def test_graphs_and_oracles_follow_one_rule():
    for seed in range(30):
        rng = random.Random(seed)
        instance = graph(*[(*rng.sample(range(7), 2), rng.randrange(10**9), rng.randint(1, 3)) for _ in range(20)])
        hidden = instance.replace(matroid=as_oracle(instance.matroid))
        options = {"penalty": 10**9} if seed % 2 else {"keep_connected": True}
        assert greedy(instance, 6, **options).removed == greedy(hidden, 6, **options).removed


def test_an_expired_clock_still_gives_the_first_chain_found():
    assert greedy(Instance(UniformMatroid(3000, 1000), range(3000)), 5, time_limit=0).change > 0


def test_it_sees_past_ties():
    assert greedy(Instance(UniformMatroid(5, 1), [1, 1, 1, 7, 9]), 3).change == 6


def test_it_prefers_one_large_chain_to_a_steep_start_that_blocks_it():
    instance = graph((0, 1, 0, 1), (0, 1, 2, "inf"), (1, 2, 0, 10), (1, 2, 15, "inf"))
    assert greedy(instance, 10).removed == (2,)
