"""The tables of the methods that fit no model: the naive rates, and the baseline forecast."""

from collections.abc import Mapping
from datetime import date

import numpy as np
import pandas as pd
import sympy

from leptofit.inference.assess.predictions import summarise
from leptofit.inference.errors import NOT_APPLICABLE, OK, NotApplicable
from leptofit.inference.methods.baseline import baseline
from leptofit.inference.methods.method import Outcome
from leptofit.inference.problem.clock import Clock, cutoff, known_by
from leptofit.inference.problem.likelihood import Expectation, Likelihood
from leptofit.inference.problem.naive_rates import QUANTITIES, NaiveRates, naive_cases, naive_rates
from leptofit.inference.problem.points import (
    FITTED,
    HELD_OUT,
    flat_spans,
    observed_points,
    regular_points,
)
from leptofit.model import Observation
from leptofit.tables import Region

DRAWS = 2_000
_CASES = {"cases": Observation("total", sympy.S.One, "poisson", sympy.S.One)}


def by_naive(
    region: Region,
    until: date | float | None,
    life_expectancy: float,
    years_ahead: float,
    rng: np.random.Generator,
) -> Outcome:
    clock = Clock.of(region, "year")
    limit = cutoff(until, clock.dated)
    try:
        rates = naive_rates(known_by(region, limit), life_expectancy)
    except NotApplicable as reason:
        absent = {"status": reason.status, "note": str(reason)}
        estimates = pd.DataFrame({"quantity": QUANTITIES, **absent})
        return Outcome({"estimates": estimates, "fits": pd.DataFrame([absent])})

    estimates = pd.DataFrame({"quantity": QUANTITIES, "estimate": list(rates.values.values())})
    estimates["status"] = np.where(estimates["estimate"].isna(), NOT_APPLICABLE, OK)
    estimates["note"] = estimates["quantity"].map(rates.notes)
    points = observed_points(region, _CASES, limit)
    points = pd.concat([points, regular_points(points, ["cases"], clock, years_ahead)])
    owner, spans = flat_spans(points)
    means = np.bincount(owner, naive_cases(rates, spans))[None]
    predictions = summarise(points, clock, means, rng.poisson(means, (DRAWS, len(points))))
    fit = _fit(rates, predictions[predictions["role"] == FITTED])
    return Outcome(
        {"estimates": estimates, "fits": pd.DataFrame([fit]), "predictions": predictions}
    )


def by_baseline(
    region: Region,
    until: date | float | None,
    series: Mapping[str, Observation],
    unit: str,
    rng: np.random.Generator,
) -> Outcome:
    clock = Clock.of(region, unit)
    points = observed_points(region, series, cutoff(until, clock.dated))
    tables = [
        summarise(own, clock, *baseline(own, series[str(name)], clock, DRAWS, rng))
        for name, own in points.groupby("measure", sort=False)
        if set(own["role"]) == {FITTED, HELD_OUT}
    ]
    return Outcome({"predictions": pd.concat(tables)} if tables else {})


def _fit(rates: NaiveRates, fitted: pd.DataFrame) -> dict[str, object]:
    observed, mean = fitted["observed"].to_numpy(), fitted["expected"].to_numpy()[None]
    density = Likelihood(["poisson"] * len(fitted)).log_density(observed, Expectation(mean, mean))
    beta, leaving = rates.values["beta"], rates.values["mu"] + 1
    return {
        "status": OK,
        "note": rates.notes["R0"],
        "vitals_assumed": rates.vitals_assumed,
        "r_start": beta / leaving,
        "growth": beta - leaving,
        "series_log_likelihood": density.sum(),
        "series_observed": observed.sum(),
        "series_expected": mean.sum(),
    }
