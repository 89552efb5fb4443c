"""The share of a posterior's draws that is stored, and from which its summaries are made."""

from typing import NamedTuple

import numpy as np

from leptofit.inference.assess.predictions import labelled
from leptofit.inference.problem.likelihood import Expectation
from leptofit.inference.problem.problem import Problem
from leptofit.inference.sampling.mcmc import Chains
from leptofit.inference.sampling.posterior import DRAWS, FEWER_DRAWS
from leptofit.results.draws import Arrays, Draws, PointDraws

STORED_PER_ENSEMBLE = 2_000
MOST_STORED_CELLS = 1_000_000
"""Of draws by points. A longer series has its points stored for only some of the draws."""
LARGE_POOL = 100
"""Each of more regions than this keeps `FEWER_DRAWS`, in single precision."""


class Thinned(NamedTuple):
    draws: Draws
    z: np.ndarray
    """Some of the draws, in an order that makes any leading part a fair sample."""
    expected: Expectation
    pointwise: np.ndarray
    figures: np.ndarray
    """These three are as `at_fitted` gives them for `z`."""


def thinned(
    problem: Problem, chains: Chains, prior: np.ndarray, regions: int, rng: np.random.Generator
) -> Thinned:
    """An ensemble is a chain, in which each walker's steps follow those of the one before.

    The `regions` of a pool all keep the same draws, which thus stay in step.
    """
    (ensembles, steps, walkers, size), is_large = chains.z.shape, regions > LARGE_POOL
    each = -(-FEWER_DRAWS // (ensembles * walkers)) if is_large else STORED_PER_ENSEMBLE // walkers
    kept = _evenly(max(each, 2), steps)
    z = chains.z[:, kept].swapaxes(1, 2).reshape(-1, size)
    posterior, variations = problem.named(z), problem.regional.variations
    for (name, knots), block in zip(variations.items(), problem.space.blocks, strict=True):
        posterior[name] = z[:, block] @ knots.basis(knots.times(0))
    walker, step = np.meshgrid(np.arange(walkers), kept, indexing="ij")
    stats = {
        "lp": chains.log_density[:, kept].swapaxes(1, 2).ravel(),
        "walker": np.tile(walker.ravel(), ensembles).astype(np.int32),
        "step": np.tile(step.ravel(), ensembles).astype(np.int32),
    }
    of_prior = problem.named(prior[:FEWER_DRAWS] if is_large else prior)
    if is_large:
        posterior, of_prior = _single(posterior), _single(of_prior)

    affordable = (
        DRAWS // 2 if regions else max(MOST_STORED_CELLS // len(problem.fitted), FEWER_DRAWS)
    )
    at = _evenly(affordable // ensembles, len(z) // ensembles)
    z = z.reshape(ensembles, -1, size)[:, at].reshape(-1, size)
    expected, pointwise, figures = problem.at_fitted(z, rng)
    draws = Draws(
        posterior=_in_chains(posterior, ensembles),
        sample_stats=_in_chains(stats, ensembles),
        prior=_in_chains(of_prior, 1),
        at_points=_at_points(problem, at, pointwise, figures),
    )
    some = np.random.default_rng(0).permutation(len(z))[:DRAWS]
    return Thinned(draws, z[some], expected.of_rows(some), pointwise[some], figures[some])


def _at_points(
    problem: Problem, at: np.ndarray, pointwise: np.ndarray, figures: np.ndarray
) -> PointDraws:
    """`at` are the places in each chain. Counts are integers, which ArviZ plots as such."""
    seen, shape = problem.model.observations, (-1, len(at), len(problem.fitted))
    dtype = np.int64 if all(seen[name].is_count for name in problem.fitted["measure"]) else float
    return PointDraws(
        points=labelled(problem.fitted, problem.clock),
        observed=problem.observed.astype(dtype),
        draws=at,
        log_likelihood=pointwise.reshape(shape),
        predicted=figures.astype(dtype).reshape(shape),
    )


@np.errstate(over="ignore")
def _single(arrays: Arrays) -> dict[str, np.ndarray]:
    return {name: x.astype(np.float32) for name, x in arrays.items()}


def _evenly(count: int, among: int) -> np.ndarray:
    """Up to `count` places among so many, from the first to the last."""
    return np.unique(np.linspace(0, among - 1, count).astype(int))


def _in_chains(arrays: Arrays, chains: int) -> Arrays:
    return {name: x.reshape(chains, -1, *x.shape[1:]) for name, x in arrays.items()}
