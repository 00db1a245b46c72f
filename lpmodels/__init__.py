"""The same problems as linear and mixed-integer programs, each written once and solved through OR-Tools or PuLP."""

from lpmodels.accuracy import TOLERANCE
from lpmodels.continuous.solve import continuous_lp
from lpmodels.discrete.solve import components_mip, discrete_mip
from lpmodels.solvers import BACKENDS, installed_solvers

__all__ = ["BACKENDS", "TOLERANCE", "components_mip", "continuous_lp", "discrete_mip", "installed_solvers"]
