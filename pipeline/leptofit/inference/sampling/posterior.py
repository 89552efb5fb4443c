"""A problem's posterior: sampled, and then drawn from for whatever is asked of it."""

from dataclasses import replace

import numpy as np
import pandas as pd

from leptofit.engine import SolverStatus
from leptofit.inference.problem.likelihood import Expectation
from leptofit.inference.problem.predictor import Predictor
from leptofit.inference.problem.problem import Problem
from leptofit.inference.sampling.layers import find_layers
from leptofit.inference.sampling.mcmc import Chains, sample
from leptofit.inference.sampling.modes import find_modes
from leptofit.inference.sampling.proposal import Proposal
from leptofit.inference.settings import SamplerSettings

DRAWS, FEWER_DRAWS = 4_000, 1_000
"""How many draws a summary is made from: as a rule, and at the least."""
MOST_UNSOLVED = 0.01


def sample_posterior(
    problem: Problem, settings: SamplerSettings, rng: np.random.Generator
) -> Chains:
    modes = find_modes(problem, settings.ensembles, rng)
    r0_varies = _r0_varies(problem, modes[0].z, rng)

    def watched(z: np.ndarray) -> np.ndarray:
        return np.column_stack([z, problem.quantities(z)[:, -1]]) if r0_varies else z

    proposal = Proposal.around(modes, find_layers(problem, modes))
    before = problem.predict.outcomes.copy()
    chains = sample(problem.log_posterior, proposal, settings, rng, watched)
    outcomes = problem.predict.outcomes - before
    if (share := outcomes[SolverStatus.FAILED] / outcomes.sum()) > MOST_UNSOLVED:
        fault = f"the equations could not be solved for {share:.0%} of proposals"
        return replace(chains, faults=[*chains.faults, fault])
    return chains


def _r0_varies(problem: Problem, peak: np.ndarray, rng: np.random.Generator) -> bool:
    """If not, it has no R-hat or ESS of its own to wait for."""
    nearby = peak + 1e-3 * rng.standard_normal((8, len(peak)))
    r0 = problem.quantities(nearby)[:, len(problem.space.names) :]
    return bool(r0.size and np.isfinite(r0).all() and np.ptp(r0) > 1e-12)


def simulate(
    problem: Problem, points: pd.DataFrame, z: np.ndarray, rng: np.random.Generator
) -> tuple[np.ndarray, Expectation, np.ndarray]:
    """The positions at which the points can be predicted, with their means and noisy figures."""
    predict = Predictor(problem.regional, points)
    mean, spread = predict(z, rng)
    solved = (np.isfinite(mean) & (spread > 0)).all(axis=1)
    expected = Expectation(mean[solved], spread[solved])
    return z[solved], expected, predict.likelihood.draw(expected, rng)
