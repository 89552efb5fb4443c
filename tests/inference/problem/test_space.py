import numpy as np
import pytest
from kit import rng
from scipy import integrate, stats

from leptofit.inference.problem.space import VARIATION_DOF, Axis, Space, more_innovations
from leptofit.model.priors import parse_prior

INF = np.inf
PRIORS = [
    ("normal(2, 3)", -INF, INF, stats.norm(2, 3)),
    ("normal(2, 1)", 0, INF, stats.norm(2, 1)),
    ("normal(2, 1)", -INF, 1.5, stats.norm(2, 1)),
    ("normal(3e-7, 1e-7)", -INF, INF, stats.norm(3e-7, 1e-7)),
    ("lognormal(1, 0.5)", -INF, INF, stats.lognorm(0.5, scale=np.e)),
    ("lognormal(1, 2)", 0.5, 4, stats.lognorm(2, scale=np.e)),
    ("exponential(5)", -INF, INF, stats.expon(scale=0.2)),
    ("gamma(3, 2)", -INF, INF, stats.gamma(3, scale=0.5)),
    ("beta(2, 10)", 0.01, INF, stats.beta(2, 10)),
    ("uniform(-1, 3)", -INF, INF, stats.uniform(-1, 4)),
    ("cauchy(0, 2)", 0, INF, stats.cauchy(0, 2)),
]


@pytest.mark.parametrize(("text", "low", "high", "exact"), PRIORS, ids=[p[0] for p in PRIORS])
def test_the_prior_with_its_jacobian_has_scipys_mass_in_each_range(text, low, high, exact):
    axis = Axis(parse_prior(text, low, high))
    for ends in np.array([[-3.0, -0.5], [-0.5, 0.2], [0.2, 2.5]]):
        mass = integrate.quad(lambda z: np.exp(axis.log_prior(np.array([z]))[0]), *ends)[0]
        share = np.diff(exact.cdf(axis.value(ends))) / (exact.cdf(high) - exact.cdf(low))
        assert mass == pytest.approx(share.item(), rel=1e-7)
        np.testing.assert_allclose(axis.position(axis.value(ends)), ends, atol=1e-9)


def test_innovations_are_a_multivariate_t():
    space = Space({"a": parse_prior("normal(0, 1)", -INF, INF)}, [3])
    z = space.draw(4_000, rng())
    gap = space.log_prior(z) - space.parameter_prior(z)
    gap -= stats.multivariate_t(np.zeros(3), df=VARIATION_DOF).logpdf(z[:, 1:])
    assert np.ptp(gap) < 1e-9
    longer = np.hstack([z[:, 1:], more_innovations(z[:, 1:], 4, rng(2))])
    assert stats.kstest((longer**2).mean(axis=1), stats.f(7, VARIATION_DOF).cdf).pvalue > 0.01


@pytest.mark.parametrize(("text", "low", "high", "exact"), PRIORS, ids=[p[0] for p in PRIORS])
def test_the_compiled_axes_are_the_plain_ones_and_many_draws_follow_the_prior(
    text, low, high, exact
):
    space = Space({"a": parse_prior(text, low, high)})
    (axis,), z = space.axes, np.linspace(-15, 15, 61)
    np.testing.assert_allclose(
        space.values(z[:, None])[:, 0], axis.value(z), rtol=1e-12, atol=1e-14
    )
    np.testing.assert_allclose(space.log_prior(z[:, None]), axis.log_prior(z), rtol=1e-8)
    shares = exact.cdf(space.values(space.draw(2_000, rng()))[:, 0]) - exact.cdf(low)
    assert stats.kstest(shares / (exact.cdf(high) - exact.cdf(low)), "uniform").pvalue > 0.01
