"""Maximum likelihood, by lmfit's least squares on deviance residuals from many starts. No priors.

lmfit varies the model's parameters under their own names, on the unbounded scale of the space.
"""

import re
from collections.abc import Sequence
from itertools import compress
from typing import NamedTuple

import lmfit
import numpy as np
from lmfit.parameter import valid_symbol_name

from leptofit.inference.optimise.differences import Linearisation, linearise, total
from leptofit.inference.optimise.levenberg_marquardt import (
    FARTHEST,
    MAX_ITERATIONS,
    Minima,
    descend,
)
from leptofit.inference.optimise.scouting import scouted_starts
from leptofit.inference.optimise.starts import starting_points
from leptofit.inference.problem.problem import Problem

SAME_COST = 1e-4
"""Starts that end within this much log likelihood have found the same optimum."""
CLEARLY_BETTER = 0.01
"""A point that beats the optimum's log likelihood by this much starts a new search."""
MORE_STARTS, MOST_STARTS = (4, 16), 1_000
"""So many times the starts are tried, in turn, while the best has been found only once."""
MOST_SCOUTINGS = 5
TOLERANCE = 1e-6
"""A search has settled when a step gains less log likelihood than this."""
_LEAST_DAMPING, _DAMPING_PER_SLOPE = 1e-6, 0.01
"""They keep an axis that the data ignore from drifting off on the solver's rounding errors."""
_HIGHEST_LOG_DENSITY = 750
"""Of one point: no float is as large as its exponential."""
_IMPOSSIBLE = 1e50
_PAST_THE_EDGE = 0.01


class Optimum(NamedTuple):
    z: np.ndarray
    cost: float
    """−log likelihood."""
    settled: bool
    search: lmfit.minimizer.MinimizerResult
    found_by: int = 1
    """The number of starts that reached it."""
    others: Sequence[np.ndarray] = ()
    """Where every search ended, at this peak or another."""


def least_squares(
    problem: Problem, starts: int, rng: np.random.Generator, known: Sequence[np.ndarray] = ()
) -> Optimum:
    """From the `known` positions and `starts` more; and then on, wherever there may be better."""
    first = np.vstack([*known, starting_points(problem, starts, rng)])
    best = _scouted(problem, _best_of(problem, first), rng)
    for factor in MORE_STARTS:
        if best.found_by > 1:
            break
        more = starting_points(problem, min(factor * starts, MOST_STARTS), rng)[1:]
        if (found := _after(problem, best, more, counted=True)).cost < best.cost:
            found = _scouted(problem, found, rng)
        best = found
    return best


def _best_of(problem: Problem, starts: np.ndarray) -> Optimum:
    """A rough search from all the starts at once shows which of them lmfit should take.

    It takes them all if it gets further than that search did, as where the fallback is needed.
    """
    rough = descend(problem.hasty(starts[0]), starts)
    is_best = rough.cost <= rough.cost.min() + CLEARLY_BETTER
    best = search_from(problem, starts[is_best.argmax()])
    if best.cost >= rough.cost.min() - CLEARLY_BETTER and best.settled:
        return _with_ends(problem, best._replace(found_by=0), rough, counted=True)
    ends = [search_from(problem, start) for start in starts]
    least = min(end.cost for end in ends)
    tied = [end for end in ends if end.cost <= least + SAME_COST]
    best = max(tied, key=lambda end: end.settled)
    return best._replace(found_by=len(tied), others=[x.z for x in ends])


def _scouted(problem: Problem, best: Optimum, rng: np.random.Generator) -> Optimum:
    for _ in range(MOST_SCOUTINGS):
        before, best = best, _after(problem, best, scouted_starts(problem, best.z, rng), False)
        if not best.cost < before.cost:
            break
    return best


def _after(problem: Problem, best: Optimum, starts: np.ndarray, counted: bool) -> Optimum:
    """The best after more searches. They are not `counted` if they started from what is known."""
    if not len(starts):
        return best
    return _with_ends(problem, best, descend(problem.hasty(best.z), starts), counted)


def _with_ends(problem: Problem, best: Optimum, ends: Minima, counted: bool) -> Optimum:
    others = [*best.others, *ends.z[np.isfinite(ends.cost)]]
    if ends.cost.min() < best.cost - CLEARLY_BETTER:
        best = search_from(problem, ends.z[ends.cost.argmin()])._replace(found_by=int(not counted))
    again = int((ends.cost < best.cost + CLEARLY_BETTER).sum()) if counted else 0
    return best._replace(found_by=max(best.found_by + again, 1), others=others)


