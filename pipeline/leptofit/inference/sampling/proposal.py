"""An approximation of a posterior that is easy to draw from, to propose moves with.

Any approximation leaves the sampler exact; a better one makes it faster. Skewed axes are
straightened first, and a mixture then follows what curvature and modes remain.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from leptofit.inference.sampling.arms import Arm
from leptofit.inference.sampling.layers import Layers
from leptofit.inference.sampling.mixture import Mixture
from leptofit.inference.sampling.modes import Mode
from leptofit.inference.sampling.ridges import Ridges
from leptofit.inference.sampling.shear import Shear
from leptofit.inference.sampling.warp import Warp

SAFETY = 0.08
"""The share of proposals that go widely around every mode, so that none can be lost."""
LEAST_KEPT = 0.02
"""The share of draws that are kept under any `ceiling`, in case that is wrong."""
MOST_DRAWS, DRAWS_PER_ENTRY = 6_000, 20
"""A refit takes this many draws, or if that is more, so many for each entry of a covariance."""
LEAST_ESS_PER_AXIS = 4
"""With less, the draws say less than the proposal that is there."""
MOST_COMPONENTS, FEW_AXES, ESS_PER_COMPONENT = 6, 12, 40
MOST_SPLITS = 2
"""Of components, in one refit."""
ITERATIONS, ITERATIONS_FOR_ONE = 12, 2
"""Of expectation–maximisation, for a mixture and for a single component."""
_SHORTEST, _LONGEST = 0.2, 0.8
"""Of a step to a nearby position."""
_WIDENING, _ARM_WIDENING = 1, 1.1
"""Too narrow a proposal costs more than too wide a one. The first is shared among the axes."""


@dataclass(frozen=True)
class Proposal:
    around_modes: Mixture
    fitted: Mixture
    warp: Warp | Arm | Ridges | Shear | None = None
    layers: Mixture | None = None
    """If there are any, they are moved onto the draws, and no mixture is fitted."""
    ceiling: Callable[[np.ndarray], np.ndarray] | None = None
    """A log density, to which draws are thinned wherever this one is higher. The result is known
    only up to a constant. Tierney (1994), Annals of Statistics 22, 1701–1728."""
    shear: Shear | None = None
    of_parameters: "Proposal | None" = None
    """With a shear and without layers, a mixture is fitted to the parameters alone."""

    @classmethod
    def around(
        cls, modes: list[Mode], layers: Layers | None = None, shear: Shear | None = None
    ) -> "Proposal":
        means, scales, log_masses = map(np.array, zip(*modes, strict=True))
        weights = np.exp(log_masses - log_masses.max()) + 0.1
        first = Mixture(weights / weights.sum(), means, scales, _dof(means.shape[1]))
        if layers is None:
            return cls(_widened(first), first, shear=shear)
        stacked = _stacked(layers)
        return cls(_widened(first), stacked, layers.warp, stacked, shear=shear)

    def draw(self, count: int, rng: np.random.Generator) -> np.ndarray:
        if self.ceiling is None:
            return self._draw(count, rng)
        kept: list[np.ndarray] = []
        while sum(map(len, kept)) < count:
            z = self._draw(2 * count, rng)
            log_chances = self._log_kept(z, self._log_density(z))
            kept.append(z[-rng.standard_exponential(len(z)) < log_chances])
        return np.vstack(kept)[:count]

    def log_density(self, z: np.ndarray) -> np.ndarray:
        plain = self._log_density(z)
        return plain + self._log_kept(z, plain)

    def stepped(self, z: np.ndarray, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
        """Nearby positions, and the log of the chance of stepping back over that of going there."""
        x, log_jacobian = self._warped(z)
        moved = self.fitted.stepped(
            x, _SHORTEST * (_LONGEST / _SHORTEST) ** rng.uniform(size=len(z)), rng
        )
        new = self.warp.backward(moved) if self.warp else moved
        there = self.fitted.log_density(moved) + self._warped(new)[1]
        return new, self.fitted.log_density(x) + log_jacobian - there

    def _log_kept(self, z: np.ndarray, log_density: np.ndarray) -> np.ndarray | float:
        if self.ceiling is None:
            return 0.0
        return (self.ceiling(z) - log_density).clip(np.log(LEAST_KEPT), 0)

    def _draw(self, count: int, rng: np.random.Generator) -> np.ndarray:
        z = self.fitted.draw(count, rng)
        z = self.warp.backward(z) if self.warp else z
        safe = rng.uniform(size=count) < SAFETY
        z[safe] = self.around_modes.draw(safe.sum(), rng)
        return z

    def _log_density(self, z: np.ndarray) -> np.ndarray:
        x, log_jacobian = self._warped(z)
        fitted = self.fitted.log_density(x) + log_jacobian + np.log1p(-SAFETY)
        return np.logaddexp(fitted, self.around_modes.log_density(z) + np.log(SAFETY))

    def refit(
        self, draws: np.ndarray, ess: float, grow: bool, rng: np.random.Generator
    ) -> "Proposal":
        """Fit to draws whose effective sample size is `ess`; with `grow`, more finely."""
        size = draws.shape[1]
        draws = draws[rng.permutation(len(draws))[: max(MOST_DRAWS, DRAWS_PER_ENTRY * size**2)]]
        ess = min(ess, len(draws))
        if self.shear and not self.layers:
            return self._sheared(self.shear, draws, ess, grow, rng)
        if ess < LEAST_ESS_PER_AXIS * size:
            return self
        has_several = len(self.around_modes.weights) > 1
        if has_several and not self.layers:  # quantiles between modes would bend them
            return Proposal(self.around_modes, self._mixture(draws, None, ess, grow))
        safety = _widened(Mixture.fit(draws, np.ones((1, len(draws))), _dof(size), ess, 1))
        if self.layers:
            moved = self.layers.moved_onto(self._warped(draws)[0], ess)
            fitted = replace(moved, scales=(1 + _WIDENING / size) * moved.scales)
            return replace(
                self, around_modes=self.around_modes if has_several else safety, fitted=fitted
            )
        warp = Warp.of_draws(draws, ess)
        return Proposal(safety, self._mixture(draws, warp, ess, grow), warp)

    def straightened(self, draws: np.ndarray, ess: float, axes: int) -> "Proposal":
        """Fitted to draws anew, with an `Arm` along one of the first `axes`."""
        size, arm = draws.shape[1], Arm.of_draws(draws, ess, axes)
        x, one = arm.forward(draws)[0], np.ones((1, len(draws)))
        safety = _widened(Mixture.fit(draws, one, _dof(size), ess, 1))
        if self.layers:
            fitted = self.layers.moved_onto(x[:, :axes], ess)
        else:
            fitted = Mixture.fit(x, one, _dof(size), ess, ITERATIONS_FOR_ONE)
        return Proposal(
            safety, replace(fitted, scales=_ARM_WIDENING * fitted.scales), arm, self.layers
        )

    def without_layers(self) -> "Proposal":
        """The same for now, but a refit then follows the draws alone."""
        return replace(self, layers=None)

    def _sheared(
        self, shear: Shear, draws: np.ndarray, ess: float, grow: bool, rng: np.random.Generator
    ) -> "Proposal":
        first, wide = shear.first, self.around_modes
        modes = zip(wide.means[:, :first], wide.scales[:, :first, :first], strict=True)
        few = self.of_parameters or Proposal.around([Mode(*mode, 0) for mode in modes])
        few = few.refit(draws[:, :first], ess, grow, rng)
        warp = replace(shear, skews=few.warp if isinstance(few.warp, Warp) else None)
        fitted = warp.with_knots(few.fitted, draws, max(ess, 1))
        return replace(self, fitted=fitted, warp=warp, of_parameters=few)

    def _mixture(self, draws: np.ndarray, warp: Warp | None, ess: float, grow: bool) -> Mixture:
        """Fitted to the draws under a new `warp`, starting from the present components."""
        size = draws.shape[1]
        x = warp.forward(draws)[0] if warp else draws
        memberships = self.fitted.memberships(self._warped(draws)[0])
        wanted = _affordable_components(size, ess) - len(memberships) if grow else 0
        for _ in range(min(wanted, MOST_SPLITS)):
            memberships = _split_largest(x, memberships)
        iterations = ITERATIONS_FOR_ONE if len(memberships) == 1 else ITERATIONS
        return Mixture.fit(x, memberships, _dof(size), ess, iterations)

    def _warped(self, z: np.ndarray) -> tuple[np.ndarray, np.ndarray | float]:
        return self.warp.forward(z) if self.warp else (z, 0.0)


def _stacked(layers: Layers) -> Mixture:
    """The outer layers get more than their share, as a walker that strays there sticks longest."""
    means, scales, log_masses = map(np.array, zip(*layers.modes, strict=True))
    weights = np.exp(0.8 * (log_masses - log_masses.max()))
    dof = 10 + 1.5 * means.shape[1]  # the layers themselves make the tails
    return Mixture(weights / weights.sum(), means, scales, dof)


def _affordable_components(size: int, ess: float) -> int:
    """Each needs draws for its covariance, and costs time at every proposal."""
    most = MOST_COMPONENTS if size <= FEW_AXES else MOST_COMPONENTS // 2
    return int(min(most, ess // (ESS_PER_COMPONENT + size**2 / 2)))


def _widened(mixture: Mixture) -> Mixture:
    wider = 1 + 1.5 / np.sqrt(mixture.means.shape[1])
    return Mixture(mixture.weights, mixture.means, wider**2 * mixture.scales, 4)


def _dof(size: int) -> float:
    """Tails that are heavy enough on one axis waste most proposals on thirty."""
    return 7 + size / 3


def _split_largest(x: np.ndarray, memberships: np.ndarray) -> np.ndarray:
    """Cut the largest component in two, across the direction in which it is most lopsided."""
    index = memberships.sum(axis=1).argmax()
    weights = memberships[index] / memberships[index].sum()
    gaps = x - weights @ x
    spread = (gaps.T * weights) @ gaps
    white = (
        gaps @ np.linalg.inv(np.linalg.cholesky(spread + np.diag(1e-9 * np.diag(spread) + 1e-24))).T
    )
    side = white @ ((weights * (white**2).sum(axis=1)) @ white) > 0
    halves = [memberships[index] * side, memberships[index] * ~side]
    return np.vstack([np.delete(memberships, index, axis=0), *halves])
