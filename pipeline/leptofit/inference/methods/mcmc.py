"""MCMC: the posterior, with its checks, verdicts, forecasts, scenarios and cross-validation."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from leptofit.inference.activity import Phase, current
from leptofit.inference.assess.assumptions import rests_on
from leptofit.inference.assess.checks import check
from leptofit.inference.assess.confounding import (
    Help,
    combinations,
    imagined_points,
    what_would_help,
)
from leptofit.inference.assess.interventions import averted
from leptofit.inference.assess.loo import leave_one_out
from leptofit.inference.assess.maximum import Maximum
from leptofit.inference.assess.overview import absent_r0, overview
from leptofit.inference.assess.predictions import coverage, with_prior
from leptofit.inference.assess.recheck import DRAWS_CHECKED, recheck
from leptofit.inference.assess.reproduction import absence, is_absent, over_time
from leptofit.inference.assess.thinning import thinned
from leptofit.inference.assess.verdicts import judge
from leptofit.inference.filtering.stochastic_problem import StochasticProblem
from leptofit.inference.pooling.part import RegionalPart
from leptofit.inference.pooling.posterior import posterior_of
from leptofit.inference.pooling.remarks import remarked, set_apart
from leptofit.inference.problem.problem import Problem
from leptofit.inference.sampling.mcmc import Chains
from leptofit.inference.sampling.posterior import DRAWS, FEWER_DRAWS, simulate
from leptofit.inference.settings import LsqSettings, SamplerSettings
from leptofit.inference.surveillance.indicators import Indicators
from leptofit.inference.surveillance.outlook import Outlook, one_for_each_period
from leptofit.inference.task import Outcome, Task, joined
from leptofit.results.draws import Draws
from leptofit.results.intervals import MEDIAN_AND_ENDS
from leptofit.results.names import R0
from leptofit.results.records import Estimate, Fit, ModelRecord, ParameterValue, Prediction
from leptofit.results.statuses import Role, Status, Verdict


def run(
    task: Task[SamplerSettings], rng: np.random.Generator, part: RegionalPart | None = None
) -> Outcome:
    current().enter(Phase.SEARCH)
    problem, chains, part, hidden = posterior_of(task, part, rng)
    current().enter(Phase.CHECKS)
    maximum, alone, redone = Maximum(task.earlier, task.earlier_fit), task.earlier, None
    if better := maximum.bettered_from(problem.deterministic(), _likeliest(problem, chains)):
        redone = _least_squares_again(task, better, rng)
        maximum = Maximum(alone := redone.rows(Estimate))
    outcome = summed_up(problem, chains, maximum, task.years_ahead, rng, part, task.has_rival)
    rows = remarked(outcome.records, problem, part, alone) if part else outcome.records
    if hidden:
        rows = set_apart(rows, hidden)
    if task.wants_pool and not task.is_pooled:
        rows = _cautioned(rows, "a stochastic model is not pooled, but fitted to each region alone")
    return replace(outcome, records=rows, redone=redone)


def _cautioned(rows: Sequence[ModelRecord], remark: str) -> list[ModelRecord]:
    return [
        replace(row, caution=joined(remark, row.caution)) if isinstance(row, Fit) else row
        for row in rows
    ]


def _likeliest(problem: Problem, chains: Chains) -> np.ndarray:
    """The posterior's peaks, and the draw that fits best."""
    z = chains.z.reshape(-1, problem.space.size)
    best = (chains.log_density.ravel() - problem.space.log_prior(z)).argmax()
    return np.vstack([chains.proposal.around_modes.means, z[best]])


def _least_squares_again(
    task: Task[SamplerSettings], known: Sequence[np.ndarray], rng: np.random.Generator
) -> Outcome:
    from leptofit.inference.methods import lsq

    problem = Problem(task.model, task.region, task.until, task.life_expectancy, vary=False)
    outcome = lsq.solve(problem, LsqSettings(), task.years_ahead, rng, known)
    remark = "least squares was made again, as MCMC found a better maximum than it had"
    return replace(outcome, records=_cautioned(outcome.records, remark))


