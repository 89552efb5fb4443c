"""Simulated figures for a list of points, summed up as quantiles, residuals and scores."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import ndtri

from leptofit.inference.problem.clock import Clock, dates
from leptofit.inference.problem.points import flat_spans
from leptofit.results.intervals import MEDIAN_AND_ENDS
from leptofit.results.records import Point, Prediction
from leptofit.results.statuses import Role

FORECAST_DRAWS = 2_000
"""Of a method that has no posterior to take its draws from."""
SCORED_LEVELS = np.array([0.01, 0.025, *np.arange(1, 20) / 20, 0.975, 0.99])
_STORED_LEVELS = [0.025, 0.05, 0.25, 0.5, 0.75, 0.95, 0.975]


def labelled(points: pd.DataFrame, clock: Clock) -> list[Point]:
    """The points as a user's table has them: dates are inclusive, and `length` is in days."""
    owner, spans = flat_spans(points)
    lengths = np.bincount(owner, np.diff(spans)[:, 0], len(points))
    low, high = points["low"].to_numpy(float), points["high"].to_numpy(float)
    limits = np.column_stack([low, high])
    if clock.dated:
        limits = dates(np.column_stack([low, np.maximum(high - 1, low)])).astype("datetime64[s]")
    figures = points[["observed", "trials"]].to_numpy(float)
    return [
        Point(
            measure=measure,
            role=Role(role),
            start=start,
            end=end,
            length=length,
            observed=None if np.isnan(observed) else observed,
            trials=None if np.isnan(trials) else trials,
        )
        for measure, role, (start, end), length, (observed, trials) in zip(
            points["measure"], points["role"], limits.tolist(), lengths, figures, strict=True
        )
    ]


def summarise(
    points: pd.DataFrame, clock: Clock, means: np.ndarray, figures: np.ndarray
) -> list[Prediction]:
    """`means` and the noisy `figures` are both (draws, points)."""
    observed = points["observed"].to_numpy(float)
    expected, low, high = quantiles(means, MEDIAN_AND_ENDS)
    stored, scored = np.split(
        quantiles(figures, [*_STORED_LEVELS, *SCORED_LEVELS]), [len(_STORED_LEVELS)]
    )
    q025, q05, q25, q50, q75, q95, q975 = stored
    below = (figures < observed).sum(axis=0) + 0.5 * (figures == observed).sum(axis=0)
    residuals = np.where(np.isnan(observed), np.nan, ndtri((below + 0.5) / (len(figures) + 1)))
    scores = weighted_interval_score(observed, scored)
    return [
        Prediction(
            **vars(point),
            expected=expected[i],
            expected_low=low[i],
            expected_high=high[i],
            q025=q025[i],
            q05=q05[i],
            q25=q25[i],
            q50=q50[i],
            q75=q75[i],
            q95=q95[i],
            q975=q975[i],
            residual=residuals[i],
            wis=scores[i],
        )
        for i, point in enumerate(labelled(points, clock))
    ]


def with_prior(rows: Sequence[Prediction], figures: np.ndarray) -> list[Prediction]:
    """`figures` are simulated from the prior."""
    return [
        replace(row, prior_q05=low, prior_q50=middle, prior_q95=high)
        for row, (low, middle, high) in zip(
            rows, quantiles(figures, [0.05, 0.5, 0.95]).T, strict=True
        )
    ]


def coverage(
    observed: Sequence[float | None], intervals: Sequence[tuple[float | None, float | None]]
) -> float:
    """The share of the figures that lie within their intervals."""
    figures, (low, high) = np.array(observed, float), np.array(intervals, float).T
    return float(np.mean((low <= figures) & (figures <= high)))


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
