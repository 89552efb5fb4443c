"""The shape of a peak along each parameter, found by walking down its ridges.

On a ridge, the root of twice the fall in log density is nearly a normal score. That shows a
long or curved tail at once, which walkers take thousands of steps to map.
"""

from collections.abc import Callable

import numpy as np

from leptofit.inference.optimise.differences import total
from leptofit.inference.optimise.levenberg_marquardt import levenberg_marquardt
from leptofit.inference.problem.problem import Problem
from leptofit.inference.sampling.modes import Mode
from leptofit.inference.sampling.warp import Bend, Warp

_DISTANCES = (0.7, 1.4, 2.1, 3, 4, 5.5, 7.5, 10, 14, 20, 30)
"""In sds from the peak."""
_FARTHEST_SCORE = 4.5
_FREE = 1.1
"""If the other axes inflate an axis's variance less than this, they are left still."""
_SKEWED = 1
"""An axis is bent if a score is this far from its distance. The rest stay free to be swayed."""

LayerTerms = Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]


def straighten(problem: Problem, terms: LayerTerms, peak: Mode) -> Warp:
    """`terms` gives the residuals and the rest of the cost, of which `peak` is the minimum."""
    inflations = np.diag(peak.covariance) * np.diag(np.linalg.inv(peak.covariance))
    bends = {}
    for axis, is_free in enumerate(inflations[: len(problem.space.names)] < _FREE):
        below, above = (_walk(problem, terms, peak, axis, side, is_free) for side in (-1, 1))
        scores, ridge = map(np.array, zip(*below[::-1], (0, peak.z), *above, strict=True))
        straight = peak.z + np.outer(scores, along := _one_sd(peak, axis))
        sways = ridge - straight
        if below and above and abs(sways[:, axis]).max() > _SKEWED * along[axis]:
            bends[axis] = Bend(ridge[:, axis], straight[:, axis], None if is_free else sways)
    return Warp(bends)


def _walk(
    problem: Problem, terms: LayerTerms, peak: Mode, axis: int, side: int, is_free: bool
) -> list[tuple[float, np.ndarray]]:
    """Scores and places on one side, for as long as the density falls and could matter."""
    held = np.arange(len(peak.z)) == axis
    least, last, z, path = total(*terms(peak.z[None])).item(), 0.0, peak.z, []
    for distance in _DISTANCES:
        z = np.where(held, peak.z + side * distance * _one_sd(peak, axis), z)
        if not is_free:
            z = _settle(problem, terms, z, held)
        cost = total(*terms(z[None])).item()
        score = np.sqrt(2 * max(cost - least, 0))
        if not last < score < np.inf:
            break
        path.append((side * score, z))
        if (last := score) > _FARTHEST_SCORE:
            break
    return path


def _settle(problem: Problem, terms: LayerTerms, z: np.ndarray, held: np.ndarray) -> np.ndarray:
    """The best place for the axes that are not `held`."""

    def constrained(x: np.ndarray, _: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return terms(np.where(held, z, x))

    found = levenberg_marquardt(
        constrained, z[None], problem.space.reach, problem.shapes_noise_only, 0.1
    )
    return np.where(held, z, found.z[0])


def _one_sd(peak: Mode, axis: int) -> np.ndarray:
    """A step along the axis, with the others where their correlations take them."""
    return peak.covariance[axis] / np.sqrt(peak.covariance[axis, axis])
