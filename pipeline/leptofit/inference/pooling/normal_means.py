"""The hierarchy as it would be if each region had one normal likelihood for each parameter.

That has a closed form but for the spread, which is put on a grid (Gelman et al., Bayesian Data
Analysis, 3rd edition, section 5.4). It gives the sampler its start, and says what the other
regions lead one to expect of each. No estimate comes from it.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, softmax

from leptofit.inference.pooling.hierarchy import Hierarchy

_SHARES = ndtr(np.linspace(-5, 5, 300))
"""Of a spread's prior."""
_TELLS = 0.01
"""A region whose precision is less than this share of the others' says nothing to compare."""


class Expected(NamedTuple):
    """What the other regions say of one region's position on one axis."""

    mean: float
    sd: float
    p_alike: float
    """The chance that its own data would put it as far from them, were it like them."""


class NormalMeans:
    def __init__(self, hierarchy: Hierarchy, likelihoods: np.ndarray) -> None:
        """Each region has a precision and a pull for each parameter, as (2, pooled)."""
        self._hierarchy = hierarchy
        self._precisions, self._pulls = np.transpose(likelihoods, (1, 2, 0))

    def draw(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """Hyper positions."""
        centres, spreads = [], []
        for k, axis in enumerate(self._hierarchy.spreads):
            weights, means, variances = self._on_grid(k, self._terms(k).sum(axis=1))
            chosen = rng.choice(len(weights), count, p=weights)
            centres.append(rng.normal(means[chosen], np.sqrt(variances[chosen])))
            places = axis.position(axis.prior.quantile(_SHARES))
            jitter = np.gradient(places)[chosen] * rng.uniform(-0.5, 0.5, count)
            spreads.append((places[chosen] + jitter).clip(places[0], places[-1]))
        return np.transpose([*centres, *spreads])

    def without_each(self, k: int) -> list[Expected]:
        """For each region, of the parameter at `k`."""
        terms, precision, pull = (
            self._terms(k),
            self._precisions[k, :, None],
            self._pulls[k, :, None],
        )
        weights, means, variances = self._on_grid(k, terms.sum(axis=1, keepdims=True) - terms)
        variances += self._variances(k)
        mean = (weights * means).sum(axis=1)
        # A mean of variances would follow the spread's long tail, and be wider than the bulk.
        variance = np.exp((weights * np.log(variances + (means - mean[:, None]) ** 2)).sum(axis=1))
        with np.errstate(all="ignore"):
            scores = (pull - precision * means) / np.sqrt(precision * (1 + precision * variances))
        below = (weights * ndtr(scores)).sum(axis=1)
        tells = precision[:, 0] * variance > _TELLS
        chances = np.where(tells, 2 * np.minimum(below, 1 - below).clip(0), np.nan)
        return [*map(Expected, mean.tolist(), np.sqrt(variance).tolist(), chances.tolist())]

    def _variances(self, k: int) -> np.ndarray:
        spreads = self._hierarchy.spreads[k].prior.quantile(_SHARES)
        return (spreads / self._hierarchy.centres[k].scale) ** 2

    def _terms(self, k: int) -> np.ndarray:
        """(3, regions, grid): each region's precision and pull on the centre, and its log mass."""
        precision, pull = self._precisions[k, :, None], self._pulls[k, :, None]
        variances = self._variances(k)
        kept = 1 / (1 + variances * precision)
        log_mass = (np.log(kept) + variances * kept * pull**2) / 2
        return np.array([kept * precision, kept * pull, log_mass])

    def _on_grid(self, k: int, sums: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The weight of each spread, and the centre's mean and variance there."""
        precision, pull, log_mass = sums
        precision = precision + self._hierarchy.centres[k].prior_sd ** -2
        log_mass = log_mass + (pull**2 / precision - np.log(precision)) / 2
        weights = softmax(log_mass + np.log(np.gradient(_SHARES)), axis=-1)
        return weights, pull / precision, 1 / precision
