"""Prior distributions, cut at a parameter's limits. `scipy.stats` is too slow to import."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy  # which imports `special` on first use
from numpy.typing import ArrayLike

from leptofit.errors import suggest
from leptofit.model.expression import ExpressionError, parse_call

MIN_MASS = 1e-9


class Family(NamedTuple):
    """Each function takes the family's arguments last. `log_density` is compiled too, so what it
    does with its first keeps to plain arithmetic and the simplest of NumPy's functions.
    """

    arguments: tuple[str, ...]
    positive: tuple[str, ...]
    """The arguments that must be above 0."""
    support: Callable[..., tuple[float, float]]
    log_density: Callable[..., np.ndarray]
    cdf: Callable[..., np.ndarray]
    quantile: Callable[..., np.ndarray]


def _normal_log_density(x: np.ndarray, mean: float, sd: float) -> np.ndarray:
    return -0.5 * (np.square((x - mean) / sd) + math.log(math.tau)) - math.log(sd)


def _gamma_log_density(x: np.ndarray, shape: float, rate: float) -> np.ndarray:
    kernel = ((shape - 1) * np.log(x) if shape != 1 else 0) - rate * x
    return kernel + shape * math.log(rate) - scipy.special.gammaln(shape)


def _beta_log_density(x: np.ndarray, a: float, b: float) -> np.ndarray:
    left = (a - 1) * np.log(x) if a != 1 else 0 * x
    right = (b - 1) * np.log1p(-x) if b != 1 else 0
    return left + right - scipy.special.betaln(a, b)


FAMILIES = {
    "normal": Family(
        arguments=("mean", "sd"),
        positive=("sd",),
        support=lambda m, s: (-math.inf, math.inf),
        log_density=_normal_log_density,
        cdf=lambda x, m, s: scipy.special.ndtr((x - m) / s),
        quantile=lambda p, m, s: m + s * scipy.special.ndtri(p),
    ),
    "lognormal": Family(
        arguments=("mean of log", "sd of log"),
        positive=("sd of log",),
        support=lambda m, s: (0.0, math.inf),
        log_density=lambda x, m, s: _normal_log_density(np.log(x), m, s) - np.log(x),
        cdf=lambda x, m, s: scipy.special.ndtr((np.log(x) - m) / s),
        quantile=lambda p, m, s: np.exp(m + s * scipy.special.ndtri(p)),
    ),
    "exponential": Family(
        arguments=("rate",),
        positive=("rate",),
        support=lambda rate: (0.0, math.inf),
        log_density=lambda x, rate: math.log(rate) - rate * x,
        cdf=lambda x, rate: -np.expm1(-rate * x),
        quantile=lambda p, rate: -np.log1p(-p) / rate,
    ),
    "gamma": Family(
        arguments=("shape", "rate"),
        positive=("shape", "rate"),
        support=lambda a, rate: (0.0, math.inf),
        log_density=_gamma_log_density,
        cdf=lambda x, a, rate: scipy.special.gammainc(a, rate * x),
        quantile=lambda p, a, rate: scipy.special.gammaincinv(a, p) / rate,
    ),
    "beta": Family(
        arguments=("a", "b"),
        positive=("a", "b"),
        support=lambda a, b: (0.0, 1.0),
        log_density=_beta_log_density,
        cdf=lambda x, a, b: scipy.special.betainc(a, b, x),
        quantile=lambda p, a, b: scipy.special.betaincinv(a, b, p),
    ),
    "uniform": Family(
        arguments=("low", "high"),
        positive=(),
        support=lambda low, high: (low, high),
        log_density=lambda x, low, high: np.full_like(x, -math.log(high - low)),
        cdf=lambda x, low, high: (x - low) / (high - low),
        quantile=lambda p, low, high: low + (high - low) * p,
    ),
    "loguniform": Family(
        arguments=("low", "high"),
        positive=("low", "high"),
        support=lambda low, high: (low, high),
        log_density=lambda x, low, high: -np.log(x * math.log(high / low)),
        cdf=lambda x, low, high: np.log(x / low) / math.log(high / low),
        quantile=lambda p, low, high: low * (high / low) ** p,
    ),
    "cauchy": Family(
        arguments=("location", "scale"),
        positive=("scale",),
        support=lambda m, s: (-math.inf, math.inf),
        log_density=lambda x, m, s: -np.log1p(np.square((x - m) / s)) - math.log(math.pi * s),
        cdf=lambda x, m, s: np.arctan2(s, m - x) / np.pi,
        quantile=lambda p, m, s: m + s * np.sin(np.pi * (p - 0.5)) / np.sin(np.pi * p),
    ),
}


@dataclass(frozen=True)
class Prior:
    family: str
    arguments: tuple[float, ...]
    low: float
    high: float

    @cached_property
    def mass(self) -> float:
        """The share of the uncut distribution that lies within the limits."""
        return self._below(self.high) - self._below(self.low) if self.low < self.high else 0.0

    def uncut_log_density(self, value: np.ndarray) -> np.ndarray:
        """Within the limits, the prior's own density is this one over `mass`."""
        return FAMILIES[self.family].log_density(value, *self.arguments)

    def quantile(self, probability: ArrayLike) -> np.ndarray:
        uncut = self._below(self.low) + self.mass * np.asarray(probability)
        with np.errstate(divide="ignore", over="ignore"):
            return FAMILIES[self.family].quantile(uncut, *self.arguments).clip(self.low, self.high)

    def _below(self, value: float) -> float:
        with np.errstate(divide="ignore", over="ignore"):
            return float(FAMILIES[self.family].cdf(np.float64(value), *self.arguments))


def parse_prior(text: str, low: float, high: float) -> Prior:
    name, arguments = parse_call(text)
    if name not in FAMILIES:
        raise ExpressionError(f"unknown prior '{name}'.", suggest(name, FAMILIES))
    family = FAMILIES[name]
    usage = f"Write {name}({', '.join(family.arguments)}), with decimal points."
    if len(arguments) != len(family.arguments):
        raise ExpressionError(f"{name} takes {len(family.arguments)} argument(s).", usage)
    for label, value in zip(family.arguments, arguments, strict=True):
        if label in family.positive and value <= 0:
            raise ExpressionError(f"impossible prior: its {label} must be above 0.", usage)
    floor, ceiling = family.support(*arguments)
    if floor >= ceiling:
        raise ExpressionError("impossible prior: low must be below high.", usage)
    prior = Prior(name, tuple(arguments), max(low, floor), min(high, ceiling))
    is_cut = (prior.low, prior.high) != (floor, ceiling)
    if is_cut and not prior.mass > MIN_MASS:
        message = "impossible prior: it gives no weight to values between min and max."
        raise ExpressionError(message, "Widen the limits, or move the prior.")
    return prior
