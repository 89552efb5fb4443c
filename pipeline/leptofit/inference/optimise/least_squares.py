"""Maximum likelihood by least squares on deviance residuals, from many starts. No priors."""

from typing import NamedTuple

import numpy as np

from leptofit.inference.optimise.levenberg_marquardt import (
    differences,
    levenberg_marquardt,
    stencil,
)
from leptofit.inference.optimise.starts import starting_points
from leptofit.inference.problem.likelihood import Expectation
from leptofit.inference.problem.problem import Problem

SAME_COST = 1e-4
_ANCHOR = 1e-4
"""A faint pull towards the start, which keeps an axis that the data ignore from drifting."""
_IMPOSSIBLE = 1e50


class Optimum(NamedTuple):
    z: np.ndarray
    cost: float
    """−log likelihood."""
    curvature: np.ndarray
    settled: bool
    found_by: int
    """The number of starts that reached it."""


def least_squares(problem: Problem, starts: int, rng: np.random.Generator) -> Optimum:
    ends = [_minimise(problem, start) for start in starting_points(problem, starts, rng)]
    return best_of(problem, np.array(ends))


def best_of(problem: Problem, positions: np.ndarray) -> Optimum:
    """Fit the dispersion too, which takes the full likelihood, and keep the first of the best."""
    reach, noise_only = problem.space.reach, problem.shapes_noise_only
    peaks = levenberg_marquardt(
        lambda z, _: problem.residuals(z), positions, reach, noise_only, 1e-7
    )
    tied = peaks.cost < peaks.cost.min() + SAME_COST
    best = tied.argmax()
    settled = bool(peaks.settled[tied].any())
    return Optimum(peaks.z[best], peaks.cost[best], peaks.curvature[best], settled, int(tied.sum()))


def _minimise(problem: Problem, start: np.ndarray) -> np.ndarray:
    """One run of lmfit, with the dispersion held: deviance alone would drive it to an extreme."""
    import lmfit

    size, limit = len(start), 3 * problem.space.reach
    held = problem.predict(start[None]).spread

    def residuals(z: np.ndarray) -> np.ndarray:
        mean = problem.predict(z.clip(-limit, limit)).mean
        expected = Expectation(mean, np.broadcast_to(held, mean.shape))
        deviance, _ = problem.predict.likelihood.residuals(problem.observed, expected)
        return np.hstack([deviance, _ANCHOR * (z - start)])

    def position(parameters: lmfit.Parameters) -> np.ndarray:
        return start + np.array([[parameter.value for parameter in parameters.values()]])

    def finite(values: np.ndarray) -> np.ndarray:
        return np.nan_to_num(values, nan=_IMPOSSIBLE).clip(-_IMPOSSIBLE, _IMPOSSIBLE)

    def jacobian(parameters: lmfit.Parameters) -> np.ndarray:
        return differences(finite(residuals(stencil(position(parameters)))), size)[1][0].T

    moves = lmfit.create_params(**{f"z{axis}": 0.0 for axis in range(size)})
    search = lmfit.Minimizer(lambda p: finite(residuals(position(p))[0]), moves, scale_covar=False)
    with np.errstate(all="ignore"):
        result = search.leastsq(Dfun=jacobian, diag=np.ones(size), factor=1, ftol=1e-6, max_nfev=60)
    end = position(result.params).clip(-limit, limit)
    return end[0] if np.isfinite(problem.log_posterior(end)[0]) else start
