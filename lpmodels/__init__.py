"""The same problems as linear and mixed-integer programs, each written once and solved through OR-Tools or PuLP."""

from lpmodels.accuracy import TOLERANCE
from lpmodels.continuous.solve import continuous_lp
from lpmodels.discrete.solve import components_mip, discrete_mip
from lpmodels.exporting import Export, export_texts
from lpmodels.solvers import BACKENDS, installed_solvers

__all__ = [
    "BACKENDS",
    "TOLERANCE",
    "Export",
    "components_mip",
    "continuous_lp",
    "discrete_mip",
    "export_texts",
    "installed_solvers",
]
