"""A pool's ensembles: started, advanced in step wherever there are workers, and tuned."""

import math
from collections.abc import Callable, Sequence
from operator import itemgetter
from typing import Any

import numpy as np
from scipy.special import ndtri

from leptofit.engine import SolverStatus
from leptofit.inference.activity import Phase, current
from leptofit.inference.pooling.conditional import Quadratic
from leptofit.inference.pooling.crank_nicolson import AIMED_ACCEPTANCE, CrankNicolson
from leptofit.inference.pooling.member import Moves, Normals, Walkers
from leptofit.inference.pooling.normal_means import NormalMeans
from leptofit.inference.pooling.sweeps import PoolState, Tuning
from leptofit.inference.pooling.work import Advance, Advanced, Pool, built
from leptofit.inference.sampling.diagnostics import independent_size
from leptofit.inference.sampling.modes import Mode
from leptofit.inference.sampling.proposal import Proposal
from leptofit.inference.settings import SamplerSettings

Map = Callable[[Sequence[Callable[[], Any]]], list[Any]]
"""Calls each, on whatever workers there are, and gives the results in order."""

ROUNDS = (4, 4, 6, 8, 12, 18, 26, 40, 60)
"""The sweeps of each round of warm-up, which ends once the walkers have settled."""
_FALSE_DRIFT = 0.02
"""The chance that walkers which have settled seem not to have."""
_SLIGHT_DRIFT = 0.05
"""In sds, over a round. So little is gone within the first sweeps of the run."""
LEAST_WARM_UP = 14
POOR_ACCEPTANCE = AIMED_ACCEPTANCE / 2
SHORT_STEP = 0.6
"""A region whose steps must be shorter is given jumps as well."""
MORE_WALKERS, CELLS_PER_CALL = 128, 14_000
"""More walkers than the settings ask for spread the fixed cost of each call of the engine, but
each has its own warm-up. So there are at most so many, and so many walkers times points."""
_GUESSES, _GUESSED = 3, 2_000
_FIRST_LENGTH = 1.0


