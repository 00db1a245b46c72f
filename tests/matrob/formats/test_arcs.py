import io
import random
from collections import Counter

import pytest

from matrob import InputError, load

ARCS = "p sp 4 5\na 1 2 3\na 2 1 3\na 2 3 5\na 3 2 4\na 3 4 9\n"


def weights(text, **options):
    return list(load(io.StringIO(text), **options).weights)


def test_the_rules():
    assert weights(ARCS) == weights(ARCS, arcs="min") == [3, 4, 9]
    assert weights(ARCS, arcs="max") == [3, 5, 9]
    assert weights(ARCS, arcs="parallel") == [3, 3, 5, 4, 9]
    assert weights(ARCS, one_way="drop") == [3, 4]
    assert weights(ARCS, arcs="parallel", one_way="drop") == [3, 3, 5, 4]
    with pytest.raises(InputError, match="line 5: the arc from 3 to 2 has weight 4, and the opposite one 5"):
        weights(ARCS, arcs="equal")
    with pytest.raises(InputError, match="line 6: the arc from 3 to 4 has no opposite"):
        weights(ARCS, one_way="refuse")
    with pytest.raises(InputError, match="choose from: min, max"):
        weights(ARCS, arcs="mean")


def test_each_rule_that_applied_is_stated():
    both, differing, one_way = load(io.StringIO(ARCS)).origin.notes
    assert "2 pairs of opposite arcs became one edge" in both
    assert "the lighter was kept" in differing
    assert "1 one-way arc" in one_way


def test_a_table_is_merged_only_if_all_of_it_is_mirrored():
    mirrored = "u,v,w\na,b,1\nb,c,2\nb,a,1\nc,b,2\n"
    assert weights(mirrored) == [1, 2]
    assert weights(mirrored + "a,c,3\n") == [1, 2, 1, 2, 3]
    assert weights(mirrored + "a,c,3\n", arcs="min") == [1, 2, 3]
    assert weights("u,v,w,cost\na,b,1,1\nb,a,1,2\n") == [1, 1]
    assert weights("id,u,v,w\nx,a,b,1\ny,b,a,1\n") == [1, 1]
    assert "--arcs min" in load(io.StringIO(mirrored + "a,c,3\n")).origin.notes[0]


@pytest.mark.parametrize("seed", range(40))
def test_against_counting(seed):
    rng = random.Random(seed)
    rule, scale = rng.choice([min, max]), rng.choice([1, 10**25])
    arcs = [(rng.randint(1, 4), rng.randint(1, 4), rng.randint(0, 4) * scale) for _ in range(rng.randint(1, 40))]
    expected = [arc for arc in arcs if arc[0] == arc[1]]
    for ends in {tuple(sorted(arc[:2])) for arc in arcs if arc[0] != arc[1]}:
        there, back = (Counter(arc[2] for arc in arcs if arc[:2] == way) for way in (ends, ends[::-1]))
        short, long = sorted((sorted((there - back).elements()), sorted((back - there).elements())), key=len)
        kept = [*(there & back).elements(), *map(rule, short, long), *long[len(short) :]]
        expected += [(*ends, weight) for weight in kept]
    text = f"p sp 4 {len(arcs)}\n" + "".join(f"a {u} {v} {weight}\n" for u, v, weight in arcs)
    instance = load(io.StringIO(text), arcs=rule.__name__)
    found = [(*sorted(instance.matroid.ends(e)), instance.weights[e]) for e in range(len(instance))]
    assert sorted(found) == sorted(expected)
