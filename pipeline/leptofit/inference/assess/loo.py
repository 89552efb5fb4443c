"""How well each point is predicted from all the others.

Pareto-smoothed importance sampling (Vehtari, Gelman and Gabry, 2017, Statistics and Computing
27, 1413–1432), with the posterior sampled afresh where that is unreliable.
"""

import warnings

import numpy as np
import pandas as pd
from arviz_stats.base import array_stats
from scipy.special import logsumexp

from leptofit.inference.assess.predictions import labelled
from leptofit.inference.problem.problem import Problem
from leptofit.inference.sampling.posterior import sample_posterior
from leptofit.inference.settings import SamplerSettings

MAX_K, MOST_REFITS = 0.7, 10
FEW_POINTS, REFIT_K_OF_FEW = 30, 0.5
"""Lower than the usual limit, because with few points k tends to be underestimated."""
_REFIT = SamplerSettings(walkers=16, min_ess=500, max_steps=600)


def leave_one_out(
    problem: Problem, pointwise: np.ndarray, rng: np.random.Generator
) -> pd.DataFrame:
    """`pointwise` is the log likelihood, (draws, fitted points)."""
    elpd, k = np.transpose([_smoothed(column) for column in pointwise.T])
    method = np.where(k <= MAX_K, "psis", "unreliable").astype(object)
    worst = np.argsort(-np.nan_to_num(k, nan=np.inf), kind="stable")[:MOST_REFITS]
    limit = REFIT_K_OF_FEW if len(k) <= FEW_POINTS else MAX_K
    for point in worst[~(k[worst] <= limit)]:
        refit = sample_posterior(problem.without(point), _REFIT, rng)
        if not refit.faults:
            left_out = np.nan_to_num(problem.pointwise(refit.thinned(4_000))[:, point], nan=-np.inf)
            elpd[point], method[point] = logsumexp(left_out, b=1 / len(left_out)), "refit"
    return labelled(problem.fitted, problem.clock).assign(elpd=elpd, pareto_k=k, estimator=method)


def _smoothed(log_likelihood: np.ndarray) -> tuple[float, float]:
    if np.ptp(log_likelihood) < 0.1:  # weights this even need no smoothing, and have no tail
        return -logsumexp(-log_likelihood, b=1 / len(log_likelihood)), 0.0
    with warnings.catch_warnings(action="ignore"):
        try:
            elpd, k, _ = array_stats.loo(log_likelihood[None])
        except ValueError:  # the largest weights are all equal
            return np.nan, np.inf
    return float(elpd), float(k)
