"""Posteriors with a variation, on synthetic series whose answer quadrature gives."""

import numpy as np
import pytest
from kit import STEADY, monthly, problem_from, rng
from scipy import stats

from leptofit.inference.problem.space import VARIATION_DOF
from leptofit.inference.sampling import posterior
from leptofit.inference.sampling.layers import find_layers
from leptofit.inference.sampling.modes import find_modes
from leptofit.inference.sampling.posterior import sample_posterior
from leptofit.inference.sampling.proposal import Proposal
from leptofit.inference.sampling.shear import Shear
from leptofit.inference.settings import SamplerSettings

DRIFTING = f"""{STEADY}
parameters:
  a: {{value: 0.5, prior: "PRIOR"}}
variations:
  drift: {{sd: 0.4, every: 1, memory: 2}}
observe:
  reading: {{level: LEVEL, noise: normal, sd: NOISE}}
"""
SHORT = SamplerSettings(max_steps=300)


def drifting(prior, level, noise):
    model = DRIFTING.replace("PRIOR", prior).replace("LEVEL", level).replace("NOISE", str(noise))
    readings = np.sin(np.arange(144) / 12) + rng().normal(0, noise, 144)
    return problem_from(model, cases=monthly(readings.round(3), column="reading"))


def funnel():
    """The readings are too noisy to tell how large the drift is."""
    return drifting("normal(0, 1)", "a + drift", 4)


def curved():
    """The drift must make up for whatever `a`, which has a long tail, adds."""
    return drifting("exponential(1)", "drift + 0.2 / (1 + a) * t / 12", 0.1)


def by_quadrature(problem, a):
    """Draws of `a` from a grid, and of the innovations, which are normal given it and their sd."""
    z = problem.space.position(a[:, None])
    means, (noise, *_) = problem.predict(z).mean, problem.predict(z).spread[0]
    count = problem.space.size - 1
    effects = (problem.predict(z[0] + np.eye(count + 1)[1:]).mean - means[0]) / noise
    bends, directions = np.linalg.eigh(effects @ effects.T)
    gaps = (problem.observed - means) / noise
    pulls = gaps @ effects.T @ directions
    variances = stats.invgamma(VARIATION_DOF / 2, scale=VARIATION_DOF / 2).ppf(
        (np.arange(2_000) + 0.5) / 2_000
    )
    spreads = 1 / (bends + 1 / variances[:, None])
    fit = pulls**2 @ spreads.T - (gaps**2).sum(axis=1)[:, None]
    log_weights = 0.5 * (fit + np.log(spreads / variances[:, None]).sum(axis=1))
    weights = np.exp(log_weights - log_weights.max()).ravel()
    chosen = rng().choice(len(weights), 50_000, p=weights / weights.sum())
    i, j = np.unravel_index(chosen, log_weights.shape)
    innovations = rng(2).normal(pulls[i] * spreads[j], np.sqrt(spreads[j])) @ directions.T
    return np.column_stack([z[i, 0], innovations])


@pytest.mark.parametrize(("make", "prior"), [(funnel, stats.norm), (curved, stats.expon)])
def test_a_short_run_has_the_exact_posterior_out_to_its_tails(make, prior):
    problem = make()
    chains = sample_posterior(problem, SHORT, rng())
    assert not chains.faults
    assert chains.proposal.layers
    exact = by_quadrature(problem, prior.ppf((np.arange(1_000) + 0.5) / 1_000))
    z = chains.z.reshape(-1, problem.space.size)
    for summary in (lambda z: z[:, 0], lambda z: z[:, -1], lambda z: (z[:, 1:] ** 2).sum(axis=1)):
        levels = np.array([0.02, 0.25, 0.5, 0.75, 0.98])
        shares = (summary(z)[:, None] < np.quantile(summary(exact), levels)).mean(axis=0)
        assert (abs(shares - levels) < 3.5 * np.sqrt(levels * (1 - levels) / 2_000)).all()


