"""A change of coordinates that makes skewed axes normal."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr, ndtr

_SEEN = np.linspace(-2.25, 2.25, 7)
_BEYOND = np.array([3, 3.75, 4.5, 6, 9])
"""Normal scores that few draws reach. There a tail is taken to go on as an exponential."""
_SCORES = np.concatenate([-_BEYOND[::-1], _SEEN, _BEYOND])
_TAIL = (log_ndtr(-_BEYOND) - log_ndtr(_SEEN[0])) / (log_ndtr(_SEEN[0]) - log_ndtr(_SEEN[1]))
_FAR = 1e6


class Bend(NamedTuple):
    places: np.ndarray
    """On the axis, rising."""
    normal: np.ndarray
    """Where those are moved to. The unit and the centre stay much as they are."""


class Warp:
    def __init__(self, bends: Mapping[int, Bend]) -> None:
        self._lines = {}
        for axis, (places, normal) in bends.items():
            log_slopes = np.log(np.diff(normal) / np.diff(places))
            self._lines[axis] = _prolonged(places), _prolonged(normal), log_slopes

    @classmethod
    def of_draws(cls, draws: np.ndarray, ess: float, skewed: Collection[int] = ()) -> "Warp":
        """It bends each axis that is known to be `skewed`, and any that the draws show to be."""
        bends = {}
        for axis, seen in enumerate(np.quantile(draws, ndtr(_SEEN), axis=0).T):
            gaps = np.diff(seen)
            narrow, wide = sorted([gaps[:2].sum(), gaps[-2:].sum()])
            if gaps.min() > 0 and (axis in skewed or wide > (1.2 + 6 / np.sqrt(ess)) * narrow):
                below, above = seen[0] - gaps[0] * _TAIL[::-1], seen[-1] + gaps[-1] * _TAIL
                sd = (seen[4] - seen[2]) / (_SEEN[4] - _SEEN[2])
                bends[axis] = Bend(np.concatenate([below, seen, above]), seen[3] + sd * _SCORES)
        return cls(bends)

    def forward(self, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The warped positions, and the log of the Jacobian."""
        x, log_jacobian = z.copy(), np.zeros(len(z))
        for axis, (values, normal, log_slopes) in self._lines.items():
            x[:, axis] = np.interp(z[:, axis], values, normal)
            log_jacobian += log_slopes[np.searchsorted(values[1:-1], z[:, axis])]
        return x, log_jacobian

    def backward(self, x: np.ndarray) -> np.ndarray:
        z = x.copy()
        for axis, (values, normal, _) in self._lines.items():
            z[:, axis] = np.interp(x[:, axis], normal, values)
        return z


def _prolonged(knots: np.ndarray) -> np.ndarray:
    first, last = knots[[0, -1]] + _FAR * (knots[[0, -1]] - knots[[1, -2]])
    return np.array([first, *knots[1:-1], last])
