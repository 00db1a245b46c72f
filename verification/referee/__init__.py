"""A referee for your own algorithm: it compares with the exact methods, and shrinks what goes wrong."""

from verification.referee.contest import referee
from verification.referee.report import RefereeReport
from verification.referee.shrinking import save_counterexample, shrink
from verification.referee.trials import Trial

__all__ = ["RefereeReport", "Trial", "referee", "save_counterexample", "shrink"]
