"""The one table of methods, which the API, the command line, the cross-check and studies all read."""

from __future__ import annotations

import dataclasses
import pkgutil
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from typing import Any, Literal, TypeVar

from combinatorial.problem import (
    KINDS,
    MODELS,
    Clock,
    Curve,
    Goal,
    Instance,
    Model,
    Result,
    TooLargeError,
    UnsupportedError,
)
from combinatorial.problem.errors import unknown

__all__ = ["METHODS", "Method", "applicable", "models_of", "named", "run", "trace"]

_Answer = TypeVar("_Answer")
_GRAPHS = ("graphic",)
_GROUPS = ("uniform", "partition")
_RANK_LOSS = ("keep_connected", "penalty")
_CONTINUOUS, _DISCRETE, _BRUTE = "combinatorial.continuous", "combinatorial.discrete", "verification.brute_force"


@dataclass(frozen=True)
class Method:
    """A row of the table. Functions are named as ``module:function``, and imported when they are run.

    A method is ``exact`` if it proves its optimum in exact arithmetic, ``float`` if a floating-point solver does, and
    otherwise an ``approximation``, perhaps with a ``guarantee``. It ``takes`` some optional arguments. The method
    ``auto`` considers it if ``auto`` is true, and takes it for the whole curve of an instance for which
    ``traces_fastest`` is true.
    """

    model: Model
    name: str
    role: Literal["exact", "float", "approximation"]
    function: str
    curve: str | None = None
    kinds: tuple[str, ...] = KINDS
    takes: tuple[str, ...] = ()
    refuses_caps: bool = False
    fixed: Mapping[str, str] = field(default_factory=dict)
    guarantee: str | None = None
    auto: bool = False
    traces_fastest: Callable[[Instance], bool] = lambda instance: False

    def objection(self, instance: Instance, goal: Goal, **options: Any) -> str | None:
        """Why the method cannot answer this question, if the table can tell."""
        if instance.kind not in self.kinds:
            return f"is for {' and '.join(self.kinds)} matroids, not {instance.kind} ones"
        refused = ["caps"] if self.refuses_caps and instance.has_caps else []
        refused += [name.replace("_", "-") for name in _arguments(goal, options) if name not in self.takes]
        return f"cannot take {refused[0]}" if refused else None

    def guaranteed_ratio(self, instance: Instance, goal: Goal) -> float | None:
        """The least that the final weight can be, as a share of the optimal one; None where nothing is proved."""
        return None if self.guarantee is None else pkgutil.resolve_name(self.guarantee)(instance, goal.budget)

    def solve(self, instance: Instance, goal: Goal, time_limit: float | None = None, **options: Any) -> Result:
        """Run the method."""
        function = pkgutil.resolve_name(self.function)
        arguments = {**self.fixed, **_arguments(goal, options)}
        result: Result = function(instance, goal.budget, target=goal.target, time_limit=time_limit, **arguments)
        return result


def _arguments(goal: Goal, options: Mapping[str, Any]) -> dict[str, Any]:
    given = {**options, **{name: getattr(goal, name) for name in _RANK_LOSS}}
    return {name: value for name, value in given.items() if value is not None and value is not False}


def _both_back_ends(model: Model, prefix: str, function: str, takes: tuple[str, ...], **rest: Any) -> Iterator[Method]:
    for backend in ("ortools", "pulp"):
        name, fixed = f"{prefix}-{backend}", {"backend": backend}
        yield Method(model, name, "float", f"lpmodels:{function}", takes=("solver", *takes), fixed=fixed, **rest)


def _suits_uplift(instance: Instance) -> bool:
    return instance.kind in ("linear", "oracle") or (instance.kind in _GROUPS and not instance.has_caps)


def _approximation(model: Model, name: str, function: str) -> Method:
    path = f"{_DISCRETE}.{function}"
    return Method(model, name, "approximation", path, kinds=_GRAPHS, guarantee=f"{path}_guarantee")


