"""The check of a fit's solutions: a few are made again, by another method and more exactly."""

from typing import NamedTuple

import numpy as np

from leptofit.engine.compiler.kernel import LANES
from leptofit.inference.filtering.particle_count import leap_error
from leptofit.inference.filtering.stochastic_problem import StochasticProblem
from leptofit.inference.problem.predictor import Predictor
from leptofit.inference.problem.problem import Problem
from leptofit.results.statuses import Misfit

DRAWS_CHECKED = 3
MATTERS, SHARE_OF_DEVIANCE = 0.1, 1e-4
"""A difference in log likelihood matters if it is more than the first, and than this share of the
half deviance: a model that is far from its data is out by more for the same relative error."""
BELOW_ZERO = 1e-6
"""Of a compartment's largest size. Any less is the solver's error."""
_LOOKS = 25
_COUNTED_HOST = 101
"""Fewer may be percentages."""
DRAWS_REFILTERED, _REPEATS = 25, 8
_ERRORS = 4
"""By how many standard errors a second filter may differ by chance."""


class Recheck(NamedTuple):
    difference: float
    """The largest, in log likelihood."""
    misfit: Misfit | None = None
    note: str = ""
    """Without a `misfit`, it is about the forecasts alone."""
    most_infected: float | None = None
    """At any time in the fitted period, if the model is deterministic and counts individuals."""
    pointwise: np.ndarray | None = None
    """(draws, points): a filter's log likelihood, from many more particles."""
    filter_sd: float | None = None


def recheck(
    problem: Problem,
    z: np.ndarray,
    pointwise: np.ndarray,
    horizon: float,
    draws: int = DRAWS_CHECKED,
) -> Recheck:
    """Of the likeliest of `z`, where an error would most be gained from, and the first few.

    `pointwise` is their log likelihood, and `horizon` is where the forecasts end.
    """
    if isinstance(problem, StochasticProblem):
        return _refiltered(problem, z[:DRAWS_REFILTERED])
    rows = [*dict.fromkeys([pointwise.sum(axis=1).argmax(), *range(min(len(z), draws))])][:draws]
    looks = np.linspace(problem.clock.origin, horizon, _LOOKS)
    if len(problem.fitted) > 2 * _LOOKS:
        looks = looks[looks > problem.regional.end]
    predict = Predictor(problem.regional, problem.fitted, looks=looks.tolist())
    expected, sizes = predict.again(z[rows])
    again = predict.likelihood.log_density(problem.observed, expected).sum(axis=1)
    difference = float(abs(again - pointwise[rows].sum(axis=1)).max())

    last_fitted = predict.timeline.index(problem.fitted["high"].to_numpy()).max()
    if negative := _negative(problem, sizes[:, : last_fitted + 1], predict.timeline.times):
        return Recheck(difference, Misfit.NEGATIVE, negative)
    if not np.isfinite(difference):
        return Recheck(np.nan, Misfit.SOLVER, "a second solver could not confirm the solution")
    deviance = (predict.likelihood.residuals(problem.observed, expected) ** 2).sum(axis=1).max()
    if difference > max(MATTERS, SHARE_OF_DEVIANCE * deviance / 2):
        note = f"a second, more exact solver changes the log likelihood by {difference:.3g}"
        return Recheck(difference, Misfit.SOLVER, note)
    negative = _negative(problem, sizes, predict.timeline.times)
    most = _most_infected(problem, sizes[:, : last_fitted + 1])
    return Recheck(difference, None, negative and f"in the forecasts {negative}", most)


@np.errstate(invalid="ignore")
def _refiltered(problem: StochasticProblem, z: np.ndarray) -> Recheck:
    """Fresh runs of the filter, against as many with shorter leaps and cells.

    The sampler's own estimates are no good here, as it keeps those that are high by chance.
    """
    settings, repeats = problem.filter.settings, 1 + np.arange(len(z) * _REPEATS)
    usual = problem.filter(z.repeat(_REPEATS, axis=0), repeats).terms.sum(axis=1)
    sd = np.median(np.nan_to_num(usual.reshape(len(z), -1).std(axis=1, ddof=1), nan=np.inf))
    usual_count = int(np.median(problem.filter.counts(z)) // LANES * LANES)
    difference, error, fine = leap_error(problem, z, settings._replace(particles=usual_count))
    if np.isnan(difference):
        return Recheck(np.nan, Misfit.SOLVER, "a second run of the filter lost its particles")
    if difference > MATTERS + _ERRORS * error:
        note = f"shorter leaps change the log likelihood by {difference:.3g}"
        return Recheck(difference, Misfit.SOLVER, note, pointwise=fine, filter_sd=sd)
    return Recheck(difference, pointwise=fine, filter_sd=sd)


def _most_infected(problem: Problem, sizes: np.ndarray) -> float | None:
    """None where a host with infected compartments is so small that it may be in shares."""
    outline = problem.model.outline
    is_infected, hosts = np.isin([*outline.compartments], outline.infected), np.array(outline.hosts)
    totals = [sizes[..., hosts == host].sum(axis=2).max() for host in set(hosts[is_infected])]
    if min(totals, default=0) < _COUNTED_HOST:
        return None
    return float(np.median(sizes[..., is_infected].sum(axis=2).max(axis=1)))


def _negative(problem: Problem, sizes: np.ndarray, times: np.ndarray) -> str:
    """`sizes` is (draws, times, compartments)."""
    largest = np.fmax.reduce(abs(sizes), axis=1, keepdims=True)
    rounding = BELOW_ZERO * np.fmax(largest, BELOW_ZERO * largest.max(axis=2, keepdims=True))
    for time, column in np.argwhere((sizes < -rounding).any(axis=0))[:1]:
        name, unit = [*problem.model.outline.compartments][column], problem.model.time_unit
        return (
            f"the compartment '{name}' is negative: it is below 0 by {unit} {times[time]:.4g}, "
            f"and falls to {np.nanmin(sizes[..., column]):,.4g}"
        )
    return ""
