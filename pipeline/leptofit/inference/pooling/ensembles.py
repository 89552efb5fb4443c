"""A pool's ensembles: started, advanced in step wherever there are workers, and tuned."""

from collections.abc import Callable, Iterator, Sequence
from operator import itemgetter
from typing import Any

import numpy as np
from scipy.special import ndtri

from leptofit.engine import SolverStatus
from leptofit.inference.activity import Phase, current
from leptofit.inference.pooling.conditional import Quadratic
from leptofit.inference.pooling.crank_nicolson import AIMED_ACCEPTANCE, CrankNicolson
from leptofit.inference.pooling.history import History, flat
from leptofit.inference.pooling.members import Moves, Normals, Walkers
from leptofit.inference.pooling.normal_means import NormalMeans
from leptofit.inference.pooling.sweeps import PoolState, Tuning
from leptofit.inference.pooling.work import Advance, Advanced, Pool, built
from leptofit.inference.sampling.modes import Mode
from leptofit.inference.sampling.proposal import Proposal
from leptofit.inference.settings import SamplerSettings

Map = Callable[[Sequence[Callable[[], Any]]], list[Any]]
"""Calls each, on whatever workers there are, and gives the results in order."""

ROUNDS, _KEPT_OF_ROUND = (4, 4, 8, 8, 12, 20, 28, 40, 60), 4
"""The sweeps of each round of warm-up, which ends once the walkers have settled."""
_FALSE_DRIFT = 0.02
"""The chance that walkers which have settled seem not to have."""
_SLIGHT_DRIFT = 0.05
"""In sds, over a round. So little is gone within the first sweeps of the run."""
LEAST_WARM_UP = 14
POOR_ACCEPTANCE = AIMED_ACCEPTANCE / 2
_MOST_UNTUNED = 0.005
"""The share of the regions that may still drift, or step poorly. They get more moves later."""
SHORT_STEP = 0.6
"""A region whose steps must be shorter is given jumps as well."""
MORE_WALKERS, CELLS_PER_CALL = 128, 14_000
"""More walkers than the settings ask for spread the fixed cost of each call of the engine, but
each has its own warm-up. So there are at most so many, and so many times a stack's points."""
MANY_REGIONS, _LONG_MEMORY = 100, 0.88
"""Among so many, a noise's centre and spread move on their own. So do any others that are so
closely correlated from one sweep to the next."""
_BY_CHANCE = 0.3
_GUESSES, _GUESSED = 3, 2_000
_FIRST_LENGTH = 1.0


