"""A cheap guess at a stochastic model's posterior density.

It is the deterministic form's, corrected by a regression on positions that have been filtered.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from leptofit.inference.filtering.particle_count import rank_terms
from leptofit.inference.filtering.particle_filter import THREADS
from leptofit.inference.problem.problem import Problem

POOR_GUESS = 1.2
"""An error in log density, beyond which a surrogate is of no use."""
_DRAWS_PER_TERM, _RIDGE, _WORTH_THREADS = 5, 0.1, 512


def fitted_surrogate(
    problem: Problem, z: np.ndarray, log_target: np.ndarray, relevance: np.ndarray
) -> Callable[[np.ndarray], np.ndarray] | None:
    """`problem` is the deterministic form. A position's `relevance` runs from 0 to 1."""
    if not relevance.any():
        return None
    hasty = problem.hasty(z[relevance.argmax()])
    by_rank = rank_terms(z[relevance > 0.05 * relevance.max(), : len(problem.space.names)])

    @np.errstate(all="ignore")
    def uncorrected(z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The log density, and the half deviance."""
        residuals, rest = hasty.residuals(z)
        lack = (residuals**2).sum(axis=1) / 2
        return problem.space.log_prior(z) - lack - rest, lack

    def terms(z: np.ndarray, lack: np.ndarray) -> np.ndarray:
        """Chance forgives a share of the lack of fit, which differs from place to place."""
        curves = by_rank(z)
        return np.hstack([curves, curves * (lack[:, None] - usual)])

    plain, lack = uncorrected(z)
    used = np.isfinite(plain) & (relevance > 1e-3)
    usual, weights = np.median(lack[used]) if used.any() else 0, np.sqrt(relevance[used])
    design, gaps = terms(z[used], lack[used]), log_target[used] - plain[used]
    if weights.sum() < _DRAWS_PER_TERM * design.shape[1]:
        return None
    ridge = _RIDGE * np.diag(np.arange(design.shape[1]) > 0)
    slopes = np.linalg.solve((design.T * weights) @ design + ridge, (design.T * weights) @ gaps)
    if not np.average((gaps - design @ slopes) ** 2, weights=weights) < POOR_GUESS**2:
        return None

    least, most = np.quantile(design @ slopes, [0, 1])

    @np.errstate(invalid="ignore")
    def guess(z: np.ndarray) -> np.ndarray:
        """The correction is no larger than any that was seen, however far off a position is."""
        plain, lack = uncorrected(z)
        corrected = plain + (terms(z, lack) @ slopes).clip(least, most)
        return np.where(np.isfinite(corrected), corrected, -np.inf)

    def surrogate(z: np.ndarray) -> np.ndarray:
        cuts = THREADS if len(z) >= _WORTH_THREADS else 1
        with ThreadPoolExecutor(cuts) as pool:
            return np.concatenate([*pool.map(guess, np.array_split(z, cuts))])

    return surrogate
