"""A move of one parameter's centre and spread, which carries that parameter alone along.

Among thousands of regions that hardly differ in a parameter, the least error in a region's
quadratic holds its spread back. So each walker takes its own, with all other parameters as they
are. The centre and spread walk on the posterior that those give, and the exact one then accepts or
rejects the whole walk: the surrogate transition of Liu (2001), Monte Carlo Strategies in
Scientific Computing, section 9.4.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from leptofit.inference.pooling.hierarchy import Hierarchy
from leptofit.inference.pooling.members import Members, Moves, Walkers

_STEPS = (2, 6, 12, 12)
"""Of a walk. A short one is more often accepted far from where the quadratics were taken."""
_LENGTHS = (0.3, 1.8)
"""Of a step, in sds of the centre and the spread."""
_LEAST_WIDTH, _MOST_WIDENING = 0.05, 3


class _Parabolas(NamedTuple):
    """Of the log likelihood along one axis. Each is (regions, walkers)."""

    middle: np.ndarray
    slope: np.ndarray
    curvature: np.ndarray

    @classmethod
    @np.errstate(invalid="ignore")
    def through(cls, members: Members, z: np.ndarray, axis: int, moves: Moves) -> "_Parabolas":
        """At three places that do not depend on where the walkers are on this axis."""
        middle, width = moves.middles[:, axis, None], moves.widths[:, axis, None].clip(_LEAST_WIDTH)
        below, at, above = (
            members.own(_with(z, axis, middle + side * width)) for side in (-1, 0, 1)
        )
        parts = (above - below) / (2 * width), (2 * at - above - below) / width**2
        slope, curvature = (np.where(np.isfinite(below + at + above), x, 0) for x in parts)
        return cls(np.broadcast_to(middle, slope.shape), slope, curvature)

    def normal(self, mean: np.ndarray, sd: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The mean and sd of the axis, under a normal prior."""
        kept = self._kept(sd)
        return self.middle + kept * (mean - self.middle + sd**2 * self.slope), sd * np.sqrt(kept)

    def log_mass(self, mean: np.ndarray, sd: np.ndarray) -> np.ndarray:
        """Of all regions, for each walker."""
        kept, gap = self._kept(sd), mean - self.middle
        pulls = self.slope * (2 * gap + sd**2 * self.slope) - self.curvature * gap * gap
        return (np.log(kept) + kept * pulls).sum(axis=0) / 2

    def _kept(self, sd: np.ndarray) -> np.ndarray:
        """The share of the prior's variance."""
        return 1 / np.maximum(1 + sd**2 * self.curvature, 1 / _MOST_WIDENING)


@np.errstate(all="ignore")
def move_one(
    k: int,
    hierarchy: Hierarchy,
    hyper: np.ndarray,
    sds: np.ndarray,
    stacks: Sequence[tuple[Members, Walkers, Moves]],
    rng: np.random.Generator,
) -> tuple[np.ndarray, list[Walkers]]:
    """Of the pooled parameter at `k`. `sds` are those of the `hyper` positions."""
    axes = {i: x.axes[x.shared.index(k)] for i, (x, _, _) in enumerate(stacks) if k in x.shared}
    parabolas = {
        i: _Parabolas.through(stacks[i][0], stacks[i][1].z, axis, stacks[i][2])
        for i, axis in axes.items()
    }

    def prior(hyper: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        means, spreads = hierarchy.normals(hyper)
        return means[:, k], spreads[:, k]

    def log_mass(hyper: np.ndarray) -> np.ndarray:
        normal = prior(hyper)
        return np.sum([each.log_mass(*normal) for each in parabolas.values()], axis=0)

    columns, offered = [k, len(hierarchy.names) + k], hyper
    first = mass = log_mass(hyper)
    for _ in range(rng.choice(_STEPS)):
        lengths, tried = rng.uniform(*_LENGTHS, (len(hyper), 1)), offered.copy()
        tried[:, columns] += lengths * sds[columns] * rng.standard_normal((len(hyper), 2))
        gain = (there := log_mass(tried)) - mass
        gain += hierarchy.log_prior(tried) - hierarchy.log_prior(offered)
        is_taken = -rng.standard_exponential(len(hyper)) < gain
        offered, mass = np.where(is_taken[:, None], tried, offered), np.where(is_taken, there, mass)

    gain, carried = first - mass, {}
    for i, axis in axes.items():
        (members, old, _), normals = stacks[i], (prior(hyper), prior(offered))
        (mean, sd), (new_mean, new_sd) = (parabolas[i].normal(*each) for each in normals)
        z = _with(old.z, axis, new_mean + new_sd / sd * (old.z[..., axis] - mean))
        carried[i] = new = Walkers(z, old.log_sizes, members.own(z))
        before, after = (
            x.own - ((x.z[..., axis] - centre) / spread) ** 2 / 2 - np.log(spread)
            for x, (centre, spread) in zip((old, new), normals, strict=True)
        )
        gain += (after - before + np.log(new_sd / sd)).sum(axis=0)
    is_taken = -rng.standard_exponential(len(hyper)) < gain
    moved = [
        carried[i].where(is_taken, old) if i in carried else old
        for i, (_, old, _) in enumerate(stacks)
    ]
    return np.where(is_taken[:, None], offered, hyper), moved


def _with(z: np.ndarray, axis: int, positions: np.ndarray) -> np.ndarray:
    z = z.copy(order="K")
    z[..., axis] = positions
    return z
