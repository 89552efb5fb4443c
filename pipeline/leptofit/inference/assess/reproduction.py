"""R0 and R(t) over a posterior's draws, in some of which they may not exist."""

from collections import Counter

import numpy as np

from leptofit.analysis import EffectiveReproduction
from leptofit.inference.assess.predictions import quantiles
from leptofit.inference.filtering.stochastic_problem import StochasticProblem
from leptofit.inference.problem.clock import dates
from leptofit.inference.problem.problem import Problem
from leptofit.inference.problem.timeline import Timeline
from leptofit.model import R0_SYMBOL
from leptofit.results.intervals import MEDIAN_AND_ENDS
from leptofit.results.names import R0
from leptofit.results.records import RtPoint
from leptofit.results.statuses import Role

MOST_ABSENT = 0.01
"""A quantity that more than this share of the draws lack is given no number."""
MOST_TIMES = 400
_LEVEL = 1e-5
"""R(t) is stored only at the ends of a stretch over which it changes by less than this share."""
_FEW_DRAWS = 64
"""Where none of these changes, the others are not worked out."""


def is_absent(draws: np.ndarray) -> np.ndarray:
    return np.isnan(draws).mean(axis=0) > MOST_ABSENT


def absence(problem: Problem, name: str, draws: np.ndarray, values: np.ndarray) -> str:
    """Why some `draws` of a computed quantity are NaN, if any are, given their `values`."""
    if not (share := np.isnan(draws).mean()):
        return ""
    where = "" if share == 1 else f" in {100 * share:.2g}% of the draws"
    reasons = Counter(filter(None, problem.computed.reproduction(values[np.isnan(draws)]).reasons))
    needs_r0 = name == R0 or problem.model.derived[name].has(R0_SYMBOL)
    if needs_r0 and reasons:
        return f"there is no R0{where}: {reasons.most_common(1)[0][0]}"
    return f"it does not work out to a number{where}"


def summary(draws: np.ndarray) -> np.ndarray:
    """The median and the ends of each column, from the draws that it has; NaN if it `is_absent`."""
    ends = quantiles(draws, MEDIAN_AND_ENDS)
    for column in np.isnan(draws).any(axis=0).nonzero()[0]:
        own = draws[:, column]
        known = np.empty(0) if is_absent(own) else own[~np.isnan(own)]
        ends[:, column] = quantiles(known[:, None], MEDIAN_AND_ENDS)[:, 0]
    return ends


def over_time(
    problem: Problem, z: np.ndarray, horizon: float, rng: np.random.Generator
) -> list[RtPoint]:
    """At even steps from time 0 to the `horizon` of the forecasts."""
    clock, rt = problem.clock, problem.compiled.rt
    if rt is None or horizon <= clock.origin:
        return []
    shortest = (horizon - clock.origin) / MOST_TIMES
    if clock.dated:
        step = np.ceil(shortest)
    else:
        round_steps = 10 ** np.floor(np.log10(shortest)) * np.array([1, 2, 5, 10])
        step = round_steps[np.searchsorted(round_steps, shortest)]
    places = np.arange(clock.origin, horizon, step).round(9)
    places = np.unique([*places, problem.regional.end, horizon])
    if isinstance(problem, StochasticProblem):
        paths = problem.predictor(problem.fitted, looks=places.tolist())
        draws = np.transpose([rt.at(*moment) for moment in paths.moments(z, places, rng)])
    else:
        places = places[
            _is_kept(_solved(problem, rt, z[:_FEW_DRAWS], places, rng), places, problem)
        ]
        draws = _solved(problem, rt, z, places, rng)
    curves = summary(draws)
    is_kept = _is_kept(curves, places, problem)
    times = dates(places).astype("datetime64[s]") if clock.dated else places
    return [
        RtPoint(
            role=Role.CURVE if place <= problem.regional.end else Role.FORECAST,
            time=time,
            estimate=estimate,
            low=low,
            high=high,
        )
        for place, time, (estimate, low, high) in zip(
            places[is_kept], times[is_kept].tolist(), curves.T[is_kept], strict=True
        )
    ]


def _solved(
    problem: Problem,
    rt: EffectiveReproduction,
    z: np.ndarray,
    places: np.ndarray,
    rng: np.random.Generator,
) -> np.ndarray:
    timeline = Timeline(problem.regional, places)
    values, inputs = timeline.given(z, rng)
    return rt(values, timeline.times, timeline.names, inputs)[:, timeline.index(places)]


def _is_kept(curves: np.ndarray, places: np.ndarray, problem: Problem) -> np.ndarray:
    """Whether some curve changes on either side of each place, or the fitted rows end there."""
    is_new = ~np.isclose(curves[:, 1:], curves[:, :-1], _LEVEL, 0, equal_nan=True).all(axis=0)
    return np.append(True, is_new) | np.append(is_new, True) | (places == problem.regional.end)
