"""A model file, as a checked symbolic model. Knows nothing of data or solvers."""

from leptofit.model.description import describe
from leptofit.model.loading.build import load_model
from leptofit.model.loading.files import find_model
from leptofit.model.printing import as_latex, as_text
from leptofit.model.priors import Prior
from leptofit.model.symbolic import (
    R0_SYMBOL,
    TIME,
    Control,
    Covariate,
    Model,
    Observation,
    Parameter,
    Variation,
    symbol,
)
from leptofit.model.values import with_values

__all__ = [
    "R0_SYMBOL",
    "TIME",
    "Control",
    "Covariate",
    "Model",
    "Observation",
    "Parameter",
    "Prior",
    "Variation",
    "as_latex",
    "as_text",
    "describe",
    "find_model",
    "load_model",
    "symbol",
    "with_values",
]
