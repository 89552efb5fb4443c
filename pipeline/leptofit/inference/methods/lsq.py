"""Least squares: the maximum of the likelihood, with intervals from its profiles."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from leptofit.inference.activity import Phase, current
from leptofit.inference.assess.checks import PredictiveCheck, check
from leptofit.inference.assess.maximum import second_peak_note
from leptofit.inference.assess.overview import absent_r0, overview
from leptofit.inference.assess.predictions import labelled
from leptofit.inference.assess.recheck import recheck
from leptofit.inference.assess.reproduction import absence
from leptofit.inference.optimise.least_squares import Optimum, held_back, least_squares
from leptofit.inference.optimise.limits import limit_notes, limit_of, limits_reached
from leptofit.inference.optimise.lmfit_report import lmfit_report
from leptofit.inference.optimise.profile import Branch, profile
from leptofit.inference.problem.predictor import Predictor
from leptofit.inference.problem.problem import Problem
from leptofit.inference.settings import LsqSettings
from leptofit.inference.task import Outcome, Task, joined
from leptofit.results.names import DETERMINISTIC_FORM, R0
from leptofit.results.records import Estimate, Fit, Prediction, ProfilePoint
from leptofit.results.statuses import Limit, Status

SIMULATIONS = 1_000
"""Of the data, to check the fit against."""
MANY_UNSOLVED = 0.05
_OPEN = {
    (True, True): "the data do not determine it: far higher and far lower values fit as well",
    (True, False): "the data set no lower limit",
    (False, True): "the data set no upper limit",
    (False, False): "",
}


def run(task: Task[LsqSettings], rng: np.random.Generator) -> Outcome:
    problem = Problem(task.model, task.region, task.until, task.life_expectancy, vary=False)
    return solve(problem, task.settings, task.years_ahead, rng, only_r0=task.for_ladder)


def solve(
    problem: Problem,
    settings: LsqSettings,
    years_ahead: float,
    rng: np.random.Generator,
    known: Sequence[np.ndarray] = (),
    only_r0: bool = False,
) -> Outcome:
    """The `known` positions are further starts."""
    names = [R0] if only_r0 and R0 in problem.names else problem.names
    current().enter(Phase.SEARCH)
    best = least_squares(problem, settings.starts, rng, known)
    current().enter(Phase.CHECKS)
    optimum, branches = profile(problem, best, names)
    z, regular = optimum.z[None], problem.regular_points(years_ahead)
    expected, likelihood = problem.predict(z), problem.predict.likelihood
    pointwise = likelihood.log_density(problem.observed, expected)
    repeated = expected.of_rows(np.zeros(SIMULATIONS, int))
    solution = recheck(problem, z, pointwise, problem.horizon(regular))
    checked = check(problem, repeated, likelihood.draw(repeated, rng), solution)

    fault = _fault(problem, optimum, branches)
    fit = Fit(status=Status.NOT_CONVERGED if fault else Status.OK, note=fault)
    closed = [(branch.quantity, branch.side) for branch in branches if np.isfinite(branch.end)]
    reached = limits_reached(problem, optimum.z, closed)
    fit = replace(fit, caution=joined(*_cautions(problem, optimum, reached)))
    fit = overview(fit, problem, problem.solution_counts(), checked, z, expected.mean, pointwise)
    fit = replace(fit, log_likelihood=-optimum.cost, found_by=optimum.found_by)
    if problem.model.is_stochastic:
        fit = replace(fit, note=joined(fit.note, DETERMINISTIC_FORM))

    centre = problem.quantities(z)[0]
    every = _estimates(problem, optimum, branches, reached, fit, checked)
    estimates = [row for row in every if row.quantity in names]
    rows = [fit, *estimates, *absent_r0(problem), *_profiles(problem, centre, branches)]
    bounded = {x.quantity for x in estimates if x.is_bounded}
    report = lmfit_report(problem, optimum, bounded, fault)
    return Outcome([*rows, *_predictions(problem, z, regular)], report=report)


def _fault(problem: Problem, optimum: Optimum, branches: Sequence[Branch]) -> str:
    if names := ", ".join(held_back(problem, optimum)):
        return f"the best value of {names} is too far from its prior to reach; widen that prior"
    if not (optimum.settled and all(branch.done for branch in branches)):
        return "the search or a profile did not settle"
    return ""


def _cautions(problem: Problem, optimum: Optimum, reached: dict[str, Limit]) -> Iterator[str]:
    """A limit of 0 is in the nature of a quantity, and no cause for one."""
    if optimum.found_by == 1:
        yield "only one start found this maximum, so there may be a better"
    counts = problem.solution_counts()
    if (share := counts.unsolved / counts.solutions) > MANY_UNSOLVED:
        cause = problem.failure()
        yield f"the equations could not be solved for {share:.0%} of the values tried: {cause}"
    for name, limit in reached.items():
        if value := limit_of(problem, name, limit):
            yield f"'{name}' is at its {limit} limit, {value:g}, and might fit better beyond it"


def _estimates(
    problem: Problem,
    optimum: Optimum,
    branches: Sequence[Branch],
    reached: dict[str, Limit],
    fit: Fit,
    checked: PredictiveCheck,
) -> Iterator[Estimate]:
    z = optimum.z[None]
    centre, named = problem.quantities(z)[0], problem.named(z)
    ends = {(x.quantity, x.side): x.side * x.end for x in branches}
    peaks = {x.quantity: x.side * x.second_peak for x in branches if np.isfinite(x.second_peak)}
    held = limit_notes(problem, optimum.z, reached)
    for index, misfit in enumerate(checked.of_quantities(problem)):
        name = problem.names[index]
        if reason := absence(problem, name, named[name], problem.regional.values_at_start(z)):
            yield Estimate(quantity=name, status=Status.NOT_APPLICABLE, note=reason)
            continue
        shifts = [*(ends.get((index, side), np.nan) for side in (-1, 1)), peaks.get(index, np.nan)]
        low, high, second = (
            None if np.isnan(x) else float(x)
            for x in problem.natural(index, centre[index] + shifts)
        )
        remark = (
            _OPEN[low is None, high is None]
            if branches and name not in reached and second is None
            else ""
        )
        yield Estimate(
            quantity=name,
            estimate=named[name].item(),
            low=low,
            high=high,
            status=fit.status,
            note=joined(held.get(name, ""), second_peak_note(second), remark, fit.note),
            misfit=misfit,
            second_peak=second,
            at_limit=reached.get(name),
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
        for distance, root in [*b.points, *b.passed]
    }
    return [
        ProfilePoint(quantity=problem.names[index], value=value, deviance=root**2)
        for index, value, root in sorted(points)
    ]


def _predictions(problem: Problem, z: np.ndarray, regular: pd.DataFrame) -> list[Prediction]:
    points = pd.concat([problem.points, regular])
    means = Predictor(problem.regional, points)(z).mean[0]
    pairs = zip(labelled(points, problem.clock), means, strict=True)
    return [Prediction(**vars(point), expected=mean) for point, mean in pairs]
