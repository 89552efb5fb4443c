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
        trials = [Trial(each, _variance(problem, z[:POSITIONS], each)) for each in options]
        best = min(trials, key=lambda trial: trial.variance)
        if best.variance <= WANTED_VARIANCE or count >= most:
            return best
        count = min(count * (2 if best.variance < 4 * WANTED_VARIANCE else 4), most)


def _variance(problem: Problem, z: np.ndarray, settings: FilterSettings) -> float:
    estimate = ParticleFilter(problem.regional, problem.fitted, settings)
    repeats = 1 + np.arange(len(z) * REPEATS)
    totals = estimate(z.repeat(REPEATS, axis=0), repeats).terms.sum(axis=1).reshape(len(z), -1)
    with np.errstate(invalid="ignore"):
        variances = np.nan_to_num(totals.var(axis=1, ddof=1), nan=np.inf)
    return float(np.quantile(variances, SERVED, method="lower"))
