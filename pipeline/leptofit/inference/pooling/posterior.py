"""A task's posterior, whether it is sampled alone or is a part of a pool's."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from leptofit.inference.assess.maximum import Maximum
from leptofit.inference.filtering.stochastic_problem import problem_of
from leptofit.inference.pooling.history import flat
from leptofit.inference.pooling.part import RegionalPart
from leptofit.inference.problem.problem import Problem
from leptofit.inference.sampling.mcmc import Chains
from leptofit.inference.sampling.modes import scouted_peaks
from leptofit.inference.sampling.posterior import sample_posterior
from leptofit.inference.settings import SamplerSettings
from leptofit.inference.task import Task
from leptofit.results.records import UNLIKE

SUSPECT = 3
"""A region is sampled alone too, if pooling puts a good share of its draws so many sds from its own
peak. A mean would not do: the pooled posterior of such a region often has two peaks."""
DRAWN_SHARE = 0.25


class Posterior(NamedTuple):
    problem: Problem
    chains: Chains
    part: RegionalPart | None
    """Unless the region is fitted alone."""
    hidden: Mapping[str, float]
    """If that is because pooling would hide it: in which parameters, and the chance by its own
    data that each is as near the other regions as pooling has it."""


def posterior_of(
    task: Task[SamplerSettings], part: RegionalPart | None, rng: np.random.Generator
) -> Posterior:
    """A normal spread cannot reach one region that lies far from many like ones, and a noise with
    long tails lets its data be passed over. Such a region is given its own posterior.
    """
    if not part:
        return Posterior(*_alone(task, rng), None, {})
    problem, chains = part.posterior(task, rng)
    if not chains.faults and _is_suspect(problem, chains, part):
        own_problem, own = _alone(task, rng)
        if not own.faults and (hidden := _hidden(problem, chains, own, part)):
            return Posterior(own_problem, own, None, hidden)
    return Posterior(problem, chains, part, {})


def _alone(task: Task[SamplerSettings], rng: np.random.Generator) -> tuple[Problem, Chains]:
    """Peaks are sought from those of least squares or, where that has not run, far and wide."""
    problem = problem_of(task.model, task.region, task.until, task.life_expectancy)
    if task.earlier:
        known = Maximum(task.earlier).peaks(problem)
    else:
        known = scouted_peaks(problem.deterministic(), task.settings.ensembles, rng)
    return problem, sample_posterior(problem, task.settings, rng, known)


def _is_suspect(problem: Problem, chains: Chains, part: RegionalPart) -> bool:
    axes, z, peak = [*map(problem.space.names.index, part.expected)], flat(chains.z), part.modes[0]
    ends = np.quantile(z, [DRAWN_SHARE, 1 - DRAWN_SHARE], axis=0)
    gaps = abs(ends - peak.z).max(axis=0) / np.sqrt(np.diag(peak.covariance))
    return any(gaps[axes] > SUSPECT) or any(x.p_alike < UNLIKE for x in part.expected.values())


def _hidden(problem: Problem, pooled: Chains, own: Chains, part: RegionalPart) -> dict[str, float]:
    """Those of which pooling draws a good share towards the others, and well past its own draws."""
    hidden = {}
    for name, others in part.expected.items():
        axis = problem.space.names.index(name)
        side = np.sign(others.mean - np.median(flat(own.z)[:, axis]))
        alone, drawn = (side * flat(chains.z)[:, axis] for chains in (own, pooled))
        reached = np.quantile(drawn, 1 - DRAWN_SHARE)
        if reached > np.quantile(alone, 1 - UNLIKE) + alone.std():
            hidden[name] = float(np.mean(alone > reached))
    return hidden
