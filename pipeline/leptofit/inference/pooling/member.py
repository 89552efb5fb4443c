"""One region of a pool: its exact density given the centres and spreads, and its moves."""

from collections.abc import Callable, Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from leptofit.inference.optimise.differences import linearise
from leptofit.inference.pooling.conditional import Conditional, Quadratic
from leptofit.inference.pooling.crank_nicolson import CrankNicolson
from leptofit.inference.problem.problem import Problem
from leptofit.inference.problem.space import VARIATION_DOF, variation_sizes
from leptofit.inference.sampling.proposal import Proposal

Normals = tuple[np.ndarray, np.ndarray]
"""For each walker and each pooled parameter, the mean and the sd of the regions."""

_LEAST_BEND = 0.01
"""On an axis that is not pooled, so that the approximation has a width on all of them."""
_GIBBS_TURNS = 12
_SD_LIMITS = (1e-100, 1e100)
"""Of the approximation alone."""


class Walkers(NamedTuple):
    """Each has a row for each walker."""

    z: np.ndarray
    log_sizes: np.ndarray
    """Of each variation. A `Space` averages over these; given them, its prior is normal."""
    own: np.ndarray
    """The log likelihood, and the log prior of the parameters that are not pooled."""

    def each(self, change: Callable[[np.ndarray], np.ndarray]) -> "Walkers":
        return Walkers(*map(change, self))

    def where(self, is_kept: np.ndarray, other: "Walkers") -> "Walkers":
        return Walkers(*(np.where(is_kept, a.T, b.T).T for a, b in zip(self, other, strict=True)))


class Placed(NamedTuple):
    """Walkers, with their coordinates under some centres and spreads."""

    walkers: Walkers
    coordinates: np.ndarray
    """The standardised position, and then the log sizes."""
    log_density: np.ndarray
    """Exact, and in those coordinates."""

    def where(self, is_kept: np.ndarray, other: "Placed") -> "Placed":
        return Placed(
            self.walkers.where(is_kept, other.walkers),
            np.where(is_kept[:, None], self.coordinates, other.coordinates),
            np.where(is_kept, self.log_density, other.log_density),
        )


class Moves(NamedTuple):
    """How a region's walkers move. This bears on the speed alone."""

    quadratic: Quadratic
    step: CrankNicolson
    """In the coordinates that the quadratic gives."""
    jump: Proposal | None
    """In the region's own space, if its posterior is curved or has several peaks."""


