"""The likelihood of a list of points, each with its own family of noise."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from leptofit.engine.compiler.kernel import LANES, from_lanes, in_every_lane, into_lanes
from leptofit.engine.densities import weigh
from leptofit.model.noise import NOISES, Noise


class Expectation(NamedTuple):
    """Each is (batch, points), and NaN in a row that has no solution."""

    mean: np.ndarray
    spread: np.ndarray
    shape: np.ndarray | None = None
    """If any point's noise has one."""

    def of_rows(self, rows: np.ndarray) -> "Expectation":
        shape = None if self.shape is None else self.shape[rows]
        return Expectation(self.mean[rows], self.spread[rows], shape)

    def settings(self, noise: Noise, at: slice) -> list[np.ndarray]:
        """What a noise's functions take last, for some of the points."""
        if noise.shape_key and self.shape is not None:
            return [self.spread[:, at], self.shape[:, at]]
        return [self.spread[:, at]]


class Likelihood:
    """The noise of a list of points. `y` is one row of figures, or a batch of them."""

    def __init__(self, families: Sequence[str | Noise]) -> None:
        noises = [NOISES[each] if isinstance(each, str) else each for each in families]
        starts = [i for i, noise in enumerate(noises) if i == 0 or noise is not noises[i - 1]]
        ends = [*starts[1:], len(noises)]
        self.runs = [(noises[a], slice(a, b)) for a, b in zip(starts, ends, strict=False)]
        """Of points that have the same noise."""

    def log_density(self, y: np.ndarray, expected: Expectation) -> np.ndarray:
        return self.saturated(y, expected) - self._half_deviance(y, expected)

    def residuals(self, y: np.ndarray, expected: Expectation) -> np.ndarray:
        """Deviance residuals: half of each square is what a point lacks of being `saturated`."""
        lack = np.maximum(self._half_deviance(y, expected), 0)
        return np.copysign(np.sqrt(2 * lack), y - expected.mean)

    @np.errstate(all="ignore")
    def saturated(self, y: np.ndarray, expected: Expectation) -> np.ndarray:
        """The log density of each point if its mean were the figure itself."""
        saturated = np.empty(expected.mean.shape)
        for noise, at in self.runs:
            # Where all rows share a setting, as they do trials, that saves most of the work.
            settings = (x[:1] if (x == x[:1]).all() else x for x in expected.settings(noise, at))
            saturated[:, at] = noise.saturated(y[..., at], *settings)
        return saturated

    @np.errstate(all="ignore")
    def _half_deviance(self, y: np.ndarray, expected: Expectation) -> np.ndarray:
        half_deviance = np.empty(expected.mean.shape)
        for noise, at in self.runs:
            mean, settings = expected.mean[:, at], expected.settings(noise, at)
            half_deviance[:, at] = noise.half_deviance(y[..., at], mean, *settings)
        return half_deviance

    def draw(self, expected: Expectation, rng: np.random.Generator) -> np.ndarray:
        """New figures, for rows that are all solved."""
        figures = np.empty(expected.mean.shape)
        with np.errstate(over="ignore"):
            for noise, at in self.runs:
                figures[:, at] = noise.draw(
                    rng, expected.mean[:, at], *expected.settings(noise, at)
                )
        return figures


class Weighed(NamedTuple):
    """Each is (batch, points)."""

    log_density: np.ndarray
    residuals: np.ndarray
    rest: np.ndarray
    """What the half square of a deviance residual leaves of the −log density."""


class ObservedLikelihood:
    """The same for figures that are asked about again and again, and so compiled.

    `y` and `trials` have a row for each region. If there are several, each has an equal part of a
    batch, in whole groups of lanes.
    """

    def __init__(self, likelihood: Likelihood, y: np.ndarray, trials: np.ndarray) -> None:
        self._runs = likelihood.runs
        self._figures = in_every_lane(np.stack([y.T, trials.T], axis=-1))

    def __call__(self, expected: Expectation) -> Weighed:
        points, regions = self._figures.shape[:2]
        shape = points, regions, -(-len(expected.mean) // (regions * LANES)), LANES
        given = [into_lanes(x).reshape(shape) for x in expected if x is not None]
        given += given[-1:] * (len(expected) - len(given))
        out = np.empty((points, len(Weighed._fields), *shape[1:]))
        for noise, at in self._runs:
            weigh(noise, self._figures[at], [x[at] for x in given], out[at])
        out = out.reshape(*out.shape[:2], regions * shape[2], LANES)
        return Weighed(*from_lanes(out, len(expected.mean)).transpose(2, 0, 1))
