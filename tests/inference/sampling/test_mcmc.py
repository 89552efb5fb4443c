"""The sampler, on distributions whose moments are known."""

import numpy as np
import pytest
from kit import rng
from scipy import stats

from leptofit.inference.sampling import mcmc
from leptofit.inference.sampling.diagnostics import Diagnosis
from leptofit.inference.sampling.ensemble import Walk
from leptofit.inference.sampling.mcmc import sample
from leptofit.inference.sampling.modes import Mode
from leptofit.inference.sampling.proposal import Proposal
from leptofit.inference.settings import SamplerSettings


def around(*centres, sd=1.0):
    size = len(centres[0])
    return Proposal.around([Mode(np.array(c, float), sd**2 * np.eye(size), 0) for c in centres])


def normal(z):
    return -0.5 * (z**2).sum(axis=1)


def banana(z):
    return (
        -0.5 * (z[:, 0] ** 2 + ((z[:, 1] - z[:, 0] ** 2) / 0.3) ** 2)
        + z[:, 2]
        - np.exp(z[:, 2].clip(max=50))
    )


def two_modes(z):
    return np.logaddexp(np.log(0.8) + normal(z - 12), np.log(0.2) + normal(z + 12))


@pytest.mark.parametrize("local_share", [1e-9, 1], ids=["independence", "differential evolution"])
def test_each_move_alone_samples_a_normal_in_six_dimensions(local_share):
    ensemble = Walk(normal, 3 * rng().standard_normal((2, 32, 6)), rng(2))
    z = ensemble.run(around([0.3] * 6, sd=1.2), 1_200, local_share).z[:, 200:].reshape(-1, 6)
    np.testing.assert_allclose(z.mean(axis=0), 0, atol=0.06)
    np.testing.assert_allclose(z.std(axis=0), 1, atol=0.04)


def test_no_ensemble_knows_of_another():
    walkers = rng().standard_normal((2, 16, 2))
    shifted = walkers + np.array([0, 5])[:, None, None]
    one, other = (
        Walk(normal, x, rng(2)).run(around([0, 0]), 30, 0.5).z for x in (walkers, shifted)
    )
    np.testing.assert_array_equal(one[0], other[0])
    assert (one[1] != other[1]).any()


def test_ctrl_c_during_a_move_of_emcee_prints_nothing(capsys):
    calls = []

    def interrupted(z):
        calls.append(z)
        if len(calls) > 1:  # the first gives the walkers their densities
            raise KeyboardInterrupt
        return normal(z)

    ensemble = Walk(interrupted, rng().standard_normal((1, 16, 2)), rng(2))
    with pytest.raises(KeyboardInterrupt):
        ensemble.run(around([0, 0]), steps=1, local_share=1)
    assert capsys.readouterr() == ("", "")


def test_a_curved_and_skewed_distribution():
    chains = sample(banana, around([0, 0, 0]), SamplerSettings(min_ess=8_000), rng())
    z = chains.z.reshape(-1, 3)
    assert not chains.faults
    np.testing.assert_allclose(z.mean(axis=0), [0, 1, -np.euler_gamma], atol=0.06)
    np.testing.assert_allclose(z.std(axis=0), [1, 2.09**0.5, np.pi / 6**0.5], rtol=0.07)


def test_a_proposal_draws_from_its_own_density():
    """Importance weights average 1 only if it does, with the Jacobian of its warp."""
    random = rng()
    exact = stats.loggamma(1)
    proposal = around([0, 0]).refit(exact.rvs((5_000, 2), random_state=random), 5_000, True, random)
    z = proposal.draw(100_000, random)
    with np.errstate(over="ignore"):
        weights = np.exp(exact.logpdf(z).sum(axis=1) - proposal.log_density(z))
    assert weights.mean() == pytest.approx(1, abs=0.01)
    assert weights.std() < 0.3


def test_two_modes_are_sampled_in_their_proportions():
    chains = sample(two_modes, around([12] * 3, [-12] * 3), SamplerSettings(), rng())
    assert not chains.faults
    assert (chains.z[..., 0] > 0).mean() == pytest.approx(0.8, abs=0.025)


def test_ensembles_that_cannot_cross_between_modes_have_not_converged(monkeypatch):
    monkeypatch.setattr(Proposal, "draw", lambda _, count, __: np.full((count, 3), 99.0))
    chains = sample(two_modes, around([12] * 3, [-12] * 3), SamplerSettings(max_steps=400), rng())
    assert chains.faults[0].startswith("R-hat")


def test_the_cap_on_steps_is_kept_and_reported():
    chains = sample(banana, around([0, 0, 0]), SamplerSettings(max_steps=10), rng())
    assert chains.steps == 10
    assert any("must be at least 2,000" in fault for fault in chains.faults)


def test_a_run_that_stalls_is_discarded_and_begun_again(monkeypatch):
    lengths = []

    def stalling(draws):
        is_afresh = bool(lengths) and draws.shape[1] == 2 * lengths[-1]
        lengths.append(draws.shape[1])
        ess = np.array([2_000 if is_afresh else 1_400])
        return Diagnosis(np.ones(1), ess, ess)

    monkeypatch.setattr(mcmc, "diagnose", stalling)
    chains = sample(normal, around([0, 0]), SamplerSettings(max_steps=2_000), rng())
    assert not chains.faults
    assert lengths[-2] > 3 * lengths[0] > lengths[-3]
    assert chains.steps > chains.z.shape[1] + lengths[-2]


def test_the_seed_decides_the_draws():
    first, same, other = (
        sample(normal, around([0, 0]), SamplerSettings(), rng(s)).z for s in (1, 1, 2)
    )
    np.testing.assert_array_equal(first, same)
    assert first[0, 0, 0, 0] != other[0, 0, 0, 0]
