"""Simulated figures for a list of points, summed up as quantiles, residuals and scores."""

import numpy as np
import pandas as pd
from scipy.special import ndtri

from leptofit.inference.problem.clock import Clock, dates
from leptofit.inference.problem.points import flat_spans

QUANTILES = {"q025": 0.025, "q05": 0.05, "q25": 0.25, "q50": 0.5}
QUANTILES |= {"q75": 0.75, "q95": 0.95, "q975": 0.975}
SCORED_LEVELS = np.array([0.01, 0.025, *np.arange(1, 20) / 20, 0.975, 0.99])


def labelled(points: pd.DataFrame, clock: Clock) -> pd.DataFrame:
    """The points as a user's table has them: dates are inclusive, and `length` is in days."""
    owner, spans = flat_spans(points)
    table = points[["measure", "role"]].reset_index(drop=True)
    low, high = points["low"].to_numpy(float), points["high"].to_numpy(float)
    table["start"] = dates(low) if clock.dated else low
    table["end"] = dates(np.maximum(high - 1, low)) if clock.dated else high
    table["length"] = np.bincount(owner, np.diff(spans)[:, 0], len(points))
    table[["observed", "trials"]] = points[["observed", "trials"]].to_numpy(float)
    return table


def summarise(
    points: pd.DataFrame, clock: Clock, means: np.ndarray, figures: np.ndarray
) -> pd.DataFrame:
    """`means` and the noisy `figures` are both (draws, points)."""
    table = labelled(points, clock)
    observed = table["observed"].to_numpy()
    table[["expected_low", "expected", "expected_high"]] = quantiles(means, [0.025, 0.5, 0.975]).T
    table[list(QUANTILES)] = quantiles(figures, list(QUANTILES.values())).T
    below = (figures < observed).sum(axis=0) + 0.5 * (figures == observed).sum(axis=0)
    residual = ndtri((below + 0.5) / (len(figures) + 1))
    table["residual"] = np.where(np.isnan(observed), np.nan, residual)
    table["wis"] = weighted_interval_score(observed, quantiles(figures, SCORED_LEVELS))
    return table


def quantiles(draws: np.ndarray, levels: list[float] | np.ndarray) -> np.ndarray:
    """Each is one of the draws, so that those of a count are whole."""
    if not len(draws):
        return np.full((len(levels), draws.shape[1]), np.nan)
    ranks = np.ceil(np.multiply(levels, len(draws)) - 1e-9).astype(int) - 1
    return np.sort(draws.T).T[ranks.clip(0)]


def weighted_interval_score(observed: np.ndarray, predicted: np.ndarray) -> np.ndarray:
    """From quantiles at `SCORED_LEVELS`. It is in the unit of the data, and lower is better.

    Bracher et al. (2021), PLoS Computational Biology 17, e1008618.
    """
    miss = predicted - observed
    return 2 * np.mean(((miss > 0) - SCORED_LEVELS[:, None]) * miss, axis=0)
