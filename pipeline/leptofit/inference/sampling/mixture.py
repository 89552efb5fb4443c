"""A mixture of multivariate Student's t distributions, fitted by expectation–maximisation."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import gammaln


@dataclass(frozen=True)
class Mixture:
    weights: np.ndarray
    means: np.ndarray
    scales: np.ndarray
    """(components, size, size)"""
    dof: float

    @cached_property
    def _factors(self) -> np.ndarray:
        return np.linalg.cholesky(self.scales)

    @cached_property
    def _whiteners(self) -> np.ndarray:
        return np.linalg.inv(self._factors).mT

    @cached_property
    def _log_heights(self) -> np.ndarray:
        size, dof = self.means.shape[1], self.dof
        constant = gammaln((dof + size) / 2) - gammaln(dof / 2) - size / 2 * np.log(dof * np.pi)
        log_volumes = np.log(np.diagonal(self._factors, 0, 1, 2)).sum(axis=1)
        return (constant + np.log(self.weights) - log_volumes)[:, None]

    def draw(self, count: int, rng: np.random.Generator) -> np.ndarray:
        component = rng.choice(len(self.weights), count, p=self.weights)
        x = rng.standard_normal((count, self.means.shape[1]))
        x *= np.sqrt(self.dof / rng.chisquare(self.dof, (count, 1)))
        for index, (mean, factor) in enumerate(zip(self.means, self._factors, strict=True)):
            x[component == index] = mean + x[component == index] @ factor.T
        return x

    def stepped(self, x: np.ndarray, lengths: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """Steps that leave this distribution as it is, each within one component.

        A length of 1 is a fresh draw. This is the preconditioned Crank–Nicolson proposal (Cotter,
        Roberts, Stuart and White, 2013, Statistical Science 28, 424–446).
        """
        squares, rows = self._squares(x), np.arange(len(x))
        component = (self._log_parts(squares) + rng.gumbel(size=squares.shape)).argmax(axis=0)
        variances = (self.dof + squares[component, rows]) / rng.chisquare(
            self.dof + x.shape[1], len(x)
        )
        noise = (self._factors[component] @ rng.standard_normal((*x.shape, 1)))[..., 0]
        means, kept = self.means[component], np.sqrt(1 - lengths**2)
        return means + kept[:, None] * (x - means) + (lengths * np.sqrt(variances))[:, None] * noise

    def log_density(self, x: np.ndarray) -> np.ndarray:
        return np.logaddexp.reduce(self._log_parts(self._squares(x)))

    def memberships(self, x: np.ndarray) -> np.ndarray:
        """(components, draws): the chance that each draw came from each component."""
        return self._memberships(self._squares(x))

    @classmethod
    def fit(
        cls, x: np.ndarray, memberships: np.ndarray, dof: float, ess: float, iterations: int
    ) -> "Mixture":
        """`ess` is the effective sample size of `x`.

        A component with few draws leans towards the shape of them all, so that none collapses.
        """
        size = x.shape[1]
        memberships = memberships[memberships.sum(axis=1) > size + 1]
        pulls = memberships
        for _ in range(iterations):
            counts = memberships.sum(axis=1) + 1e-9
            means = pulls @ x / (pulls.sum(axis=1, keepdims=True) + 1e-9)
            gaps = x - means[:, None]
            scales = (gaps.mT * pulls[:, None]) @ gaps / counts[:, None, None]
            pooled = np.tensordot(counts / len(x), scales, 1)
            pooled += np.diag(1e-9 * np.diag(pooled) + 1e-24)
            lean = (size / (size + counts * ess / len(x)))[:, None, None]
            mixture = cls(counts / counts.sum(), means, (1 - lean) * scales + lean * pooled, dof)
            squares = mixture._squares(x)
            memberships = mixture._memberships(squares)
            pulls = memberships * (dof + size) / (dof + squares)
        return mixture

    def moved_onto(self, x: np.ndarray, ess: float) -> "Mixture":
        """Shifted and stretched to the mean and covariance of `x`, where chance cannot explain it.

        That asks far fewer draws than a fit does, and keeps the shape of the tails. If `x` has
        only the first axes, the others stay as they are.
        """
        size, centre = x.shape[1], self.weights @ self.means
        gaps = self.means - centre
        covariance = np.tensordot(self.weights, self.scales, 1) * self.dof / (self.dof - 2)
        covariance = (covariance + (gaps.T * self.weights) @ gaps)[:size, :size]
        sd = np.sqrt(np.diag(covariance))
        colour = sd[:, None] * square_root(covariance / np.outer(sd, sd))
        whiten, same = np.linalg.inv(colour), np.eye(size)
        seen, by_chance = np.cov(whiten @ x.T), 3 / np.sqrt(ess)
        seen = np.where(abs(seen - same) > by_chance * (1 + 0.4 * same), seen, same)
        stretch = np.eye(len(centre))
        stretch[:size, :size] = colour @ square_root(seen, least=0.05) @ whiten
        shift = whiten @ (x.mean(axis=0) - centre[:size])
        shift = colour @ np.where(abs(shift) > by_chance, shift, 0)
        means = centre + np.pad(shift, (0, len(centre) - size)) + gaps @ stretch.T
        return Mixture(self.weights, means, stretch @ self.scales @ stretch.T, self.dof)

    def _squares(self, x: np.ndarray) -> np.ndarray:
        white = (x - self.means[:, None]) @ self._whiteners
        return np.einsum("knd,knd->kn", white, white)

    def _log_parts(self, squares: np.ndarray) -> np.ndarray:
        power = (self.dof + self.means.shape[1]) / 2
        return self._log_heights - power * np.log1p(squares / self.dof)

    def _memberships(self, squares: np.ndarray) -> np.ndarray:
        parts = self._log_parts(squares)
        shares = np.exp(parts - parts.max(axis=0))
        return shares / shares.sum(axis=0)


def square_root(matrix: np.ndarray, least: float = 1e-14) -> np.ndarray:
    values, vectors = np.linalg.eigh(matrix)
    return vectors * np.sqrt(values.clip(least)) @ vectors.T
