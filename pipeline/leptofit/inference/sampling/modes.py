"""The peaks of a posterior, each with a normal approximation of what surrounds it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from leptofit.inference.optimise.differences import Terms
from leptofit.inference.optimise.levenberg_marquardt import levenberg_marquardt
from leptofit.inference.optimise.scouting import scouted_starts
from leptofit.inference.optimise.starts import starting_points
from leptofit.inference.problem.problem import Problem

STARTS_PER_ENSEMBLE = 4
NEGLIGIBLE = 12
"""A peak whose log mass is this far below the largest cannot matter."""
_DISTINCT = 3
"""Minima are distinct when each is this many of the other's sds away."""
_LEAST_BEND = 0.1


class Mode(NamedTuple):
    z: np.ndarray
    covariance: np.ndarray
    log_mass: float


def find_modes(
    problem: Problem, ensembles: int, rng: np.random.Generator, known: Sequence[np.ndarray] = ()
) -> list[Mode]:
    """The peaks that matter, the highest first. The `known` positions are further starts."""
    space = problem.space

    def terms(z: np.ndarray, _: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        residuals, rest = problem.residuals(z)
        return residuals, rest - space.log_prior(z)

    starts = starting_points(problem, STARTS_PER_ENSEMBLE * ensembles, rng)
    possible = [z for z in known if np.isfinite(problem.log_posterior(z[None]))]
    starts = np.vstack([starts, *possible])
    if space.blocks:  # most starts end at the same place, which the parameters alone show sooner
        is_variation = np.arange(space.size) >= len(space.names)
        steady = approximations(problem, terms, starts, is_variation)
        starts = np.array([mode.z for mode in _distinct(steady, ~is_variation)])
    modes = _distinct(approximations(problem, terms, starts), np.ones(space.size, bool))
    largest = max(mode.log_mass for mode in modes)
    return [mode for mode in modes if mode.log_mass > largest - NEGLIGIBLE]


def scouted_peaks(problem: Problem, ensembles: int, rng: np.random.Generator) -> list[np.ndarray]:
    """Further starts for `find_modes`, where no search by least squares has gone before."""
    highest = find_modes(problem, ensembles, rng)[0].z
    return [highest, *scouted_starts(problem, highest, rng)]


def approximations(
    problem: Problem,
    terms: Terms,
    starts: np.ndarray,
    held: np.ndarray | None = None,
    tolerance: float = 0.01,
) -> list[Mode]:
    """Laplace's, at the peak to which each start leads. Axes that are `held` have no variance."""
    free = np.arange(starts.shape[1]) if held is None else np.flatnonzero(~held)

    def whole(x: np.ndarray, rows: np.ndarray) -> np.ndarray:
        z = starts[rows]
        z[:, free] = x
        return z

    peaks = levenberg_marquardt(
        lambda x, rows: terms(whole(x, rows), rows),
        starts[:, free],
        problem.space.reach[free],
        problem.shapes_noise_only[free],
        tolerance,
    )
    bends, directions = np.linalg.eigh(peaks.curvature)
    bends = bends.clip(np.maximum(_LEAST_BEND, 1e-14 * bends.max(axis=1, keepdims=True)))
    covariances = np.zeros((*starts.shape, starts.shape[1]))
    covariances[:, free[:, None], free] = directions / bends[:, None] @ directions.mT
    log_masses = -peaks.cost - 0.5 * np.log(bends).sum(axis=1)
    return [*map(Mode, whole(peaks.z, np.arange(len(starts))), covariances, log_masses)]


def _distinct(found: Sequence[Mode], axes: np.ndarray) -> list[Mode]:
    """The highest of each group that lies together on these axes, and the highest first."""

    def cost(mode: Mode) -> float:
        return np.linalg.slogdet(mode.covariance[axes][:, axes])[1] / 2 - mode.log_mass

    def apart(mode: Mode, other: Mode) -> float:
        gap = (other.z - mode.z)[axes]
        return np.sqrt(abs(gap @ np.linalg.solve(mode.covariance[axes][:, axes], gap)))

    modes: list[Mode] = []
    for mode in sorted(found, key=cost):
        if all(min(apart(mode, other), apart(other, mode)) > _DISTINCT for other in modes):
            modes.append(mode)
    return modes
