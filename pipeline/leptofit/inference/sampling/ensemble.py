"""One emcee ensemble, which mixes independence and differential-evolution moves."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import emcee
import numpy as np

from leptofit.inference.sampling.proposal import Proposal

LogDensity = Callable[[np.ndarray], np.ndarray]
_STOCK = 1_000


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
        self, target: LogDensity, proposal: Proposal, steps: int, rng: np.random.Generator
    ) -> None:
        self._target, self._proposal, self._steps, self._rng = target, proposal, steps, rng
        self._stock: Iterator[tuple[np.ndarray, ...]] = iter(())
        self._left_at = self._own_density = np.empty(0)
        self.accepted: list[np.ndarray] = []

    def propose(self, model: Any, state: emcee.State) -> tuple[emcee.State, np.ndarray]:
        if not np.array_equal(state.coords, self._left_at):
            self._own_density = self._proposal.log_density(state.coords)
        z, log_target, log_proposal = next(self._stock, None) or self._restock(len(state.coords))
        gain = (log_target - log_proposal) - (state.log_prob - self._own_density)
        accepted = -model.random.standard_exponential(len(z)) < gain
        state.coords[accepted], state.log_prob[accepted] = z[accepted], log_target[accepted]
        self._own_density[accepted], self._left_at = log_proposal[accepted], state.coords.copy()
        self.accepted.append(accepted)
        return state, accepted

    def _restock(self, walkers: int) -> tuple[np.ndarray, ...]:
        steps = max(1, min(self._steps - len(self.accepted), _STOCK // walkers))
        z = self._proposal.draw(steps * walkers, self._rng)
        parts = z, self._target(z), self._proposal.log_density(z)
        self._stock = zip(
            *(part.reshape(steps, walkers, *part.shape[1:]) for part in parts), strict=True
        )
        return next(self._stock)


class _Sampler(emcee.EnsembleSampler):
    def compute_log_prob(self, coords: np.ndarray) -> tuple[np.ndarray, None]:
        """emcee's own looks at each walker's result in turn, which costs more than a solution."""
        return self.log_prob_fn(coords), None


class Ensemble:
    def __init__(self, target: LogDensity, walkers: np.ndarray, rng: np.random.Generator) -> None:
        self._target, self._rng = target, rng
        seed = np.random.RandomState(rng.integers(2**32)).get_state()
        self._state = emcee.State(walkers, log_prob=target(walkers), random_state=seed)

    def run(self, proposal: Proposal, steps: int, local_share: float) -> Run:
        """`local_share` of the steps are differential evolution, which needs no approximation."""
        expected = int(steps * (1 - local_share)) + 1
        jumps = Independence(self._target, proposal, expected, self._rng)
        moves = [(jumps, 1 - local_share), (emcee.moves.DEMove(), local_share)]
        sampler = _Sampler(*self._state.coords.shape, self._target, moves=moves, vectorize=True)
        self._state = sampler.run_mcmc(self._state, steps, skip_initial_state_check=True)
        acceptance = float(np.mean(jumps.accepted or 0))
        return Run(sampler.get_chain(), sampler.get_log_prob(), acceptance)
