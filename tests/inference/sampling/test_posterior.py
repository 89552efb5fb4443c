"""Posteriors from default settings, against published or independently computed ones."""

from functools import cache

import numpy as np
import pytest
from calibration import calibrate
from kit import PROBLEMS, STEADY, by_quantity, mcmc_tables, named_problem, problem_from, rng
from references import REFERENCES

from leptofit.inference.problem import space
from leptofit.inference.problem.space import Axis
from leptofit.inference.sampling.posterior import sample_posterior
from leptofit.inference.settings import SamplerSettings


@pytest.mark.parametrize("name", REFERENCES)
def test_reference_posteriors(name):
    found = by_quantity(mcmc_tables(named_problem(name, name, PROBLEMS)))
    for quantity, (mean, sd) in REFERENCES[name].items():
        row = found.loc[quantity]
        assert (row["status"], row["rhat"] <= 1.01, row["ess"] >= 2_000) == ("ok", True, True)
        assert row["mean"] == pytest.approx(mean, abs=0.1 * sd), quantity
        assert row["sd"] == pytest.approx(sd, rel=0.1), quantity


def test_two_modes_of_a_model_are_found_and_weighed():
    model = (
        STEADY
        + "parameters: {a: {prior: 'normal(1, 2)'}}\n"
        + "observe: {y: {level: a^2, noise: normal, sd: 0.1}}"
    )
    chains = sample_posterior(problem_from(model, cases="time,y\n1,4"), SamplerSettings(), rng())
    odds = np.exp(-0.5 * (0.5**2 - 1.5**2))
    assert not chains.faults
    assert (chains.z > -0.5).mean() == pytest.approx(odds / (1 + odds), abs=0.025)


@pytest.mark.parametrize("name", ["sir-clinical", "spillover"])
def test_ranks_of_simulated_truths_are_uniform(name):
    table = calibrate(
        name, datasets=25, monthly=False, settings=SamplerSettings(walkers=16, min_ess=300)
    )
    assert table["p_uniform"].min() > 0.01 / len(table)


def test_the_ranks_give_away_a_dropped_jacobian(monkeypatch):
    monkeypatch.setattr(Axis, "log_jacobian", lambda _, z: 0 * z)
    monkeypatch.setattr(space, "_axes_of", cache(space._Axes))  # so that it is compiled anew
    settings = SamplerSettings(walkers=16, min_ess=300, max_steps=200)
    table = calibrate("spillover", datasets=25, monthly=False, settings=settings)
    assert table["p_uniform"].min() < 0.01 / len(table)
