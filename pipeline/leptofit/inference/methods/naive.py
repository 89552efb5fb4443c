"""The naive rates, and the cases that they give when they are run forward."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import sympy
from scipy.integrate import odeint

from leptofit.inference.assess.predictions import FORECAST_DRAWS, summarise
from leptofit.inference.errors import NotApplicable
from leptofit.inference.problem.clock import Clock, cutoff, known_by
from leptofit.inference.problem.doubts import described, doubts_of, without
from leptofit.inference.problem.likelihood import Expectation, Likelihood
from leptofit.inference.problem.naive_rates import QUANTITIES, NaiveRates, naive_rates
from leptofit.inference.problem.points import flat_spans, observed_points, regular_points
from leptofit.inference.task import Outcome, Task, joined
from leptofit.model import Observation
from leptofit.results.names import R0
from leptofit.results.records import AlteredR0, Estimate, Fit, Prediction
from leptofit.results.statuses import Alteration, Role, Status

_CASES = {"cases": Observation("total", sympy.S.One, "poisson", sympy.S.One)}


def run(task: Task[None], rng: np.random.Generator) -> Outcome:
    clock = Clock.of(task.region, "year")
    limit = cutoff(task.until, clock.dated)
    try:
        rates = naive_rates(known_by(task.region, limit), task.life_expectancy)
    except NotApplicable as reason:
        absent = [Estimate(quantity=x, status=reason.status, note=str(reason)) for x in QUANTITIES]
        return Outcome([*absent, Fit(status=reason.status, note=str(reason))])

    estimates = [
        Estimate(
            quantity=name,
            estimate=value,
            status=Status.NOT_APPLICABLE if math.isnan(value) else Status.OK,
            note=rates.notes[name],
        )
        for name, value in rates.values.items()
    ]
    points = observed_points(task.region, _CASES, limit)
    points = pd.concat([points, regular_points(points, ["cases"], clock, task.years_ahead)])
    owner, spans = flat_spans(points)
    means = np.bincount(owner, naive_cases(rates, spans))[None]
    simulated = rng.poisson(means, (FORECAST_DRAWS, len(points)))
    predictions = summarise(points, clock, means, simulated)
    fit = _fit(rates, [row for row in predictions if row.role == Role.FITTED])
    return Outcome([*estimates, fit, *predictions, *_without_doubted(task, limit, rates)])


def _without_doubted(task: Task[None], limit: float, rates: NaiveRates) -> list[AlteredR0]:
    """Nothing, unless leaving those figures out changes R0."""
    known = known_by(task.region, limit)
    doubts = [doubt for doubt in doubts_of(known) if doubt.table != "covariates"]
    if not doubts:
        return []
    row = AlteredR0(
        kind=Alteration.DOUBTED,
        changed=", ".join(dict.fromkeys(doubt.table for doubt in doubts)),
        status=Status.OK,
        note=f"without {described(known, doubts)}",
    )
    try:
        r0 = naive_rates(without(known, doubts), task.life_expectancy).values[R0]
    except NotApplicable as reason:
        return [replace(row, status=reason.status, note=joined(row.note, str(reason)))]
    return [] if r0 == rates.values[R0] else [replace(row, r0=r0)]


def naive_cases(rates: NaiveRates, spans: np.ndarray) -> np.ndarray:
    """The cases in each (first day, day after) when the rates are run forward."""
    birth, death, beta = (rates.values[name] for name in ("lambda", "mu", "beta"))

    def change(state: np.ndarray, _: float) -> list[float]:
        susceptible, ill, _ = state
        infection = beta * susceptible * ill
        return [birth - infection - death * susceptible, infection - (death + 1) * ill, infection]

    times = Clock("year", True, rates.start)(spans)
    grid = np.unique(np.append(times, 0))
    ill = min(rates.ill_at_start / rates.population, 1)
    total = odeint(change, [1 - ill, ill, 0], grid, rtol=1e-10, atol=1e-24)[:, 2]
    return rates.population * np.diff(np.interp(times, grid, total))[:, 0].clip(0)


def _fit(rates: NaiveRates, fitted: Sequence[Prediction]) -> Fit:
    observed = np.array([row.observed for row in fitted])
    mean = np.array([[row.expected for row in fitted]])
    density = Likelihood(["poisson"] * len(fitted)).log_density(observed, Expectation(mean, mean))
    beta, leaving = rates.values["beta"], rates.values["mu"] + 1
    return Fit(
        status=Status.OK,
        note=rates.notes[R0],
        vitals_assumed=rates.vitals_assumed,
        r_start=beta / leaving,
        growth=beta - leaving,
        series_log_likelihood=density.sum(),
        series_observed=observed.sum(),
        series_expected=mean.sum(),
    )
