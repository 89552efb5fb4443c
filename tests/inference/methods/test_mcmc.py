"""What is made of a posterior: verdicts, checks, cross-validation, forecasts and scenarios."""

from dataclasses import replace

import numpy as np
import pytest
from kit import (
    ROOT,
    STEADY,
    by_quantity,
    lsq_tables,
    mcmc_tables,
    monthly,
    named_model,
    named_problem,
    problem_from,
    regions_in,
    rng,
    yearly,
)
from scipy import stats

from leptofit.inference.problem.problem import Problem

CONJUGATE = (
    STEADY
    + """
parameters: {a: {prior: 'gamma(2, 0.1)'}, cut: 0}
observe: {cases: {total: a * (1 - cut), noise: poisson}}
interventions: {less: {set: {cut: 0.3}}}
"""
)


def judged(problem):
    profiles = by_quantity(lsq_tables(problem))
    tables = mcmc_tables(problem, list(profiles.dropna(subset=["low", "high"]).index))
    return profiles, by_quantity(tables), tables


def predictive(counts):
    """The exact one of `CONJUGATE`, after yearly counts."""
    rate = 0.1 + len(counts)
    return stats.nbinom(2 + sum(counts), rate / (rate + 1))


def test_factors_of_a_product_are_never_set_by_the_data():
    priors = ", ".join(f"{name}: {{prior: 'lognormal(2, 1)'}}" for name in "abc")
    model = (
        f"{STEADY}parameters: {{{priors}, g: {{prior: 'normal(0, 1)'}}}}\n"
        "observe: {cases: {total: a * b * exp(g * t), noise: poisson}}"
    )
    profiles, found, tables = judged(problem_from(model, cases=yearly(50, 61, 70, 88)))
    assert profiles.loc[["a", "b", "c"], ["low", "high"]].isna().all(axis=None)
    assert list(found["verdict"][:4]) == ["data-and-prior", "data-and-prior", "prior", "data"]
    assert found.loc["a", "contraction"] == pytest.approx(0.5, abs=0.06)
    assert tables["combinations"][["parameters", "determined"]].to_numpy().tolist() == [
        ["a, b", "a × b"]
    ]


def test_patis_counts_do_not_set_the_rats_r0_and_a_survey_would_help():
    _, found, tables = judged(named_problem("pati", "spillover", until=2023.0))
    assert tuple(found.loc["R0", ["verdict", "would_help"]]) == ("prior", "rat_carriage")
    assert found.loc["carriage", "would_gain"] == pytest.approx(100 / 112, abs=0.07)
    assert tuple(tables["fits"].loc[0, ["p_above_1", "forced"]]) == (1, True)


def test_semarangs_r0_narrows_with_the_rat_survey():
    """R0 is 1 / (1 − carriage), and carriage has a beta prior, so both intervals are known."""
    model = named_model("spillover")
    region = regions_in(ROOT / "data" / "semarang", model)[0]
    for own, beta in [(region, (14, 98)), (replace(region, surveys=None), (2, 10))]:
        r0 = by_quantity(mcmc_tables(Problem(model, own, vary=False))).loc["R0"]
        carriage = 1 - 1 / r0[["low", "high"]].to_numpy(float)
        assert r0["status"] == "ok"
        np.testing.assert_allclose(stats.beta.cdf(carriage, *beta), [0.025, 0.975], atol=0.012)


def test_leaving_one_out_matches_the_closed_form_and_refits_an_outlier():
    counts = [3, 5, 4, 40]
    points = mcmc_tables(problem_from(CONJUGATE, cases=yearly(*counts)))["pointwise"]
    assert points["pareto_k"].iloc[-1] > 0.7
    assert points["estimator"].iloc[-1] == "refit"

    counts = [20, 25, 17, 30, 22, 19]
    points = mcmc_tables(problem_from(CONJUGATE, cases=yearly(*counts)))["pointwise"]
    exact = [predictive(counts[:i] + counts[i + 1 :]).logpmf(y) for i, y in enumerate(counts)]
    np.testing.assert_allclose(points["elpd"], exact, atol=0.06)


def test_a_single_row_is_cross_validated_by_a_refit_to_the_prior():
    points = mcmc_tables(problem_from(CONJUGATE, cases=yearly(25)))["pointwise"]
    assert points["estimator"].item() == "refit"
    assert points["elpd"].item() == pytest.approx(predictive([]).logpmf(25), abs=0.12)


