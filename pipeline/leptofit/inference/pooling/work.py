"""The parts of a pooled fit that any process can do. Everything goes in and comes out by value.

The regions are sent as pickled stacks, each of one task and the numbers of all its regions. A
process builds them once.
"""

import pickle
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from leptofit.inference.activity import current
from leptofit.inference.assess.maximum import Maximum
from leptofit.inference.errors import NoFit, recorded
from leptofit.inference.pooling.conditional import Quadratic
from leptofit.inference.pooling.hierarchy import Hierarchy
from leptofit.inference.pooling.history import STORED, History
from leptofit.inference.pooling.members import Members
from leptofit.inference.pooling.stack import RegionNumbers, RegionStack
from leptofit.inference.pooling.sweeps import PoolState, Tuning, sweep
from leptofit.inference.problem.problem import Problem
from leptofit.inference.sampling.modes import Mode, find_modes, scouted_peaks
from leptofit.inference.settings import SamplerSettings
from leptofit.inference.task import Task

LINEARISED = 4
"""How many of an ensemble's walkers a region's quadratic is taken at."""


class Peaks(NamedTuple):
    """Of a region's posterior on its own."""

    names: list[str]
    """The parameters that are fitted there."""
    modes: list[Mode]
    numbers: RegionNumbers
    origin: float
    """Of its clock."""


@dataclass(frozen=True)
class Search:
    task: Task[SamplerSettings]

    def __call__(self) -> Peaks | NoFit:
        task, rng = self.task, self.task.rng("peaks")
        try:
            with recorded():
                problem = Problem(task.model, task.region, task.until, task.life_expectancy)
                known = Maximum(task.earlier).peaks(problem) or scouted_peaks(problem, 1, rng)
                modes, numbers = find_modes(problem, 1, rng, known), RegionNumbers.of(problem)
                return Peaks(problem.space.names, modes, numbers, problem.clock.origin)
        except NoFit as reason:
            return reason


class Pool(NamedTuple):
    stacks: bytes
    names: tuple[str, ...]
    """The pooled parameters that some region fits."""


@lru_cache(maxsize=1)
def built(pool: Pool) -> tuple[Hierarchy, list[Members]]:
    stacks = []
    for x, regions in pickle.loads(pool.stacks):
        problem = Problem(x.model, x.region, x.until, x.life_expectancy)
        stacks.append(Members(RegionStack(problem, regions), pool.names))
    return Hierarchy(problem.model, pool.names), stacks


class Advanced(NamedTuple):
    state: PoolState
    history: History
    acceptances: np.ndarray
    outcomes: np.ndarray
    """(regions, solver statuses)"""
    failed: Sequence[Mapping[int, np.ndarray]]
    quadratics: Sequence[Quadratic]
    """If they were asked for. These two are of each stack."""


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
        hierarchy, stacks = built(self.pool)
        state, rng, acceptances = self.state, np.random.default_rng(self.seed), []
        for members in stacks:
            members.stack.outcomes[:], members.stack.failed = 0, {}
        history = History(
            np.empty((1, self.kept, *state.hyper.shape)),
            [np.empty((len(x.z), 1, self.kept, *x.z.shape[1:]), STORED) for x in state.stacks],
        )
        for kept in range(self.kept):
            for _ in range(self.every):
                state, accepted = sweep(hierarchy, stacks, state, self.tuning, rng)
                acceptances.append(accepted)
                current().steps += 1
            history.hyper[0, kept] = state.hyper
            for z, walkers in zip(history.stacks, state.stacks, strict=True):
                z[:, 0, kept] = walkers.z
        pairs = zip(stacks, state.stacks, strict=True) if self.linearise else ()
        return Advanced(
            state=state,
            history=history,
            acceptances=np.mean(acceptances, axis=0),
            outcomes=np.concatenate([members.stack.outcomes for members in stacks]),
            failed=[members.stack.failed for members in stacks],
            quadratics=[x.quadratic(walkers.z[:, :LINEARISED]) for x, walkers in pairs],
        )