# `auto` takes the first row that it considers and that can answer.
# fmt: off
METHODS: tuple[Method, ...] = (
    Method("continuous", "prune-and-search", "exact", f"{_CONTINUOUS}.partition:prune_and_search",
           kinds=_GROUPS, refuses_caps=True, auto=True),
    Method("continuous", "sweep", "exact", f"{_CONTINUOUS}.sweep:sweep", f"{_CONTINUOUS}.sweep:sweep_curve",
           auto=True),
    Method("continuous", "uplift", "exact", f"{_CONTINUOUS}.uplift:uplift", f"{_CONTINUOUS}.uplift:uplift_curve",
           traces_fastest=_suits_uplift),
    Method("continuous", "brute-force", "exact", f"{_BRUTE}:brute_force_continuous", f"{_BRUTE}:brute_force_curve"),
    *_both_back_ends("continuous", "lp", "continuous_lp", ()),

    Method("discrete", "dp", "exact", f"{_DISCRETE}.dp:dp", kinds=_GROUPS, takes=_RANK_LOSS, auto=True),
    Method("discrete", "branch-and-bound", "exact", f"{_DISCRETE}.branch_and_bound:branch_and_bound",
           takes=(*_RANK_LOSS, "threads"), auto=True),
    Method("discrete", "enumerate", "exact", f"{_BRUTE}:enumerate_removals", takes=_RANK_LOSS),
    *_both_back_ends("discrete", "mip", "discrete_mip", _RANK_LOSS),
    Method("discrete", "greedy", "approximation", f"{_DISCRETE}.greedy:greedy", takes=_RANK_LOSS),
    _approximation("discrete", "slice-n-dice", "slice_n_dice:slice_n_dice"),
    _approximation("discrete", "slice-n-dice-fast", "slice_n_dice:slice_n_dice_fast"),

    Method("components", "branch-and-bound", "exact", f"{_DISCRETE}.branch_and_bound:branch_and_bound_components",
           kinds=_GRAPHS, takes=("threads",), auto=True),
    Method("components", "enumerate", "exact", f"{_BRUTE}:enumerate_components", kinds=_GRAPHS),
    *_both_back_ends("components", "mip", "components_mip", (), kinds=_GRAPHS),
    _approximation("components", "dice", "dice:dice"),
)
# fmt: on


def models_of(name: str) -> list[Model]:
    """The models that have a method of this name."""
    return [method.model for method in METHODS if method.name == name]


def applicable(instance: Instance, model: str) -> list[Method]:
    """The methods of a model for the instance's kind of matroid."""
    if model not in MODELS:
        raise unknown("model", model, MODELS)
    if model == "components":
        instance.graph("the components model")
    return [method for method in METHODS if method.model == model and instance.kind in method.kinds]


def named(model: str, name: str) -> Method:
    """The row of a method."""
    for method in METHODS:
        if (method.model, method.name) == (model, name):
            return method
    if models := models_of(name):
        raise UnsupportedError(f"{name} is not a method of the {model} model; use it with model {models[0]}")
    raise unknown(f"{model} method", name, ["auto", *(method.name for method in METHODS if method.model == model)])


def run(
    instance: Instance, goal: Goal, model: str, name: str = "auto", time_limit: float | None = None, **options: Any
) -> Result:
    """Answer one question by the named method, or by the fastest exact one."""
    clock = Clock(time_limit)
    result = _first_answer(
        instance,
        model,
        name,
        lambda method: method.objection(instance, goal, **options),
        lambda method: method.solve(instance, goal, time_limit, **options),
    )
    return _with_proved_bound(result, clock) if named(model, result.method).role == "approximation" else result


def _with_proved_bound(result: Result, clock: Clock) -> Result:
    if result.model != "discrete" or result.budget is None or result.bound == result.change:
        return result
    from combinatorial.discrete.branch_and_bound import upper_bound

    bound = upper_bound(result.instance, result.budget, time_limit=clock.remaining, **_arguments(result.goal, {}))
    return dataclasses.replace(result, bound=min(result.bound, bound))


def trace(instance: Instance, goal: Goal, model: str, name: str = "auto", max_budget: Fraction | None = None) -> Curve:
    """The whole curve, by the named method or the fastest exact one. Of the goal, only the options count."""

    def objection(method: Method) -> str | None:
        if method.role == "approximation" or (model == "continuous" and method.curve is None):
            return "cannot give a whole curve"
        return method.objection(instance, goal)

    def answer(method: Method) -> Curve:
        if method.curve is None:
            from combinatorial.discrete.staircase import staircase

            return staircase(instance, goal, partial(method.solve, instance), max_budget)
        curve: Curve = pkgutil.resolve_name(method.curve)(instance, max_budget)
        return curve

    if name == "auto":
        name = next((row.name for row in applicable(instance, model) if row.traces_fastest(instance)), name)
    return _first_answer(instance, model, name, objection, answer)


def _first_answer(
    instance: Instance,
    model: str,
    name: str,
    objection: Callable[[Method], str | None],
    answer: Callable[[Method], _Answer],
) -> _Answer:
    """The answer of the named method, or of the first that `auto` considers; a refusal says which methods can."""
    methods = applicable(instance, model)
    able = [method for method in methods if objection(method) is None]
    if name == "auto":
        proving = [method for method in able if method.role != "approximation"]
        chosen = [method for method in able if method.auto] or proving[:1] or methods[:1]
    else:
        chosen = [named(model, name)]
    for method in chosen:
        if (cause := objection(method)) is not None:
            refusal = UnsupportedError(f"{method.name} {cause}")
            continue
        try:
            return answer(method)
        except UnsupportedError as error:
            refusal = error
    others = ", ".join(method.name for method in able if method not in chosen)
    verb = "to try" if isinstance(refusal, TooLargeError) else "that can"
    remedy = f"methods {verb}: {others}" if others else f"no other method of the {model} model can"
    raise type(refusal)(f"{refusal}; {remedy}") from None
