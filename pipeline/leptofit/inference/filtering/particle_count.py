"""How many particles a filter needs, whether to guide them, and how short their leaps must be.

A sampler does best for its time when the log of its likelihood has a variance near 1, and loses
little with less. Doucet, Pitt, Deligiannidis and Kohn (2015), Biometrika 102, 295–313.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from leptofit.engine.compiler.kernel import LANES
from leptofit.inference.filtering.particle_filter import FilterSettings, ParticleFilter
from leptofit.inference.problem.problem import Problem

WANTED_VARIANCE = 0.7
MOST_PARTICLES = 8_192
POSITIONS, REPEATS = 24, 8
SERVED = 0.8
"""The share of the positions at which the variance is to be low enough."""
WANTED_EACH, _MOST_DOUBLINGS = 0.4, 4
_ALLOTTING_PARTICLES, _ALLOTTING_POSITIONS, _FEW_REPEATS = 8_192, (128, 512), 4
_TELLING = (0.01, 20)
FINER, _MORE_PARTICLES, _MOST_REFINEMENTS, _NOTICEABLE = 0.4, 16, 3, 0.06
_GUIDED_SHARES = (1, 0.25, 0.06)
_GUIDE_COST = 2
"""Of a guided particle, in plain ones."""


class Trial(NamedTuple):
    settings: FilterSettings
    variance: float
    """Of the log likelihood; infinite where the filter often loses every particle."""


def choose_filter(problem: Problem, z: np.ndarray, most: int = MOST_PARTICLES) -> Trial:
    """The cheapest that is exact enough at the positions `z`, or else the most exact."""
    seen = problem.model.observations
    measures = problem.fitted["measure"].unique()
    guides = [x for x in measures if seen[x].kind == "total" and seen[x].chance is not None]
    count = LANES
    while True:
        options, fewer = [FilterSettings(count)], max(count // _GUIDE_COST, LANES)
        options += [FilterSettings(fewer, x, share) for x in guides for share in _GUIDED_SHARES]
        estimates = np.array([_estimates(problem, z[:POSITIONS], each) for each in options])
        trials = [*map(Trial, options, _variances(estimates))]
        best = min(trials, key=lambda trial: trial.variance)
        if best.variance <= WANTED_VARIANCE or count >= most:
            return best
        count = min(count * (2 if best.variance < 4 * WANTED_VARIANCE else 4), most)


class LeapError(NamedTuple):
    difference: float
    """In log likelihood, that a finer tolerance makes; NaN if the filter loses its particles."""
    standard_error: float
    terms: np.ndarray
    """(positions, points): the finer log likelihood."""


@np.errstate(invalid="ignore")
def leap_error(problem: Problem, z: np.ndarray, settings: FilterSettings) -> LeapError:
    """From filters with many more particles than `settings` has."""
    count = min(settings.particles * _MORE_PARTICLES, 2 * MOST_PARTICLES)
    more = settings._replace(particles=count, multiples=None)
    coarse, fine = (
        ParticleFilter(problem.regional, problem.fitted, each)(z, 1).terms
        for each in (more, more._replace(tolerance=FINER * more.tolerance))
    )
    gaps = fine.sum(axis=1) - coarse.sum(axis=1)
    if len(gaps := gaps[np.isfinite(gaps)]) < len(z) / 2:
        return LeapError(np.nan, np.nan, fine)
    return LeapError(abs(gaps.mean()), gaps.std(ddof=1) / np.sqrt(len(gaps)), fine)


def with_tolerance(problem: Problem, z: np.ndarray, settings: FilterSettings) -> FilterSettings:
    """Finer, for as long as that seems to change the likelihood at the positions `z`."""
    for _ in range(_MOST_REFINEMENTS):
        error = leap_error(problem, z[:POSITIONS], settings)
        if not error.difference > _NOTICEABLE + error.standard_error:
            break
        settings = settings._replace(tolerance=FINER * settings.tolerance)
    return settings


def allotted(problem: Problem, z: np.ndarray, settings: FilterSettings) -> FilterSettings:
    """With more particles where the filter is less exact, as it is at the positions `z`, and fewer
    elsewhere. A sampler would otherwise stick wherever an estimate came out far too high.
    """
    z = z[: np.clip(_ALLOTTING_PARTICLES // settings.particles, *_ALLOTTING_POSITIONS)]
    with np.errstate(invalid="ignore"):
        variances = _estimates(problem, z, settings, _FEW_REPEATS).var(axis=1, ddof=1)
    variances = np.where(np.isnan(variances), np.inf, variances).clip(*_TELLING)
    least = max(settings.particles // 4 // LANES, 1) * LANES
    terms = rank_terms(z[:, : len(problem.space.names)])
    design, logs = terms(z), np.log(variances)
    ridge = np.diag(np.arange(design.shape[1]) > 0)
    slopes = np.linalg.solve(design.T @ design + ridge, design.T @ logs)
    scale = np.mean(np.exp(logs - design @ slopes)) * settings.particles / least / WANTED_EACH

    def multiples(z: np.ndarray) -> np.ndarray:
        doublings = np.rint(np.log2(scale) + terms(z) @ slopes / np.log(2))
        return 2 ** doublings.clip(0, min(_MOST_DOUBLINGS, np.log2(MOST_PARTICLES / least))).astype(
            int
        )

    return settings._replace(particles=least, multiples=multiples)


def rank_terms(sample: np.ndarray) -> Callable[[np.ndarray], np.ndarray]:
    """For a regression: a constant, and a curve in each of the first axes' ranks in a sample."""
    ordered = np.sort(sample, axis=0)

    def terms(z: np.ndarray) -> np.ndarray:
        ranks = np.transpose([np.searchsorted(x, z[:, i]) for i, x in enumerate(ordered.T)])
        ranks = ranks / len(ordered)
        return np.hstack(
            [np.ones((len(z), 1)), ranks, ranks**4, ranks**16, (1 - ranks) ** 4, (1 - ranks) ** 16]
        )

    return terms


def _estimates(
    problem: Problem, z: np.ndarray, settings: FilterSettings, count: int = REPEATS
) -> np.ndarray:
    estimate = ParticleFilter(problem.regional, problem.fitted, settings)
    repeats = 1 + np.arange(len(z) * count)
    return estimate(z.repeat(count, axis=0), repeats).terms.sum(axis=1).reshape(len(z), -1)


@np.errstate(invalid="ignore")
def _variances(estimates: np.ndarray) -> list[float]:
    """Of each filter, from (filters, positions, repeats).

    One that seldom meets the paths that matter most looks steady, but too low. The log of an
    unbiased estimate falls short by half its variance, so a shortfall from the best counts too.
    """
    means = estimates.mean(axis=2)
    variances = np.maximum(estimates.var(axis=2, ddof=1), 2 * (means.max(axis=0) - means))
    variances = np.where(np.isnan(variances), np.inf, variances)
    return np.quantile(variances, SERVED, axis=1, method="lower").tolist()
