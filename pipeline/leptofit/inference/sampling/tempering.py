"""A proposal for a stochastic model's posterior, reached from that of its deterministic form.

Chance can make a posterior far wider than the deterministic one, or move it. So draws are weighed
by the filter, as far as their number allows, and the proposal is fitted to them again until it
serves. Cappé, Douc, Guillin, Marin and Robert (2008), Statistics and Computing 18, 447–459.
"""

import numpy as np
from scipy.special import softmax

from leptofit.inference.errors import NoFit
from leptofit.inference.filtering.particle_count import MOST_PARTICLES, choose_filter
from leptofit.inference.filtering.stochastic_problem import StochasticProblem
from leptofit.inference.sampling.modes import Mode
from leptofit.inference.sampling.proposal import Proposal

DRAWS_PER_ROUND, MOST_ROUNDS = 1_024, 12
LEAST_ESS = 0.08
"""As a share of a round's draws. Weights that give less are tempered."""
EXPLORING_PARTICLES = 256
HOPELESS_VARIANCE = 4
_WIDENING = 1.5


def tempered_proposal(
    problem: StochasticProblem, proposal: Proposal, rng: np.random.Generator
) -> Proposal:
    """The problem is left with the filter that suits its posterior."""
    likely = proposal.around_modes.means
    for most in [EXPLORING_PARTICLES] * (MOST_ROUNDS - 2) + [MOST_PARTICLES // 4] * 2:
        problem.use(choose_filter(problem, likely, most).settings)
        z = proposal.draw(DRAWS_PER_ROUND, rng)
        log_weights = problem.log_posterior(z) - proposal.log_density(z)
        if not np.isfinite(log_weights).any():
            proposal = around_prior(problem, rng)
            continue
        weights, is_whole = _tempered(log_weights)
        likely = z[rng.choice(len(z), 4 * len(z), p=weights)]
        if is_whole:
            break
        proposal = _moved(z, weights)

    trial = choose_filter(problem, likely)
    if not trial.variance < HOPELESS_VARIANCE:
        raise NoFit(
            f"even {MOST_PARTICLES:,} particles cannot follow the data, as the model makes them "
            "too unlikely: its chains of infection may die out, or its noise may be too narrow. "
            "Let infection come in from outside, or use negative_binomial noise"
        )
    problem.use(trial.settings)
    return proposal


def around_prior(problem: StochasticProblem, rng: np.random.Generator) -> Proposal:
    reach = problem.space.reach
    z = problem.space.draw(DRAWS_PER_ROUND, rng).clip(-reach, reach)
    return Proposal.around([Mode(z.mean(axis=0), np.diag(z.var(axis=0)), 0)])


def _tempered(log_weights: np.ndarray) -> tuple[np.ndarray, bool]:
    """The weights at the highest power that leaves enough of the draws, and whether that is 1."""
    for power in 0.7 ** np.arange(60):
        weights = softmax(power * log_weights)
        if 1 / (weights**2).sum() >= LEAST_ESS * len(weights):
            return weights, power == 1
    return weights, False


def _moved(z: np.ndarray, weights: np.ndarray) -> Proposal:
    """With few draws that count, the shape stays close to that of them all."""
    mean, lean = weights @ z, min(z.shape[1] * (weights**2).sum(), 1)
    covariance = ((z - mean).T * weights) @ (z - mean)
    before = np.atleast_2d(np.cov(z.T)) / 4
    return Proposal.around([Mode(mean, _WIDENING * ((1 - lean) * covariance + lean * before), 0)])
