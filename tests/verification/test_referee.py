import json
import math
import sys
from fractions import Fraction

import pytest
from support import as_oracle, graph

import matrob
from combinatorial.problem import InputError, Shifts, best_base, evaluate_removal, evaluate_shifts
from verification.brute_force import brute_force_continuous, enumerate_components, enumerate_removals
from verification.generators import generate
from verification.referee import referee

FEW = {"count": 3, "save": None}
TRIANGLE = graph(("a", "b", 1), ("b", "c", 2), ("c", "a", 4))


def one_element_only(instance, budget):
    """Faulty: puts the whole budget on a single element."""
    attacks = [{e: budget / instance.costs[e]} for e in range(len(instance))]
    best = max(attacks, key=lambda attack: evaluate_shifts(instance, Shifts.of(instance, attack)).change)
    return {instance.ids[e]: amount for e, amount in best.items()}


def most_vital_in_turn(instance, budget):
    """Faulty as an exact method: removes the most harmful single edge, again and again."""
    removed = []
    for _ in range(min(budget, len(instance))):
        others = [e for e in range(len(instance)) if e not in removed]
        removed.append(max(others, key=lambda e: evaluate_removal(instance, [*removed, e]).change))
    return {instance.ids[e] for e in removed}


@pytest.mark.parametrize("family", ["random", "grid", "uniform", "partition", "transversal", "scheduling", "linear"])
def test_a_faulty_continuous_algorithm_is_caught_shrunk_and_saved(family, tmp_path):
    outcome = referee(one_element_only, family, count=1, save=tmp_path)
    small = outcome.counterexample
    assert not outcome and small.fault == "not optimal" and len(small.instance) <= 6
    assert "brute-force" in outcome.confirmed_by and str(outcome.path) in outcome.summary()
    saved = matrob.load(outcome.path)
    assert not referee(one_element_only, saved, amounts=[small.amount], save=None)
    assert json.loads(json.dumps(outcome.to_json()))["counterexample"]["fault"] == "not optimal"


def test_a_subtle_discrete_fault_is_shrunk_to_a_simple_connected_graph(tmp_path):
    path = tmp_path / "small.json"
    outcome = referee(most_vital_in_turn, "random", model="discrete", parameters={"costs": 1}, count=8, save=path)
    saved = matrob.load(path)
    assert len(saved) <= 6 and saved.matroid.components == 1
    assert len({frozenset(saved.matroid.ends(e)) for e in range(len(saved))}) == len(saved)
    assert matrob.solve(saved).change == outcome.counterexample.optimum.change > outcome.counterexample.achieved


def test_a_fault_in_a_large_instance_is_shrunk():
    large = generate("delaunay", vertices=20)
    assert len(referee(one_element_only, large, amounts=500, save=None).counterexample.instance) <= 6
    oracle = generate("uniform", elements=8)
    outcome = referee(one_element_only, oracle.replace(matroid=as_oracle(oracle.matroid)), amounts=500)
    assert len(outcome.counterexample.instance) <= 6 and outcome.path is None


@pytest.mark.parametrize(
    ("form", "options"),
    [
        (lambda result: result, {}),
        (lambda result: result.to_json(), {}),
        (lambda result: result.change, {}),
        (lambda result: float(result.change) * (1 + 1e-9), {}),
        (lambda result: result.final_weight, {"measure": "final_weight"}),
        (lambda result: result.shifts, {}),
        (lambda result: {e: float(amount) + 1e-11 for e, amount in result.shifts.items()}, {}),
    ],
)
def test_a_right_algorithm_passes_in_every_form(form, options):
    parameters = {"sense": "max", "caps": "1..50", "protected": 0.1, "elements": 7}
    outcome = referee(lambda *q: form(brute_force_continuous(*q)), "uniform", parameters=parameters, **FEW, **options)
    assert outcome.passed, outcome
    assert outcome.worst_ratio == pytest.approx(1)


def test_targets_and_the_removal_models():
    assert referee(lambda i, t: enumerate_removals(i, target=t), "grid", model="discrete", question="target", **FEW)
    assert referee(lambda i, b: iter(enumerate_removals(i, b, penalty=5).removed), model="discrete", penalty=5, **FEW)
    assert referee(lambda i, b: enumerate_components(i, b).change, "grid", model="components", **FEW)
    doubled = referee(
        lambda i, t: 2 * brute_force_continuous(i, target=t).spent, TRIANGLE, question="target", guarantee="1/2"
    )
    assert doubled.passed and doubled.worst_ratio == Fraction(1, 2)


