"""Whether independent ensembles agree, and how many independent draws they are worth.

R-hat and ESS are the rank-normalised ones of Vehtari et al. (2021), Bayesian Analysis 16,
667–718. R-hat is taken across ensembles only, since the walkers of one are not independent.
They equal ArviZ's, which takes as long over hundreds of walkers as it took to sample them.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.fft import irfft, next_fast_len, rfft
from scipy.special import ndtri

_LEAST_HALF = 2
"""Of a walker's steps."""

EffectiveSize = Callable[[np.ndarray], float]


class Diagnosis(NamedTuple):
    """One figure for each quantity. NaN where the draws allow none."""

    rhat: np.ndarray
    bulk: np.ndarray
    tail: np.ndarray

    @property
    def ess(self) -> np.ndarray:
        return np.minimum(self.bulk, self.tail)


def effective_size(x: np.ndarray) -> float:
    """The ESS of the mean of (ensembles, steps, walkers).

    Walkers that move together make their average vary more than independent ones would, so
    the series of averages gives a valid figure (Goodman and Weare, 2010). As it is a noisy one,
    it may not exceed the figure that treats each walker as a chain.
    """
    averages = x.mean(axis=2, keepdims=True)
    with np.errstate(all="ignore"):
        return float(np.minimum(_of_chains(averages) * x.var() / averages.var(), _of_chains(x)))


def _of_chains(x: np.ndarray) -> float:
    """The ESS of the mean, with each half of each walker's steps as a chain.

    Autocorrelations are summed by the initial monotone sequence of Geyer (1992).
    """
    if (length := x.shape[1] // 2) < _LEAST_HALF:
        return np.nan
    halves = np.concatenate([x[:, :length], x[:, -length:]])
    means, padded = halves.mean(axis=1, keepdims=True), next_fast_len(2 * length, real=True)
    parts = rfft(halves - means, padded, axis=1).view(float)
    covariances = irfft(np.einsum("efw,efw->f", parts, parts), padded)[:length] / halves.size
    within = covariances[0] * length / (length - 1)
    if not (total := covariances[0] + means.var(ddof=1)) > 0:
        return float(halves.size)
    correlations = np.append(1, 1 - (within - covariances[1:]) / total)
    pairs = correlations[: 2 * max((length - 1) // 2, 1)].reshape(-1, 2).sum(axis=1)
    last = np.append(pairs[:-1] > 0, False).argmin()
    even = correlations[2 * last] if pairs[last] >= 0 else max(correlations[2 * last], 0)
    time = 2 * np.minimum.accumulate(pairs[:last]).sum() - 1 + even
    return float(halves.size / max(time, 1 / np.log10(halves.size)))


def independent_size(x: np.ndarray) -> float:
    """The same for many walkers that never meet, from how much their means differ.

    That allows for autocorrelation of any length, which short chains could not show.
    """
    means = x.mean(axis=1)
    with np.errstate(all="ignore"):
        return float(np.minimum(means.size * x.var() / means.var(ddof=1), x.size))


def diagnose(draws: np.ndarray, size: EffectiveSize = effective_size) -> Diagnosis:
    """`draws` is (ensembles, steps, walkers, quantities)."""
    return Diagnosis(*np.transpose([_diagnose(x, size) for x in np.moveaxis(draws, -1, 0)]))


def stuck_walkers(z: np.ndarray) -> int:
    """The walkers that never moved."""
    return int((z == z[:, :1]).all(axis=(1, 3)).sum())


@np.errstate(invalid="ignore")
def _diagnose(x: np.ndarray, size: EffectiveSize) -> tuple[float, float, float]:
    """Equal draws get neighbouring scores, in place of one shared score."""
    order = (draws := x.ravel()).argsort()
    if not 0 < (rising := draws[order])[-1] - rising[0] < np.inf:
        return np.nan, np.nan, np.nan
    median = (rising[(x.size - 1) // 2] + rising[x.size // 2]) / 2
    scores, folded = np.empty((2, x.size))
    scores[order] = _ordered_scores(x.size)
    folded[order[abs(rising - median).argsort(kind="stable")]] = _ordered_scores(x.size)
    rhats = [_split_rhat(each.reshape(len(x), -1)) for each in (scores, folded)]
    tails = [size(1.0 * (scores < ndtri(p)).reshape(x.shape)) for p in (0.05, 0.95)]
    return float(np.max(rhats)), size(scores.reshape(x.shape)), float(np.min(tails))


@np.errstate(all="ignore")
def _split_rhat(chains: np.ndarray) -> float:
    length = chains.shape[1] // 2
    halves = np.concatenate([chains[:, :length], chains[:, -length:]])
    between = halves.mean(axis=1).var(ddof=1) / halves.var(axis=1, ddof=1).mean()
    return float(np.sqrt(between + (length - 1) / length))


@lru_cache(1)
def _ordered_scores(count: int) -> np.ndarray:
    return ndtri((np.arange(count) + 5 / 8) / (count + 1 / 4))
