"""Pictures of curves and attacks, on matplotlib axes or in a file."""

from matrob.plots.attacks import plot_attack
from matrob.plots.curves import plot_curve
from matrob.plots.saving import plot_format, save_plot

__all__ = ["plot_attack", "plot_curve", "plot_format", "save_plot"]
