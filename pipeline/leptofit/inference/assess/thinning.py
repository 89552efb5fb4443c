"""The share of a posterior's draws that is stored."""

import numpy as np

from leptofit.inference.assess.predictions import labelled
from leptofit.inference.problem.problem import Problem
from leptofit.inference.sampling.mcmc import Chains
from leptofit.inference.sampling.posterior import FEWER_DRAWS
from leptofit.results.draws import Arrays, Draws, PointDraws

STORED_PER_ENSEMBLE = 2_000
MOST_STORED_CELLS = 1_000_000
"""Of draws by points. A longer series has its points stored for only some of the draws."""


def stored_draws(
    problem: Problem, chains: Chains, prior: np.ndarray, rng: np.random.Generator
) -> tuple[Draws, PointDraws]:
    """An ensemble is a chain, in which each walker's steps follow those of the one before."""
    ensembles, steps, walkers, size = chains.z.shape
    kept = _evenly(max(STORED_PER_ENSEMBLE // walkers, 2), steps)
    z = chains.z[:, kept].swapaxes(1, 2).reshape(-1, size)
    posterior, variations = problem.named(z), problem.regional.variations
    for (name, knots), block in zip(variations.items(), problem.space.blocks, strict=True):
        posterior[name] = z[:, block] @ knots.basis(knots.times(0))
    walker, step = np.meshgrid(np.arange(walkers), kept, indexing="ij")
    stats = {
        "lp": chains.log_density[:, kept].swapaxes(1, 2).ravel(),
        "walker": np.tile(walker.ravel(), ensembles),
        "step": np.tile(step.ravel(), ensembles),
    }
    draws = Draws(
        posterior=_in_chains(posterior, ensembles),
        sample_stats=_in_chains(stats, ensembles),
        prior=_in_chains(problem.named(prior), 1),
    )
    return draws, _at_points(problem, z.reshape(ensembles, -1, size), rng)


def _at_points(problem: Problem, z: np.ndarray, rng: np.random.Generator) -> PointDraws:
    """`z` is (chain, draw, size). Counts are integers, which ArviZ plots as such."""
    ensembles, length, size = z.shape
    affordable = max(MOST_STORED_CELLS // len(problem.fitted), FEWER_DRAWS)
    kept = _evenly(affordable // ensembles, length)
    _, pointwise, figures = problem.at_fitted(z[:, kept].reshape(-1, size), rng)
    seen = problem.model.observations
    dtype = np.int64 if all(seen[name].is_count for name in problem.fitted["measure"]) else float
    shape = ensembles, len(kept), -1
    return PointDraws(
        points=labelled(problem.fitted, problem.clock),
        observed=problem.observed.astype(dtype),
        draws=kept,
        log_likelihood=pointwise.reshape(shape),
        predicted=figures.astype(dtype).reshape(shape),
    )


def _evenly(count: int, among: int) -> np.ndarray:
    """Up to `count` places among so many, from the first to the last."""
    return np.unique(np.linspace(0, among - 1, count).astype(int))


def _in_chains(arrays: Arrays, chains: int) -> Arrays:
    return {name: x.reshape(chains, -1, *x.shape[1:]) for name, x in arrays.items()}
