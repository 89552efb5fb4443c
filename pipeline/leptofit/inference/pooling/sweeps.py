"""One ensemble's sweeps over all regions. Its walkers are independent Markov chains.

A sweep has three moves, each of which leaves the exact joint posterior as it is:

1. each region, given the centres and spreads;
2. the centres and spreads, carrying the regions along, which suits regions with few data;
3. the centres and spreads with the regions held, which suits those with many.

Alternating the last two is the interweaving of Yu and Meng (2011), Journal of Computational and
Graphical Statistics 20, 531–570. In a large pool, a parameter may make the second on its own.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from leptofit.inference.pooling.crank_nicolson import CrankNicolson
from leptofit.inference.pooling.hierarchy import Hierarchy
from leptofit.inference.pooling.members import Members, Moves, Walkers
from leptofit.inference.pooling.one_parameter import move_one


class Tuning(NamedTuple):
    step: CrankNicolson
    """Of the centres and spreads that move in common."""
    moves: Sequence[Moves]
    """Of each stack."""
    sds: np.ndarray
    """Of all centres and spreads."""
    apart: tuple[int, ...]
    """The pooled parameters whose centre and spread have a move of their own."""

    @property
    def common(self) -> np.ndarray:
        """Whether each centre and spread moves with the others. If all are apart, all do both."""
        is_common = np.isin(np.arange(len(self.sds) // 2), self.apart, invert=True)
        return np.tile(is_common | ~is_common.any(), 2)


class PoolState(NamedTuple):
    """Of one ensemble's walkers."""

    hyper: np.ndarray
    stacks: Sequence[Walkers]


def sweep(
    hierarchy: Hierarchy,
    stacks: Sequence[Members],
    state: PoolState,
    tuning: Tuning,
    rng: np.random.Generator,
) -> tuple[PoolState, np.ndarray]:
    """The new state, and the acceptance of each region's step and then of the common one."""
    offered, common = state.hyper.copy(), tuning.common
    (offered[:, common],), (log_odds,) = tuning.step.propose(state.hyper[None, :, common], rng)
    normals, offered_normals = hierarchy.normals(state.hyper), hierarchy.normals(offered)
    gain = log_odds + hierarchy.log_prior(offered) - hierarchy.log_prior(state.hyper)
    choices, acceptances = [], []
    for members, walkers, moves in zip(stacks, state.stacks, tuning.moves, strict=True):
        now, acceptance = members.moved(walkers, normals, moves, rng)
        carried = members.at(now.coordinates, offered_normals, moves.quadratic)
        with np.errstate(invalid="ignore"):
            gain += (carried.log_density - now.log_density).sum(axis=0)
        choices.append((carried.walkers, now.walkers))
        acceptances.append(acceptance)
    is_taken = -rng.standard_exponential(len(gain)) < gain
    moved = [carried.where(is_taken, stayed) for carried, stayed in choices]
    hyper = np.where(is_taken[:, None], offered, state.hyper)
    for k in tuning.apart:
        each = [*zip(stacks, moved, tuning.moves, strict=True)]
        hyper, moved = move_one(k, hierarchy, hyper, tuning.sds, each, rng)

    positions: list[list[np.ndarray]] = [[] for _ in hierarchy.names]
    for members, walkers in zip(stacks, moved, strict=True):
        for k, axis in zip(members.shared, members.axes, strict=True):
            positions[k].append(walkers.z[..., axis])
    hyper = hierarchy.given_regions(hyper, [*map(np.concatenate, positions)], rng)
    return PoolState(hyper, moved), np.concatenate([*acceptances, [is_taken.mean()]])
