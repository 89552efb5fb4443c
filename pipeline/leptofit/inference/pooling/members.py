"""A stack of a pool's regions: their exact densities given the centres and spreads, and moves.

Arrays are (regions, walkers, …).
"""

import copy
from collections.abc import Callable, Mapping, Sequence
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from leptofit.inference.optimise.differences import linearise
from leptofit.inference.pooling.conditional import Conditional, Quadratic
from leptofit.inference.pooling.crank_nicolson import CrankNicolson
from leptofit.inference.pooling.stack import RegionStack
from leptofit.inference.problem.space import VARIATION_DOF, variation_sizes
from leptofit.inference.sampling.proposal import Proposal

Normals = tuple[np.ndarray, np.ndarray]
"""For each walker and each pooled parameter, the mean and the sd of the regions."""

_LEAST_BEND = 0.01
"""On an axis that is not pooled, so that the approximation has a width on all of them."""
_STRAYS = 0.2
"""The sd of a centre, on its axis."""
_GIBBS_TURNS = 12
_SD_LIMITS = (1e-100, 1e100)
"""Of the approximation alone."""


class Walkers(NamedTuple):
    z: np.ndarray
    log_sizes: np.ndarray
    """Of each variation. A `Space` averages over these; given them, its prior is normal."""
    own: np.ndarray
    """The log likelihood, and the log prior of the parameters that are not pooled."""

    def each(self, change: Callable[[np.ndarray], np.ndarray]) -> "Walkers":
        return Walkers(*map(change, self))

    def where(self, is_kept: np.ndarray, other: "Walkers") -> "Walkers":
        return Walkers(
            np.where(is_kept[..., None], self.z, other.z),
            np.where(is_kept[..., None], self.log_sizes, other.log_sizes),
            np.where(is_kept, self.own, other.own),
        )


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
            np.where(is_kept[..., None], self.coordinates, other.coordinates),
            np.where(is_kept, self.log_density, other.log_density),
        )


class Moves(NamedTuple):
    """How the regions' walkers move. This bears on the speed alone."""

    quadratic: Quadratic
    step: CrankNicolson
    """In the coordinates that the quadratic gives."""
    jumps: Mapping[int, Proposal]
    """In its own space, for each region whose posterior is curved or has several peaks."""
    middles: np.ndarray
    widths: np.ndarray
    """These two are the mean and the sd of each region's positions."""

    def of_region(self, region: int) -> "Moves":
        one = slice(region, region + 1)
        jumps = {0: self.jumps[region]} if region in self.jumps else {}
        return Moves(
            self.quadratic.among(one),
            self.step.among(one),
            jumps,
            self.middles[one],
            self.widths[one],
        )


