"""Indicators, forecasts and alerts, mostly of a Poisson rate with a gamma prior, for which each has
a closed form. Data are synthetic."""

import numpy as np
import pandas as pd
import pytest
from kit import (
    STEADY,
    frames,
    mcmc_tables,
    model_from,
    monthly,
    named_model,
    problem_from,
    region_from,
    rng,
    yearly,
)
from scipy import stats

from leptofit.inference.runner import run_task, tasks
from leptofit.inference.settings import FitSettings, SamplerSettings
from leptofit.inference.surveillance.ranks import with_ranks
from leptofit.inference.surveillance.season import peak_of
from leptofit.results.records import Indicator
from leptofit.results.statuses import Status, Summary

GAMMA = (
    STEADY + "parameters:\n  rate: {prior: 'gamma(2, 0.02)'}\n  seen: 0.25\n"
    "observe: {cases: {total: seen * 4 * rate, noise: poisson, reported: seen}}"
)
PEOPLE = "year,population\n2010,100000\n2011,300000\n2012,200000"
COUNTS = rng().poisson(8, 36)


def predictive(counts, years):
    """Of the total over so many years, after monthly counts."""
    rate = 0.02 + len(counts) / 12
    return stats.nbinom(2 + sum(counts), rate / (rate + years))


def ends(row):
    return [row["estimate"], row["low"], row["high"]]


@pytest.fixture(scope="module")
def steady():
    return mcmc_tables(problem_from(GAMMA, cases=monthly(COUNTS), population=PEOPLE))


def test_incidence_is_per_person_year_and_the_true_total_undoes_the_reporting(steady):
    rows = steady["indicators"].set_index("quantity")
    totals = 3 * stats.gamma.ppf([0.5, 0.025, 0.975], 2 + COUNTS.sum(), scale=1 / 3.02)
    assert ends(rows.loc["incidence"]) == pytest.approx(totals / 6, rel=0.01)
    assert ends(rows.loc["true_total"]) == pytest.approx(4 * totals, rel=0.01)
    assert "assumed of 'seen'" in rows.loc["true_total", "note"]


def test_a_model_without_trend_or_season_is_given_none(steady):
    rows = steady["indicators"].set_index("quantity")
    assert rows.loc[["trend", "peak_month", "season"], "estimate"].isna().all()


@pytest.mark.parametrize(
    ("quantity", "years", "end"),
    [("next_quarter", 0.25, "2013-03-31"), ("next_year", 1, "2013-12-31")],
)
def test_totals_ahead_are_those_of_the_predictive_distribution(steady, quantity, years, end):
    row = steady["indicators"].set_index("quantity").loc[quantity]
    assert (f"{row['start']:%F}", f"{row['end']:%F}") == ("2013-01-01", end)
    assert ends(row) == pytest.approx(predictive(COUNTS, years).ppf([0.5, 0.025, 0.975]), abs=1.5)


def test_thresholds_quantiles_and_predictions_are_one_forecast(steady):
    ahead = steady["predictions"].query("role == 'forecast'")
    quantiles = steady["quantiles"].pivot_table("value", "horizon", "level")
    assert quantiles.shape == (24, 23)
    assert list(quantiles[0.975]) == list(ahead["q975"]) == list(steady["alerts"]["threshold"])
    exact = predictive(COUNTS, 1 / 12)
    assert np.abs(quantiles.mean() - exact.ppf(quantiles.columns)).max() < 0.7
    stated = steady["alerts"]["false_alarm"]
    assert stated.mean() == pytest.approx(exact.sf(steady["alerts"]["threshold"]).mean(), abs=0.002)


def test_a_period_that_is_held_out_has_the_same_forecast_as_without_its_figure():
    model = named_model("spillover")
    cases, people = yearly(5, 24, 16, 28, 37, 90), "year,population\n2019,1e6"
    tables = mcmc_tables(problem_from(model, 2023, cases=cases, population=people), min_ess=300)
    rows = tables["predictions"].query("measure == 'cases' and start.dt.year == 2024")
    assert set(rows["role"]) == {"held-out", "forecast"}
    assert len(rows.filter(regex="q|expected").drop_duplicates()) == 1
    total = tables["indicators"].set_index("quantity").loc["next_year"]
    assert ends(total) == rows.iloc[0][["q50", "q025", "q975"]].tolist()
    assert "next_quarter" not in set(tables["indicators"]["quantity"])
    after = tables["predictions"].query("measure == 'cases' and start.dt.year == 2025").iloc[0]
    coming = tables["indicators"].set_index("quantity").loc["coming_year"]
    assert (coming["start"].year, ends(coming)) == (2025, after[["q50", "q025", "q975"]].tolist())
    assert tables["alerts"]["observed"].dropna().tolist() == [90]


def alerts_of(model, until=None, **tables):
    model = model_from(model) if isinstance(model, str) else model
    settings = FitSettings(mcmc=SamplerSettings(min_ess=300))
    every = tasks("mcmc", region_from(model, **tables), [model], until, settings)
    own = [frames(run_task(task))["alerts"] for task in every if task.method == "alert"]
    return own[0] if own else None