class PooledEnsembles:
    def __init__(
        self,
        pool: Pool,
        modes: Sequence[list[Mode]],
        settings: SamplerSettings,
        run: Map,
        rng: np.random.Generator,
    ) -> None:
        """`modes` are the peaks of each region's posterior on its own."""
        self._pool, self._modes, self._run, self._rng = pool, modes, run, rng
        self.hierarchy, self.members = built(pool)
        self._max_steps, self.steps_taken = settings.max_steps, 0
        self._rounds, self.can_tune = iter(ROUNDS), True
        self.outcomes = np.zeros((len(modes), len(SolverStatus)), int)
        self.failed = [np.empty(0)] * len(modes)
        self.acceptances = np.zeros(len(modes) + 1)

        points = np.mean([len(member.problem.fitted) for member in self.members])
        more = min(MORE_WALKERS, CELLS_PER_CALL / points)
        shape = settings.ensembles, max(settings.walkers, 8 * round(more / 8))
        quadratics = [
            x.quadratic(own[0].z[None]) for x, own in zip(self.members, modes, strict=True)
        ]
        guess = self._guess(quadratics)
        self.walkers = math.prod(shape)
        """Of all ensembles together."""
        hyper = guess[rng.choice(len(guess), self.walkers)]
        starts = [self._start(i, hyper, quadratic) for i, quadratic in enumerate(quadratics)]
        regions, moves = zip(*starts, strict=True)
        self._state = PoolState(hyper, regions).each(lambda x: x.reshape(*shape, *x.shape[1:]))
        spreads = range(len(pool.names), guess.shape[1])
        self.tuning = Tuning(CrankNicolson.fit(guess, len(guess), _FIRST_LENGTH, spreads), moves)

    @property
    def steps_left(self) -> int:
        return self._max_steps - self.steps_taken

    def advance(self, kept: int, every: int) -> PoolState:
        """A history of (ensembles, kept sweeps, walkers, …)."""
        return self._advanced(kept, every, linearise=False)[0]

    @property
    def is_tuned(self) -> bool:
        """It may cease to be, if a region's walkers come upon a place that they had missed."""
        return bool(self.acceptances.min() > POOR_ACCEPTANCE)

    def warm_up(self) -> None:
        """Rounds of tuning. If it is called again, it goes on with the longer ones."""
        current().enter(Phase.WARM_UP)
        for sweeps in self._rounds:
            if self.steps_taken + sweeps > self._max_steps / 2:
                break
            before = self._state
            history, parts = self._advanced(sweeps // 2, 2, linearise=True)
            self._retune_regions(history.each(lambda x: x[:, len(x[0]) // 2 :]), parts)
            self.refit_step(history)
            if (
                self.steps_taken >= LEAST_WARM_UP
                and self.is_tuned
                and _is_settled(before, self._state)
            ):
                return
        self.can_tune = False

    def refit_step(self, history: PoolState) -> None:
        """That of the centres and spreads, whose tails a short warm-up hardly shows."""
        draws, ess = flat(history.hyper), _usual_ess(history.hyper)
        self.tuning = self.tuning._replace(
            step=self.tuning.step.refit(draws, ess, self.acceptances[-1])
        )

    def normal_means(self, history: PoolState) -> NormalMeans:
        """About where the walkers have been."""
        normals = self._predictive(flat(history.hyper))
        sizes = [flat(x.log_sizes).mean(axis=0, keepdims=True) for x in history.regions]
        return self._normal_means(normals, [x.quadratic for x in self.tuning.moves], sizes)

    def _advanced(self, kept: int, every: int, linearise: bool) -> tuple[PoolState, list[Advanced]]:
        seeds = self._rng.integers(2**63, size=len(self._state.hyper)).tolist()
        states = [self._state.each(itemgetter(i)) for i in range(len(seeds))]
        parts: list[Advanced] = self._run(
            [
                Advance(self._pool, state, self.tuning, kept, every, linearise, seed)
                for state, seed in zip(states, seeds, strict=True)
            ]
        )
        history = PoolState.joined([part.history for part in parts], np.stack)
        self._state = history.each(lambda x: x[:, -1].copy())
        self.steps_taken += kept * every
        current().steps = self.steps_taken
        self.acceptances = np.mean([part.acceptances for part in parts], axis=0)
        for part in parts:
            self.outcomes += part.outcomes
            self.failed = [
                max(pair, key=len) for pair in zip(self.failed, part.failed, strict=True)
            ]
        return history, parts

    def _retune_regions(self, history: PoolState, parts: Sequence[Advanced]) -> None:
        hyper, retuned = flat(history.hyper), []
        normals = self.hierarchy.normals(hyper)
        for i, (member, old) in enumerate(zip(self.members, self.tuning.moves, strict=True)):
            walkers, ess = history.regions[i].each(flat), _usual_ess(history.regions[i].z)
            quadratic = Quadratic.averaged([part.quadratics[i] for part in parts])
            if len(self._modes[i]) > 1:  # a mean over several peaks fits none of them
                quadratic = old.quadratic
            quadratic = member.without_faint_noise(quadratic, normals, walkers.z)
            coordinates = member.placed(walkers, normals, quadratic).coordinates
            step, jump = old.step.refit(coordinates, ess, self.acceptances[i]), old.jump
            if jump or step.length < SHORT_STEP:
                jump = (jump or Proposal.around(self._modes[i])).refit(
                    walkers.z, ess, True, self._rng
                )
            retuned.append(Moves(quadratic, step, jump))
        self.tuning = self.tuning._replace(moves=retuned)

    def _guess(self, quadratics: Sequence[Quadratic]) -> np.ndarray:
        sizes = [np.zeros((1, len(member.problem.space.blocks))) for member in self.members]
        sds = np.array([[axis.prior_sd for axis in self.hierarchy.centres]])
        normals = 0 * sds, sds
        for _ in range(_GUESSES):
            hyper = self._normal_means(normals, quadratics, sizes).draw(_GUESSED, self._rng)
            normals = self._predictive(hyper)
        return hyper

    def _normal_means(
        self, normals: Normals, quadratics: Sequence[Quadratic], log_sizes: Sequence[np.ndarray]
    ) -> NormalMeans:
        each = zip(self.members, quadratics, log_sizes, strict=True)
        return NormalMeans(self.hierarchy, [x.likelihoods(normals, q, s) for x, q, s in each])

    def _predictive(self, hyper: np.ndarray) -> Normals:
        """For a new region, as one walker's."""
        means, sds = self.hierarchy.normals(hyper)
        return means.mean(axis=0)[None], np.hypot(np.median(sds, axis=0), means.std(axis=0))[None]

    def _start(self, index: int, hyper: np.ndarray, quadratic: Quadratic) -> tuple[Walkers, Moves]:
        """Walkers where the guess puts them or, if the model is impossible there, at its peak."""
        member, modes, rng = self.members[index], self._modes[index], self._rng
        coordinates, z = member.guessed(self.hierarchy.normals(hyper), quadratic, rng)
        if jump := Proposal.around(modes) if len(modes) > 1 else None:
            z = jump.fitted.draw(len(z), rng)
        walkers = Walkers(z, member.sizes_given(z, rng), member.own(z))
        peak = np.tile(modes[0].z, (len(z), 1))
        at_peak = Walkers(peak, walkers.log_sizes, member.own(peak[:1]).repeat(len(z)))
        step = CrankNicolson.fit(coordinates, len(z), _FIRST_LENGTH, member.unshared)
        return walkers.where(np.isfinite(walkers.own), at_peak), Moves(quadratic, step, jump)


def flat(history: np.ndarray) -> np.ndarray:
    """With one axis for the ensembles, sweeps and walkers."""
    return history.reshape(math.prod(history.shape[:3]), *history.shape[3:])


@np.errstate(all="ignore")
def _is_settled(before: PoolState, after: PoolState) -> bool:
    """Whether no mean has moved by much more than chance explains, among so many."""
    old, new = (
        np.concatenate([x.hyper, *(part for each in x.regions for part in each[:2])], axis=-1)
        for x in (before, after)
    )
    moves = (new - old).reshape(-1, old.shape[-1])
    by_chance = -ndtri(_FALSE_DRIFT / 2 / moves.shape[1]) * moves.std(axis=0) / np.sqrt(len(moves))
    return bool((abs(moves.mean(axis=0)) <= by_chance + _SLIGHT_DRIFT * new.std(axis=(0, 1))).all())


def _usual_ess(history: np.ndarray) -> float:
    sizes = [independent_size(x) for x in np.moveaxis(history, -1, 0)]
    return float(np.nan_to_num(np.median(sizes), nan=1.0))
