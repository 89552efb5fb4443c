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
    arguments: tuple[str, ...]
    positive: tuple[str, ...]
    support: tuple[float, float]
    cdf: Callable[..., np.ndarray]
    quantile: Callable[..., np.ndarray]


_REAL, _POSITIVE = (-math.inf, math.inf), (0.0, math.inf)
FAMILIES = {
    "normal": Family(
        ("mean", "sd"),
        ("sd",),
        _REAL,
        lambda x, m, s: scipy.special.ndtr((x - m) / s),
        lambda p, m, s: m + s * scipy.special.ndtri(p),
    ),
    "lognormal": Family(
        ("mean of log", "sd of log"),
        ("sd of log",),
        _POSITIVE,
        lambda x, m, s: scipy.special.ndtr((np.log(x) - m) / s),
        lambda p, m, s: np.exp(m + s * scipy.special.ndtri(p)),
    ),
    "exponential": Family(
        ("rate",),
        ("rate",),
        _POSITIVE,
        lambda x, rate: -np.expm1(-rate * x),
        lambda p, rate: -np.log1p(-p) / rate,
    ),
    "gamma": Family(
        ("shape", "rate"),
        ("shape", "rate"),
        _POSITIVE,
        lambda x, a, rate: scipy.special.gammainc(a, rate * x),
        lambda p, a, rate: scipy.special.gammaincinv(a, p) / rate,
    ),
    "beta": Family(
        ("a", "b"),
        ("a", "b"),
        (0.0, 1.0),
        lambda x, a, b: scipy.special.betainc(a, b, x),
        lambda p, a, b: scipy.special.betaincinv(a, b, p),
    ),
    "uniform": Family(
        ("low", "high"),
        (),
        _REAL,
        lambda x, low, high: (x - low) / (high - low),
        lambda p, low, high: low + (high - low) * p,
    ),
    "cauchy": Family(
        ("location", "scale"),
        ("scale",),
        _REAL,
        lambda x, m, s: np.arctan2(s, m - x) / np.pi,
        lambda p, m, s: m + s * np.sin(np.pi * (p - 0.5)) / np.sin(np.pi * p),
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
    floor, ceiling = arguments if name == "uniform" else family.support
    if floor >= ceiling:
        raise ExpressionError("impossible prior: low must be below high.", usage)
    prior = Prior(name, tuple(arguments), max(low, floor), min(high, ceiling))
    is_cut = (prior.low, prior.high) != (floor, ceiling)
    if is_cut and not prior.mass > MIN_MASS:
        message = "impossible prior: it gives no weight to values between min and max."
        raise ExpressionError(message, "Widen the limits, or move the prior.")
    return prior
