"""Levenberg–Marquardt for many starts at once, on the full likelihood.

lmfit takes one start at a time and knows only sums of squares. Profiles and the sampler's starts
need hundreds of searches, with dispersion and priors, so these share each call of the engine.
The damping follows the gradient, as in Fan and Yuan (2005), Computing 74, 23–39.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

STEP = 1e-4
MAX_ITERATIONS = 150
_DAMPINGS = np.array([1e-4, 1e-4, 1e-4, 1e-2, 0.2, 3, 100, 1e4])
_STRETCHES = np.array([2.5, 1, 0.4, 1, 1, 1, 1, 1])

Terms = Callable[[np.ndarray, np.ndarray], tuple[np.ndarray, np.ndarray]]
"""(positions, the start that each belongs to) -> (residuals, the rest of the cost)"""


class Minima(NamedTuple):
    z: np.ndarray
    cost: np.ndarray
    """Half the sum of squares, and the rest; infinite where the start was impossible."""
    curvature: np.ndarray
    settled: np.ndarray


def levenberg_marquardt(
    terms: Terms, starts: np.ndarray, reach: np.ndarray, noise_only: np.ndarray, tolerance: float
) -> Minima:
    """Lower each start's cost until a step gains less than `tolerance`."""
    z, size = starts.copy(), starts.shape[1]
    cost = total(*terms(z, np.arange(len(z))))
    curvature = np.zeros((len(z), size, size))
    moving = np.isfinite(cost)
    for _ in range(MAX_ITERATIONS):
        if not len(rows := moving.nonzero()[0]):
            break
        gradient, curvature[rows] = _slopes(terms, z[rows], rows, noise_only)
        steps = _steps(gradient, curvature[rows])
        steps /= np.maximum(1, 4 * (abs(steps) / reach).max(axis=2, keepdims=True))
        trials = (z[rows, None] + steps).clip(-4 * reach, 4 * reach)
        costs = total(*terms(trials.reshape(-1, size), rows.repeat(len(_DAMPINGS))))
        costs = costs.reshape(len(rows), -1)
        best = np.arange(len(rows)), costs.argmin(axis=1)
        gain = cost[rows] - costs[best]
        better = gain > tolerance / 100
        z[rows[better]], cost[rows[better]] = trials[best][better], costs[best][better]
        moving[rows] = gain > tolerance
    return Minima(z, cost, curvature, np.isfinite(cost) & ~moving)


def total(residuals: np.ndarray, rest: np.ndarray) -> np.ndarray:
    with np.errstate(all="ignore"):
        cost = 0.5 * (residuals**2).sum(axis=-1) + rest
    return np.where(np.isfinite(cost), cost, np.inf)


def stencil(z: np.ndarray) -> np.ndarray:
    """Each position, and then its neighbours above and below on every axis, as one batch."""
    size = z.shape[1]
    offsets = STEP * np.vstack([np.zeros(size), np.eye(size), -np.eye(size)])
    return (z[:, None] + offsets).reshape(-1, size)


def differences(values: np.ndarray, size: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """From values on the stencil: the centre, and first and second derivatives along each axis.

    A neighbour at which the model is impossible is taken to equal the centre.
    """
    values = values.reshape(len(values) // (2 * size + 1), 2 * size + 1, *values.shape[1:])
    centre = values[:, :1]
    values = np.where(np.isfinite(values), values, centre)
    above, below = values[:, 1 : size + 1] - centre, values[:, size + 1 :] - centre
    return centre[:, 0], (above - below) / (2 * STEP), (above + below) / STEP**2


def _slopes(
    terms: Terms, z: np.ndarray, rows: np.ndarray, noise_only: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The gradient, and the Gauss–Newton curvature with what priors and dispersion add to it."""
    size = z.shape[1]
    residuals, rest = terms(stencil(z), rows.repeat(2 * size + 1))
    with np.errstate(all="ignore"):
        centre, jacobian, _ = differences(residuals, size)
        _, slope, bend = differences(rest, size)
        curvature = jacobian @ jacobian.mT
        whole_bend = differences(total(residuals, rest), size)[2]
        bend = np.where(noise_only, whole_bend - np.diagonal(curvature, 0, 1, 2), bend)
        curvature += bend.clip(0)[:, None] * np.eye(size)
        gradient = (jacobian @ centre[..., None])[..., 0] + slope
    return np.nan_to_num(gradient).clip(-1e100, 1e100), np.nan_to_num(curvature).clip(-1e100, 1e100)


def _steps(gradient: np.ndarray, curvature: np.ndarray) -> np.ndarray:
    """(starts, dampings, size)"""
    bends, directions = np.linalg.eigh(curvature)
    damping = 1e-8 + np.linalg.norm(gradient, axis=1)[:, None] * _DAMPINGS
    along = (gradient[:, None] @ directions) / (bends.clip(0)[:, None] + damping[..., None])
    return -(along @ directions.mT) * _STRETCHES[:, None]