class Member:
    def __init__(self, problem: Problem, pooled: Sequence[str]) -> None:
        self.problem, names = problem, problem.space.names
        self.shared = [k for k, name in enumerate(pooled) if name in names]
        """Those of the pooled parameters that are fitted in this region."""
        self.axes = [names.index(pooled[k]) for k in self.shared]
        """Their places in its space."""
        self.unshared = [i for i in range(len(names)) if i not in self.axes]

    @np.errstate(all="ignore")
    def own(self, z: np.ndarray) -> np.ndarray:
        total = self.problem.log_likelihood(z) + self._unshared_prior(z)
        return np.where(np.isfinite(total), total, -np.inf)

    def log_likelihood(self, walkers: Walkers) -> np.ndarray:
        return walkers.own - self._unshared_prior(walkers.z)

    def quadratic(self, z: np.ndarray) -> Quadratic:
        """An approximation of `own`, from its mean slope and curvature at some positions."""

        def terms(x: np.ndarray, _: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            residuals, rest = self.problem.residuals(x)
            return residuals, rest - self._unshared_prior(x)

        local = linearise(terms, z, np.arange(len(z)), self.problem.shapes_noise_only)
        with np.errstate(all="ignore"):
            curvature, slope = (
                np.nan_to_num(x, posinf=0, neginf=0).mean(axis=0)
                for x in (local.curvature, local.gradient)
            )
        least = 1e-12 * np.diag(curvature)
        least[self.unshared] += _LEAST_BEND
        curvature += np.diag(least)
        return Quadratic(curvature, curvature @ z.mean(axis=0) - slope)

    def without_faint_noise(
        self, quadratic: Quadratic, normals: Normals, z: np.ndarray
    ) -> Quadratic:
        """The likelihood of a noise that the data hardly show levels off as the noise vanishes.

        A quadratic that went on falling there would hold back the walkers that stray so far.
        """
        sds = np.median(normals[1][:, self.shared], axis=0)
        is_faint = np.diag(quadratic.curvature)[self.axes] * sds**2 < 1
        is_noise = self.problem.shapes_noise_only[self.axes]
        return quadratic.without([*compress(self.axes, is_faint & is_noise)], z.mean(axis=0))

    def placed(self, walkers: Walkers, normals: Normals, quadratic: Quadratic) -> Placed:
        conditional = Conditional(quadratic, *self._priors(walkers.log_sizes, normals))
        coordinates = np.hstack([conditional.standardised(walkers.z), walkers.log_sizes])
        return Placed(walkers, coordinates, self._log_density(walkers, normals, conditional))

    def at(self, coordinates: np.ndarray, normals: Normals, quadratic: Quadratic) -> Placed:
        """This solves the model."""
        standardised, log_sizes = np.hsplit(coordinates, [self.problem.space.size])
        conditional = Conditional(quadratic, *self._priors(log_sizes, normals))
        z = conditional.position(standardised)
        walkers = Walkers(z, log_sizes, self.own(z))
        return Placed(walkers, coordinates, self._log_density(walkers, normals, conditional))

    def moved(
        self, walkers: Walkers, normals: Normals, moves: Moves, rng: np.random.Generator
    ) -> tuple[Placed, float]:
        """Metropolis–Hastings given the centres and spreads, and the share of steps accepted."""
        walkers = walkers._replace(log_sizes=self.sizes_given(walkers.z, rng))
        now = self.placed(walkers, normals, moves.quadratic)
        coordinates, log_odds = moves.step.propose(now.coordinates, rng)
        now, acceptance = _chosen(
            now, self.at(coordinates, normals, moves.quadratic), log_odds, rng
        )
        if moves.jump:
            z = moves.jump.draw(len(walkers.z), rng)
            log_odds = moves.jump.log_density(now.walkers.z) - moves.jump.log_density(z)
            new = Walkers(z, now.walkers.log_sizes, self.own(z))
            now, _ = _chosen(now, self.placed(new, normals, moves.quadratic), log_odds, rng)
        return now, acceptance

    def sizes_given(self, z: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """An exact draw of the log sizes."""
        sizes = [variation_sizes(z[:, block], rng) for block in self.problem.space.blocks]
        return np.log(np.reshape(sizes, (len(sizes), len(z))).T)

    def guessed(
        self, normals: Normals, quadratic: Quadratic, rng: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray]:
        """Coordinates and positions, drawn as if the quadratic were exact. This solves nothing."""
        space, count = self.problem.space, len(normals[0])
        log_sizes = np.zeros((count, len(space.blocks)))
        for _ in range(_GIBBS_TURNS if space.blocks else 1):
            standardised = rng.standard_normal((count, space.size))
            z = Conditional(quadratic, *self._priors(log_sizes, normals)).position(standardised)
            coordinates, log_sizes = np.hstack([standardised, log_sizes]), self.sizes_given(z, rng)
        return coordinates, z

    def likelihoods(
        self, normals: Normals, quadratic: Quadratic, log_sizes: np.ndarray
    ) -> np.ndarray:
        """The precision and the pull of the quadratic on each pooled axis, as (2, pooled).

        The other axes are integrated out, under these priors of one walker.
        """
        (means,), (precisions,) = self._priors(log_sizes, normals)
        covariance = np.linalg.inv(quadratic.curvature + np.diag(precisions))
        centre, total = covariance @ (quadratic.pull + precisions * means), 1 / np.diag(covariance)
        own = np.array([(total - precisions).clip(0), centre * total - precisions * means])
        found = np.zeros((2, normals[0].shape[1]))
        found[:, self.shared] = own[:, self.axes]
        return found

    def _priors(self, log_sizes: np.ndarray, normals: Normals) -> tuple[np.ndarray, np.ndarray]:
        """The mean and precision on each axis, which are 0 where `own` has the prior."""
        means, precisions = np.zeros((2, len(log_sizes), self.problem.space.size))
        means[:, self.axes] = normals[0][:, self.shared]
        precisions[:, self.axes] = normals[1][:, self.shared].clip(*_SD_LIMITS) ** -2
        for block, log_size in zip(self.problem.space.blocks, log_sizes.T, strict=True):
            precisions[:, block] = np.exp(-2 * log_size.clip(*np.log(_SD_LIMITS)))[:, None]
        return means, precisions

    @np.errstate(all="ignore")
    def _log_density(
        self, walkers: Walkers, normals: Normals, conditional: Conditional
    ) -> np.ndarray:
        means, sds = (x[:, self.shared] for x in normals)
        gaps = (walkers.z[:, self.axes] - means) / sds
        total = walkers.own + conditional.log_volume - (gaps**2 / 2 + np.log(sds)).sum(axis=1)
        for block, log_size in zip(self.problem.space.blocks, walkers.log_sizes.T, strict=True):
            squares = VARIATION_DOF + (walkers.z[:, block] ** 2).sum(axis=1)
            power = VARIATION_DOF + block.stop - block.start
            total -= power * log_size + squares * np.exp(-2 * log_size) / 2
        return np.where(np.isfinite(total), total, -np.inf)

    @np.errstate(all="ignore")
    def _unshared_prior(self, z: np.ndarray) -> np.ndarray:
        return self.problem.space.own_priors(z)[:, self.unshared].sum(axis=1)


def _chosen(
    now: Placed, new: Placed, log_odds: np.ndarray, rng: np.random.Generator
) -> tuple[Placed, float]:
    with np.errstate(invalid="ignore"):
        gain = new.log_density - now.log_density + log_odds
    is_taken = -rng.standard_exponential(len(gain)) < gain
    return new.where(is_taken, now), float(is_taken.mean())
