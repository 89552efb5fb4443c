"""Whole fits of stochastic models, against exact posteriors. Only Pati's counts are real."""

import forward
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import leptofit

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
BRIEF = {"mcmc": {"min_ess": 400}}


def years(counts):
    return pd.DataFrame({"year": 2019 + np.arange(len(counts)), "cases": counts})


def of_mcmc(table):
    return table[table["method"] == "mcmc"]


@pytest.fixture(scope="module")
def clustered(tmp_path_factory):
    path = tmp_path_factory.mktemp("models") / "clustered.yaml"
    text = forward.model_text(
        '{prior: "gamma(4, 0.5)"}', '{prior: "uniform(0, 0.9)"}', 0.5, gamma=3, unused=0
    )
    text += "interventions: {halved: {set: {s: s / 2}}}"
    path.write_text(text, encoding="utf-8")
    return leptofit.fit(path, years([2, 11, 9, 3, 8]))


def test_a_posterior_matches_the_forward_algorithms(clustered):
    def nodes(low, high):
        x, weights = np.polynomial.legendre.leggauss(9)
        return low + (high - low) * (x + 1) / 2, weights

    (log_s, by_s), (r, by_r) = nodes(np.log(1.2), np.log(26)), nodes(0, 0.9)
    s = np.exp(log_s)
    counts = [2, 11, 9, 3, 8]
    grid = [[forward.log_likelihood(counts, a, b, 0.5, gamma=3, most=30) for b in r] for a in s]
    mass = np.exp(grid) * np.outer(by_s * s * stats.gamma.pdf(s, 4, scale=2), by_r)
    found = of_mcmc(clustered.estimates).set_index("quantity")
    for name, x, weights in [("s", s, mass.sum(axis=1)), ("R", r, mass.sum(axis=0))]:
        mean = np.average(x, weights=weights)
        sd = np.sqrt(np.average((x - mean) ** 2, weights=weights))
        assert found.loc[name, "mean"] == pytest.approx(mean, abs=0.1 * sd)
        assert found.loc[name, "sd"] == pytest.approx(sd, rel=0.1)


def test_it_has_the_diagnostics_and_figures_of_any_fit(clustered):
    fits = clustered.fits.set_index("method")
    assert fits.loc["mcmc", ["status", "coverage"]].tolist() == ["ok", 1]
    assert pd.isna(fits.loc["mcmc", "misfit"])
    assert fits.loc["mcmc", "ess"] >= 2_000
    assert fits.loc["mcmc", "filter_sd"] < 1
    assert "deterministic form" in fits.loc["lsq", "note"]
    r = of_mcmc(clustered.estimates).set_index("quantity").loc["R", "estimate"]
    assert clustered.rt["estimate"].to_numpy() == pytest.approx(r, abs=0.05)
    for kind in ("fit", "rt", "posterior", "corner", "trace", "scenarios"):
        assert clustered.plot(kind).axes


def test_exact_counts_of_arrivals_give_the_conjugate_posterior_and_forecast(write):
    model = write(forward.model_text('{prior: "gamma(2, 0.1)"}', 0, 1, unused=0), "m.yaml")
    fit = leptofit.fit(model, years(forward.PATI))
    exact, found = stats.gamma(2 + 110, scale=1 / 5.1), of_mcmc(fit.estimates).iloc[0]
    assert found["mean"] == pytest.approx(exact.mean(), abs=0.1 * exact.std())
    assert found["sd"] == pytest.approx(exact.std(), rel=0.1)
    ahead = of_mcmc(fit.predictions).query("role == 'forecast'").iloc[0]
    expected = stats.nbinom.ppf([0.05, 0.5, 0.95], 112, 5.1 / 6.1)
    assert ahead[["q05", "q50", "q95"]].tolist() == pytest.approx(expected, abs=1)
    assert of_mcmc(fit.fits)["misfit"].item() == "scatter"


def test_a_forecast_goes_on_from_the_state_that_the_data_leave(write):
    """48 are left of 80, where 40 would be expected from the rate alone."""
    model = """
    format: 1
    time_unit: day
    dynamics: stochastic
    compartments: {X: x}
    parameters: {start: {prior: "uniform(20, 200)"}}
    flows: {leaving: {from: X, rate: X * log(2) * step(t - 2)}}
    initial: {X: start}
    observe: {stock: {level: X, noise: binomial, chance: 1}}
    """
    cases = pd.DataFrame({"time": [1, 2, 3, 4], "stock": [80, 80, 48, 24]})
    fit = leptofit.fit(write(model, "m.yaml"), cases, fit_until=3, settings=BRIEF)
    held = of_mcmc(fit.predictions).query("role == 'held-out'").iloc[0]
    expected = stats.binom.ppf([0.05, 0.5, 0.95], 48, 0.5)
    assert held[["q05", "q50", "q95"]].tolist() == pytest.approx(expected, abs=1)


def test_one_person_ill_is_never_a_good_fit_to_patis_counts(write):
    """Its log likelihood is −121, where the equations give −16.7."""
    text = forward.model_text(0, '{prior: "normal(1.012, 0.001)"}', 1, ill=1, unused=0)
    fit = of_mcmc(leptofit.fit(write(text, "m.yaml"), years(forward.PATI)).fits).iloc[0]
    assert fit["status"] == "failed"
    assert "cannot follow the data" in fit["note"]
