"""A problem's posterior: sampled, and then drawn from for whatever is asked of it."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import numpy as np
import pandas as pd

from leptofit.inference.errors import NoFit
from leptofit.inference.filtering.stochastic_problem import StochasticProblem
from leptofit.inference.problem.likelihood import Expectation
from leptofit.inference.problem.problem import Problem, SolutionCounts
from leptofit.inference.sampling.approach import Approach, approach, around_prior
from leptofit.inference.sampling.layers import find_layers
from leptofit.inference.sampling.mcmc import Chains, sample
from leptofit.inference.sampling.modes import find_modes
from leptofit.inference.sampling.proposal import Proposal
from leptofit.inference.sampling.shear import Shear
from leptofit.inference.settings import SamplerSettings

DRAWS, FEWER_DRAWS = 4_000, 1_000
"""How many draws a summary is made from: as a rule, and at the least."""
MOST_UNSOLVED = 0.01
_AGAIN = SamplerSettings(walkers=16, min_ess=500, max_steps=600)
_NONE_YET = SolutionCounts(0, 0, 0)


class Watch:
    """What must converge: each axis, and each computed quantity that varies with them."""

    @np.errstate(invalid="ignore")
    def __init__(self, problem: Problem, peak: np.ndarray, rng: np.random.Generator) -> None:
        self._computed = problem.computed
        nearby = self._computed.scaled(peak + 1e-3 * rng.standard_normal((8, len(peak))))
        self._varies = np.isfinite(nearby).all(axis=0) & (np.ptp(nearby, axis=0) > 1e-10)
        self.names = [*compress(self._computed.names, self._varies)]

    def __call__(self, z: np.ndarray) -> np.ndarray:
        if not self.names:
            return z
        # Where a quantity has no value, an axis stands in: any one number would make ties.
        computed = self._computed.scaled(z)[:, self._varies]
        return np.hstack([z, np.where(np.isfinite(computed), computed, z[:, :1])])


def sample_posterior(
    problem: Problem,
    settings: SamplerSettings,
    rng: np.random.Generator,
    known: Sequence[np.ndarray] = (),
) -> Chains:
    """Peaks are sought from the `known` positions too."""
    if isinstance(problem, StochasticProblem):
        proposal, starts = _approach(problem, settings, rng, known)
    else:
        proposal, starts = _proposal(problem, settings, rng, known), None
    watch = Watch(problem, proposal.around_modes.means[0], rng)
    before = problem.solution_counts()
    chains = sample(problem.log_posterior, proposal, settings, rng, watch, starts)
    faults = [*chains.faults, *unsolved_faults(problem, before)]
    return replace(chains, watched=watch.names, faults=faults)


def unsolved_faults(problem: Problem, before: SolutionCounts = _NONE_YET) -> list[str]:
    """One, if too many of the solutions since `before` have failed."""
    after = problem.solution_counts()
    share = (after.unsolved - before.unsolved) / (after.solutions - before.solutions)
    if share > MOST_UNSOLVED:
        cause = problem.failure()
        return [f"the equations could not be solved for {share:.0%} of proposals: {cause}"]
    return []


def sample_again(problem: Problem, chains: Chains, rng: np.random.Generator) -> Chains:
    """More briefly, for a problem that differs a little from the one that gave the `chains`."""
    peaks = [z for z in chains.proposal.around_modes.means if len(z) == problem.space.size]
    return sample_posterior(problem, _AGAIN, rng, peaks)


def _proposal(
    problem: Problem,
    settings: SamplerSettings,
    rng: np.random.Generator,
    known: Sequence[np.ndarray],
) -> Proposal:
    modes = find_modes(problem, settings.ensembles, rng, known)
    return Proposal.around(modes, find_layers(problem, modes), Shear.at(problem, modes[0]))


def _approach(
    problem: StochasticProblem,
    settings: SamplerSettings,
    rng: np.random.Generator,
    known: Sequence[np.ndarray],
) -> Approach:
    try:
        first = _proposal(problem.deterministic(), settings, rng, known)
    except NoFit:
        first = around_prior(problem, rng)
    return approach(problem, first, settings.min_ess, rng)


def simulate(
    problem: Problem,
    points: pd.DataFrame,
    z: np.ndarray,
    rng: np.random.Generator,
    given_data: bool = True,
) -> tuple[np.ndarray, Expectation, np.ndarray]:
    """The positions at which the points can be predicted, with their means and noisy figures.

    Positions from the prior are not `given_data`.
    """
    predict = problem.predictor(points, given_data=given_data)
    expected = predict(z, rng)
    is_valid = np.isfinite(expected.mean) & (expected.spread > 0)
    solved = (is_valid if expected.shape is None else is_valid & (expected.shape > 0)).all(axis=1)
    expected = expected.of_rows(solved)
    return z[solved], expected, predict.likelihood.draw(expected, rng)
