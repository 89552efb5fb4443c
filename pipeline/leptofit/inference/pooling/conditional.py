"""A normal approximation of one region's posterior, given the centres and spreads.

It only changes coordinates: in them, a region's position has much the same distribution whatever
the centres and spreads are, however much or little its data say. This is the partial
non-centring of Papaspiliopoulos, Roberts and Sköld (2007), Statistical Science 22, 59–73.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

_LEAST_PIVOT = 1e-14
"""As a share of the curvature, which rounding could otherwise take below 0."""


class Quadratic(NamedTuple):
    """For each of several regions, a log density of pull · z − z · curvature · z / 2."""

    curvature: np.ndarray
    pull: np.ndarray

    @classmethod
    def averaged(cls, several: Sequence["Quadratic"]) -> "Quadratic":
        return cls(*(np.mean(parts, axis=0) for parts in zip(*several, strict=True)))

    def among(self, regions: np.ndarray | slice) -> "Quadratic":
        return Quadratic(self.curvature[regions], self.pull[regions])

    def where(self, is_kept: np.ndarray, other: "Quadratic") -> "Quadratic":
        return Quadratic(*(np.where(is_kept, a.T, b.T).T for a, b in zip(self, other, strict=True)))

    def without(self, is_flat: np.ndarray, z: np.ndarray) -> "Quadratic":
        """Flat along some of each region's axes, and otherwise as it is with those held at `z`."""
        pull, is_kept = self.pull - (self.curvature @ (is_flat * z)[..., None])[..., 0], ~is_flat
        return Quadratic(self.curvature * is_kept[:, None] * is_kept[..., None], pull * is_kept)


class Conditional:
    """A quadratic, times an independent normal on each axis. Each walker has normals of its own.

    Arrays come as (regions, walkers, size). Within, the last axis is first, so that each step of
    Cholesky's method is taken for all walkers at once.
    """

    def __init__(self, quadratic: Quadratic, means: np.ndarray, precisions: np.ndarray) -> None:
        means, precisions = _axes_first(means), _axes_first(precisions)
        curvature, size = quadratic.curvature.T[..., None], len(means)
        self._shift = quadratic.pull.T[..., None] + precisions * means
        self._factor = factor = np.empty((size, *means.shape))
        """Only its lower triangle is filled."""
        for j in range(size):
            column = curvature[j:, j] - np.einsum("ikrw,krw->irw", factor[j:, :j], factor[j, :j])
            column[0] = (column[0] + precisions[j]).clip(_LEAST_PIVOT * curvature[j, j])
            factor[j:, j] = column / np.sqrt(column[0])
            self._shift[j] -= _dot(factor[j, :j], self._shift[:j])
            self._shift[j] /= factor[j, j]
        self.log_volume = -np.log(np.einsum("iirw->irw", factor)).sum(axis=0)
        """Of the map from `standardised` coordinates to positions."""

    def standardised(self, z: np.ndarray) -> np.ndarray:
        z = _axes_first(z)
        rows = [_dot(self._factor[i:, i], z[i:]) for i in range(len(z))]
        return np.moveaxis(rows - self._shift, 0, -1)

    def position(self, standardised: np.ndarray) -> np.ndarray:
        z = self._shift + _axes_first(standardised)
        for i in reversed(range(len(z))):
            z[i] = (z[i] - _dot(self._factor[i + 1 :, i], z[i + 1 :])) / self._factor[i, i]
        return np.moveaxis(z, 0, -1)


def _axes_first(x: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(x.transpose(2, 0, 1))


def _dot(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return np.einsum("krw,krw->rw", a, b)
