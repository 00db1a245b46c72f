"""What the checker says."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import Any

from combinatorial.problem import Figure
from combinatorial.problem.numbers import figure_text

__all__ = ["Verdict"]


@dataclass(frozen=True)
class Verdict:
    """What the checker established. It is true if ``valid``.

    - ``valid``: the attack is allowed, each stated figure of it is exactly right, and so is the proof, if any.
    - ``optimal``: moreover, it is proved that no attack is better.
    - ``message``: what was established, or why the answer was rejected.
    - ``detail``: for a valid answer, the question that it answers and the figures.
    - ``spent`` and ``change``: for a valid result, what its attack costs and does.
    """

    valid: bool
    optimal: bool
    message: str
    detail: str = ""
    spent: Figure | None = None
    change: Figure | None = None

    def __bool__(self) -> bool:
        return self.valid

    def to_json(self) -> dict[str, Any]:
        """The verdict in the format ``matrob-verdict/1``, ready for `json.dumps`."""
        figures = {"spent": self.spent, "change": self.change}
        texts = {name: None if value is None else figure_text(value) for name, value in figures.items()}
        return {"format": "matrob-verdict/1", **asdict(self), **texts}