def test_a_proposal_along_a_curved_ridge_draws_from_its_own_density():
    """If so, weighting its draws by any other density over its own averages 1."""
    problem = curved()
    modes = find_modes(problem, 4, rng())
    proposal = Proposal.around(modes, find_layers(problem, modes))
    z = proposal.draw(200_000, rng())
    warped = proposal.warp.forward(z)[0]
    assert abs(warped - z)[:, 1:].max() > 0.1
    np.testing.assert_allclose(proposal.warp.backward(warped), z, atol=1e-6)
    other = stats.multivariate_normal(modes[0].z, 0.7 * modes[0].covariance)
    assert np.exp(other.logpdf(z) - proposal.log_density(z)).mean() == pytest.approx(1, abs=0.02)


def test_the_layers_find_a_drift_far_larger_than_the_model_expects():
    problem = drifting("normal(0, 1)", "a + drift / 50", 0.1)
    layers = find_layers(problem, find_modes(problem, 4, rng())).modes
    masses = [layer.log_mass for layer in sorted(layers, key=lambda x: np.trace(x.covariance))]
    assert 0 < np.argmax(masses) < len(masses) - 1


def test_layers_that_mislead_are_given_up(monkeypatch):
    def far_too_narrow_across(problem, modes):
        layers = find_layers(problem, modes)
        flat = [mode._replace(covariance=1e-12 * mode.covariance) for mode in layers.modes]
        return layers._replace(modes=flat)

    monkeypatch.setattr(posterior, "find_layers", far_too_narrow_across)
    chains = sample_posterior(drifting("normal(0, 1)", "a + drift", 0.3), SamplerSettings(), rng())
    assert not chains.faults
    assert not chains.proposal.layers


def long_series(sd):
    """Twenty years of months with many cases. The drift's true sd is a multiple of the model's."""
    model = f"""{STEADY}
parameters:
  rate: {{prior: "lognormal(8, 1)"}}
  half: {{prior: "lognormal(2, 0.7)"}}
  depth: {{prior: "beta(2, 2)"}}
variations: {{drift: {{sd: 0.3, every: 1, memory: 3}}}}
observe:
  cases: {{total: rate * (1 - depth * t^4 / (half^4 + t^4)) * exp(drift), noise: poisson}}
"""
    drift = np.interp(np.arange(0.5, 240), np.arange(0, 241, 12), 0.3 * sd * rng().normal(size=21))
    return problem_from(model, cases=monthly(rng().poisson(300 * np.exp(drift))))


@pytest.mark.parametrize("sd", [0, 1, 5])
def test_a_long_series_converges_soon_whatever_its_drift(sd):
    chains = sample_posterior(long_series(sd), SamplerSettings(min_ess=500, max_steps=900), rng())
    assert not chains.faults


def test_a_shear_keeps_the_fit_whatever_the_parameters():
    problem = long_series(5)
    (mode, *_) = find_modes(problem, 4, rng())
    shear = Shear.at(problem, mode)
    x = np.tile(mode.z, (50, 1))
    x[:, :3] += rng().standard_normal((50, 3))
    assert np.median(problem.log_likelihood(x) - problem.log_likelihood(mode.z[None])) < -1_000
    assert (
        np.median(problem.log_likelihood(shear.backward(x)) - problem.log_likelihood(mode.z[None]))
        > -10
    )
    np.testing.assert_allclose(shear.forward(shear.backward(x))[0], x, atol=1e-9)
    assert Shear.at(funnel(), find_modes(funnel(), 4, rng())[0]) is None


def test_short_steps_leave_a_posterior_as_it_is():
    problem = curved()
    exact = by_quadrature(problem, stats.expon.ppf((np.arange(1_000) + 0.5) / 1_000))[:3_000]
    modes = find_modes(problem, 4, rng())
    proposal, z, random = Proposal.around(modes, find_layers(problem, modes)), exact.copy(), rng()
    for _ in range(12):
        new, log_odds = proposal.stepped(z, random)
        gain = problem.log_posterior(new) - problem.log_posterior(z) + log_odds
        z = np.where((-random.standard_exponential(len(z)) < gain)[:, None], new, z)
    assert (z != exact).all(axis=1).mean() > 0.95
    np.testing.assert_allclose(
        (z.mean(axis=0) - exact.mean(axis=0)) / exact.std(axis=0), 0, atol=0.09
    )
    np.testing.assert_allclose(z.std(axis=0), exact.std(axis=0), rtol=0.08)
