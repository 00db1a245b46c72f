import math
from fractions import Fraction
from itertools import compress, product

import pytest
from support import graph, random_instance

from combinatorial.continuous.strength import strength
from combinatorial.problem import Instance, UniformMatroid, UnsupportedError
from verification.generators import generate


def removals(instance):
    """The cost of each set of edges, and the components that its removal adds."""
    matroid, edges = instance.matroid, range(len(instance))
    for gone in product([False, True], repeat=len(instance)):
        kept = [edge for edge in edges if not gone[edge]]
        yield instance.costs.total(compress(edges, gone)), matroid.full_rank - matroid.rank_at(kept)


def crossing(instance, partition):
    part_of = {vertex: number for number, part in enumerate(partition) for vertex in part}
    assert sorted(part_of) == sorted(instance.matroid.vertices) and sum(map(len, partition)) == len(part_of)
    return [edge for edge in range(len(instance)) if len({part_of[end] for end in instance.matroid.ends(edge)}) == 2]


def test_strength_and_principal_partition_agree_with_enumeration():
    for seed in range(150):
        instance = random_instance(seed, caps=seed % 4 == 0)
        options = [(cost, extra) for cost, extra in removals(instance) if cost != math.inf]
        found = strength(instance)
        assert found.value == min((cost / extra for cost, extra in options if extra), default=math.inf)
        assert instance.matroid.positions(found.cut) == crossing(instance, found.partition)
        assert found.principal_partition[:1] == (((found.value, found.partition),) if found.cut else ())
        cost = extra = 0
        for value, partition in found.principal_partition:
            best = max((value * k - c, k) for c, k in options)
            assert value * extra - cost == best[0] and best[1] > extra
            cost = instance.costs.total(crossing(instance, partition))
            extra = len(partition) - instance.matroid.components
            assert (value * extra - cost, extra) == best
        assert extra == max(k for _, k in options)


def test_evenly_connected_graphs_fall_apart_at_once():
    assert strength(generate("complete", vertices=30)).value == 15
    ((value, partition),) = strength(generate("grid", rows=12, columns=12)).principal_partition
    assert value == Fraction(24, 13) and len(partition) == 144


def test_json_gives_the_principal_partition_on_request():
    found = strength(graph(("a", "b", 0, "1/2"), ("b", "c", 0, "inf")))
    first = {"value": "1/2", "partition": [["a"], ["b", "c"]]}
    assert found.to_json() == {"format": "matrob-strength/1", **first, "cut": ["0"]}
    assert found.to_json(principal=True)["principal_partition"] == [first]


def test_strength_is_for_graphs():
    with pytest.raises(UnsupportedError, match="graphs"):
        strength(Instance(UniformMatroid(3, 2), 1))
