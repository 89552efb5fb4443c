"""A proposal for a stochastic model's posterior, reached from that of its deterministic form.

Chance can make a posterior far wider than the deterministic one, or move it. So draws are weighed
by the filter, as far as their number allows, and the proposal is fitted to them again until it
serves. Cappé, Douc, Guillin, Marin and Robert (2008), Statistics and Computing 18, 447–459.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp, softmax

from leptofit.inference.activity import Phase, current
from leptofit.inference.errors import NoFit
from leptofit.inference.filtering.particle_count import (
    MOST_PARTICLES,
    allotted,
    choose_filter,
    with_tolerance,
)
from leptofit.inference.filtering.stochastic_problem import StochasticProblem
from leptofit.inference.filtering.surrogate import fitted_surrogate
from leptofit.inference.sampling.arms import Arm
from leptofit.inference.sampling.ensemble import LogDensity
from leptofit.inference.sampling.modes import Mode
from leptofit.inference.sampling.proposal import Proposal

DRAWS_PER_ROUND, MOST_ROUNDS = 1_024, 12
LEAST_ESS = 0.05
"""As a share of a round's draws. Weights that give less are tempered."""
ESS_PER_AXIS, MOST_REFINEMENTS = 100, 6
"""Without a surrogate, rounds go on until the draws are worth so many for each axis."""
GUESSED_ROUNDS, GUESSES_PER_AXIS = 3, 600
BRIEF_ESS = 1_000
"""A run that is to give no more than this has one round on a surrogate, and not two."""
FALSE_MASS = 1
"""A surrogate whose log mass is so much above the filter's has a peak that is not there."""
BORNE_OUT = 0.3
"""A surrogate has misled its proposal if about this share of the draws, or less, is accepted."""
SELECTIVITY = 5
"""A proposal is sure to be kept if its guessed weight is this many times the mean."""
EXPLORING_PARTICLES = 256
HOPELESS_VARIANCE = 4
_HEAVIEST = 30
"""Times the mean weight."""
_ARM_SHARE, _END_SHARE, _END_FACTOR = 0.15, 0.03, 8
"""The shares at the ends of an arm's axis, and of any other, that are favoured; and up to what."""
_WIDENING, _RESAMPLED = 1.5, 8_000
_HOPELESS = (
    "thousands of particles cannot follow the data, as the model makes them too "
    "unlikely: its chains of infection may die out, or its noise may be too narrow. Let infection "
    "come in from outside, or use negative_binomial noise"
)


class Approach(NamedTuple):
    proposal: Proposal
    starts: np.ndarray
    """Distinct positions, nearly from the posterior, in an order that makes any leading part so."""


def approach(
    problem: StochasticProblem, first: Proposal, min_ess: int, rng: np.random.Generator
) -> Approach:
    """The problem is left with the filter that suits its posterior."""
    current().enter(Phase.WARM_UP)
    proposal, likely = _found(problem, first, rng)
    trial = choose_filter(problem, likely)
    if not trial.variance < HOPELESS_VARIANCE:
        raise NoFit(_HOPELESS)
    problem.use(settings := with_tolerance(problem, likely, trial.settings))
    if guided := _on_surrogate(problem, proposal, 1 + (min_ess > BRIEF_ESS), rng):
        proposal, drawn = guided
        likely = drawn.z
    else:
        proposal, drawn = _on_filter(problem, proposal, rng)
    problem.use(allotted(problem, likely, settings))
    order = np.argsort(-np.log(drawn.relevance + 1e-300) - rng.gumbel(size=len(drawn.z)))
    return Approach(proposal, drawn.z[order[: np.count_nonzero(drawn.relevance)]])


def _found(
    problem: StochasticProblem, proposal: Proposal, rng: np.random.Generator
) -> tuple[Proposal, np.ndarray]:
    """One that overlaps the posterior, and positions that are likely under that."""
    likely, most = proposal.around_modes.means, EXPLORING_PARTICLES
    for _ in range(MOST_ROUNDS):
        problem.use(choose_filter(problem, likely, most).settings)
        z = proposal.draw(DRAWS_PER_ROUND, rng)
        log_weights = problem.log_posterior(z) - proposal.log_density(z)
        if not np.isfinite(log_weights).any():
            if most >= MOST_PARTICLES // 2:
                raise NoFit(_HOPELESS)
            proposal, most = _with_prior(problem, proposal, rng), 4 * most
            continue
        weights, is_whole = _tempered(log_weights)
        likely = z[rng.choice(len(z), len(z), p=weights)]
        if is_whole:
            break
        proposal = _moved(z, weights, proposal)
    return proposal, likely


