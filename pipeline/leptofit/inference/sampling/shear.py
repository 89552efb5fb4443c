"""A change of coordinates in which variations make up for whatever the parameters do to the means.

Where the data pin a variation down, its knots must follow the parameters exactly, along a surface
that may bend in several of them at once. The model itself says how, at the price of one solution.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import block_diag

from leptofit.inference.optimise.differences import differences, stencil
from leptofit.inference.problem.problem import Problem
from leptofit.inference.problem.space import VARIATION_DOF
from leptofit.inference.sampling.mixture import Mixture
from leptofit.inference.sampling.modes import Mode
from leptofit.inference.sampling.warp import Warp

_PINNED = 0.25
"""The most that the knots' variance may be, given the parameters, as a share of their prior's."""


@dataclass(frozen=True)
class Shear:
    problem: Problem
    peak: np.ndarray
    at_peak: np.ndarray
    """The log of each point's mean."""
    gains: np.ndarray
    """(points, knots): how far the knots move for a change in that."""
    knots: Mixture
    """Their distribution given the parameters."""
    skews: Warp | None = None
    """Of the parameters."""

    @classmethod
    @np.errstate(all="ignore")
    def at(cls, problem: Problem, peak: Mode) -> "Shear | None":
        """None unless the data pin a variation down."""
        first, z = len(problem.space.names), peak.z
        if not problem.space.blocks:
            return None
        covariance = np.linalg.inv(np.linalg.inv(peak.covariance)[first:, first:])
        if not np.trace(covariance) < _PINNED * (VARIATION_DOF + (z[first:] ** 2).sum()):
            return None
        problem, around = problem.hasty(z), stencil(z[None])
        (at_peak,), (of_logs,), _ = differences(np.log(problem.predict(around).mean), len(z))
        (of_residuals,) = differences(problem.residuals(around)[0], len(z))[1]
        of_logs, of_residuals = of_logs[first:], of_residuals[first:]
        weights = (of_residuals**2).sum(axis=0) / (of_logs**2).sum(axis=0)
        gains = np.nan_to_num(of_logs * weights, posinf=0, neginf=0).T @ covariance
        knots = Mixture(np.ones(1), z[None, first:], covariance[None], _dof(len(z)))
        return cls(problem, z, at_peak, gains, knots)

    @property
    def first(self) -> int:
        """Of the knots' axes."""
        return len(self.problem.space.names)

    def forward(self, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        x = z + self._shift(z)
        return self.skews.forward(x) if self.skews else (x, np.zeros(len(z)))

    def backward(self, x: np.ndarray) -> np.ndarray:
        x = self.skews.backward(x) if self.skews else x
        return x - self._shift(x)

    def with_knots(self, of_parameters: Mixture, draws: np.ndarray, ess: float) -> Mixture:
        """Each component, times the knots' distribution as the draws have it."""
        knots = self.knots.moved_onto(self.forward(draws)[0][:, self.first :], ess)
        weights, dof = of_parameters.weights, of_parameters.dof
        means = np.hstack([of_parameters.means, knots.means.repeat(len(weights), axis=0)])
        scales = [block_diag(x * dof / (dof - 2), *knots.scales) for x in of_parameters.scales]
        return Mixture(weights, means, np.array(scales), knots.dof)

    @np.errstate(all="ignore")
    def _shift(self, z: np.ndarray) -> np.ndarray:
        """It depends on the parameters alone, and so leaves volumes as they are."""
        steady = np.where(np.arange(len(self.peak)) < self.first, z, self.peak)
        changes = np.log(self.problem.predict(steady).mean) - self.at_peak
        shift = np.nan_to_num(changes, posinf=0, neginf=0) @ self.gains
        return np.pad(shift, ((0, 0), (self.first, 0)))


def _dof(size: int) -> float:
    return 7 + size
