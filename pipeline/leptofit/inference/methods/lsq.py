"""Least squares: the maximum of the likelihood, with intervals from its profiles."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from leptofit.inference.assess.checks import PredictiveCheck, check
from leptofit.inference.assess.overview import absent_r0, overview
from leptofit.inference.assess.predictions import labelled
from leptofit.inference.optimise.least_squares import Optimum, held_back, least_squares
from leptofit.inference.optimise.lmfit_report import lmfit_report
from leptofit.inference.optimise.profile import Branch, profile
from leptofit.inference.problem.likelihood import Expectation
from leptofit.inference.problem.predictor import Predictor
from leptofit.inference.problem.problem import Problem
from leptofit.inference.settings import LsqSettings
from leptofit.inference.task import Outcome, Task, joined
from leptofit.results.records import Estimate, Fit, Prediction, ProfilePoint
from leptofit.results.statuses import Status

SIMULATIONS = 1_000
"""Of the data, to check the fit against."""
_OPEN = {
    (True, True): "the data do not determine it: far higher and far lower values fit as well",
    (True, False): "the data set no lower limit",
    (False, True): "the data set no upper limit",
    (False, False): "",
}


def run(task: Task[LsqSettings], rng: np.random.Generator) -> Outcome:
    problem = Problem(task.model, task.region, task.until, task.life_expectancy, vary=False)
    return solve(problem, task.settings, task.years_ahead, rng)


def solve(
    problem: Problem, settings: LsqSettings, years_ahead: float, rng: np.random.Generator
) -> Outcome:
    optimum, branches = profile(problem, least_squares(problem, settings.starts, rng))
    z = optimum.z[None]
    expected, likelihood = problem.predict(z), problem.predict.likelihood
    repeated = Expectation(*(part.repeat(SIMULATIONS, axis=0) for part in expected))
    checked = check(problem, repeated, likelihood.draw(repeated, rng))

    fault = _fault(problem, optimum, branches)
    fit = Fit(status=Status.NOT_CONVERGED if fault else Status.OK, note=fault)
    pointwise = likelihood.log_density(problem.observed, expected)
    fit = overview(fit, problem, problem.solution_counts(), checked, z, expected.mean, pointwise)
    fit = replace(fit, log_likelihood=-optimum.cost, found_by=optimum.found_by)

    centre = problem.quantities(z)[0]
    estimates = list(_estimates(problem, centre, branches, fit, checked))
    rows = [fit, *estimates, *absent_r0(problem), *_profiles(problem, centre, branches)]
    bounded = {x.quantity for x in estimates if x.has_both_ends}
    report = lmfit_report(problem, optimum, bounded, fault)
    return Outcome([*rows, *_predictions(problem, z, years_ahead)], report=report)


def _fault(problem: Problem, optimum: Optimum, branches: Sequence[Branch]) -> str:
    if names := ", ".join(held_back(problem, optimum)):
        return f"the best value of {names} is too far from its prior to reach; widen that prior"
    if not (optimum.settled and all(branch.done for branch in branches)):
        return "the search or a profile did not settle"
    return ""


def _estimates(
    problem: Problem,
    centre: np.ndarray,
    branches: Sequence[Branch],
    fit: Fit,
    checked: PredictiveCheck,
) -> Iterator[Estimate]:
    ends = {(branch.quantity, branch.side): branch.side * branch.end for branch in branches}
    for index, misfit in enumerate(checked.of_quantities(problem)):
        shifts = np.array([0, *(ends.get((index, side), np.nan) for side in (-1, 1))])
        estimate, low, high = problem.natural(index, centre[index] + shifts)
        remark = _OPEN[np.isnan(low), np.isnan(high)] if branches else ""
        yield Estimate(
            quantity=problem.names[index],
            estimate=estimate,
            low=None if np.isnan(low) else low,
            high=None if np.isnan(high) else high,
            status=fit.status,
            note=joined(remark, fit.note),
            misfit=misfit,
        )


def _profiles(
    problem: Problem, centre: np.ndarray, branches: Sequence[Branch]
) -> list[ProfilePoint]:
    points = {
        (
            b.quantity,
            float(problem.natural(b.quantity, centre[b.quantity] + b.side * distance)),
            root,
        )
        for b in branches
        for distance, root in b.points
    }
    return [
        ProfilePoint(quantity=problem.names[index], value=value, deviance=root**2)
        for index, value, root in sorted(points)
    ]


def _predictions(problem: Problem, z: np.ndarray, years_ahead: float) -> list[Prediction]:
    points = pd.concat([problem.points, problem.regular_points(years_ahead)])
    means = Predictor(problem.regional, points)(z).mean[0]
    pairs = zip(labelled(points, problem.clock), means, strict=True)
    return [Prediction(**vars(point), expected=mean) for point, mean in pairs]