class Members:
    def __init__(self, stack: RegionStack, pooled: Sequence[str]) -> None:
        self.stack, self.space, names = stack, stack.space, stack.space.names
        self.shared = [k for k, name in enumerate(pooled) if name in names]
        """Those of the pooled parameters that are fitted in these regions."""
        self.axes = [names.index(pooled[k]) for k in self.shared]
        """Their places in the regions' space."""
        self._unshared = [i for i in range(len(names)) if i not in self.axes]

    @np.errstate(all="ignore")
    def own(self, z: np.ndarray) -> np.ndarray:
        total = self.stack.log_likelihood(z) + self._unshared_prior(z)
        return np.where(np.isfinite(total), total, -np.inf)

    def walkers(self, z: np.ndarray, rng: np.random.Generator) -> Walkers:
        return Walkers(z, self.sizes_given(z, rng), self.own(z))

    def log_likelihood(self, walkers: Walkers) -> np.ndarray:
        return walkers.own - self._unshared_prior(walkers.z)

    @np.errstate(all="ignore")
    def quadratic(self, z: np.ndarray) -> Quadratic:
        """An approximation of `own`, from its mean slope and curvature at some positions."""
        regions, _, size = z.shape

        def terms(x: np.ndarray, _: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            residuals, rest = self.stack.residuals(by_region := x.reshape(regions, -1, size))
            return residuals.reshape(len(x), -1), (rest - self._unshared_prior(by_region)).ravel()

        rows = z.reshape(-1, size)
        local = linearise(terms, rows, np.arange(len(rows)), self.stack.shapes_noise_only)
        curvature, slope = (
            np.nan_to_num(x, posinf=0, neginf=0).reshape(regions, -1, *x.shape[1:]).mean(axis=1)
            for x in (local.curvature, local.gradient)
        )
        diagonal = np.einsum("rii->ri", curvature)
        diagonal *= 1 + 1e-12
        diagonal[:, self._unshared] += _LEAST_BEND
        return Quadratic(curvature, (curvature @ z.mean(axis=1)[..., None])[..., 0] - slope)

    def without_faint_noise(
        self, quadratic: Quadratic, normals: Normals, z: np.ndarray
    ) -> Quadratic:
        """The likelihood of a noise that the data hardly show levels off as the noise vanishes.

        A quadratic that went on falling there would hold back the walkers that stray so far. None
        does where the regions together fix the noise's centre.
        """
        sds, is_flat = np.median(normals[1][:, self.shared], axis=0), np.zeros(z[:, 0].shape, bool)
        is_flat[:, self.axes] = quadratic.curvature[:, self.axes, self.axes] * sds**2 < 1
        is_flat[:, self.axes] &= normals[0][:, self.shared].std(axis=0) > _STRAYS
        return quadratic.without(is_flat & self.stack.shapes_noise_only, z.mean(axis=1))

    def placed(self, walkers: Walkers, normals: Normals, quadratic: Quadratic) -> Placed:
        return self._placed(
            walkers, normals, self._conditional(walkers.log_sizes, normals, quadratic)
        )

    def at(self, coordinates: np.ndarray, normals: Normals, quadratic: Quadratic) -> Placed:
        """This solves the model."""
        conditional = self._conditional(coordinates[..., self.space.size :], normals, quadratic)
        return self._at(coordinates, normals, conditional)

    def moved(
        self, walkers: Walkers, normals: Normals, moves: Moves, rng: np.random.Generator
    ) -> tuple[Placed, np.ndarray]:
        """Metropolis–Hastings given the centres and spreads, and each region's share accepted."""
        walkers = walkers._replace(log_sizes=self.sizes_given(walkers.z, rng))
        conditional = self._conditional(walkers.log_sizes, normals, moves.quadratic)
        now = self._placed(walkers, normals, conditional)
        coordinates, log_odds = moves.step.propose(now.coordinates, rng)
        if self.space.blocks:  # their sizes have moved
            new = self.at(coordinates, normals, moves.quadratic)
        else:
            new = self._at(coordinates, normals, conditional)
        is_taken = _is_taken(now.log_density, new.log_density, log_odds, rng)
        now = new.where(is_taken, now)
        if moves.jumps:
            self._jump(now, normals, moves, rng)
        return now, is_taken.mean(axis=1)

    def sizes_given(self, z: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """An exact draw of the log sizes."""
        sizes = np.empty((*z.shape[:2], len(self.space.blocks)))
        for i, block in enumerate(self.space.blocks):
            known = z[..., block].reshape(-1, block.stop - block.start)
            sizes[..., i] = variation_sizes(known, rng).reshape(z.shape[:2])
        return np.log(sizes)

    def guessed(
        self, normals: Normals, quadratic: Quadratic, rng: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray]:
        """Coordinates and positions, drawn as if the quadratic were exact. This solves nothing."""
        shape = len(self.stack), len(normals[0])
        log_sizes = np.zeros((*shape, len(self.space.blocks)))
        for _ in range(_GIBBS_TURNS if self.space.blocks else 1):
            standardised = rng.standard_normal((*shape, self.space.size))
            z = self._conditional(log_sizes, normals, quadratic).position(standardised)
            coordinates, log_sizes = np.dstack([standardised, log_sizes]), self.sizes_given(z, rng)
        return coordinates, z

    def likelihoods(
        self, normals: Normals, quadratic: Quadratic, log_sizes: np.ndarray
    ) -> np.ndarray:
        """The precision and the pull of the quadratic on each pooled axis: (regions, 2, pooled).

        The other axes are integrated out, under these priors of one walker.
        """
        means, precisions = (x[:, 0] for x in self._priors(log_sizes, normals))
        total = quadratic.curvature + precisions[:, None] * np.eye(self.space.size)
        covariance = np.linalg.inv(total)
        centre = (covariance @ (quadratic.pull + precisions * means)[..., None])[..., 0]
        alone = 1 / np.einsum("rii->ri", covariance)
        own = np.stack([(alone - precisions).clip(0), centre * alone - precisions * means], axis=1)
        found = np.zeros((len(own), 2, normals[0].shape[1]))
        found[..., self.shared] = own[..., self.axes]
        return found

    def _jump(self, now: Placed, normals: Normals, moves: Moves, rng: np.random.Generator) -> None:
        """It changes `now`, in the regions that have jumps."""
        some, regions = copy.copy(self), np.array([*moves.jumps])
        some.stack = self.stack.among(regions)
        old = now.walkers.each(itemgetter(regions))
        z = np.array([jump.draw(old.z.shape[1], rng) for jump in moves.jumps.values()])
        log_odds = [
            np.subtract(*np.split(jump.log_density(np.vstack(both)), 2))
            for jump, *both in zip(moves.jumps.values(), old.z, z, strict=True)
        ]
        walkers = Walkers(z, old.log_sizes, some.own(z))
        new = some.placed(walkers, normals, moves.quadratic.among(regions))
        is_taken = _is_taken(now.log_density[regions], new.log_density, np.array(log_odds), rng)
        rows, columns = is_taken.nonzero()
        for whole, part in zip([*now.walkers, *now[1:]], [*new.walkers, *new[1:]], strict=True):
            whole[regions[rows], columns] = part[rows, columns]

    def _conditional(
        self, log_sizes: np.ndarray, normals: Normals, quadratic: Quadratic
    ) -> Conditional:
        return Conditional(quadratic, *self._priors(log_sizes, normals))

    def _placed(self, walkers: Walkers, normals: Normals, conditional: Conditional) -> Placed:
        coordinates = np.dstack([conditional.standardised(walkers.z), walkers.log_sizes])
        return Placed(walkers, coordinates, self._log_density(walkers, normals, conditional))

    def _at(self, coordinates: np.ndarray, normals: Normals, conditional: Conditional) -> Placed:
        z = conditional.position(coordinates[..., : self.space.size])
        walkers = Walkers(z, coordinates[..., self.space.size :], self.own(z))
        return Placed(walkers, coordinates, self._log_density(walkers, normals, conditional))

    def _priors(self, log_sizes: np.ndarray, normals: Normals) -> tuple[np.ndarray, np.ndarray]:
        """The mean and precision on each axis, which are 0 where `own` has the prior."""
        means, precisions = np.zeros((2, self.space.size, *log_sizes.shape[:2]))
        means[self.axes] = normals[0].T[self.shared, None]
        precisions[self.axes] = normals[1].T[self.shared, None].clip(*_SD_LIMITS) ** -2
        for i, block in enumerate(self.space.blocks):
            precisions[block] = np.exp(-2 * log_sizes[..., i].clip(*np.log(_SD_LIMITS)))
        return means.transpose(1, 2, 0), precisions.transpose(1, 2, 0)

    @np.errstate(all="ignore")
    def _log_density(
        self, walkers: Walkers, normals: Normals, conditional: Conditional
    ) -> np.ndarray:
        total = walkers.own + conditional.log_volume
        for k, axis in zip(self.shared, self.axes, strict=True):
            mean, sd = normals[0][:, k], normals[1][:, k]
            total -= ((walkers.z[..., axis] - mean) / sd) ** 2 / 2 + np.log(sd)
        for i, block in enumerate(self.space.blocks):
            log_size = walkers.log_sizes[..., i]
            squares = VARIATION_DOF + (walkers.z[..., block] ** 2).sum(axis=2)
            power = VARIATION_DOF + block.stop - block.start
            total -= power * log_size + squares * np.exp(-2 * log_size) / 2
        return np.where(np.isfinite(total), total, -np.inf)

    @np.errstate(all="ignore")
    def _unshared_prior(self, z: np.ndarray) -> np.ndarray:
        terms = self.space.own_priors(z.reshape(-1, z.shape[2]))
        return terms.T[self._unshared].sum(axis=0).reshape(z.shape[:2])


@np.errstate(invalid="ignore")
def _is_taken(
    old: np.ndarray, new: np.ndarray, log_odds: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    return -rng.standard_exponential(old.shape) < new - old + log_odds
