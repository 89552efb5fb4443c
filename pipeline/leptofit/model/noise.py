"""How observations scatter about what the model expects: one entry of `NOISES` for each family.

A log density is split in two: its highest possible value, which is reached where the mean
equals the observation, and the half deviance by which it falls short of that. Least squares
works on the second, and the two together are the exact likelihood.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy  # which imports `special` on first use

_TINY, _LARGEST_COUNT = 1e-200, 1e15
_ROUNDING = 1e-9
_HALF_LOG_TAU = 0.5 * np.log(2 * np.pi)


class Noise(NamedTuple):
    """The functions take arrays. Their `spread` is a size, an sd or a number of trials."""

    saturated: Callable[[np.ndarray, np.ndarray], np.ndarray]
    """(y, spread)"""
    half_deviance: Callable[[np.ndarray, np.ndarray, np.ndarray], np.ndarray]
    """(y, mean, spread)"""
    draw: Callable[[np.random.Generator, np.ndarray, np.ndarray], np.ndarray]
    """(rng, mean, spread)"""
    is_count: bool
    kinds: tuple[str, ...] = ("total", "level")
    """The kinds of observation that it suits."""
    spread_key: str | None = None
    """The key of a model file that gives the spread."""
    spread_adds_up: bool = False
    """Whether the spread of a total grows in proportion to the time that it covers."""
    only_positive: bool = False


def _count(mean: np.ndarray) -> np.ndarray:
    """A solver may round an empty compartment to just below 0. Further below is impossible."""
    return np.where(mean > -_ROUNDING, np.maximum(mean, _TINY), np.nan)


def _log_ratio(y: np.ndarray, mean: np.ndarray) -> np.ndarray:
    return y * np.log(np.maximum(y, _TINY) / mean)


def _poisson_saturated(y: np.ndarray, _: np.ndarray | None = None) -> np.ndarray:
    return scipy.special.xlogy(y, y) - y - scipy.special.gammaln(y + 1)


def _poisson_half_deviance(y: np.ndarray, mean: np.ndarray, _: np.ndarray) -> np.ndarray:
    mean = _count(mean)
    return _log_ratio(y, mean) + mean - y


def _poisson_draw(
    rng: np.random.Generator, mean: np.ndarray, _: np.ndarray | None = None
) -> np.ndarray:
    return rng.poisson(mean.clip(0, _LARGEST_COUNT))


def _stirling_error(x: np.ndarray) -> np.ndarray:
    """Written so, a negative binomial keeps its digits as it nears the Poisson."""
    x = np.minimum(x, 1e6)
    return scipy.special.gammaln(x) - (x - 0.5) * np.log(x) + x


def _negative_binomial_saturated(y: np.ndarray, size: np.ndarray) -> np.ndarray:
    correction = _stirling_error(y + size) - _stirling_error(size) - 0.5 * np.log1p(y / size)
    return _poisson_saturated(y) + correction


def _negative_binomial_half_deviance(
    y: np.ndarray, mean: np.ndarray, size: np.ndarray
) -> np.ndarray:
    mean, size = _count(mean), np.minimum(size, 1 / _TINY)
    change = (y - mean) / (mean + size)
    growth = np.where(change > -0.5, np.log1p(change), np.log((y + size) / (mean + size)))
    return _log_ratio(y, mean) - (y + size) * growth


def _negative_binomial_draw(
    rng: np.random.Generator, mean: np.ndarray, size: np.ndarray
) -> np.ndarray:
    size = np.minimum(size, _LARGEST_COUNT)
    return _poisson_draw(rng, mean * rng.gamma(size, 1 / size))


def _binomial_saturated(y: np.ndarray, trials: np.ndarray) -> np.ndarray:
    return _poisson_saturated(y) + _poisson_saturated(trials - y) - _poisson_saturated(trials)


def _binomial_half_deviance(y: np.ndarray, mean: np.ndarray, trials: np.ndarray) -> np.ndarray:
    return _log_ratio(y, _count(mean)) + _log_ratio(trials - y, _count(trials - mean))


NOISES = {
    "poisson": Noise(_poisson_saturated, _poisson_half_deviance, _poisson_draw, is_count=True),
    "negative_binomial": Noise(
        _negative_binomial_saturated,
        _negative_binomial_half_deviance,
        _negative_binomial_draw,
        is_count=True,
        spread_key="size",
        spread_adds_up=True,
    ),
    "normal": Noise(
        lambda _, sd: -np.log(sd) - _HALF_LOG_TAU,
        lambda y, mean, sd: 0.5 * ((y - mean) / sd) ** 2,
        lambda rng, mean, sd: rng.normal(mean, sd),
        is_count=False,
        spread_key="sd",
    ),
    "lognormal": Noise(
        lambda y, sd: -np.log(sd * y) - _HALF_LOG_TAU,
        lambda y, median, sd: 0.5 * (np.log(y / median) / sd) ** 2,
        lambda rng, median, sd: median * rng.lognormal(0, sd),
        is_count=False,
        spread_key="sd",
        only_positive=True,
    ),
    "binomial": Noise(
        _binomial_saturated,
        _binomial_half_deviance,
        lambda rng, mean, trials: rng.binomial(trials.astype(int), (mean / trials).clip(0, 1)),
        is_count=True,
        kinds=("share",),
    ),
}
