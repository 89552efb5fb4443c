"""One region's part of a joint posterior, and the chains that are made of it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from leptofit.inference.pooling.hierarchy import Hierarchy
from leptofit.inference.pooling.history import flat
from leptofit.inference.pooling.members import Members, Moves, Normals, Walkers
from leptofit.inference.pooling.normal_means import Expected
from leptofit.inference.pooling.stack import RegionNumbers, RegionStack
from leptofit.inference.problem.problem import Problem
from leptofit.inference.sampling.diagnostics import diagnose, independent_size
from leptofit.inference.sampling.mcmc import Chains, convergence_faults
from leptofit.inference.sampling.modes import Mode
from leptofit.inference.sampling.posterior import Watch, unsolved_faults
from leptofit.inference.sampling.proposal import Proposal
from leptofit.inference.settings import SamplerSettings
from leptofit.inference.task import Task

PASSES = (1, 2, 4, 8, 16)
"""How many further moves each draw is given in turn, while the region has not converged."""
_CELLS_AT_ONCE, _LEAST_AT_ONCE = 50_000, 256
"""Of draws by points, and of draws."""


@dataclass(frozen=True)
class RegionalPart:
    names: Sequence[str]
    """The pooled parameters."""
    hyper: np.ndarray
    z: np.ndarray
    """These two are (ensembles, kept sweeps, walkers, …)."""
    moves: Moves
    modes: list[Mode]
    expected: Mapping[str, Expected]
    """From the other regions, for each pooled parameter that this one fits."""
    faults: Sequence[str]
    steps: int
    acceptance: float
    outcomes: np.ndarray
    failed: np.ndarray
    regions: int
    starts_differ: bool

    def posterior(
        self, task: Task[SamplerSettings], rng: np.random.Generator
    ) -> tuple[Problem, Chains]:
        """The problem's priors are what the other regions say, which serves to sample it again.

        A draw that is moved again, given its own centres and spreads, is still one of the joint
        posterior. So a region that mixes slowly catches up here, and holds back no other.
        """
        borrowed = {name: (x.mean, x.sd) for name, x in self.expected.items()}
        problem = Problem(
            task.model, task.region, task.until, task.life_expectancy, borrowed=borrowed
        )
        members = Members(RegionStack(problem, [RegionNumbers.of(problem)]), self.names)
        at_once = max(_CELLS_AT_ONCE // len(problem.fitted), _LEAST_AT_ONCE)
        count = math.ceil(len(flat(self.z)) / at_once)
        z, hierarchy = flat(self.z).astype(float), Hierarchy(problem.model, self.names)
        normals = [*map(hierarchy.normals, np.array_split(flat(self.hyper), count))]
        batches = [members.walkers(x[None], rng) for x in np.array_split(z, count)]
        shape, watch = self.hyper.shape[:3], Watch(problem, self.modes[0].z, rng)
        for passes in (0, *PASSES):
            if passes:
                batches = self._moved(members, batches, normals, passes, rng)
            z = np.vstack([walkers.z[0] for walkers in batches])
            diagnosis = diagnose(watch(z).reshape(*shape, -1), independent_size)
            faults = convergence_faults(diagnosis, task.settings)
            if self.faults or not faults:
                break
        problem.predict.outcomes = self.outcomes + members.stack.outcomes[0]
        problem.predict.last_failed = members.stack.failed.get(0, self.failed)
        log_likelihood = np.hstack([members.log_likelihood(walkers) for walkers in batches])
        return problem, Chains(
            z=z.reshape(*shape, -1),
            log_density=(log_likelihood + problem.space.log_prior(z)).reshape(shape),
            diagnosis=diagnosis,
            faults=[*self.faults, *faults, *unsolved_faults(problem)],
            proposal=Proposal.around(self.modes),
            acceptance=self.acceptance,
            steps=self.steps,
            watched=watch.names,
        )

    def prior(self, problem: Problem, count: int, rng: np.random.Generator) -> np.ndarray:
        """Draws for a region of which nothing is known, not even from the others."""
        hierarchy, z = Hierarchy(problem.model, self.names), problem.space.draw(count, rng)
        pooled = rng.normal(*hierarchy.normals(hierarchy.draw(count, rng)))
        for name in self.expected:
            z[:, problem.space.names.index(name)] = pooled[:, self.names.index(name)]
        return z

    def _moved(
        self,
        members: Members,
        batches: list[Walkers],
        normals: Sequence[Normals],
        passes: int,
        rng: np.random.Generator,
    ) -> list[Walkers]:
        """The step is fitted to all these draws, as the warm-up's few hardly show a tail."""
        quadratic, step = self.moves.quadratic, self.moves.step
        pairs = [*zip(batches, normals, strict=True)]
        places = np.hstack([members.placed(*pair, quadratic).coordinates for pair in pairs])
        ess = np.array([places.shape[1] / 2])
        moves = self.moves._replace(step=step.fit(places, ess, step.length))
        for _ in range(passes):
            pairs = [(members.moved(x, own, moves, rng)[0].walkers, own) for x, own in pairs]
        return [walkers for walkers, _ in pairs]