def test_ratios_and_guarantees():
    def half(instance, budget):
        return brute_force_continuous(instance, budget).change / 2

    options = {"amounts": [2], "save": None}
    measured = referee(half, TRIANGLE, guarantee=0, **options)
    assert (measured.passed, measured.worst_ratio, measured.worst_weight_ratio) == (True, 0.5, Fraction(4, 5))
    assert referee(half, TRIANGLE, guarantee=lambda instance, budget: 1 / budget, **options)
    assert referee(half, TRIANGLE, guarantee=0.51, **options).counterexample.fault == "broken guarantee"
    assert referee(lambda *_: {0: 1}, TRIANGLE, guarantee=0.8, measure="final_weight", **options)


@pytest.mark.parametrize(
    ("answer", "fault", "detail"),
    [
        (2 + Fraction(1, 10**12), "wrong value", "optimum is 2"),
        (2.001, "wrong value", "optimum is 2"),
        (math.inf, "wrong value", "is inf"),
        (math.nan, "invalid", "not a number"),
        (None, "invalid", "returned NoneType"),
        ({0: 3}, "invalid", "overspends"),
        ({0: 2.001}, "invalid", "overspends"),
        ({9: 1}, "invalid", "no element"),
        ([0], "invalid", "not of the continuous model"),
        ({"shifts": {0: 1.0}, "change": 2.0}, "invalid", "it states change"),
        ({"shifts": {0: 1}, "budget": 1}, "invalid", "another question"),
        ({"shifts": {0: 1}, "bound": "3/2"}, "false bound", "its bound"),
        ({"shifts": {0: 1}, "status": "optimal"}, "not optimal", "optimum is 2"),
    ],
)
def test_each_fault_is_named(answer, fault, detail):
    (trial,) = referee(lambda *_: answer, TRIANGLE, amounts=[2], guarantee=0, save=None).trials
    assert trial.fault == fault and detail in trial.detail


def test_a_crash_is_shrunk_to_the_same_crash():
    def fragile(instance, budget):
        weights = [instance.weights[e] for e in best_base(instance)]
        instance.weights.numerators[:] = 0
        return 0 / (weights[1] - weights[0])

    outcome = referee(fragile, "random", guarantee=0, parameters={"weights": "1..2"}, **FEW)
    assert isinstance(outcome.counterexample.error, ZeroDivisionError)
    assert len(outcome.counterexample.instance) == 2 and all(outcome.counterexample.instance.weights)


@pytest.mark.parametrize(
    ("algorithm", "detail"),
    [(lambda instance, budget: sys.exit(1), "SystemExit(1) at "), (lambda instance: 0, "algorithm(instance, amount)")],
)
def test_an_exit_and_a_wrong_signature_are_crashes(algorithm, detail):
    small = referee(algorithm, "complete", count=1, save=None).counterexample
    assert small.fault == "crash" and detail in small.detail


def test_skipped_questions_never_count_as_passed():
    outcome = referee(lambda *_: 0, TRIANGLE, model="discrete", amounts=[2], unbounded=False)
    assert (outcome.passed, outcome.summary()) == (False, "Nothing was tested (1 skipped).")
    small = referee(lambda *_: 0, "complete", assume=lambda instance: len(instance) >= 5, **FEW).counterexample
    assert len(small.instance) == 5


def test_result_files(tmp_path):
    files = {
        "good": matrob.solve(TRIANGLE, 6, certificate=True).to_json(),
        "value": {"budget": 6, "change": 5.6666667},
        "poor": {"budget": 1, "removed": ["1"]},
    }
    for name, data in files.items():
        (tmp_path / name).write_text(json.dumps(data))
    outcome = referee([tmp_path / name for name in files], TRIANGLE)
    assert [trial.fault for trial in outcome.trials] == [None, None, "not optimal"]
    assert outcome.worst_ratio == Fraction(2, 3)
    assert referee(str(tmp_path / "poor"), TRIANGLE, guarantee="2/3")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"instances": "gird"}, "did you mean 'grid'"),
        ({"instances": [3]}, "found int"),
        ({"parameters": {"cost": 1}}, "did you mean 'costs'"),
        ({"guarantee": 2}, "1/2 for a factor 2"),
        ({"model": "discrete", "method": "greedy"}, "is an approximation"),
        ({"penalty": 1}, "for the discrete model"),
        ({"measure": "weight"}, "unknown measure"),
        ({"count": 0}, "the count"),
        ({"save": "no/such/folder.json"}, "does not exist"),
        ({"algorithm": "result.json"}, "with their instance"),
        ({"algorithm": "no-such-result.json", "instances": TRIANGLE}, "no-such-result.json"),
        ({"algorithm": {"change": 1}, "instances": TRIANGLE}, "result 1: give either a budget or a target"),
    ],
)
def test_bad_requests_are_explained(options, message):
    with pytest.raises(InputError, match=message):
        referee(**{"algorithm": one_element_only} | options)
