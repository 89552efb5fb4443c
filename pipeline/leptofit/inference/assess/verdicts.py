"""What determines each quantity: the data, the prior, or both.

Contraction is that of Schad, Betancourt and Vasishth (2021), Psychological Methods 26, 103–126.
Sensitivity and its threshold are those of Kallioinen et al. (2024), Statistics and Computing
34, 57. All are taken on the scale that is sampled, and for R0 on that of its log.
"""

import numpy as np
import pandas as pd
from arviz_stats.base import array_stats

STRONG, WEAK = 0.75, 0.25
"""Contractions. The first halves the width of the prior."""
SMALL_SHIFT = 0.5
SENSITIVE = 0.05
_POWER = 1.01


def judge(
    posterior: np.ndarray,
    prior: np.ndarray,
    log_prior: np.ndarray,
    log_likelihood: np.ndarray,
    bounded: list[bool],
) -> pd.DataFrame:
    """One row for each column of the draws. `bounded`: whether its profile closes at both ends."""
    narrowed, shift = contraction(posterior, prior)
    to_prior = _sensitivity(posterior, log_prior)
    is_data = np.array(bounded) & (narrowed >= STRONG) & (to_prior < SENSITIVE)
    is_prior = ~(narrowed >= WEAK) & ~(shift >= SMALL_SHIFT)
    return pd.DataFrame(
        {
            "verdict": np.select([is_data, is_prior], ["data", "prior"], "data-and-prior"),
            "bounded": bounded,
            "contraction": narrowed,
            "shift": shift,
            "prior_sensitivity": to_prior,
            "data_sensitivity": _sensitivity(posterior, log_likelihood),
        }
    )


def contraction(posterior: np.ndarray, prior: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The share of the prior's variance that is gone, and how many prior sds the median moved.

    Widths are those of the central 68%, which heavy tails do not sway.
    """
    with np.errstate(all="ignore"):
        after, before = (
            np.quantile(np.nan_to_num(draws), [0.16, 0.5, 0.84], axis=0)
            for draws in (posterior, prior)
        )
        width = before[2] - before[0]
        return 1 - ((after[2] - after[0]) / width) ** 2, 2 * abs(after[1] - before[1]) / width


def _sensitivity(draws: np.ndarray, log_density: np.ndarray) -> np.ndarray:
    """How far each marginal moves as a density is raised to a power just off 1."""
    centred = log_density - np.median(log_density)
    powers = 1 / _POWER, _POWER
    less, more = (np.exp(((power - 1) * centred).clip(-50, 50))[None] for power in powers)
    with np.errstate(all="ignore"):
        return np.array(
            [array_stats.power_scale_sense(x[None], less, more, *powers) for x in draws.T]
        )
