import numpy as np
import pytest
from kit import rng
from scipy import stats

from leptofit.inference.problem.likelihood import Expectation, Likelihood, ObservedLikelihood
from leptofit.model.noise import NOISES

IN_SCIPY = {
    "poisson": lambda mean, _: stats.poisson(mean),
    "negative_binomial": lambda mean, size: stats.nbinom(size, size / (size + mean)),
    "binomial": lambda mean, trials: stats.binom(trials.astype(int), mean / trials),
    "normal": stats.norm,
    "lognormal": lambda median, sd: stats.lognorm(sd, scale=median),
}


def log_density(family, y, mean, spread):
    expected = Expectation(*np.broadcast_arrays(np.atleast_2d(mean), np.atleast_2d(spread)))
    return Likelihood([family] * expected.mean.size).log_density(np.atleast_1d(y), expected)[0]


@pytest.mark.parametrize("family", IN_SCIPY)
def test_densities_agree_with_scipy(family):
    random = rng()
    mean, spread = 10 ** random.uniform(-3, 6, 500), 10 ** random.uniform(-2, 1, 500)
    if family == "binomial":
        spread = np.ceil(mean * (1 + spread))
    y = IN_SCIPY[family](mean * 0.9, spread).rvs(random_state=random).astype(float)
    distribution = IN_SCIPY[family](mean, spread)
    exact = distribution.logpdf(y) if "normal" in family else distribution.logpmf(y)
    np.testing.assert_allclose(log_density(family, y, mean, spread), exact, rtol=1e-8, atol=1e-6)


@pytest.mark.parametrize("family", IN_SCIPY)
def test_draws_have_the_mean_and_variance_of_the_density(family):
    mean, spread = np.full((40_000, 1), 6.0), np.full((40_000, 1), 0.4 if "normal" in family else 9)
    figures = Likelihood([family]).draw(Expectation(mean, spread), rng())
    exact = IN_SCIPY[family](mean[0, 0], spread[0, 0])
    np.testing.assert_allclose([figures.mean(), figures.var()], exact.stats(), rtol=0.04)


@pytest.mark.parametrize("size", [1e9, 1e18, np.inf])
def test_a_negative_binomial_of_huge_size_is_a_poisson(size):
    y, mean = np.array([0.0, 3, 40]), np.array([2.0, 5, 30])
    actual = log_density("negative_binomial", y, mean, size)
    np.testing.assert_allclose(actual, stats.poisson(mean).logpmf(y), atol=1e-6)


@pytest.mark.parametrize(
    ("family", "mean", "spread"),
    [("poisson", -1, 1), ("binomial", 11, 10), ("normal", 1, -1), ("negative_binomial", 1, -2)],
)
def test_impossible_values_have_no_density(family, mean, spread):
    assert np.isnan(log_density(family, 0.0, float(mean), float(spread)))


@pytest.mark.parametrize("shape", [0.3, 7, 1e4])
@pytest.mark.parametrize("family", ["student_t", "beta_binomial"])
def test_a_noise_with_a_shape_has_scipys_density_and_draws(family, shape):
    mean, spread = 6, 20
    exact = stats.t(shape, mean, spread)
    density = exact.logpdf
    if family == "beta_binomial":
        exact = stats.betabinom(spread, 0.3 * shape, 0.7 * shape)
        density = exact.logpmf
    y, likelihood = np.arange(21.0), Likelihood([family] * 21)
    expected = Expectation(*(np.full((1_000, 21), float(x)) for x in (mean, spread, shape)))
    np.testing.assert_allclose(likelihood.log_density(y, expected)[0], density(y), atol=1e-8)
    figures = likelihood.draw(expected, rng()).ravel()
    np.testing.assert_allclose((figures[:, None] <= y).mean(axis=0), exact.cdf(y), atol=0.012)


@pytest.mark.parametrize("family", NOISES)
def test_the_compiled_likelihood_is_the_plain_one(family):
    random, likelihood = rng(), Likelihood([family] * 60)
    trials = np.ceil(10 ** random.uniform(0, 7, 60))
    y = np.append([0, trials[1]], np.floor(trials[2:] * random.uniform(size=58) ** 3))
    y += NOISES[family].only_positive
    mean = trials * random.uniform(size=(13, 60)) ** 4
    mean[0, :3] = 0, -1, np.nan
    spread, shape = 10 ** random.uniform(-4, 12, (2, 13, 60))
    spread = spread if NOISES[family].spread_key else np.tile(trials, (13, 1))
    expected = Expectation(mean, spread, shape)
    weighed = ObservedLikelihood(likelihood, y[None], trials[None])(expected)
    exact = likelihood.log_density(y, expected)
    np.testing.assert_allclose(weighed.log_density, exact, rtol=1e-9, atol=1e-6)
    np.testing.assert_allclose(
        -weighed.rest - weighed.residuals**2 / 2, exact, rtol=1e-9, atol=1e-6
    )
