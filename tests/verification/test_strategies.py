import subprocess
import sys

import pytest
from hypothesis import Phase, find, given, settings, strategies

from combinatorial.continuous.certificate import certify
from combinatorial.problem import KINDS, InputError
from verification.brute_force import brute_force_continuous
from verification.checker import verify
from verification.strategies import amounts, from_family, instances, matroids

QUICK = settings(max_examples=60, deadline=None, database=None, derandomize=True, phases=[Phase.generate, Phase.shrink])


@QUICK
@given(instances(caps=amounts(3)) | instances(min_size=0), amounts())
def test_drawn_instances_are_solved_and_proved(instance, budget):
    assert verify(instance, certify(brute_force_continuous(instance, budget))).optimal


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "oracle"])
def test_matroids_shrink(kind):
    found = find(matroids(kind), lambda matroid: 1 <= matroid.rank() < matroid.size, settings=QUICK)
    assert (found.kind, found.size) == (kind, 2)


def test_a_familys_parameters_shrink():
    cliques = from_family("complete", vertices=strategies.integers(3, 9), costs=2)
    assert list(find(cliques, lambda instance: len(instance) > 6, settings=QUICK).costs) == [2] * 10


def test_bad_names_are_refused_at_once():
    with pytest.raises(InputError, match="did you mean 'graphic'"):
        instances("graph")
    with pytest.raises(InputError, match="unknown family"):
        from_family("graph")


def test_a_missing_hypothesis_is_explained():
    code = "import sys; sys.modules['hypothesis'] = None; import verification.strategies"
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=60)
    assert "pip install hypothesis" in run.stderr
