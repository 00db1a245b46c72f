"""The answer for one budget or target."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal, TypeAlias

from combinatorial.problem import views
from combinatorial.problem.attack import Evaluation, Shifts, evaluate_components, evaluate_removal, evaluate_shifts
from combinatorial.problem.clock import Clock
from combinatorial.problem.errors import InputError
from combinatorial.problem.goal import Goal
from combinatorial.problem.instance import Instance
from combinatorial.problem.numbers import Figure, decimal_text, figure, figure_text

__all__ = ["MODELS", "RESULT_FORMAT", "Model", "Result", "Status"]

RESULT_FORMAT = "matrob-result/1"
Model: TypeAlias = Literal["continuous", "discrete", "components"]
Status: TypeAlias = Literal["optimal", "feasible", "unbounded", "unreachable"]
MODELS: tuple[Model, ...] = ("continuous", "discrete", "components")


@dataclass(frozen=True, kw_only=True, repr=False)
class Result:
    """An attack, what it does, and how much is proved about it. Figures are `Fraction` or ``math.inf``.

    - ``status``: ``optimal``; ``feasible`` (an approximation, or a limit was hit); ``unbounded`` (the attack destroys
      every base, and ``cut`` names it); ``unreachable`` (no spending meets the target).
    - ``exact``: false if status and bounds rest on a floating-point solver. The attack is always evaluated exactly.
    - ``change`` is never negative, and ``bound`` is an upper bound on the change that the budget can buy. For a target
      it bounds what any spending can buy if the target is not met, and is ``change`` if it is.
    - ``spent_bound``, for a target only, is a lower bound on the spending that meets it.
    - ``shifts`` (continuous) and ``removed`` (otherwise) are the attack, by id.
    - ``slope`` is the change that a unit of budget buys here, where the method knows it.
    - In the components model, the weights are numbers of components.
    """

    instance: Instance = field(compare=False)
    goal: Goal
    model: Model
    method: str
    status: Status
    exact: bool
    spent: Fraction
    original_weight: Fraction
    change: Figure
    bound: Figure
    spent_bound: Figure | None
    shifts: Shifts
    removed: tuple[Hashable, ...]
    slope: Fraction | None = field(default=None, compare=False)
    certificate: Mapping[str, Any] | None = field(default=None, compare=False)
    seconds: float = field(compare=False)

    def __post_init__(self) -> None:
        missed = self.target is not None and self.change < self.target
        for wrong, cause in (
            (not 0 <= self.change <= self.bound, "its change is negative or above its bound"),
            (self.budget is not None and self.spent > self.budget, "it overspends"),
            (self.spent_bound is not None and not missed and self.spent_bound > self.spent, "it beats its bound"),
            (self.status == "optimal" and missed, "it is optimal but misses the target"),
            (self.status == "optimal" and self.exact and self.bound != self.change, "it is optimal with a gap"),
            (self.status == "unbounded" and self.change != math.inf, "it is unbounded with a finite change"),
            (self.status == "unreachable" and not missed, "it meets a target that it calls unreachable"),
        ):
            if wrong and self.instance.kind == "oracle":
                raise InputError(f"contradictory result: {cause}; is this a matroid? Its check_axioms() can tell")
            if wrong:
                raise ValueError(f"contradictory result from {self.method}: {cause}")

    @classmethod
    def of(
        cls,
        instance: Instance,
        goal: Goal,
        clock: Clock,
        *,
        model: Model,
        method: str,
        proved: bool,
        spent: Figure,
        original_weight: Fraction,
        change: Figure,
        shifts: Shifts | None = None,
        removed: Iterable[int] = (),
        bound: Figure | None = None,
        spent_bound: Figure | None = None,
        slope: Fraction | None = None,
        exact: bool = True,
    ) -> Result:
        """The result of a method that knows its attack's figures. ``proved`` says that no attack is better.

        The status follows. Bounds that are not given are tight if ``proved``, and otherwise trivial.
        """
        missed = goal.target is not None and change < goal.target
        status: Status = "feasible"
        if change == math.inf and (proved or goal.target is None):
            status = "unbounded"
        elif proved:
            status = "unreachable" if missed else "optimal"
        if change == math.inf or (goal.target is not None and not missed):
            bound = change
        elif bound is None:
            bound = change if proved else math.inf
        if goal.target is None:
            spent_bound = None
        elif spent_bound is None:
            spent_bound = (math.inf if missed else spent) if proved else Fraction(0)
        return cls(
            instance=instance,
            goal=goal,
            model=model,
            method=method,
            status=status,
            exact=exact,
            spent=Fraction(spent),
            original_weight=original_weight,
            change=change,
            bound=bound,
            spent_bound=spent_bound,
            shifts=Shifts.of(instance, {}) if shifts is None else shifts,
            removed=tuple(instance.ids[position] for position in sorted(map(int, removed))),
            slope=slope,
            seconds=clock.elapsed,
        )

    @classmethod
    def of_shifts(
        cls, instance: Instance, goal: Goal, clock: Clock, shifts: Mapping[int, Figure], **facts: Any
    ) -> Result:
        """As `of`, for a continuous attack (amounts by position) that is evaluated here."""
        attack = Shifts.of(instance, shifts)
        figures = _figures(evaluate_shifts(instance, attack))
        return cls.of(instance, goal, clock, model="continuous", shifts=attack, **figures, **facts)

    @classmethod
    def of_removal(
        cls,
        instance: Instance,
        goal: Goal,
        clock: Clock,
        removed: Iterable[int],
        *,
        model: Model = "discrete",
        **facts: Any,
    ) -> Result:
        """As `of`, for a removal (by position) in the discrete or components model that is evaluated here."""
        removed = list(removed)
        if model == "components":
            evaluation = evaluate_components(instance, removed)
        else:
            evaluation = evaluate_removal(instance, removed, goal.penalty)
        if goal.keep_connected and evaluation.lost:
            raise ValueError(f"contradictory result from {facts['method']}: it does not keep the rank")
        return cls.of(instance, goal, clock, model=model, removed=removed, **_figures(evaluation), **facts)

    @property
    def budget(self) -> Fraction | None:
        """The budget that was asked about, unless it was a target."""
        return self.goal.budget

    @property
    def target(self) -> Fraction | None:
        """The target that was asked about, unless it was a budget."""
        return self.goal.target

    @property
    def final_weight(self) -> Figure:
        """The weight of the best base after the attack, penalties included."""
        sign = 1 if self.model == "components" else self.instance.sign
        return sign * self.change if isinstance(self.change, float) else self.original_weight + sign * self.change

    @property
    def cut(self) -> tuple[Hashable, ...]:
        """If the change is infinite, the elements without which no base is left."""
        if self.change != math.inf:
            return ()
        return self.removed or tuple(element for element, amount in self.shifts.items() if amount == math.inf)

    @property
    def gap(self) -> Figure:
        """What is not proved: ``(bound - change) / bound``, or for a target ``(spent - spent_bound) / spent``."""
        low: Figure = self.change
        high = self.bound
        if self.target is not None and self.spent_bound is not None and self.change >= self.target:
            low, high = self.spent_bound, self.spent
        if low == high or self.status == "unreachable":
            return Fraction(0)
        return math.inf if high == math.inf else (high - low) / high

    def evaluate(self) -> Evaluation:
        """Carry the attack out afresh, which also gives the best base after it."""
        if self.model == "continuous":
            return evaluate_shifts(self.instance, self.shifts)
        removed = self.instance.matroid.positions(self.removed)
        if self.model == "components":
            return evaluate_components(self.instance, removed)
        return evaluate_removal(self.instance, removed, self.goal.penalty)

    def to_json(self) -> dict[str, Any]:
        """The result in the format ``matrob-result/1``, ready for `json.dumps`. No figure is rounded."""

        def text(value: Figure | None) -> str | None:
            return None if value is None else (figure_text if self.exact else decimal_text)(value)

        names = ("budget", "target", "spent", "original_weight", "final_weight", "change", "bound", "spent_bound")
        return {
            "format": RESULT_FORMAT,
            "model": self.model,
            "method": self.method,
            "sense": self.instance.sense,
            "status": self.status,
            "exact": self.exact,
            **{name: text(getattr(self, name)) for name in names},
            "keep_connected": self.goal.keep_connected,
            "penalty": text(self.goal.penalty),
            "shifts": {str(element): text(amount) for element, amount in self.shifts.items()},
            "removed": [str(element) for element in self.removed],
            "cut": [str(element) for element in self.cut],
            "certificate": dict(self.certificate or {}),
            "seconds": round(self.seconds, 6),
        }

    @classmethod
    def from_json(cls, instance: Instance, data: Mapping[str, Any]) -> Result:
        """The inverse of `to_json`. It trusts the data: `matrob.verify` is what checks a result."""

        def number(text: str | None) -> Any:
            return None if text is None else figure(text, max_digits=len(text))

        position = {str(element): position for position, element in enumerate(instance.ids)}
        return cls(
            instance=instance,
            goal=Goal(number(data["budget"]), number(data["target"]), data["keep_connected"], number(data["penalty"])),
            shifts=Shifts.of(instance, {position[name]: number(text) for name, text in data["shifts"].items()}),
            removed=tuple(instance.ids[position[name]] for name in data["removed"]),
            certificate=data["certificate"] or None,
            **{name: data[name] for name in ("model", "method", "status", "exact", "seconds")},
            **{name: number(data[name]) for name in ("spent", "original_weight", "change", "bound", "spent_bound")},
        )

    def to_dataframe(self) -> Any:
        """A pandas frame, indexed by id: each element's weight and cost, its attack, and whether the best base holds it
        before and after. Its figures are floats."""
        return views.result_frame(self)

    def apply(self, graph: Any, weight: str | None = None) -> Any:
        """A copy of the networkx graph that the instance was made from, with the attack carried out.

        Shifted weights are written to the attribute ``weight``: by default, the one that the weights were read from.
        """
        return views.attacked_graph(self, graph, weight)

    def summary(self) -> str:
        """The finding, in a sentence."""
        return views.finding(self)

    def __repr__(self) -> str:
        figures = ", ".join(f"{name} {figure_text(getattr(self, name))}" for name in ("spent", "change", "bound"))
        return f"<Result: {self.model}, {self.status} by {self.method}, {figures}>"

    def _repr_html_(self) -> str:
        return views.result_html(self)


def _figures(evaluation: Evaluation) -> dict[str, Any]:
    return {name: getattr(evaluation, name) for name in ("spent", "original_weight", "change")}
