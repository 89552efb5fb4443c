"""One emcee ensemble, which mixes independence and differential-evolution moves."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import emcee
import numpy as np

from leptofit.inference.activity import current
from leptofit.inference.sampling.proposal import Proposal

LogDensity = Callable[[np.ndarray], np.ndarray]
_BATCH, _UNBROKEN_BATCH = 1_000, 4_000
"""How many proposals are drawn and judged at once; the second, where there is no other move."""


class Run(NamedTuple):
    z: np.ndarray
    """(steps, walkers, size)"""
    log_density: np.ndarray
    acceptance: float
    """Of the independence proposals."""


class Independence(emcee.moves.Move):
    """Metropolis–Hastings with a fixed proposal that ignores where the walkers are.

    Proposals can therefore be drawn and judged many steps ahead, in one call of the engine.
    """

    def __init__(
        self,
        target: LogDensity,
        proposal: Proposal,
        steps: int,
        batch: int,
        rng: np.random.Generator,
    ) -> None:
        self._batch = batch
        self._target, self._proposal, self._steps, self._rng = target, proposal, steps, rng
        self._pending: Iterator[tuple[np.ndarray, ...]] = iter(())
        self._left_at = self._own_density = np.empty(0)
        self.accepted: list[np.ndarray] = []

    def propose(self, model: Any, state: emcee.State) -> tuple[emcee.State, np.ndarray]:
        if not np.array_equal(state.coords, self._left_at):
            self._own_density = self._proposal.log_density(state.coords)
        z, log_target, log_proposal = next(self._pending, None) or self._draw_batch(
            len(state.coords)
        )
        with np.errstate(invalid="ignore"):  # a walker may start where a filter lost its particles
            gain = (log_target - log_proposal) - (state.log_prob - self._own_density)
        accepted = -model.random.standard_exponential(len(z)) < gain
        state.coords[accepted], state.log_prob[accepted] = z[accepted], log_target[accepted]
        self._own_density[accepted], self._left_at = log_proposal[accepted], state.coords.copy()
        self.accepted.append(accepted)
        return state, accepted

    def _draw_batch(self, walkers: int) -> tuple[np.ndarray, ...]:
        steps = max(1, min(self._steps - len(self.accepted), self._batch // walkers))
        z = self._proposal.draw(steps * walkers, self._rng)
        parts = z, self._target(z), self._proposal.log_density(z)
        self._pending = zip(
            *(part.reshape(steps, walkers, *part.shape[1:]) for part in parts), strict=True
        )
        return next(self._pending)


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


class Ensemble:
    def __init__(self, target: LogDensity, walkers: np.ndarray, rng: np.random.Generator) -> None:
        self._target, self._rng = target, rng
        self._for_emcee = np.random.RandomState(rng.integers(2**32))
        self._state = emcee.State(walkers, log_prob=target(walkers))

    def run(self, proposal: Proposal, steps: int, local_share: float, among: int = 1) -> Run:
        """`local_share` of the steps are differential evolution, which needs no approximation.

        It is one `among` so many ensembles, which take their steps in turn.
        """
        expected = int(steps * (1 - local_share)) + 1
        jumps = Independence(
            self._target, proposal, expected, _BATCH if local_share else _UNBROKEN_BATCH, self._rng
        )
        moves = [(jumps, 1 - local_share), (emcee.moves.DEMove(), local_share)]
        sampler = _Sampler(self._target, self._state.coords.shape, moves, self._for_emcee)
        activity = current()
        for state in sampler.sample(self._state, iterations=steps, skip_initial_state_check=True):
            self._state = state
            activity.steps += 1 / among
        acceptance = float(np.mean(jumps.accepted or 0))
        return Run(sampler.get_chain(), sampler.get_log_prob(), acceptance)
