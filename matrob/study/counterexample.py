"""A disagreement, as a small instance and the command that shows it."""

from __future__ import annotations

import pickle
import shlex
from contextlib import closing
from pathlib import Path

from combinatorial.problem import Goal, Instance
from combinatorial.problem.numbers import figure_text
from matrob.output import write_text
from matrob.study.plan import Limits, Question
from matrob.study.sandbox import Sandbox, Task
from verification.crosscheck import CrossCheck, Row, compare
from verification.referee import shrinking

__all__ = ["save_counterexample"]

_SHRINKING_SECONDS = 30


def save_counterexample(
    folder: Path, instance: Instance, question: Question, check: CrossCheck, limits: Limits
) -> Path:
    """Shrink the instance while the methods still disagree on it, and save it with a note. Returns its file."""
    path = folder / f"{question.key}.json"
    if path.exists():
        return path
    best = {check.best.method} if check.best else set()
    names = [row.method for row in check.rows if row.verdict == "disagrees" or row.method in best]
    with closing(Sandbox()) as sandbox:

        def repeat(smaller: Instance, goal: Goal) -> CrossCheck:
            tasks = [Task(pickle.dumps(smaller), goal, question.model, name, limits) for name in names]
            return compare(question.model, [Row.from_json(smaller, sandbox.run(task)) for task in tasks])

        goal, remark = question.goal, "The stored runs disagree, but running them again here did not."
        if repeat(instance, goal).disagree:
            instance, goal = shrinking.shrink(
                instance, goal, lambda *asked: repeat(*asked).disagree, _SHRINKING_SECONDS
            )
            check, remark = repeat(instance, goal), f"Shrunk from the instance of the runs {question.key}-*."
    causes = [f"{row.method}: {row.detail}" for row in check.having("disagrees")]
    folder.mkdir(exist_ok=True)
    write_text(path.with_suffix(".txt"), "\n".join([_command(path, question.model, goal), *causes, remark, ""]))
    return shrinking.save_counterexample(instance, goal, question.model, path)


def _command(path: Path, model: str, goal: Goal) -> str:
    words = ["matrob", "check", path.name, "--model", model, *["--keep-connected"] * goal.keep_connected]
    for flag, value in (("--budget", goal.budget), ("--target", goal.target), ("--penalty", goal.penalty)):
        words += [] if value is None else [flag, figure_text(value)]
    return shlex.join(words)
