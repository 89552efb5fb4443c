"""A cost that is half a sum of squares and a rest, and its derivatives by central differences."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

STEP = 1e-4

Terms = Callable[[np.ndarray, np.ndarray], tuple[np.ndarray, np.ndarray]]
"""(positions, the start that each belongs to) -> (residuals, the rest of the cost)"""


class Linearisation(NamedTuple):
    """Each has a row for each position."""

    residuals: np.ndarray
    jacobian: np.ndarray
    """(positions, axes, residuals)"""
    rest: np.ndarray
    rest_slope: np.ndarray
    extra_curvature: np.ndarray
    """What priors and dispersion add, on each axis, to the curvature of Gauss and Newton."""

    @property
    def gradient(self) -> np.ndarray:
        return (self.jacobian @ self.residuals[..., None])[..., 0] + self.rest_slope

    @property
    def curvature(self) -> np.ndarray:
        extra = self.extra_curvature[:, None] * np.eye(self.jacobian.shape[1])
        return self.jacobian @ self.jacobian.mT + extra


@np.errstate(all="ignore")
def linearise(
    terms: Terms, z: np.ndarray, rows: np.ndarray, noise_only: np.ndarray
) -> Linearisation:
    """On an axis that is `noise_only`, the residuals' slopes miss about half of the curvature."""
    size = z.shape[1]
    residuals, rest = terms(stencil(z), rows.repeat(2 * size + 1))
    centre, jacobian, _ = differences(residuals, size)
    rest_there, slope, of_rest = differences(rest, size)
    of_cost = differences(total(residuals, rest), size)[2]
    missed = of_cost - np.diagonal(jacobian @ jacobian.mT, 0, 1, 2)
    extra = np.where(noise_only, missed, of_rest).clip(0)
    return Linearisation(centre, jacobian, rest_there, slope, extra)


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
