import numpy as np
import pytest
from kit import STEADY, by_quantity, lsq_tables, monthly, named_model, problem_from, rng

from leptofit.inference.problem.clock import days
from leptofit.inference.problem.curves import Knots
from leptofit.model import Variation

RAIN = (
    STEADY
    + """
parameters:
  a: {value: 100, prior: 'lognormal(4, 2)'}
  b: {value: 0, prior: 'normal(0, 1)', fit_if: rain}
covariates: {rain: {column: rainfall, lag_days: [10, 20], standardise: false}}
observe: {cases: {total: a * exp(b * rain), noise: poisson}}
"""
)


def test_a_covariate_is_averaged_over_its_lags_and_filled_with_the_months_mean():
    rain = monthly([*range(12), *range(2, 14)], "2010-01", "rainfall")
    curve = problem_from(RAIN, cases=monthly([1] * 24), covariates=rain).regional.covariates["rain"]
    at = days(["2010-03-25", "2010-04-15", "2011-04-11", "2014-06-30"])
    np.testing.assert_allclose(curve(at), [2, 2.4, 4, 6])


def test_an_effect_is_recovered_from_counts_made_day_by_day():
    lengths = np.diff(days(np.arange("2010-01", "2014-02", dtype="datetime64[M]"))).astype(int)
    rain = rng().gamma(2, 0.5, 48).round(2)
    hourly = np.repeat(rain, 24 * lengths)
    felt = np.convolve(hourly, np.r_[np.zeros(240), np.ones(240) / 240])[: len(hourly)]
    starts = 24 * np.cumsum([0, *lengths[:-1]])
    counts = np.add.reduceat(1e6 * np.exp(0.7 * felt) / 24 / 365.25, starts).round().astype(int)
    tables = {
        "cases": monthly(counts[1:], "2010-02"),
        "covariates": monthly(rain, column="rainfall"),
    }
    estimates = by_quantity(lsq_tables(problem_from(RAIN, **tables)))["estimate"]
    assert list(estimates[["a", "b"]]) == pytest.approx([1e6, 0.7], rel=0.003)


@pytest.mark.parametrize("tables", [{}, {"covariates": monthly([3] * 24, column="rainfall")}])
def test_an_effect_is_not_fitted_without_a_covariate_that_varies(tables):
    assert problem_from(RAIN, cases=monthly([1] * 24), **tables).names == ["a"]


def test_knots_have_the_stated_sd_and_memory():
    knots = Knots.over(Variation(sd=0.4, every=1, memory=2), span=5, rows=60)
    times = np.arange(9.0)
    basis = knots.basis(times)
    np.testing.assert_allclose(basis.T @ basis, 0.16 * np.exp(-abs(times - times[:, None]) / 2))
    assert knots.count == 6


@pytest.mark.parametrize(("months", "knots"), [(24, 0), (48, 5)])
def test_spillover_varies_only_over_a_long_series(months, knots):
    tables = {"cases": monthly([5] * months), "population": "year,population\n2010,500000"}
    space = problem_from(named_model("spillover"), **tables).space
    assert space.size - len(space.names) == knots
