"""How observations scatter about what the model expects: one entry of `NOISES` for each family.

A log density is split in two: its value where the mean equals the observation, and the half
deviance by which it falls short of that. Least squares works on the second, and the two together
are the exact likelihood. Both are compiled too, so they keep to plain arithmetic, `np.where`, and
the simplest of NumPy's functions.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy  # which imports `special` on first use

_TINY, _HUGE, _LARGEST_COUNT = 1e-200, 1e30, 1e15
_ROUNDING = 1e-9
_HALF_LOG_TAU = 0.5 * np.log(2 * np.pi)
_STIRLING = (1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188, -691 / 360360)
_LARGE = 8
"""From here on, Stirling's series is good to 14 digits."""


class Noise(NamedTuple):
    """The functions take arrays. Their `spread` is a size, an sd or a number of trials.

    With a `shape_key`, each takes the shape as one more argument.
    """

    saturated: Callable[..., np.ndarray]
    """(y, spread)"""
    half_deviance: Callable[..., np.ndarray]
    """(y, mean, spread)"""
    draw: Callable[..., np.ndarray]
    """(rng, mean, spread)"""
    is_count: bool
    kinds: tuple[str, ...] = ("total", "level")
    """The kinds of observation that it suits."""
    spread_key: str | None = None
    """The key of a model file that gives the spread."""
    spread_adds_up: bool = False
    """Whether the spread of a total grows in proportion to the time that it covers."""
    only_positive: bool = False
    shape_key: str | None = None


def _count(mean: np.ndarray) -> np.ndarray:
    """A solver may round an empty compartment to just below 0. Further below is impossible."""
    return np.where(mean > -_ROUNDING, np.maximum(mean, _TINY), np.nan)


def _log_ratio(y: np.ndarray, mean: np.ndarray) -> np.ndarray:
    return y * np.log(np.maximum(y, _TINY) / mean)


def _poisson_saturated(y: np.ndarray, _: np.ndarray | None = None) -> np.ndarray:
    """y log y − y − log y!, in a form that keeps its digits where y is large."""
    raised = y + 1 + _LARGE
    main = _log_ratio(y, raised) - (_LARGE + 0.5) * np.log(raised) + _LARGE + 1
    return main + np.log(_first_factors(y + 1)) - _HALF_LOG_TAU - _stirling_series(raised)


def _poisson_half_deviance(y: np.ndarray, mean: np.ndarray, _: np.ndarray) -> np.ndarray:
    mean = _count(mean)
    return _log_ratio(y, mean) + mean - y


def _poisson_draw(
    rng: np.random.Generator, mean: np.ndarray, _: np.ndarray | None = None
) -> np.ndarray:
    return rng.poisson(mean.clip(0, _LARGEST_COUNT))


def _stirling_series(x: np.ndarray) -> np.ndarray:
    """log Γ(x) − (x − ½) log x + x − ½ log 2π, for an x that is `_LARGE`."""
    inverse, series = 1 / x, _STIRLING[-1]
    for term in reversed(_STIRLING[:-1]):
        series = series * np.square(inverse) + term
    return series * inverse


def _first_factors(x: np.ndarray) -> np.ndarray:
    """x (x + 1) … (x + 7), by which Γ(x + `_LARGE`) is larger than Γ(x). They go in pairs."""
    ends = x * (x + 7)
    return ends * (ends + 6) * (ends + 10) * (ends + 12)


def _log_rising(x: np.ndarray, n: np.ndarray | float, base: np.ndarray | float = 1) -> np.ndarray:
    """Of x (x + 1) … (x + n − 1) / baseⁿ, in a form that keeps its digits where x is large."""
    low, high, x = x + _LARGE, x + n + _LARGE, np.minimum(x, _HUGE)
    main = (low - 0.5) * np.log1p(n / low) + n * np.log(high / base) - n
    first = np.log(_first_factors(x + n) / _first_factors(x))
    return main + _stirling_series(high) - _stirling_series(low) - first


def _negative_binomial_saturated(y: np.ndarray, size: np.ndarray) -> np.ndarray:
    size = np.where(size > 0, np.minimum(size, _HUGE), np.nan)
    beyond_poisson = _log_rising(size, y, base=size + y) + y - size * np.log1p(y / size)
    return _poisson_saturated(y) + beyond_poisson


def _negative_binomial_half_deviance(
    y: np.ndarray, mean: np.ndarray, size: np.ndarray
) -> np.ndarray:
    mean, size = _count(mean), np.minimum(size, _HUGE)
    growth = np.log1p(abs(y - mean) / (np.minimum(mean, y) + size))
    return _log_ratio(y, mean) - (y + size) * np.where(y < mean, -growth, growth)