class PooledEnsembles:
    def __init__(
        self,
        pool: Pool,
        modes: Sequence[Sequence[list[Mode]]],
        settings: SamplerSettings,
        run: Map,
        rng: np.random.Generator,
    ) -> None:
        """`modes` are the peaks of each region's posterior on its own, stack by stack."""
        self._pool, self._modes, self._run, self._rng = pool, modes, run, rng
        self.hierarchy, self.stacks = built(pool)
        self._max_steps, self.steps_taken = settings.max_steps, 0
        self._rounds, self.can_tune = iter(ROUNDS), True
        self._ends = np.cumsum([*map(len, modes)])
        self.outcomes = np.zeros((self._ends[-1], len(SolverStatus)), int)
        self.failed: list[dict[int, np.ndarray]] = [{} for _ in modes]
        self.acceptances = np.zeros(self._ends[-1] + 1)

        more = min(MORE_WALKERS, CELLS_PER_CALL / np.mean([x.stack.cells for x in self.stacks]))
        each = max(settings.walkers, 8 * round(more / 8))
        self.walkers = settings.ensembles * each
        """Of all ensembles together."""
        self._each = each
        self._peaks = [np.array([[own[0].z] for own in regions]) for regions in modes]
        self._begin([x.quadratic(z) for x, z in zip(self.stacks, self._peaks, strict=True)])

    def _begin(self, quadratics: Sequence[Quadratic]) -> None:
        """With walkers that are drawn as if these were exact."""
        guess, each = self._guess(quadratics), self._each
        hyper = guess[self._rng.choice(len(guess), self.walkers)]
        starts = [self._start(i, hyper, quadratics[i], z) for i, z in enumerate(self._peaks)]
        self._states = [
            PoolState(hyper[own], [x.each(itemgetter((slice(None), own))) for x, _ in starts])
            for own in (slice(first, first + each) for first in range(0, self.walkers, each))
        ]
        tuning = Tuning(_first_step(guess[None]), [x for _, x in starts], guess.std(axis=0), ())
        if self._is_large:
            noises = {
                k
                for x in self.stacks
                for k, axis in zip(x.shared, x.axes, strict=True)
                if x.stack.shapes_noise_only[axis]
            }
            tuning = tuning._replace(apart=tuple(sorted(noises)))
        self.tuning = tuning._replace(step=_first_step(guess[None, :, tuning.common]))

    @property
    def _is_large(self) -> bool:
        return bool(self._ends[-1] >= MANY_REGIONS)

    @property
    def steps_left(self) -> int:
        return self._max_steps - self.steps_taken

    def advance(self, kept: int, every: int) -> History:
        return self._advanced(kept, every, linearise=False)[0]

    @property
    def is_tuned(self) -> bool:
        """It may cease to be, if a region's walkers come upon a place that they had missed."""
        is_poor = ~(self.acceptances > POOR_ACCEPTANCE)
        return bool(not is_poor[-1] and is_poor.mean() <= _MOST_UNTUNED)

    def warm_up(self) -> None:
        """Rounds of tuning. If it is called again, it goes on with the longer ones."""
        current().enter(Phase.WARM_UP)
        for sweeps in self._rounds:
            if self.steps_taken + sweeps > self._max_steps / 2:
                break
            before = self._states
            history, parts = self._advanced(_KEPT_OF_ROUND, sweeps // _KEPT_OF_ROUND, True)
            history.keep(slice(1, None))
            self._retune_regions(history, parts)
            self.refit_step(history, sweeps // _KEPT_OF_ROUND)
            if self._is_large and self.steps_taken == ROUNDS[0]:
                # The first guess, from the regions' peaks, is many of a large pool's sds out.
                self._begin([moves.quadratic for moves in self.tuning.moves])
            elif (
                self.steps_taken >= LEAST_WARM_UP
                and self.is_tuned
                and _is_settled(before, self._states)
            ):
                return
        self.can_tune = False

    def refit_step(self, history: History, every: int) -> None:
        """That of the centres and spreads, whose tails a short warm-up hardly shows.

        The history has one sweep in `every` so many.
        """
        tuning = self.tuning._replace(sds=flat(history.hyper).std(axis=0))
        if self._is_large and self.steps_taken >= LEAST_WARM_UP:
            memories = _memories(history.hyper, every) * tuning.common
            slowest = int(memories.argmax()) % len(self.hierarchy.names)
            if memories.max() > _LONG_MEMORY:
                tuning = tuning._replace(apart=tuple(sorted({*tuning.apart, slowest})))
        draws, acceptance = history.hyper[None][..., tuning.common], self.acceptances[-1:]
        step = tuning.step.refit(flat(draws), _usual_ess(draws), acceptance)
        self.tuning = tuning._replace(step=step)

    def normal_means(self, history: History) -> NormalMeans:
        """About where the walkers have been."""
        sizes = [
            x.sizes_given(flat(z), self._rng).mean(axis=1, keepdims=True)
            for x, z in zip(self.stacks, history.stacks, strict=True)
        ]
        normals = self._predictive(flat(history.hyper))
        return self._normal_means(normals, [x.quadratic for x in self.tuning.moves], sizes)

    def _advanced(self, kept: int, every: int, linearise: bool) -> tuple[History, list[Advanced]]:
        seeds = self._rng.integers(2**63, size=len(self._states)).tolist()
        parts: list[Advanced] = self._run(
            [
                Advance(self._pool, state, self.tuning, kept, every, linearise, seed)
                for state, seed in zip(self._states, seeds, strict=True)
            ]
        )
        self._states = [part.state for part in parts]
        self.steps_taken += kept * every
        current().steps = self.steps_taken
        self.acceptances = np.mean([part.acceptances for part in parts], axis=0)
        for part in parts:
            self.outcomes += part.outcomes
            for known, new in zip(self.failed, part.failed, strict=True):
                known.update(new)
        return History.of_ensembles([part.history for part in parts]), parts

    def _retune_regions(self, history: History, parts: Sequence[Advanced]) -> None:
        normals, retuned = self.hierarchy.normals(flat(history.hyper)), []
        acceptances = np.split(self.acceptances, self._ends)
        for i, (members, old) in enumerate(zip(self.stacks, self.tuning.moves, strict=True)):
            z, ess = flat(history.stacks[i]).astype(float), _usual_ess(history.stacks[i])
            quadratic = Quadratic.averaged([part.quadratics[i] for part in parts])
            # A mean over several peaks fits none of them.
            has_one_peak = np.array([len(own) == 1 for own in self._modes[i]])
            quadratic = quadratic.where(has_one_peak, old.quadratic)
            quadratic = members.without_faint_noise(quadratic, normals, z)
            walkers = Walkers(z, members.sizes_given(z, self._rng), np.zeros(z.shape[:2]))
            coordinates = members.placed(walkers, normals, quadratic).coordinates
            step, jumps = old.step.refit(coordinates, ess, acceptances[i]), {}
            for r in sorted({*old.jumps, *np.flatnonzero(step.length < SHORT_STEP).tolist()}):
                jump = old.jumps.get(r) or Proposal.around(self._modes[i][r])
                jumps[r] = jump.refit(z[r], ess[r], True, self._rng)
            retuned.append(Moves(quadratic, step, jumps, z.mean(axis=1), z.std(axis=1)))
        self.tuning = self.tuning._replace(moves=retuned)

    def _guess(self, quadratics: Sequence[Quadratic]) -> np.ndarray:
        sizes = [np.zeros((len(x.stack), 1, len(x.space.blocks))) for x in self.stacks]
        sds = np.array([[axis.prior_sd for axis in self.hierarchy.centres]])
        normals = 0 * sds, sds
        for _ in range(_GUESSES):
            hyper = self._normal_means(normals, quadratics, sizes).draw(_GUESSED, self._rng)
            normals = self._predictive(hyper)
        return hyper

    def _normal_means(
        self, normals: Normals, quadratics: Sequence[Quadratic], log_sizes: Sequence[np.ndarray]
    ) -> NormalMeans:
        each = zip(self.stacks, quadratics, log_sizes, strict=True)
        likelihoods = np.concatenate([x.likelihoods(normals, q, s) for x, q, s in each])
        return NormalMeans(self.hierarchy, likelihoods)

    def _predictive(self, hyper: np.ndarray) -> Normals:
        """For a new region, as one walker's."""
        means, sds = self.hierarchy.normals(hyper)
        return means.mean(axis=0)[None], np.hypot(np.median(sds, axis=0), means.std(axis=0))[None]

    def _start(
        self, index: int, hyper: np.ndarray, quadratic: Quadratic, peaks: np.ndarray
    ) -> tuple[Walkers, Moves]:
        """Walkers where the guess puts them or, if the model is impossible there, at its peak."""
        members, rng = self.stacks[index], self._rng
        coordinates, z = members.guessed(self.hierarchy.normals(hyper), quadratic, rng)
        jumps = {r: Proposal.around(x) for r, x in enumerate(self._modes[index]) if len(x) > 1}
        for region, jump in jumps.items():
            z[region] = jump.fitted.draw(len(hyper), rng)
        walkers = members.walkers(z, rng)
        at_peaks = Walkers(peaks, walkers.log_sizes, members.own(peaks))
        moves = Moves(quadratic, _first_step(coordinates), jumps, z.mean(axis=1), z.std(axis=1))
        return walkers.where(np.isfinite(walkers.own), at_peaks), moves


def _first_step(draws: np.ndarray) -> CrankNicolson:
    count, ess = draws.shape[:2]
    return CrankNicolson.fit(draws, np.full(count, ess), np.full(count, _FIRST_LENGTH))


def _is_settled(before: Sequence[PoolState], after: Sequence[PoolState]) -> bool:
    """Whether no mean has moved by much more than chance explains, among so many."""

    def parts(states: Sequence[PoolState]) -> Iterator[np.ndarray]:
        yield np.vstack([state.hyper for state in states])[None]
        for own in zip(*(state.stacks for state in states), strict=True):
            yield np.hstack([np.dstack([x.z, x.log_sizes]) for x in own])

    score = -ndtri(_FALSE_DRIFT / 2 / sum(x[:, 0].size for x in parts(after)))
    drifts = []
    for old, new in zip(parts(before), parts(after), strict=True):
        by_chance = score * (new - old).std(axis=1) / np.sqrt(new.shape[1])
        is_steady = abs((new - old).mean(axis=1)) <= by_chance + _SLIGHT_DRIFT * new.std(axis=1)
        drifts.append(~is_steady.all(axis=1))
    return not drifts[0].any() and np.concatenate(drifts[1:]).mean() <= _MOST_UNTUNED


@np.errstate(all="ignore")
def _memories(hyper: np.ndarray, every: int) -> np.ndarray:
    """Of each axis, the correlation between one sweep and the next, were it to fade evenly."""
    gaps = hyper - hyper.mean(axis=(0, 2), keepdims=True)
    lagged = (gaps[:, 1:] * gaps[:, :-1]).mean(axis=(0, 1, 2)) / gaps.var(axis=(0, 1, 2))
    return np.where(lagged > _BY_CHANCE, lagged ** (1 / every), 0)


@np.errstate(all="ignore")
def _usual_ess(histories: np.ndarray) -> np.ndarray:
    """Of each, the median over its axes, from how much the walkers' means differ."""
    draws, means = flat(histories), flat(histories.mean(axis=2, keepdims=True))
    sizes = means.shape[1] * draws.var(axis=1) / means.var(axis=1, ddof=1)
    return np.nan_to_num(np.median(sizes.clip(max=draws.shape[1]), axis=1), nan=1.0)
