"""How many particles a filter needs, and whether to guide them.

A sampler does best for its time when the log of its likelihood has a variance near 1, and loses
little with less. Doucet, Pitt, Deligiannidis and Kohn (2015), Biometrika 102, 295–313.
"""

from typing import NamedTuple

import numpy as np

from leptofit.engine.compiler.kernel import LANES
from leptofit.inference.filtering.particle_filter import FilterSettings, ParticleFilter
from leptofit.inference.problem.problem import Problem

WANTED_VARIANCE = 0.7
MOST_PARTICLES = 8_192
POSITIONS, REPEATS = 24, 8
SERVED = 0.8
"""The share of the positions at which the variance is to be low enough."""
_GUIDE_COST = 2
"""Of a guided particle, in plain ones."""


class Trial(NamedTuple):
    settings: FilterSettings
    variance: float
    """Of the log likelihood; infinite where the filter often loses every particle."""


def choose_filter(problem: Problem, z: np.ndarray, most: int = MOST_PARTICLES) -> Trial:
    """The cheapest that is exact enough at the positions `z`, or else the most exact."""
    seen = problem.model.observations
    measures = problem.fitted["measure"].unique()
    guides = [x for x in measures if seen[x].kind == "total" and seen[x].chance is not None]
    count = LANES
    while True:
        options = [FilterSettings(count)]
        options += [FilterSettings(max(count // _GUIDE_COST, LANES), x) for x in guides]
        estimates = np.array([_estimates(problem, z[:POSITIONS], each) for each in options])
        trials = [*map(Trial, options, _variances(estimates))]
        best = min(trials, key=lambda trial: trial.variance)
        if best.variance <= WANTED_VARIANCE or count >= most:
            return best
        count = min(count * (2 if best.variance < 4 * WANTED_VARIANCE else 4), most)


def _estimates(problem: Problem, z: np.ndarray, settings: FilterSettings) -> np.ndarray:
    estimate = ParticleFilter(problem.regional, problem.fitted, settings)
    repeats = 1 + np.arange(len(z) * REPEATS)
    return estimate(z.repeat(REPEATS, axis=0), repeats).terms.sum(axis=1).reshape(len(z), -1)


@np.errstate(invalid="ignore")
def _variances(estimates: np.ndarray) -> list[float]:
    """Of each filter, from (filters, positions, repeats).

    One that seldom meets the paths that matter most looks steady, but too low. The log of an
    unbiased estimate falls short by half its variance, so a shortfall from the best counts too.
    """
    means = estimates.mean(axis=2)
    variances = np.maximum(estimates.var(axis=2, ddof=1), 2 * (means.max(axis=0) - means))
    variances = np.where(np.isnan(variances), np.inf, variances)
    return np.quantile(variances, SERVED, axis=1, method="lower").tolist()
