from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from kit import (
    PROBLEMS,
    ROOT,
    STEADY,
    by_quantity,
    lsq_tables,
    model_from,
    monthly,
    named_problem,
    problem_from,
    regions_in,
    rng,
    with_poisson_noise,
    yearly,
)
from scipy import optimize, stats

from leptofit.inference.problem.problem import Problem

RISE = stats.chi2.ppf(0.95, 1) / 2


@pytest.mark.parametrize(
    ("name", "beta", "ill", "r_start", "r0", "cost"),
    [
        ("sir", 1.4737, 9.33, 1.427, (0.878, 0.711, 1.050), 7.77),
        ("sir-balanced", 1.4123, 9.90, 1.394, (1.394, 1.124, 1.674), 7.79),
        ("sir-clinical", 26.502, 0.53, 1.015, (1.015, 1.005, 1.026), 7.79),
    ],
)
def test_the_three_refits_of_pati(name, beta, ill, r_start, r0, cost):
    """Against an independent fit with SciPy, to the digits that it was reported with."""
    pati = regions_in(ROOT / "data" / "pati")[0]
    region = replace(pati, cases=pati.cases.iloc[2:5].assign(deaths=np.nan))
    tables = lsq_tables(Problem(with_poisson_noise(name), region))
    estimates, fit = by_quantity(tables), tables["fits"].iloc[0]
    found = dict(estimates["estimate"])
    if "growth" in found:
        found["beta"] = 365.25 / 14 + 1 / 76.39 + found["growth"]
        found["I0"] = found["incidence"] * 13.30983 / found["beta"]
    assert found["beta"] == pytest.approx(beta, rel=1e-4)
    assert found["I0"] == pytest.approx(ill, abs=0.006)
    assert fit["r_start"] == pytest.approx(r_start, abs=6e-4)
    assert list(estimates.loc["R0", ["estimate", "low", "high"]]) == pytest.approx(r0, abs=6e-4)
    assert -fit["log_likelihood"] == pytest.approx(cost, abs=0.006)


@pytest.mark.parametrize("sd", ["20", "1 / k"])
def test_school_with_normal_noise(sd):
    text = (PROBLEMS / "models" / "school.yaml").read_text(encoding="utf-8")
    model = model_from(text.replace("negative_binomial, size: phi", f"normal, sd: {sd}"))
    tables = lsq_tables(Problem(model, regions_in(PROBLEMS / "data" / "school", model)[0]))
    estimates = by_quantity(tables)["estimate"]
    assert list(estimates[["beta", "gamma"]]) == pytest.approx([1.66923, 0.44345], abs=1e-5)
    if sd != "20":
        fitted = tables["predictions"].query("role == 'fitted'")
        spread = np.sqrt(((fitted["observed"] - fitted["expected"]) ** 2).mean())
        assert 1 / estimates["k"] == pytest.approx(spread, rel=1e-3)


def test_dispersion_and_its_profile_come_from_the_full_likelihood():
    y = rng().negative_binomial(3, 0.2, 30)
    model = (
        STEADY + "parameters: {a: {prior: 'exponential(1)'}, k: {prior: 'exponential(50)'}}\n"
        "observe: {cases: {level: a, noise: negative_binomial, size: k}}"
    )
    found = by_quantity(lsq_tables(problem_from(model, cases=monthly(y))))

    def cost(k):
        return -stats.nbinom.logpmf(y, k, k / (k + y.mean())).sum()

    best = optimize.minimize_scalar(cost, bounds=(0.1, 50))
    ends = [optimize.brentq(lambda k: cost(k) - best.fun - RISE, best.x, far) for far in (0.1, 99)]
    assert found.loc["a", "estimate"] == pytest.approx(y.mean(), rel=1e-4)
    assert list(found.loc["k", ["estimate", "low", "high"]]) == pytest.approx(
        [best.x, *ends], rel=2e-3
    )


def test_no_cases_leave_the_lower_end_open():
    model = (
        STEADY
        + "parameters: {a: {prior: 'lognormal(2, 1)'}}\n"
        + "observe: {cases: {total: a, noise: poisson}}"
    )
    found = by_quantity(lsq_tables(problem_from(model, cases=yearly(0, 0, 0)))).loc["a"]
    assert pd.isna(found["low"])
    assert found["high"] == pytest.approx(RISE / 3, rel=3e-3)
    assert (found["status"], found["note"]) == (
        "ok",
        "the likeliest value is at its lower limit, 0",
    )


def test_many_starts_get_past_the_false_optima_of_lynx_and_hare():
    tables = lsq_tables(named_problem("lynx-hare", "lynx-hare", PROBLEMS))
    found = by_quantity(tables)
    assert 1 < tables["fits"].loc[0, "found_by"] < 16
    assert found.loc["alpha", "low"] < 0.54686 < found.loc["alpha", "high"]
    assert found.loc["R0", "status"] == "not-applicable"


def test_a_vague_prior_does_not_sway_the_fit():
    model = STEADY + "parameters: {a: {prior: 'gamma(0.01, 0.01)'}}\n"
    model += "observe: {cases: {total: a, noise: poisson}}"
    found = by_quantity(lsq_tables(problem_from(model, cases=yearly(400, 500))))
    assert found.loc["a", "estimate"] == pytest.approx(450)
