"""What determines each quantity: the data, the prior, or both.

Contraction is that of Schad, Betancourt and Vasishth (2021), Psychological Methods 26, 103–126.
Sensitivity and its threshold are those of Kallioinen et al. (2024), Statistics and Computing
34, 57. All are taken on the scale that is sampled, and for R0 on that of its log.
"""

import warnings
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import numpy as np
from arviz_stats.base import array_stats

from leptofit.inference.problem.problem import Problem
from leptofit.results.records import Estimate
from leptofit.results.statuses import Verdict

STRONG, WEAK = 0.75, 0.25
"""Contractions. The first halves the width of the prior."""
SMALL_SHIFT = 0.5
SENSITIVE = 0.05
_POWER = 1.01


def judge(
    estimates: Sequence[Estimate],
    problem: Problem,
    every: np.ndarray,
    z: np.ndarray,
    prior: np.ndarray,
    pointwise: np.ndarray,
    bounded: Collection[str],
) -> Iterator[Estimate]:
    """Each of the problem's estimates, with its verdict and the grounds for it.

    `every` and `prior` are draws, `z` some of the first, and `pointwise` the log likelihood at `z`.
    `bounded` names the quantities whose profile has one peak and closes at both ends.
    """
    posterior = _filled(problem.quantities(z))
    narrowed, shift = contraction(_filled(problem.quantities(every)), problem.quantities(prior))
    to_prior = _sensitivity(posterior, problem.space.parameter_prior(z))
    to_data = _sensitivity(posterior, pointwise.sum(axis=1))
    for i, estimate in enumerate(estimates):
        if estimate.estimate is None:
            yield estimate
            continue
        is_bounded = estimate.quantity in bounded
        if is_bounded and narrowed[i] >= STRONG and to_prior[i] < SENSITIVE:
            verdict = Verdict.DATA
        elif is_informed(narrowed[i], shift[i]):
            verdict = Verdict.DATA_AND_PRIOR
        else:
            verdict = Verdict.PRIOR
        yield replace(
            estimate,
            verdict=verdict,
            bounded=is_bounded,
            contraction=narrowed[i],
            shift=shift[i],
            prior_sensitivity=to_prior[i],
            data_sensitivity=to_data[i],
        )


def contraction(posterior: np.ndarray, prior: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The share of the prior's variance that is gone, and how many prior sds the median moved.

    Widths are those of the central 68%, which heavy tails do not sway.
    """
    with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
        after, before = (
            np.nanquantile(np.clip(draws, -1e300, 1e300), [0.16, 0.5, 0.84], axis=0)
            for draws in (posterior, prior)
        )
        width = before[2] - before[0]
        return 1 - ((after[2] - after[0]) / width) ** 2, 2 * abs(after[1] - before[1]) / width


def is_informed(narrowed: np.ndarray, shift: np.ndarray) -> bool:
    """Whether a posterior with this `contraction` does more than repeat its prior."""
    return bool(narrowed >= WEAK or shift >= SMALL_SHIFT)


def _filled(draws: np.ndarray) -> np.ndarray:
    """A draw that lacks a quantity is given its median."""
    with warnings.catch_warnings(action="ignore"):
        return np.where(np.isnan(draws), np.nan_to_num(np.nanmedian(draws, axis=0)), draws)


def _sensitivity(draws: np.ndarray, log_density: np.ndarray) -> np.ndarray:
    """How far each marginal moves as a density is raised to a power just off 1."""
    centred = log_density - np.median(log_density)
    powers = 1 / _POWER, _POWER
    less, more = (np.exp(((power - 1) * centred).clip(-50, 50))[None] for power in powers)
    with np.errstate(all="ignore"):
        return np.array(
            [array_stats.power_scale_sense(x[None], less, more, *powers) for x in draws.T]
        )
