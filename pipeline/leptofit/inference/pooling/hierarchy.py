"""The centres and spreads that regions share: their priors, and their update given the regions.

A *hyper* position has each centre, on the axis of its parameter, and then the square root of each
spread.
"""

from collections.abc import Sequence

import numpy as np

from leptofit.inference.problem.space import Axis, axis_of
from leptofit.model import Model, Prior

_GIBBS_REPEATS = 2


class RootAxis:
    """A spread's posterior often reaches 0. On its log that is a long tail, where walkers stick."""

    def __init__(self, prior: Prior) -> None:
        self.prior = prior

    def position(self, value: np.ndarray) -> np.ndarray:
        return np.sqrt(value)

    def value(self, root: np.ndarray) -> np.ndarray:
        return root**2

    def draw(self, count: int, rng: np.random.Generator) -> np.ndarray:
        return self.position(self.prior.quantile(rng.uniform(size=count)))

    def log_prior(self, root: np.ndarray) -> np.ndarray:
        """Up to a constant."""
        is_allowed = (root > np.sqrt(self.prior.low)) & (root < np.sqrt(self.prior.high))
        return np.where(is_allowed, self.prior.uncut_log_density(root**2) + np.log(root), -np.inf)


class Hierarchy:
    def __init__(self, model: Model, names: Sequence[str]) -> None:
        self.names = list(names)
        parameters = [model.parameters[name] for name in names]
        self.centres = [axis_of(each.prior) for each in parameters if each.prior]
        self.spreads = [RootAxis(each.pool.spread) for each in parameters if each.pool]
        self._axes: list[Axis | RootAxis] = [*self.centres, *self.spreads]
        self._count = len(names)

    def normals(self, hyper: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The mean and the sd of a region's position on each pooled axis."""
        scales = np.array([axis.scale for axis in self.centres])
        return hyper[..., : self._count], self.values(hyper)[..., self._count :] / scales

    @np.errstate(over="ignore")
    def values(self, hyper: np.ndarray) -> np.ndarray:
        """Centres on their parameters' own scales, and spreads on the scales that are sampled."""
        return np.stack([axis.value(hyper[..., i]) for i, axis in enumerate(self._axes)], axis=-1)

    @np.errstate(all="ignore")
    def log_prior(self, hyper: np.ndarray) -> np.ndarray:
        return np.sum([axis.log_prior(hyper[..., i]) for i, axis in enumerate(self._axes)], axis=0)

    def draw(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """From the priors."""
        return np.transpose([axis.draw(count, rng) for axis in self._axes])

    @np.errstate(all="ignore")
    def given_regions(
        self, hyper: np.ndarray, positions: Sequence[np.ndarray], rng: np.random.Generator
    ) -> np.ndarray:
        """Metropolis within Gibbs. `positions` has (regions that fit it, walkers) for each name.

        Each proposal is the exact conditional under a prior that is flat in the centre and in the
        log of the spread, so only the priors are weighed.
        """
        hyper, walkers = hyper.copy(), len(hyper)

        def move(index: int, new: np.ndarray, extra: np.ndarray | float = 0.0) -> None:
            axis = self._axes[index]
            gain = axis.log_prior(new) - axis.log_prior(hyper[:, index]) + extra
            is_taken = -rng.standard_exponential(walkers) < gain
            hyper[is_taken, index] = new[is_taken]

        for k, (centre, spread) in enumerate(zip(self.centres, self.spreads, strict=True)):
            own, count, mean = self._count + k, len(positions[k]), positions[k].mean(axis=0)
            squares = ((positions[k] - mean) ** 2).sum(axis=0)
            for _ in range(_GIBBS_REPEATS):
                sd = spread.value(hyper[:, own]) / centre.scale
                move(k, rng.normal(mean, sd / np.sqrt(count)))
                total = squares + count * (mean - hyper[:, k]) ** 2
                value = centre.scale * np.sqrt(total / rng.chisquare(count, walkers))
                new = spread.position(value)
                move(own, new, np.log(new / hyper[:, own]))
        return hyper