def held_back(problem: Problem, optimum: Optimum) -> list[str]:
    """The parameters that would fit better beyond the edge of the search."""
    at_edge = abs(optimum.z) >= FARTHEST * problem.space.reach
    beyond = optimum.z * (1 + _PAST_THE_EDGE * np.eye(len(optimum.z))[at_edge])
    gains = optimum.cost - total(*problem.residuals(beyond)) if len(beyond) else []
    names = compress(problem.space.names, at_edge)
    return [name for name, gain in zip(names, gains, strict=True) if gain > SAME_COST]


def search_from(problem: Problem, start: np.ndarray) -> Optimum:
    objective, parameters = _Objective(problem, start), lmfit.Parameters()
    for name, value in zip(_valid_names(problem.space.names), start, strict=True):
        parameters.add(name, value)
    minimizer = lmfit.Minimizer(objective.residuals, parameters, scale_covar=False)
    try:
        with np.errstate(all="ignore"):
            result = minimizer.leastsq(
                Dfun=objective.jacobian,
                diag=np.ones(len(start)),  # the axes are scaled already
                factor=1 / (np.linalg.norm(start) or 1),  # so that the first step is at most 1
                ftol=TOLERANCE / objective.offset,
                xtol=1e-12,
            )
        z, settled = objective.position(result.params), not result.aborted
    except _OutOfIterations:
        result, z, settled = minimizer.result, objective.reached, False
    return Optimum(z, total(*problem.residuals(z[None])).item(), settled, result)


def linearise_at(problem: Problem, z: np.ndarray) -> Linearisation:
    """The likelihood about one position."""
    rows, noise_only = np.zeros(1, int), problem.shapes_noise_only
    return linearise(lambda batch, _: problem.residuals(batch), z[None], rows, noise_only)


class _OutOfIterations(Exception):
    """Raised in place of lmfit's own limit, which returns its last trial and not its best."""


class _Objective:
    """Residuals whose half sum of squares is the −log likelihood, but for a constant `offset`.

    Deviance alone would drive a dispersion to an extreme, so one more residual carries the rest
    of the likelihood. Then comes one for each axis that is always 0, and whose slope gives the
    search the curvature that it would otherwise miss, and some damping.
    """

    def __init__(self, problem: Problem, start: np.ndarray) -> None:
        self._problem, self._limit = problem, FARTHEST * problem.space.reach
        self._iterations = 0
        self.offset = _HIGHEST_LOG_DENSITY * len(problem.fitted)
        self.reached = start

    def position(self, parameters: lmfit.Parameters) -> np.ndarray:
        return np.clip([each.value for each in parameters.values()], -self._limit, self._limit)

    def residuals(self, parameters: lmfit.Parameters) -> np.ndarray:
        z = self.position(parameters)
        (deviance,), rest = self._problem.residuals(z[None])
        return _finite(np.concatenate([deviance, np.sqrt(2 * (rest + self.offset)), 0 * z]))

    def jacobian(self, parameters: lmfit.Parameters) -> np.ndarray:
        self.reached = self.position(parameters)
        self._iterations += 1
        if self._iterations > MAX_ITERATIONS:
            raise _OutOfIterations
        local = linearise_at(self._problem, self.reached)
        of_rest = local.rest_slope / np.sqrt(2 * (local.rest + self.offset))
        damping = _LEAST_DAMPING + _DAMPING_PER_SLOPE * np.linalg.norm(local.gradient)
        curving = np.diag(np.sqrt(local.extra_curvature[0] + damping))
        return _finite(np.vstack([local.jacobian[0].T, of_rest, curving]))


def _finite(values: np.ndarray) -> np.ndarray:
    return np.nan_to_num(values, nan=_IMPOSSIBLE).clip(-_IMPOSSIBLE, _IMPOSSIBLE)


def _valid_names(names: Sequence[str]) -> list[str]:
    """lmfit takes only what Python would, so `lambda` becomes `lambda_`."""
    valid: list[str] = []
    for name in names:
        new = name
        while not valid_symbol_name(new) or (new != name and new in (*names, *valid)):
            new = re.sub(r"\W", "_", new, flags=re.ASCII) + "_"
        valid.append(new)
    return valid
