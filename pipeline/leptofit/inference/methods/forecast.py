"""A posterior's forecast of the held-out points and nothing else, for a backtest."""

import numpy as np

from leptofit.inference.assess.predictions import summarise
from leptofit.inference.assess.recheck import DRAWS_CHECKED, DRAWS_REFILTERED, recheck
from leptofit.inference.filtering.stochastic_problem import problem_of
from leptofit.inference.sampling.modes import scouted_peaks
from leptofit.inference.sampling.posterior import DRAWS, sample_posterior, simulate
from leptofit.inference.settings import SamplerSettings
from leptofit.inference.task import Outcome, Task, joined
from leptofit.results.records import Fit
from leptofit.results.statuses import Role


def run(task: Task[SamplerSettings], rng: np.random.Generator) -> Outcome:
    problem = problem_of(task.model, task.region, task.until, task.life_expectancy)
    chains = sample_posterior(
        problem,
        task.settings,
        rng,
        scouted_peaks(problem.deterministic(), task.settings.ensembles, rng),
    )
    z = chains.thinned(DRAWS_REFILTERED if task.model.is_stochastic else DRAWS_CHECKED)
    solution = recheck(problem, z, problem.pointwise(z), problem.points["high"].max())
    fit = Fit(
        status=chains.status, note=joined(*chains.faults, solution.note), misfit=solution.misfit
    )
    points = problem.points[problem.points["role"] == Role.HELD_OUT]
    if points.empty:
        return Outcome([fit])
    _, expected, figures = simulate(problem, points, chains.thinned(DRAWS), rng)
    return Outcome([fit, *summarise(points, problem.clock, expected.mean, figures)])
