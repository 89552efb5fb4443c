"""The unbounded space in which fits search and sample.

A parameter with one limit is taken to the log of its distance from it, and one with two limits
to its logit. Each is then centred on its prior and scaled, so that a step of 1 is never small.
"""

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np
from scipy.special import logit, ndtr

from leptofit.engine.compiler.function import Batched
from leptofit.engine.compiler.tracing import Trace
from leptofit.model import Prior

VARIATION_DOF = 4
"""A variation's sd is unknown too. Averaged over that, its innovations are a Student's t."""
LOG_REACH, LINEAR_REACH = 7, 20
"""How far counts as no limit: about a thousandfold, or this many prior sds."""
_STRATIFIED = 1_000

Borrowed = Mapping[str, tuple[float, float]]
"""A mean and an sd for some parameters."""


class Axis:
    """One parameter's transform, and its prior on the transformed scale."""

    def __init__(self, prior: Prior) -> None:
        self.prior = prior
        self._limits = [limit for limit in (prior.low, prior.high) if math.isfinite(limit)]
        self._side = 1 if math.isfinite(prior.low) else -1
        least, below, median, above, most = self._unbounded(prior.quantile(ndtr(np.arange(-2, 3))))
        # The median of a vague prior such as gamma(0.01, 0.01) is no place to look for a fit.
        ordinary, leeway = np.clip(0, least, most), LOG_REACH if self._limits else np.inf
        self._centre = np.clip(median, ordinary - leeway, ordinary + leeway)
        sd = (above - below) / 2
        self.scale = min(sd, 1) if self._limits else sd
        self.prior_sd = sd / self.scale
        self.reach = LOG_REACH / self.scale if self._limits else LINEAR_REACH
        self._quantiles: dict[int, np.ndarray] = {}

    def position(self, value: np.ndarray) -> np.ndarray:
        return (self._unbounded(value) - self._centre) / self.scale

    @np.errstate(over="ignore")
    def value(self, z: np.ndarray) -> np.ndarray:
        x = self._centre + self.scale * z
        match self._limits:
            case [low, high]:
                return low + (high - low) / (1 + np.exp(-x))
            case [limit]:
                return limit + self._side * np.exp(self._side * x)
        return x

    def log_jacobian(self, z: np.ndarray) -> np.ndarray:
        x = self._centre + self.scale * z
        match self._limits:
            case [low, high]:
                return math.log((high - low) * self.scale) - abs(x) - 2 * np.log1p(np.exp(-abs(x)))
            case [_]:
                return math.log(self.scale) + self._side * x
        return np.full_like(x, math.log(self.scale))

    def log_prior(self, z: np.ndarray) -> np.ndarray:
        density = self.prior.uncut_log_density(self.value(z))
        return density + self.log_jacobian(z) - math.log(self.prior.mass)

    def draw(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """Positions from the prior. Very many are its even quantiles, in a random order."""
        if count < _STRATIFIED:
            return self.position(self.prior.quantile(rng.uniform(size=count)))
        if count not in self._quantiles:
            shares = (np.arange(count) + 0.5) / count
            self._quantiles[count] = self.position(self.prior.quantile(shares))
        return rng.permutation(self._quantiles[count])

    def _unbounded(self, value: np.ndarray) -> np.ndarray:
        with np.errstate(all="ignore"):
            match self._limits:
                case [low, high]:
                    return logit((value - low) / (high - low)).clip(-700, 700)
                case [limit]:
                    return self._side * np.log(self._side * (value - limit)).clip(-700)
        return value


axis_of = lru_cache(256)(Axis)


class _Axes:
    """With their transforms and their log priors compiled, each for all axes at once."""

    def __init__(self, priors: Sequence[Prior]) -> None:
        self.each = axes = [*map(axis_of, priors)]
        self.values, self.log_priors = (
            Batched(Trace(lambda *z, f=f: [*map(f, axes, z)], len(axes), len(axes)))
            for f in (Axis.value, Axis.log_prior)
        )


_axes_of = lru_cache(64)(_Axes)


class Space:
    """The fitted parameters, followed by the innovations of each variation.

    A parameter that is `borrowed` has a normal prior on its axis, in place of its own.
    """

    def __init__(
        self,
        priors: Mapping[str, Prior],
        knots: Sequence[int] = (),
        borrowed: Borrowed | None = None,
    ) -> None:
        self.names = list(priors)
        self._borrowed = {
            i: borrowed[x] for i, x in enumerate(priors) if borrowed and x in borrowed
        }
        self._compiled = _axes_of(tuple(priors.values()))
        self.axes = self._compiled.each
        edges = np.cumsum([len(priors), *knots])
        self.blocks = [slice(end - n, end) for n, end in zip(knots, edges[1:], strict=True)]
        self.size = int(edges[-1])
        self.reach = np.array([axis.reach for axis in self.axes] + [LINEAR_REACH] * sum(knots))

    def values(self, z: np.ndarray) -> np.ndarray:
        """(batch, size) -> (batch, fitted parameters)"""
        return self._compiled.values(z[:, : len(self.axes)])

    def position(self, values: np.ndarray) -> np.ndarray:
        """The inverse of `values`, with every variation at 0."""
        z = np.zeros((len(values), self.size))
        for i, axis in enumerate(self.axes):
            z[:, i] = axis.position(values[:, i])
        return z

    def own_priors(self, z: np.ndarray) -> np.ndarray:
        """(batch, size) -> the log prior of each fitted parameter, were none `borrowed`"""
        return self._compiled.log_priors(z[:, : len(self.axes)])

    @np.errstate(invalid="ignore")
    def parameter_prior(self, z: np.ndarray) -> np.ndarray:
        terms = self.own_priors(z)
        for i, (mean, sd) in self._borrowed.items():
            terms[:, i] = -0.5 * ((z[:, i] - mean) / sd) ** 2
        return terms.sum(axis=1)

    def log_prior(self, z: np.ndarray) -> np.ndarray:
        total = self.parameter_prior(z)
        for block in self.blocks:
            power = (VARIATION_DOF + block.stop - block.start) / 2
            total -= power * np.log1p(
                np.einsum("ni,ni->n", z[:, block], z[:, block]) / VARIATION_DOF
            )
        return total

    def draw(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """Draws from the prior."""
        z = np.empty((count, self.size))
        for i, axis in enumerate(self.axes):
            z[:, i] = axis.draw(count, rng)
        for i, (mean, sd) in self._borrowed.items():
            z[:, i] = rng.normal(mean, sd, count)
        for block in self.blocks:
            z[:, block] = more_innovations(z[:, :0], block.stop - block.start, rng)
        return z


def more_innovations(known: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    """Draw a variation's next innovations, whose size the known ones tell something of."""
    return variation_sizes(known, rng)[:, None] * rng.standard_normal((len(known), count))


def variation_sizes(known: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Draw the sd of a variation's innovations, given some of them."""
    squares = VARIATION_DOF + (known**2).sum(axis=1)
    return np.sqrt(squares / rng.chisquare(VARIATION_DOF + known.shape[1], len(known)))