def _on_surrogate(
    problem: StochasticProblem, proposal: Proposal, rounds: int, rng: np.random.Generator
) -> "tuple[Proposal, _Drawn] | None":
    """A proposal that a surrogate has taught and thins, if filtered draws then bear it out.

    A surrogate has the time for enough draws to map the ends of a posterior.
    """
    axes, size = len(problem.space.names), problem.space.size
    drawn = none = _Drawn.empty(size)
    for _ in range(rounds):
        drawn = drawn.with_more(problem.log_posterior, proposal, DRAWS_PER_ROUND, rng)
        given = drawn.z, drawn.log_target, drawn.relevance
        if (fitted := fitted_surrogate(problem.deterministic(), *given)) is None:
            return None
        surrogate: LogDensity = fitted
        for _ in range(GUESSED_ROUNDS):
            guessed = none.with_more(surrogate, proposal, GUESSES_PER_AXIS * size, rng)
            if guessed.log_mass > drawn.log_mass + FALSE_MASS:
                return None
            proposal, emphasis = _learnt(proposal, guessed, axes, rng)
    scale = drawn.log_mass + np.log(SELECTIVITY)
    proposal = replace(proposal, ceiling=lambda z: surrogate(z) + np.log(emphasis(z)) - scale)
    tried = none.with_more(problem.log_posterior, proposal, DRAWS_PER_ROUND // 2, rng)
    return (proposal, tried) if tried.relevance.mean() > BORNE_OUT else None


def _on_filter(
    problem: StochasticProblem, proposal: Proposal, rng: np.random.Generator
) -> "tuple[Proposal, _Drawn]":
    drawn = _Drawn.empty(problem.space.size)
    for _ in range(MOST_REFINEMENTS):
        drawn = drawn.with_more(problem.log_posterior, proposal, DRAWS_PER_ROUND, rng)
        if not drawn.relevance.any():
            raise NoFit(_HOPELESS)
        proposal = _learnt(proposal, drawn, len(problem.space.names), rng)[0]
        if drawn.ess >= ESS_PER_AXIS * problem.space.size:
            break
    return proposal, drawn


class _Drawn(NamedTuple):
    """A draw keeps the weight that its own proposal gave it, as later ones are fitted to it."""

    z: np.ndarray
    log_target: np.ndarray
    log_weights: np.ndarray

    @classmethod
    def empty(cls, size: int) -> "_Drawn":
        return cls(np.empty((0, size)), np.empty(0), np.empty(0))

    def with_more(
        self, target: LogDensity, proposal: Proposal, count: int, rng: np.random.Generator
    ) -> "_Drawn":
        z = proposal.draw(count, rng)
        new = z, (log_target := target(z)), log_target - proposal.log_density(z)
        return _Drawn(*map(np.concatenate, zip(self, new, strict=True)))

    @property
    def log_mass(self) -> float:
        return float(logsumexp(self.log_weights, b=1 / len(self.z)))

    @property
    def relevance(self) -> np.ndarray:
        """Each weight over the mean, up to 1."""
        with np.errstate(invalid="ignore"):
            return np.nan_to_num(np.exp(np.minimum(self.log_weights - self.log_mass, 0)))

    @property
    def ess(self) -> float:
        return float(1 / (softmax(self.log_weights) ** 2).sum())


def _learnt(
    proposal: Proposal, drawn: _Drawn, axes: int, rng: np.random.Generator
) -> tuple[Proposal, LogDensity]:
    """The next proposal, and the factor by which it favours the ends of an arm.

    A walker that strays there sticks longest. The heaviest weights are cut, as in Ionides (2008),
    Journal of Computational and Graphical Statistics 17, 295–311.
    """

    def resampled(weights: np.ndarray) -> tuple[np.ndarray, float]:
        weights = weights / weights.sum()
        return drawn.z[rng.choice(len(weights), _RESAMPLED, p=weights)], 1 / (weights**2).sum()

    def emphasis(z: np.ndarray) -> np.ndarray:
        ranks = np.array([np.searchsorted(x, z[:, i]) for i, x in enumerate(ordered)])
        to_end = 0.5 - abs((ranks + 0.5) / (_RESAMPLED + 1) - 0.5)
        shares = np.where(np.arange(axes) == arm, _ARM_SHARE, _END_SHARE)[:, None]
        return (shares / to_end).max(axis=0).clip(1, _END_FACTOR)

    weights = np.minimum(_tempered(drawn.log_weights)[0], _HEAVIEST / len(drawn.z))
    draws, ess = resampled(weights)
    ordered, arm = np.sort(draws[:, :axes].T), Arm.of_draws(draws, ess, axes).axis
    return proposal.straightened(*resampled(weights * emphasis(drawn.z)), axes), emphasis


def around_prior(problem: StochasticProblem, rng: np.random.Generator) -> Proposal:
    reach = problem.space.reach
    z = problem.space.draw(DRAWS_PER_ROUND, rng).clip(-reach, reach)
    return Proposal.around([Mode(z.mean(axis=0), np.diag(z.var(axis=0)), 0)])


def _with_prior(
    problem: StochasticProblem, proposal: Proposal, rng: np.random.Generator
) -> Proposal:
    """Half of its draws go around the prior, in case the deterministic form has misled it."""
    modes = around_prior(problem, rng).fitted, proposal.around_modes
    return Proposal.around([Mode(each.means[0], each.scales[0], 0) for each in modes])


def _tempered(log_weights: np.ndarray) -> tuple[np.ndarray, bool]:
    """The weights at the highest power that leaves enough of the draws, and whether that is 1."""
    for power in 0.7 ** np.arange(60):
        weights = softmax(power * log_weights)
        if 1 / (weights**2).sum() >= LEAST_ESS * len(weights):
            return weights, power == 1
    return weights, False


def _moved(z: np.ndarray, weights: np.ndarray, before: Proposal) -> Proposal:
    """With few draws that count, the shape stays close to that of them all."""
    mean, lean = weights @ z, min(z.shape[1] * (weights**2).sum(), 1)
    covariance = ((z - mean).T * weights) @ (z - mean)
    covariance = (1 - lean) * covariance + lean * np.atleast_2d(np.cov(z.T)) / 4
    moved = Proposal.around([Mode(mean, _WIDENING * covariance, 0)])
    return replace(moved, layers=before.layers)
