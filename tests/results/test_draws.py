"""Stored draws, as ArviZ reads them. The long series is synthetic."""

import warnings

import numpy as np
import pytest
import xarray as xr
from kit import STEADY, monthly, problem_from, read, rng
from scipy import stats
from studies import edit

import leptofit
from leptofit.inference.assess import thinning
from leptofit.inference.assess.maximum import Maximum
from leptofit.inference.methods import mcmc
from leptofit.inference.sampling.posterior import sample_posterior
from leptofit.inference.settings import SamplerSettings
from leptofit.results.draws import netcdf_bytes


@pytest.fixture(scope="module")
def az():
    with warnings.catch_warnings(action="ignore", category=FutureWarning):
        return pytest.importorskip("arviz")


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    """The folder of Semarang's posterior, which has three measures, and its row of `fits.csv`."""
    root = leptofit.init(tmp_path_factory.mktemp("study"))
    all_models = "[sir, sir-clinical, chains, spillover, sseir-si, seir-si-saturated, sirs-si]"
    edit(root / "params.yaml", all_models, "[steady, rival]")
    level = "{drift: 0, season_cos: 0, season_sin: 0, trend: 0}"
    steady = f"calibration: {{variations: {{drift: null}}, define: {level}}}"
    (root / "models" / "steady.yaml").write_text(f"format: 1\nextends: sseir-si\n{steady}", "utf-8")
    (root / "models" / "rival.yaml").write_text("format: 1\nextends: steady\n", "utf-8")
    folder = leptofit.run("semarang", until="mcmc", workspace=root) / "mcmc"
    return folder, read(folder / "fits.csv").iloc[0]


@pytest.mark.filterwarnings("ignore:Estimated shape parameter")
def test_arviz_cross_validates_a_stored_fit_as_we_do(az, stored):
    folder, fit = stored
    theirs = az.loo(az.from_netcdf(folder / fit["draws"]), pointwise=True)
    ours, points = (
        read(folder / "loo.csv").iloc[0],
        read(folder / "pointwise.csv").query("model == 'steady'"),
    )
    smoothed = (points["estimator"] == "psis").to_numpy()
    assert smoothed.sum() >= len(points) - 2
    np.testing.assert_allclose(theirs.loo_i[smoothed], points["elpd"][smoothed], atol=0.02)
    assert theirs.elpd_loo == pytest.approx(ours["elpd"], abs=0.3)
    assert theirs.se == pytest.approx(ours["se"], rel=0.02)


def test_the_groups_belong_to_the_same_draws_and_points(stored):
    folder, fit = stored
    points = read(folder / "pointwise.csv").query("model == 'steady'")
    with xr.open_datatree(folder / fit["draws"], engine="h5netcdf") as tree:
        observed, likelihood = tree["observed_data"]["y"], tree["log_likelihood"]["y"]
        for name in ("measure", "start", "end"):
            assert (observed[name].to_numpy() == points[name].to_numpy()).all()
        assert list(observed) == list(points["observed"])

        deaths = (points["measure"] == "deaths").to_numpy()
        share = tree["posterior"]["fatality"].to_numpy()[..., None]
        exact = stats.binom(points["trials"][deaths].astype(int), share)
        np.testing.assert_allclose(
            likelihood[..., deaths], exact.logpmf(points["observed"][deaths]), rtol=1e-5
        )
        scores = (tree["posterior_predictive"]["y"][..., deaths] - exact.mean()) / exact.std()
        assert (float(scores.mean()), float(scores.std())) == pytest.approx((0, 1), abs=0.01)
    assert (folder / fit["draws"]).stat().st_size < 4e6


def test_a_long_series_is_stored_for_fewer_draws_which_are_named(tmp_path):
    model = STEADY + "parameters: {a: {prior: 'gamma(2, 0.1)'}}\n"
    model += "observe: {cases: {level: a, noise: poisson}}"
    counts = rng().poisson(20, 600)
    problem = problem_from(model, cases=monthly(counts, "1970-01"))
    draws = mcmc.summed_up(
        problem, sample_posterior(problem, SamplerSettings(), rng()), Maximum([]), 1, rng()
    ).draws
    (file := tmp_path / "draws.nc").write_bytes(netcdf_bytes(draws, "Synthetic", "own", 1))
    with xr.open_datatree(file, engine="h5netcdf") as tree:
        likelihood = tree["log_likelihood"]["y"]
        assert 0.9 < likelihood.size / thinning.MOST_STORED_CELLS <= 1
        assert tree["posterior"].sizes["draw"] > 4 * likelihood.sizes["draw"]
        a = tree["posterior"]["a"].sel(draw=likelihood["draw"]).to_numpy()
        np.testing.assert_allclose(
            likelihood, stats.poisson.logpmf(counts, a[..., None]), rtol=1e-5
        )
    assert file.stat().st_size < 5e6
