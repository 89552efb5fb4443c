"""The parts of a pooled fit that any process can do. Everything goes in and comes out by value.

The regions are sent as their pickled tasks, from which a process builds each problem once.
"""

import pickle
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from leptofit.inference.activity import current
from leptofit.inference.assess.maximum import Maximum
from leptofit.inference.errors import NoFit, recorded
from leptofit.inference.pooling.conditional import Quadratic
from leptofit.inference.pooling.hierarchy import Hierarchy
from leptofit.inference.pooling.member import Member
from leptofit.inference.pooling.sweeps import PoolState, Tuning, sweep
from leptofit.inference.problem.problem import Problem
from leptofit.inference.sampling.modes import Mode, find_modes, scouted_peaks
from leptofit.inference.settings import SamplerSettings
from leptofit.inference.task import Task

LINEARISED = 6
"""How many of an ensemble's walkers a region's quadratic is taken at."""


class Peaks(NamedTuple):
    """Of a region's posterior on its own."""

    names: list[str]
    """The parameters that are fitted there."""
    modes: list[Mode]


@dataclass(frozen=True)
class Search:
    task: Task[SamplerSettings]

    def __call__(self) -> Peaks | NoFit:
        task, rng = self.task, self.task.rng("peaks")
        try:
            with recorded():
                problem = Problem(task.model, task.region, task.until, task.life_expectancy)
                known = Maximum(task.earlier).peaks(problem) or scouted_peaks(problem, 1, rng)
                return Peaks(problem.space.names, find_modes(problem, 1, rng, known))
        except NoFit as reason:
            return reason


class Pool(NamedTuple):
    tasks: bytes
    names: tuple[str, ...]
    """The pooled parameters that some region fits."""


@lru_cache(maxsize=1)
def built(pool: Pool) -> tuple[Hierarchy, list[Member]]:
    tasks = pickle.loads(pool.tasks)
    problems = [Problem(x.model, x.region, x.until, x.life_expectancy) for x in tasks]
    return Hierarchy(tasks[0].model, pool.names), [Member(x, pool.names) for x in problems]


class Advanced(NamedTuple):
    history: PoolState
    """(kept sweeps, walkers, …), of which the last is the state now."""
    acceptances: np.ndarray
    outcomes: np.ndarray
    """(regions, solver statuses)"""
    failed: Sequence[np.ndarray]
    """For each region the last position that could not be solved, if any."""
    quadratics: Sequence[Quadratic]
    """If they were asked for."""


@dataclass(frozen=True)
class Advance:
    """One ensemble makes `kept` times `every` sweeps."""

    pool: Pool
    state: PoolState
    tuning: Tuning
    kept: int
    every: int
    linearise: bool
    seed: int

    def __call__(self) -> Advanced:
        hierarchy, members = built(self.pool)
        state, rng = self.state, np.random.default_rng(self.seed)
        predictors = [member.problem.predict for member in members]
        for predict in predictors:
            predict.outcomes[:], predict.last_failed = 0, np.empty(0)
        history, acceptances = [], []
        for _ in range(self.kept):
            for _ in range(self.every):
                state, accepted = sweep(hierarchy, members, state, self.tuning, rng)
                acceptances.append(accepted)
                current().steps += 1
            history.append(state)
        pairs = zip(members, state.regions, strict=True) if self.linearise else ()
        return Advanced(
            history=PoolState.joined(history, np.stack),
            acceptances=np.mean(acceptances, axis=0),
            outcomes=np.array([predict.outcomes for predict in predictors]),
            failed=[predict.last_failed for predict in predictors],
            quadratics=[member.quadratic(walkers.z[:LINEARISED]) for member, walkers in pairs],
        )
