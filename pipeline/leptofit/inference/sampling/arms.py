"""A change of coordinates, learnt from draws, that straightens an arm of a posterior.

Towards one end of an axis the other axes may shift and widen. Each is taken back by a smooth
curve of where it lies, and one of how widely, given that axis.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

from leptofit.inference.sampling.warp import Warp

_KNOTS = ndtr(np.array([-2, -1, 0, 0.7, 1.2, 1.6, 2.1]))
_CHANCE = 10
"""The variance that chance may explain, in effective draws."""
_SMOOTHING = 4
"""What a step in a curve costs, in effective draws."""


@dataclass(frozen=True)
class Arm:
    """Like a `Warp`, it leaves units and centres much as they are."""

    axis: int
    places: np.ndarray
    shifts: np.ndarray
    log_stretches: np.ndarray
    """These two are (places, size), and 0 on the `axis` itself."""
    skews: Warp

    @classmethod
    def of_draws(cls, draws: np.ndarray, ess: float, axes: int) -> "Arm":
        """Along whichever of the first `axes` tells most of the others. The rest are left."""
        arms = [_along(draws, ess, axis, side, axes) for axis in range(axes) for side in (1, -1)]
        arm = max(arms, key=lambda arm: arm._gain(draws))
        return replace(arm, skews=Warp.of_draws(arm.forward(draws)[0][:, :axes], ess))

    def forward(self, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        shift, log_stretch = self._curves(z)
        x, log_jacobian = self.skews.forward((z - shift) * np.exp(-log_stretch))
        return x, log_jacobian - log_stretch.sum(axis=1)

    def backward(self, x: np.ndarray) -> np.ndarray:
        z = self.skews.backward(x)
        shift, log_stretch = self._curves(z)
        return z * np.exp(log_stretch) + shift

    def _curves(self, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        shares = _shares(z[:, self.axis], self.places)
        return shares @ self.shifts, shares @ self.log_stretches

    def _gain(self, draws: np.ndarray) -> float:
        """In the mean log density of a normal distribution, beyond a straight line's."""
        x, log_jacobian = self.forward(draws)
        return float(log_jacobian.mean() - np.linalg.slogdet(np.atleast_2d(np.cov(x.T)))[1] / 2)


def _along(draws: np.ndarray, ess: float, axis: int, side: int, axes: int) -> Arm:
    places = np.unique(np.quantile(draws[:, axis], _KNOTS if side > 0 else 1 - _KNOTS))
    shares, every = _shares(draws[:, axis], places), np.arange(draws.shape[1])
    others = (every != axis) & (every < axes)
    steps = np.diff(np.eye(len(places)), axis=0)
    penalty = _SMOOTHING * len(draws) / ess * steps.T @ steps

    def smoothed(y: np.ndarray) -> np.ndarray:
        """Each curve of y, which has a mean of 0, is flattened as far as chance can explain it."""
        curves = np.linalg.solve(shares.T @ shares + penalty, shares.T @ y)
        explained = (shares @ curves).var(axis=0) / (y.var(axis=0) + 1e-300)
        return curves * (1 - _CHANCE / np.maximum(explained * ess, _CHANCE))

    centre = draws.mean(axis=0)
    means = smoothed(draws - centre)
    gaps = abs(draws - centre - shares @ means)
    widths = 1 + smoothed(gaps / (gaps.mean(axis=0) + 1e-300) - 1)
    log_stretches = others * np.log(widths.clip(0.8, 4))
    shifts = others * (means + centre * (1 - np.exp(log_stretches)))
    return Arm(axis, places, shifts, log_stretches, Warp({}))


def _shares(x: np.ndarray, places: np.ndarray) -> np.ndarray:
    """(draws, places): the weights that join values at the places by straight lines."""
    return np.transpose([np.interp(x, places, unit) for unit in np.eye(len(places))])
