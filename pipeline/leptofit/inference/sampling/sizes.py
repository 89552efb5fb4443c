"""Laplace's approximation of a posterior with variations, at any size of theirs.

Given that size, a variation's prior is normal. So one approximation gives those at all other
sizes in closed form, as far as the likelihood is quadratic. Several variations share one size.
"""

from functools import cached_property

import numpy as np
from scipy.special import logsumexp, softmax

from leptofit.inference.problem.problem import Problem
from leptofit.inference.problem.space import VARIATION_DOF
from leptofit.inference.sampling.modes import Mode, approximations

_OTHER_SIZES = np.exp(np.arange(-2.5, 2, 0.04))
"""As multiples of the one that was tried. Any larger would magnify the error of its search."""


def given_sizes(
    problem: Problem, starts: np.ndarray, sizes: np.ndarray, held: np.ndarray | None = None
) -> list[Mode]:
    """The peak for each start and its size. Axes that are `held` stay as the starts have them."""
    space, first = problem.space, len(problem.space.names)
    size_cost = _size_cost(sizes, space.size - first)

    def terms(z: np.ndarray, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        residuals, rest = problem.residuals(z)
        residuals = np.hstack([residuals, z[:, first:] / sizes[rows, None]])
        return residuals, rest - space.parameter_prior(z) + size_cost[rows]

    return approximations(problem, terms, starts, held, tolerance=0.05)


class OverSizes:
    """From the `peak` at one `size`. The variations' axes begin at `first`."""

    def __init__(self, peak: Mode, size: float, first: int) -> None:
        self._peak, self.sizes, count = peak, size * _OTHER_SIZES, len(peak.z) - first
        variances, directions = np.linalg.eigh(peak.covariance[first:, first:])
        added = (self.sizes**-2.0 - size**-2.0)[:, None]
        narrowing = 1 + added * variances.clip(0, size**2)
        self._gains, self._along = added / narrowing, peak.z[first:] @ directions
        self._effects = peak.covariance[:, first:] @ directions
        cost = (self._gains @ self._along**2 + np.log(narrowing).sum(axis=1)) / 2
        cost += _size_cost(self.sizes, count) - _size_cost(np.array(size), count)
        self.log_masses = peak.log_mass - cost

    @property
    def likeliest(self) -> float:
        return float(self.sizes[self.log_masses.argmax()])

    @cached_property
    def means(self) -> np.ndarray:
        return self._peak.z - (self._gains * self._along) @ self._effects.T

    def together(self) -> Mode:
        """The mean, the covariance and the mass, whatever the size."""
        weights = softmax(self.log_masses)
        gaps = self.means - (mean := weights @ self.means)
        within = self._peak.covariance - self._effects * (weights @ self._gains) @ self._effects.T
        return Mode(mean, within + (gaps.T * weights) @ gaps, float(logsumexp(self.log_masses)))


def _size_cost(sizes: np.ndarray, innovations: int) -> np.ndarray:
    """Of the log of the size: its own prior, and the height of the innovations'."""
    return (VARIATION_DOF + innovations) * np.log(sizes) + VARIATION_DOF / (2 * sizes**2)