def test_forecasts_and_scenarios_match_the_closed_form():
    tables = mcmc_tables(problem_from(CONJUGATE, 2021.0, cases=yearly(90, 110, 100, 140)))
    held = tables["predictions"].query("role == 'held-out'").iloc[0]
    exact = predictive([90, 110, 100])
    np.testing.assert_allclose(
        list(held[["q05", "q50", "q95"]]), exact.ppf([0.05, 0.5, 0.95]), atol=2
    )
    np.testing.assert_allclose(held["prior_q50"], predictive([]).median(), atol=2)
    assert held["residual"] > 2.9
    scenario = tables["scenarios"].iloc[0]
    saved = 0.3 * 2 * stats.gamma(302, scale=1 / 3.1).ppf([0.025, 0.5, 0.975])
    np.testing.assert_allclose(
        list(scenario[["averted_low", "averted", "averted_high"]]), saved, rtol=0.015
    )
    assert scenario["share"] == pytest.approx(0.3)


WIDE = (
    STEADY
    + """
parameters: {a: {prior: 'lognormal(5, 2)'}, k: {prior: 'lognormal(0, 2)'}}
observe: {cases: {total: a, noise: negative_binomial, size: k}}
"""
)
WAVE = (50 + 45 * np.sin(np.arange(36) / 5)).astype(int)


@pytest.mark.parametrize(
    ("model", "counts", "misfit"),
    [
        (CONJUGATE, rng().poisson(3, 36), ""),
        (CONJUGATE, rng().permutation(WAVE), "scatter"),
        (WIDE, rng().permutation(WAVE), ""),
        (WIDE, WAVE, "runs"),
    ],
)
def test_a_model_that_cannot_follow_the_data_is_marked_although_it_converged(model, counts, misfit):
    problem = problem_from(model, cases=monthly(counts))
    for tables in (lsq_tables(problem), mcmc_tables(problem)):
        fit = tables["fits"].fillna({"misfit": "", "note": ""}).iloc[0]
        assert (fit["status"], fit["misfit"]) == ("ok", misfit)
        assert ("does not follow" in fit["note"]) == bool(misfit)


def test_an_uneven_fatality_share_tells_against_its_own_parameter_only():
    cases = "start,end,cases,deaths\n2019-01-01,2019-12-31,200,5\n2020-01-01,2020-12-31,210,90"
    problem = problem_from(
        named_model("sir"), cases=cases, population="year,population\n2019,90000"
    )
    tables = mcmc_tables(problem)
    assert tables["fits"].loc[0, "uneven_shares"] == "deaths"
    assert dict(by_quantity(tables)["misfit"].fillna("")) == {
        "beta": "",
        "psi": "scatter",
        "I0": "",
        "scatter": "",
        "R0": "",
    }


def test_seic_recovers_the_surveyed_seroprevalence_and_has_no_r0():
    tables = mcmc_tables(named_problem("toxoplasmosis", "seic"))
    survey = tables["predictions"].iloc[0]
    shares = survey[["expected_low", "expected", "expected_high"]].to_numpy(float) / 630
    np.testing.assert_allclose(shares, stats.beta(395, 237).ppf([0.025, 0.5, 0.975]), atol=0.005)
    r0 = by_quantity(tables).loc["R0"]
    assert r0["status"] == "not-applicable"
    assert r0["note"].startswith("there is no R0")


def test_a_later_survey_does_not_delay_an_intervention():
    model = CONJUGATE.replace("poisson}", "poisson}, rats: {share: 0.1, noise: binomial}")
    surveys = "date,measure,tested,positive\n2030-01-01,rats,10,1"
    tables = mcmc_tables(problem_from(model, cases=yearly(9, 11, 10), surveys=surveys))
    assert tables["scenarios"].loc[0, "share"] == pytest.approx(0.3)


def test_a_single_season_is_not_called_growth():
    model = CONJUGATE.replace("(1 - cut)", "exp(sin(2 * pi * t))")
    short, long = (lsq_tables(problem_from(model, cases=monthly([3] * n))) for n in (12, 19))
    assert short["fits"]["growth"].isna().all()
    assert long["fits"].loc[0, "growth"] == pytest.approx(0, abs=0.02)
