"""How observations scatter about what the model expects.

A log density is split in two: its highest possible value, which is reached where the mean
equals the observation, and the half deviance by which it falls short of that. Least squares
works on the second, and the two together are the exact likelihood.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln, xlogy

_TINY, _LARGEST_COUNT = 1e-200, 1e15
_ROUNDING = 1e-9
_HALF_LOG_TAU = 0.5 * np.log(2 * np.pi)

Array = np.ndarray


class Noise(NamedTuple):
    """`spread` is a size, a standard deviation or a number of trials."""

    saturated: Callable[[Array, Array], Array]
    half_deviance: Callable[[Array, Array, Array], Array]
    draw: Callable[[np.random.Generator, Array, Array], Array]


def _count(mean: Array) -> Array:
    """A solver may round an empty compartment to just below 0. Further below is impossible."""
    return np.where(mean > -_ROUNDING, np.maximum(mean, _TINY), np.nan)


def _log_ratio(y: Array, mean: Array) -> Array:
    return y * np.log(np.maximum(y, _TINY) / mean)


def _poisson_saturated(y: Array, _: Array | None = None) -> Array:
    return xlogy(y, y) - y - gammaln(y + 1)


def _poisson_half_deviance(y: Array, mean: Array, _: Array) -> Array:
    mean = _count(mean)
    return _log_ratio(y, mean) + mean - y


def _poisson_draw(rng: np.random.Generator, mean: Array, _: Array | None = None) -> Array:
    return rng.poisson(mean.clip(0, _LARGEST_COUNT))


def _stirling_error(x: Array) -> Array:
    """Written so, a negative binomial keeps its digits as it nears the Poisson."""
    x = np.minimum(x, 1e6)
    return gammaln(x) - (x - 0.5) * np.log(x) + x


def _negative_binomial_saturated(y: Array, size: Array) -> Array:
    correction = _stirling_error(y + size) - _stirling_error(size) - 0.5 * np.log1p(y / size)
    return _poisson_saturated(y) + correction


def _negative_binomial_half_deviance(y: Array, mean: Array, size: Array) -> Array:
    mean, size = _count(mean), np.minimum(size, 1 / _TINY)
    change = (y - mean) / (mean + size)
    growth = np.where(change > -0.5, np.log1p(change), np.log((y + size) / (mean + size)))
    return _log_ratio(y, mean) - (y + size) * growth


def _negative_binomial_draw(rng: np.random.Generator, mean: Array, size: Array) -> Array:
    size = np.minimum(size, _LARGEST_COUNT)
    return _poisson_draw(rng, mean * rng.gamma(size, 1 / size))


def _binomial_saturated(y: Array, trials: Array) -> Array:
    return _poisson_saturated(y) + _poisson_saturated(trials - y) - _poisson_saturated(trials)


def _binomial_half_deviance(y: Array, mean: Array, trials: Array) -> Array:
    return _log_ratio(y, _count(mean)) + _log_ratio(trials - y, _count(trials - mean))


NOISES = {
    "poisson": Noise(_poisson_saturated, _poisson_half_deviance, _poisson_draw),
    "negative_binomial": Noise(
        _negative_binomial_saturated, _negative_binomial_half_deviance, _negative_binomial_draw
    ),
    "binomial": Noise(
        _binomial_saturated,
        _binomial_half_deviance,
        lambda rng, mean, trials: rng.binomial(trials.astype(int), (mean / trials).clip(0, 1)),
    ),
    "normal": Noise(
        lambda _, sd: -np.log(sd) - _HALF_LOG_TAU,
        lambda y, mean, sd: 0.5 * ((y - mean) / sd) ** 2,
        lambda rng, mean, sd: rng.normal(mean, sd),
    ),
    "lognormal": Noise(
        lambda y, sd: -np.log(sd * y) - _HALF_LOG_TAU,
        lambda y, median, sd: 0.5 * (np.log(y / median) / sd) ** 2,
        lambda rng, median, sd: median * rng.lognormal(0, sd),
    ),
}


class Expectation(NamedTuple):
    """Each is (batch, points), and NaN in a row that has no solution."""

    mean: Array
    spread: Array


class Likelihood:
    """The noise of a list of points. `y` is one row of figures, or a batch of them."""

    def __init__(self, families: list[str]) -> None:
        starts = [i for i, name in enumerate(families) if i == 0 or name != families[i - 1]]
        ends = [*starts[1:], len(families)]
        self._runs = [
            (NOISES[families[a]], slice(a, b)) for a, b in zip(starts, ends, strict=False)
        ]

    def parts(self, y: Array, expected: Expectation) -> tuple[Array, Array]:
        """The saturated log density and the half deviance of each point."""
        mean, spread = expected
        saturated, half_deviance = np.empty(mean.shape), np.empty(mean.shape)
        with np.errstate(all="ignore"):
            for noise, at in self._runs:
                saturated[:, at] = noise.saturated(y[..., at], spread[:, at])
                half_deviance[:, at] = noise.half_deviance(y[..., at], mean[:, at], spread[:, at])
        return saturated, half_deviance

    def log_density(self, y: Array, expected: Expectation) -> Array:
        saturated, half_deviance = self.parts(y, expected)
        return saturated - half_deviance

    def residuals(self, y: Array, expected: Expectation) -> tuple[Array, Array]:
        """Deviance residuals, and what their half squares leave of each −log density."""
        saturated, half_deviance = self.parts(y, expected)
        residuals = np.copysign(np.sqrt(2 * half_deviance.clip(0)), y - expected.mean)
        return residuals, -saturated

    def draw(self, expected: Expectation, rng: np.random.Generator) -> Array:
        """New figures, for rows that are all solved."""
        figures = np.empty(expected.mean.shape)
        with np.errstate(over="ignore"):
            for noise, at in self._runs:
                figures[:, at] = noise.draw(rng, expected.mean[:, at], expected.spread[:, at])
        return figures
