"""Independent ensembles, in which emcee mixes independence moves with local ones.

emcee sees all their walkers as one state, so that they share each call of the engine. No move
lets a walker of one ensemble know of another's.
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import emcee
import numpy as np

from leptofit.inference.activity import current
from leptofit.inference.sampling.proposal import FEW_AXES, Proposal

LogDensity = Callable[[np.ndarray], np.ndarray]
_BATCH = 4_000
"""How many proposals are drawn and judged at once."""
_EVOLVING_AMONG_MANY = 0.2
"""The share of the local moves that are differential evolution, which needs no approximation."""


class Run(NamedTuple):
    z: np.ndarray
    """(ensembles, steps, walkers, size)"""
    log_density: np.ndarray
    acceptance: float
    """Of the independence proposals."""


class Independence(emcee.moves.Move):
    """Metropolis–Hastings with a fixed proposal that ignores where the walkers are.

    Proposals can therefore be drawn and judged many steps ahead, in one call of the engine.
    """

    def __init__(
        self, target: LogDensity, proposal: Proposal, steps: int, rng: np.random.Generator
    ) -> None:
        self._target, self._proposal, self._steps, self._rng = target, proposal, steps, rng
        self._pending: Iterator[tuple[np.ndarray, ...]] = iter(())
        self._left_at = self._own_density = np.empty(0)
        self.accepted: list[np.ndarray] = []

    @np.errstate(invalid="ignore")  # a walker may start where a filter lost its particles
    def propose(self, model: Any, state: emcee.State) -> tuple[emcee.State, np.ndarray]:
        if not len(self._left_at):
            self._own_density = self._proposal.log_density(state.coords)
        elif (moved := state.coords[:, 0] != self._left_at).any():
            self._own_density[moved] = self._proposal.log_density(state.coords[moved])
        z, log_target, log_proposal, bar = next(self._pending, None) or self._draw_batch(
            len(state.coords)
        )
        accepted = state.log_prob - self._own_density < bar
        np.copyto(state.coords, z, where=accepted[:, None])
        np.copyto(state.log_prob, log_target, where=accepted)
        np.copyto(self._own_density, log_proposal, where=accepted)
        self._left_at = state.coords[:, 0].copy()
        self.accepted.append(accepted)
        return state, accepted

    def _draw_batch(self, walkers: int) -> tuple[np.ndarray, ...]:
        """With each proposal, the log weight below which a walker takes it."""
        steps = max(1, min(self._steps - len(self.accepted), _BATCH // walkers))
        z = self._proposal.draw(steps * walkers, self._rng)
        log_target, log_proposal = self._target(z), self._proposal.log_density(z)
        bar = log_target - log_proposal + self._rng.standard_exponential(len(z))
        parts = z, log_target, log_proposal, bar
        self._pending = zip(
            *(part.reshape(steps, walkers, *part.shape[1:]) for part in parts), strict=True
        )
        return next(self._pending)


class DifferentialEvolution(emcee.moves.DEMove):
    """Each half of each ensemble in turn steps by differences within its other half."""

    def __init__(self, target: LogDensity, ensembles: int) -> None:
        super().__init__()
        self._target, self._ensembles = target, ensembles

    @np.errstate(invalid="ignore")
    def propose(self, model: Any, state: emcee.State) -> tuple[emcee.State, np.ndarray]:
        self.setup(z := state.coords)
        walkers = np.arange(len(z)).reshape(self._ensembles, -1)
        halves = np.array_split(walkers[:, model.random.permutation(walkers.shape[1])], 2, axis=1)
        accepted = np.zeros(len(z), bool)
        for moving, guides in (halves, halves[::-1]):
            pairs, rows = zip(moving, guides, strict=True), moving.ravel()
            new = np.vstack([self.get_proposal(z[a], [z[b]], model.random)[0] for a, b in pairs])
            log_target = self._target(new)
            gain = log_target - state.log_prob[rows]
            accepted[rows] = is_taken = -model.random.standard_exponential(len(rows)) < gain
            z[rows[is_taken]], state.log_prob[rows[is_taken]] = new[is_taken], log_target[is_taken]
        return state, accepted


class ShortSteps(emcee.moves.Move):
    """Part of the way to a fresh proposal. It frees a walker from where the proposal is too thin,
    as differential evolution cannot among many axes.
    """

    def __init__(self, target: LogDensity, proposal: Proposal, rng: np.random.Generator) -> None:
        self._target, self._proposal, self._rng = target, proposal, rng

    @np.errstate(invalid="ignore")
    def propose(self, model: Any, state: emcee.State) -> tuple[emcee.State, np.ndarray]:
        z, log_odds = self._proposal.stepped(state.coords, self._rng)
        log_target = self._target(z)
        accepted = -self._rng.standard_exponential(len(z)) < log_target - state.log_prob + log_odds
        state.coords[accepted], state.log_prob[accepted] = z[accepted], log_target[accepted]
        return state, accepted


class _Sampler(emcee.EnsembleSampler):
    random_state = None
    """emcee's own copies its generator at every step. Ours lives on from one run to the next."""

    def __init__(
        self, target: LogDensity, shape: tuple[int, int], moves: list, random: np.random.RandomState
    ) -> None:
        super().__init__(*shape, target, moves=moves, vectorize=True)
        self._target, self._random = target, random

    def compute_log_prob(self, coords: np.ndarray) -> tuple[np.ndarray, None]:
        """emcee's own looks at each walker's result in turn, which costs more than a solution.
        It also prints a traceback for whatever interrupts the target, even Ctrl-C."""
        return self._target(coords), None


class Walk:
    def __init__(self, target: LogDensity, walkers: np.ndarray, rng: np.random.Generator) -> None:
        """`walkers` is (ensembles, walkers, size)."""
        self._target, self._rng, self._shape = target, rng, walkers.shape
        self._for_emcee = np.random.RandomState(rng.integers(2**32))
        z = walkers.reshape(-1, walkers.shape[-1])
        self._state = emcee.State(z, log_prob=target(z))

    def run(self, proposal: Proposal, steps: int, local_share: float) -> Run:
        """`local_share` of the steps are to places near the walkers."""
        jumps = Independence(self._target, proposal, int(steps * (1 - local_share)), self._rng)
        evolving = local_share * (1 if self._shape[2] <= FEW_AXES else _EVOLVING_AMONG_MANY)
        moves = [
            (jumps, 1 - local_share),
            (DifferentialEvolution(self._target, ensembles=self._shape[0]), evolving),
            (ShortSteps(self._target, proposal, self._rng), local_share - evolving),
        ]
        sampler = _Sampler(self._target, self._state.coords.shape, moves, self._for_emcee)
        z, activity = np.empty((self._shape[0], steps, *self._shape[1:])), current()
        log_density = np.empty(z.shape[:3])
        states = sampler.sample(
            self._state, iterations=steps, skip_initial_state_check=True, store=False
        )
        for step, self._state in enumerate(states):
            z[:, step] = self._state.coords.reshape(self._shape)
            log_density[:, step] = self._state.log_prob.reshape(self._shape[:2])
            activity.steps += 1
        return Run(z, log_density, float(np.mean(jumps.accepted or 0)))
