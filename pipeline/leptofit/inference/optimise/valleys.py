"""Places that fit nearly as well as the optimum, and that a profile would not reach from it."""

from itertools import compress

import numpy as np

from leptofit.inference.optimise.least_squares import Optimum
from leptofit.inference.optimise.levenberg_marquardt import FARTHEST
from leptofit.inference.problem.problem import Problem

DIP = 0.1
"""Two peaks are distinct if the log likelihood between them is lower by this."""
MOST_VALLEYS = 4
_ON_THE_WAY = np.linspace(0, 1, 33)[1:-1]
_LEVEL = 1e-3
"""A change in log likelihood that counts as none."""
_OUTWARDS = np.array([0.1, 0.3, 0.6, 1.1])
"""As shares of the way to an axis's reach."""


def rise_at(problem: Problem, optimum: Optimum, z: np.ndarray) -> np.ndarray:
    """How much log likelihood each position has less than the optimum."""
    return -problem.pointwise(z).sum(axis=1) - optimum.cost


def level_lines(problem: Problem, optimum: Optimum) -> list[np.ndarray]:
    """Positions along one axis, outwards and past its reach, that all fit as the optimum does."""
    problem, z, reach = problem.hasty(optimum.z), optimum.z, problem.space.reach
    ways = np.vstack([np.eye(len(z)), -np.eye(len(z))])
    ways = ways[abs(rise_at(problem, optimum, z + ways)) < _LEVEL]
    lengths = abs(ways) @ reach + (-ways @ z).clip(0)
    lines = z + (lengths[:, None] * _OUTWARDS)[..., None] * ways[:, None]
    lines = lines.clip(-FARTHEST * reach, FARTHEST * reach)
    rises = rise_at(problem, optimum, lines.reshape(-1, len(z))).reshape(lines.shape[:2])
    return [*lines[(abs(rises) < _LEVEL).all(axis=1)]]


def other_valleys(problem: Problem, optimum: Optimum, most_rise: float) -> list[np.ndarray]:
    """Where searches ended that have a ridge on the straight way to each one before.

    The optimum is among them too if it had to be brought off a limit.
    """
    problem, z = problem.hasty(optimum.z), np.array([optimum.z, *optimum.others])
    rise = rise_at(problem, optimum, z)
    left, found = [i for i in np.argsort(rise[1:]) + 1 if rise[i] < most_rise], [0]
    while left and len(found) <= MOST_VALLEYS:
        ways = z[left] + _ON_THE_WAY[:, None, None] * (z[found[-1]] - z[left])
        ridge = rise_at(problem, optimum, ways.reshape(-1, z.shape[1])).reshape(-1, len(left))
        is_apart = ~(ridge.max(axis=0) < np.maximum(rise[left], rise[found[-1]]) + DIP)
        if left := [*compress(left, is_apart)]:
            found.append(left.pop(0))
    valleys = [_off_limits(problem, optimum, z[index]) for index in found]
    return valleys[1:] if (valleys[0] == optimum.z).all() else valleys


def _off_limits(problem: Problem, optimum: Optimum, z: np.ndarray) -> np.ndarray:
    """Next to a limit a step on an axis changes nothing, so no search would leave it."""
    z = z.copy()
    for axis in np.flatnonzero(abs(z) > problem.space.reach / 2):
        inward = np.tile(z, (len(_ON_THE_WAY) + 1, 1))
        inward[1:, axis] *= 1 - _ON_THE_WAY
        rise = rise_at(problem, optimum, inward)
        z = inward[np.logical_and.accumulate(rise < rise[0] + DIP).sum() - 1]
    return z