def _negative_binomial_draw(
    rng: np.random.Generator, mean: np.ndarray, size: np.ndarray
) -> np.ndarray:
    size = np.minimum(size, _LARGEST_COUNT)
    return _poisson_draw(rng, mean * rng.gamma(size, 1 / size))


def _binomial_saturated(y: np.ndarray, trials: np.ndarray) -> np.ndarray:
    return _poisson_saturated(y) + _poisson_saturated(trials - y) - _poisson_saturated(trials)


def _binomial_half_deviance(y: np.ndarray, mean: np.ndarray, trials: np.ndarray) -> np.ndarray:
    return _log_ratio(y, _count(mean)) + _log_ratio(trials - y, _count(trials - mean))


def _beta_binomial_kernel(
    y: np.ndarray, mean: np.ndarray, trials: np.ndarray, size: np.ndarray
) -> np.ndarray:
    a, b = (size * _count(part) / trials for part in (mean, trials - mean))
    return _log_rising(a, y) + _log_rising(b, trials - y)


def _beta_binomial_saturated(y: np.ndarray, trials: np.ndarray, size: np.ndarray) -> np.ndarray:
    ways = _log_rising(trials - y + 1, y) - _log_rising(1 + 0 * y, y)
    return ways + _beta_binomial_kernel(y, y, trials, size) - _log_rising(size, trials)


def _beta_binomial_half_deviance(
    y: np.ndarray, mean: np.ndarray, trials: np.ndarray, size: np.ndarray
) -> np.ndarray:
    """It can be a little below 0, as the likeliest mean is not quite the observation."""
    return _beta_binomial_kernel(y, y, trials, size) - _beta_binomial_kernel(y, mean, trials, size)


def _beta_binomial_draw(
    rng: np.random.Generator, mean: np.ndarray, trials: np.ndarray, size: np.ndarray
) -> np.ndarray:
    a, b = (np.maximum(size * part / trials, _TINY) for part in (mean, trials - mean))
    return rng.binomial(trials.astype(int), rng.beta(a, b))


def _student_t_saturated(_: np.ndarray, scale: np.ndarray, df: np.ndarray) -> np.ndarray:
    return _log_rising(df / 2, 0.5) - np.log(scale) - 0.5 * np.log(np.pi * df)


def _thinned_half_deviance(y: np.ndarray, mean: np.ndarray, chance: np.ndarray) -> np.ndarray:
    trials, special = np.rint(mean / chance), scipy.special
    ways = special.gammaln(trials + 1) - special.gammaln(y + 1) - special.gammaln(trials - y + 1)
    density = ways + special.xlogy(y, chance) + special.xlog1py(trials - y, -chance)
    return np.where(chance > 1, np.nan, np.where(trials < y, np.inf, -density))


THINNED = Noise(
    lambda y, chance: np.zeros(np.broadcast(y, chance).shape),
    _thinned_half_deviance,
    lambda rng, mean, chance: rng.binomial(np.rint(mean / chance).astype(int), chance.clip(0, 1)),
    is_count=True,
)
"""Whole individuals, each seen by a chance, which is the spread. Least squares never meets it, so
its whole log density is under the half deviance."""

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
        lambda y, mean, sd: 0.5 * np.square((y - mean) / sd),
        lambda rng, mean, sd: rng.normal(mean, sd),
        is_count=False,
        spread_key="sd",
    ),
    "lognormal": Noise(
        lambda y, sd: -np.log(sd * y) - _HALF_LOG_TAU,
        lambda y, median, sd: 0.5 * np.square(np.log(y / median) / sd),
        lambda rng, median, sd: median * rng.lognormal(0, sd),
        is_count=False,
        spread_key="sd",
        only_positive=True,
    ),
    "student_t": Noise(
        _student_t_saturated,
        lambda y, mean, scale, df: (df + 1) / 2 * np.log1p(np.square((y - mean) / scale) / df),
        lambda rng, mean, scale, df: mean + scale * rng.standard_t(df),
        is_count=False,
        spread_key="scale",
        shape_key="df",
    ),
    "binomial": Noise(
        _binomial_saturated,
        _binomial_half_deviance,
        lambda rng, mean, trials: rng.binomial(trials.astype(int), (mean / trials).clip(0, 1)),
        is_count=True,
        kinds=("share",),
    ),
    "beta_binomial": Noise(
        _beta_binomial_saturated,
        _beta_binomial_half_deviance,
        _beta_binomial_draw,
        is_count=True,
        kinds=("share",),
        shape_key="size",
    ),
}
