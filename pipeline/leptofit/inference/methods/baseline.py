"""A forecast that knows nothing of the disease, for the models to beat.

Counts are negative binomial about a constant rate, with up to two yearly waves where the rows
are short enough to show them. Anything else is forecast to be like one of its past figures.
"""

import numpy as np
import pandas as pd

from leptofit.inference.assess.predictions import FORECAST_DRAWS, summarise
from leptofit.inference.optimise.levenberg_marquardt import levenberg_marquardt
from leptofit.inference.problem.clock import Clock, cutoff
from leptofit.inference.problem.likelihood import Expectation, Likelihood
from leptofit.inference.problem.points import SUB_YEARLY, flat_spans, lengths, observed_points
from leptofit.inference.problem.space import LOG_REACH
from leptofit.inference.task import Outcome, Task
from leptofit.model import Observation
from leptofit.results.statuses import Role
from leptofit.units import UNITS_PER_YEAR

ROWS_PER_WAVE, MOST_WAVES = 12, 2
_PRIOR_SD = 3.0
"""Only enough to keep the fit finite where the counts are few or all 0."""


def run(task: Task[None], rng: np.random.Generator) -> Outcome:
    """Each series that some model observes, as the first such model observes it."""
    series = {x: model.observations[x] for model in reversed(task.models) for x in model.series}
    clock = Clock.of(task.region, task.models[0].time_unit)
    points = observed_points(task.region, series, cutoff(task.until, clock.dated))
    predictions = []
    for name, own in points.groupby("measure", sort=False):
        if set(own["role"]) == {Role.FITTED, Role.HELD_OUT}:
            predictions += summarise(own, clock, *_forecast(own, series[str(name)], clock, rng))
    return Outcome(predictions)


def _forecast(
    points: pd.DataFrame, seen: Observation, clock: Clock, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Means and figures for the points of one measure, from those of them that are fitted."""
    fitted = (points["role"] == Role.FITTED).to_numpy()
    y = points["observed"].to_numpy(float)[fitted]
    if seen.kind != "total" or not seen.is_count:
        return np.full((1, len(points)), y.mean()), rng.choice(y, (FORECAST_DRAWS, len(points)))

    years = lengths(points, clock) / UNITS_PER_YEAR[clock.unit]
    waves = min((years[fitted] < SUB_YEARLY).sum() // ROWS_PER_WAVE, MOST_WAVES)
    design = np.column_stack([np.ones(len(points)), _waves(points, clock, waves) / years[:, None]])
    level = years * (y.sum() + 0.5) / years[fitted].sum()
    size = 5 * years / np.median(years[fitted])

    def expect(z: np.ndarray, rows: np.ndarray | slice) -> Expectation:
        mean = level[rows] * np.exp(z[:, 1:] @ design[rows].T)
        return Expectation(mean, size[rows] * np.exp(z[:, :1]))

    def terms(z: np.ndarray, _: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        expected = expect(z, fitted)
        residuals, rest = past.residuals(y, expected), -past.saturated(y, expected)
        return residuals, rest.sum(axis=1) + 0.5 * ((z / _PRIOR_SD) ** 2).sum(axis=1)

    past, axes = Likelihood(["negative_binomial"] * len(y)), np.arange(design.shape[1] + 1)
    peak = levenberg_marquardt(
        terms, np.zeros((1, len(axes))), np.full(len(axes), LOG_REACH), axes == 0, 1e-6
    )
    covariance = np.linalg.inv(peak.curvature[0] + 1e-2 * np.eye(len(axes)))
    z = rng.multivariate_normal(peak.z[0], covariance, FORECAST_DRAWS, method="cholesky")
    expected = expect(z, slice(None))
    return expected.mean, Likelihood(["negative_binomial"] * len(points)).draw(expected, rng)


def _waves(points: pd.DataFrame, clock: Clock, count: int) -> np.ndarray:
    """The integral of each wave's cosine and sine over each point."""
    owner, spans = flat_spans(points)
    speeds = 2 * np.pi * np.arange(1, count + 1)
    angles = clock(spans)[..., None] / UNITS_PER_YEAR[clock.unit] * speeds
    areas = np.diff(np.concatenate([np.sin(angles) / speeds, -np.cos(angles) / speeds], 2), axis=1)
    totals = np.zeros((len(points), 2 * count))
    np.add.at(totals, owner, areas[:, 0])
    return totals