def test_the_last_year_is_judged_by_a_fit_that_did_not_see_it():
    counts = np.append(COUNTS[:24], [9, 7, 8, 30, *[400] * 8])
    rows = alerts_of(GAMMA, cases=monthly(counts))
    assert set(rows["fitted_until"].astype(str)) == {"2011-12-31"}
    exact = predictive(counts[:24], rows["end"].dt.day.to_numpy() / 366)
    assert rows["threshold"].to_numpy() == pytest.approx(exact.ppf(0.975), abs=1)
    assert rows["p_as_high"].to_numpy() == pytest.approx(exact.sf(counts[24:] - 1), abs=0.03)
    assert list(rows["alarm"]) == [False] * 3 + [True] * 9


@pytest.mark.parametrize(
    ("cases", "judged"),
    [
        (yearly(90, 99, 95), 1),
        (monthly(COUNTS[:12]), 4),
        (yearly(90, 99), 0),
        ("time,cases\n1,90\n2,80\n3,99\n4,97", 1),
    ],
)
def test_a_short_record_keeps_most_of_itself_for_the_fit(cases, judged):
    rows = alerts_of(GAMMA, cases=cases)
    assert (0 if rows is None else len(rows)) == judged


def test_an_alert_whose_fit_fails_is_a_row_with_the_reason():
    rows = alerts_of(GAMMA.replace("4 * rate", "log(-rate)"), cases=yearly(3, 4, 5))
    assert (list(rows["status"]), rows["alarm"].isna().all()) == (["failed"], True)
    assert rows["note"].item()


def test_each_measure_is_forecast_from_its_own_last_figure():
    model = GAMMA.replace("observe: {", "observe: {calls: {total: rate, noise: poisson}, ")
    cases = monthly(
        [f"{n},{n if i < 24 else ''}" for i, n in enumerate(COUNTS)], column="cases,calls"
    )
    first = mcmc_tables(problem_from(model, cases=cases), min_ess=200)["quantiles"].query(
        "horizon == 1"
    )
    assert set(first["start"] - first["origin"]) == {pd.Timedelta(days=1)}
    assert first["origin"].nunique() == 2


@pytest.mark.parametrize("first", ["2015-01", "2015-08"])
def test_trend_season_and_fatality_are_recovered_whatever_month_the_table_starts_in(first):
    months = pd.period_range(first, periods=72, freq="M")
    wave = 0.8 * np.cos(2 * np.pi * (months.month.to_numpy() - 12) / 12)
    means = 300 * np.exp(wave + 0.1 * np.arange(72) / 12) * months.days_in_month.to_numpy() / 30
    cases = rng().poisson(means)
    both = [f"{n},{k}" for n, k in zip(cases, rng().binomial(cases, 0.1), strict=True)]
    table, people = monthly(both, first, "cases,deaths"), "year,population\n2015,2e8"
    tables = mcmc_tables(
        problem_from(named_model("spillover"), cases=table, population=people), min_ess=300
    )
    rows = tables["indicators"].set_index("quantity")
    assert rows.loc["peak_month", "estimate"] == 12
    assert rows.loc["season", "estimate"] == pytest.approx(np.exp(1.6), rel=0.06)
    assert rows.loc["trend", "estimate"] == pytest.approx(np.expm1(0.1), abs=0.012)
    assert rows.loc["trend", "chance"] > 0.99
    assert rows.loc["share", "estimate"] == pytest.approx(0.1, abs=0.005)
    phase = tables["estimates"].set_index("quantity").loc[["season_cos", "season_sin"], "estimate"]
    assert list(phase) == pytest.approx([0.77, -0.21], abs=0.04)  # the middle of December


def test_peak_months_may_run_through_december():
    peak = peak_of(np.eye(12)[[11] * 50 + [0] * 30 + [1] * 18 + [6] * 2])
    assert (*peak, peak.months) == (12, 0.5, 12, 2, 3)


def test_ranks_are_over_the_draws_and_leave_out_what_is_unsound_or_unknown():
    def row(region, status=Status.OK, estimate=1.0):
        when = {"start": 0.0, "end": 1.0, "estimate": estimate, "status": status}
        return Indicator(
            region=region, model="m", measure="cases", quantity=Summary.INCIDENCE, **when
        )

    rows = [row("a"), row("b"), row("c"), row("d", Status.NOT_CONVERGED), row("e", estimate=None)]
    draws = dict(
        zip(
            [(x, "m") for x in "abcde"],
            rng().normal([[1], [0], [-9], [99], [99]], 1, (5, 4000)),
            strict=True,
        )
    )
    ranks = {x.region: x for x in with_ranks(rows, draws) if x.quantity == Summary.RANK}
    assert [(x.estimate, x.low, x.high) for x in ranks.values()] == [
        (1, 1, 2),
        (2, 1, 2),
        (3, 3, 3),
    ]
    assert ranks["a"].chance == pytest.approx(stats.norm.cdf(2**-0.5), abs=0.02)
