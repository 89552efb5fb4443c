"""The few figures by which fits of different models are set side by side."""

import numpy as np
import pandas as pd

from leptofit.inference.problem.points import COLUMNS, CURVE
from leptofit.inference.problem.predictor import Predictor
from leptofit.inference.problem.problem import Problem

MIN_YEARS = 1.45
"""Any less, and growth cannot be told from the season."""


def overview(
    problem: Problem, z: np.ndarray, means: np.ndarray, density: np.ndarray
) -> dict[str, float]:
    """Medians over `z`, which gives the `means` and log `density` of the fitted points.

    The fit and the growth are those of the model's first series. Growth is yearly, from the first
    year of the fitted period to its last, so no season is in it.
    """
    figures: dict[str, np.ndarray | float] = {}
    if not isinstance(r_at_start := problem.compiled.r_at_start, str):
        figures["r_start"] = r_at_start(problem.values(z))
    measures = problem.fitted["measure"].to_numpy()
    if measure := next((name for name in problem.series if name in measures), None):
        own = measures == measure
        figures["series_log_likelihood"] = density[:, own].sum(axis=1)
        figures["series_observed"] = problem.observed[own].sum()
        figures["series_expected"] = means[:, own].sum(axis=1)
        if problem.end - problem.clock.origin > MIN_YEARS * problem.clock.year:
            figures["growth"] = growth = _growth(problem, measure, z)
            if len(z) > 1:
                ends = np.quantile(np.nan_to_num(growth), [0.025, 0.975])
                figures["growth_low"], figures["growth_high"] = ends
    return {name: float(np.median(draws)) for name, draws in figures.items()}


def _growth(problem: Problem, measure: str, z: np.ndarray) -> np.ndarray:
    first, last = problem.clock.origin, problem.end
    window = problem.clock.year
    spans = (first, first + window), (last - window, last)
    points = [(measure, CURVE, *span, (span,), np.nan, np.nan) for span in spans]
    early, late = Predictor(problem, pd.DataFrame(points, columns=COLUMNS))(z).mean.T
    with np.errstate(all="ignore"):
        return np.log(late / early) * problem.clock.year / (last - first - window)