def summed_up(
    problem: Problem,
    chains: Chains,
    maximum: Maximum,
    years_ahead: float,
    rng: np.random.Generator,
    part: RegionalPart | None = None,
    has_rival: bool = True,
) -> Outcome:
    counts, regular = problem.solution_counts(), problem.regular_points(years_ahead)
    prior = part.prior(problem, DRAWS, rng) if part else problem.space.draw(DRAWS, rng)
    draws, z, expected, pointwise, figures = thinned(
        problem, chains, prior, part.regions if part else 0, rng
    )
    horizon = problem.horizon(regular)

    # The regions of a pool share their equations, so that together they check many draws.
    solution = recheck(problem, z, pointwise, horizon, 1 if part else DRAWS_CHECKED)
    checked = check(problem, expected, figures, solution)
    outlook, predictions, helps = _look_ahead(problem, regular, z, prior[:FEWER_DRAWS], rng)
    scenarios = averted(problem, regular, z, rng)

    fit = _fit(chains, [row for row in predictions if row.role == Role.FITTED], draws)
    fit = overview(fit, problem, counts, checked, z, expected.mean, pointwise)
    estimates = [*_estimates(problem, chains, fit)]
    if isinstance(problem, StochasticProblem):
        particles = round(problem.filter.counts(z).mean())
        fit = replace(fit, particles=particles, filter_sd=solution.filter_sd)
    else:
        estimates = [maximum.remarked(problem, row) for row in estimates]
    judged = [
        *judge(estimates, problem, chains.thinned(2 * DRAWS), z, prior, pointwise, maximum.bounded)
    ]
    rows: list[ModelRecord] = []
    for row, misfit, advice in zip(judged, checked.of_quantities(problem), helps, strict=True):
        if advice and row.verdict not in (Verdict.DATA, None):
            row = replace(row, would_help=advice.measure, would_gain=advice.gain)
        rows.append(replace(row, misfit=misfit) if row.verdict else row)
    rows += [*absent_r0(problem), *predictions, *scenarios, *_parameters(problem, z)]
    if not problem.model.is_stochastic:
        rows += combinations(problem, z, prior)
        if has_rival and draws.at_points and not chains.faults:
            rows += leave_one_out(
                problem, draws.at_points.log_likelihood, chains, rng, refit=not part
            )
    rows += over_time(problem, z[:FEWER_DRAWS], horizon, rng)
    for r0 in (row for row in judged if row.quantity == R0 and row.estimate is not None):
        if not chains.faults:
            fit, altered = rests_on(problem, chains, z, pointwise, fit, r0, rng)
            rows += altered
    priors = [prior, problem.space.draw(FEWER_DRAWS, rng)] if part else [prior]
    indicators = Indicators(problem, fit, z, priors, expected.mean)
    rows += [*indicators, *outlook.totals(fit), *outlook.alerts(fit), *outlook.forecast_quantiles()]
    return Outcome([fit, *rows], draws, incidence=indicators.ranked_draws())


def _look_ahead(
    problem: Problem,
    regular: pd.DataFrame,
    z: np.ndarray,
    prior: np.ndarray,
    rng: np.random.Generator,
) -> tuple[Outlook, list[Prediction], list[Help | None]]:
    """Predictions of all points, and for each quantity the further data that would help most."""
    points, imagined = pd.concat([problem.points, regular]), imagined_points(problem, regular)
    z, expected, figures = simulate(problem, pd.concat([points, imagined]), z, rng)
    real = len(points)
    outlook = Outlook(problem, points, expected.mean[:, :real], figures[:, :real])
    from_prior = simulate(problem, points, prior, rng, given_data=False)[2]
    rows = with_prior(outlook.predictions, one_for_each_period(points, from_prior))
    return (
        outlook,
        rows,
        what_would_help(problem.quantities(z), imagined["measure"], figures[:, real:]),
    )


def _fit(chains: Chains, fitted: Sequence[Prediction], draws: Draws) -> Fit:
    observed = [row.observed for row in fitted]
    fit = Fit(
        status=chains.status,
        note=joined(*chains.faults),
        coverage=coverage(observed, [(row.q05, row.q95) for row in fitted]),
        prior_coverage=coverage(observed, [(row.prior_q05, row.prior_q95) for row in fitted]),
        ess=chains.diagnosis.ess.min(),
        rhat=chains.diagnosis.rhat.max(),
        steps=chains.steps,
        walkers=chains.z.shape[2],
        acceptance=chains.acceptance,
        modes=len(chains.proposal.around_modes.weights),
    )
    if R0 not in draws.posterior or is_absent(draws.posterior[R0].ravel()):
        return fit
    after, before = (
        (group[R0] > 1).sum() / max(np.isfinite(group[R0]).sum(), 1)
        for group in (draws.posterior, draws.prior)
    )
    forced = bool(before in (0, 1) and after == before)
    return replace(fit, p_above_1=after, prior_p_above_1=before, forced=forced)


def _estimates(problem: Problem, chains: Chains, fit: Fit) -> Iterator[Estimate]:
    """What no fitted parameter moves has the diagnostics of the last quantity that is watched."""
    z, diagnosis = chains.z.reshape(-1, problem.space.size), chains.diagnosis
    places = {name: place for place, name in enumerate(problem.space.names)}
    places |= {name: place for place, name in enumerate(chains.watched, problem.space.size)}
    values = problem.regional.values_at_start(z)
    for name, draws in problem.named(z).items():
        lack = absence(problem, name, draws, values)
        if is_absent(draws):
            yield Estimate(quantity=name, status=Status.NOT_APPLICABLE, note=lack)
            continue
        draws, watched = draws[~np.isnan(draws)], places.get(name, -1)
        with np.errstate(all="ignore"):
            median, low, high = np.quantile(draws, MEDIAN_AND_ENDS)
            mean, sd = draws.mean(), draws.std(ddof=1)
        yield Estimate(
            quantity=name,
            estimate=median,
            low=low,
            high=high,
            status=fit.status,
            note=joined(lack, fit.note),
            mean=mean,
            sd=sd,
            ess=diagnosis.ess[watched],
            rhat=diagnosis.rhat[watched],
            ess_bulk=diagnosis.bulk[watched],
            ess_tail=diagnosis.tail[watched],
        )


def _parameters(problem: Problem, z: np.ndarray) -> Iterator[ParameterValue]:
    medians = np.median(problem.regional.values(z), axis=0)
    for name, median in zip(problem.model.parameters, medians, strict=True):
        yield ParameterValue(parameter=name, value=median)
