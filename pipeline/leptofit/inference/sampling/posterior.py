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

MOST_UNSOLVED = 0.01


def sample_posterior(problem: Problem, effort: SamplerSettings, rng: np.random.Generator) -> Chains:
    modes = find_modes(problem, effort.ensembles, rng)
    probe = problem.quantities(modes[0].z + 1e-3 * rng.standard_normal((8, problem.space.size)))
    r0 = probe[:, len(problem.slots) :]
    r0_varies = r0.size and np.isfinite(r0).all() and np.ptp(r0) > 1e-12

    def watched(z: np.ndarray) -> np.ndarray:
        return np.column_stack([z, problem.quantities(z)[:, -1]]) if r0_varies else z

    proposal = Proposal.around(modes, find_layers(problem, modes))
    before = problem.predict.outcomes.copy()
    chains = sample(problem.log_posterior, proposal, effort, rng, watched)
    outcomes = problem.predict.outcomes - before
    if (share := outcomes[SolverStatus.FAILED] / outcomes.sum()) > MOST_UNSOLVED:
        fault = f"the equations could not be solved for {share:.0%} of proposals"
        return replace(chains, faults=[*chains.faults, fault])
    return chains


def simulate(
    problem: Problem, points: pd.DataFrame, z: np.ndarray, rng: np.random.Generator
) -> tuple[np.ndarray, Expectation, np.ndarray]:
    """The positions at which the points can be predicted, with their means and noisy figures."""
    predict = Predictor(problem, points)
    mean, spread = predict(z, rng)
    solved = (np.isfinite(mean) & (spread > 0)).all(axis=1)
    expected = Expectation(mean[solved], spread[solved])
    return z[solved], expected, predict.likelihood.draw(expected, rng)
