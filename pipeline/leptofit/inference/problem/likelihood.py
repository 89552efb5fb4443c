"""The likelihood of a list of points, each with its own family of noise."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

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
        self._runs = [(noises[a], slice(a, b)) for a, b in zip(starts, ends, strict=False)]

    def log_density(self, y: np.ndarray, expected: Expectation) -> np.ndarray:
        return self.saturated(y, expected) - self._half_deviance(y, expected)

    def residuals(self, y: np.ndarray, expected: Expectation) -> np.ndarray:
        """Deviance residuals: half of each square is what a point lacks of being `saturated`."""
        return self.split(y, expected)[0]

    def split(self, y: np.ndarray, expected: Expectation) -> tuple[np.ndarray, np.ndarray]:
        """The `residuals`, and by how much a point is likelier than if it were `saturated`."""
        half_deviance = self._half_deviance(y, expected)
        lack = np.maximum(half_deviance, 0)
        return np.copysign(np.sqrt(2 * lack), y - expected.mean), np.fmax(-half_deviance, 0)

    @np.errstate(all="ignore")
    def saturated(self, y: np.ndarray, expected: Expectation) -> np.ndarray:
        """The log density of each point if its mean were the figure itself."""
        saturated = np.empty(expected.mean.shape)
        for noise, at in self._runs:
            # Where all rows share a setting, as they do trials, that saves most of the work.
            settings = (x[:1] if (x == x[:1]).all() else x for x in expected.settings(noise, at))
            saturated[:, at] = noise.saturated(y[..., at], *settings)
        return saturated

    @np.errstate(all="ignore")
    def _half_deviance(self, y: np.ndarray, expected: Expectation) -> np.ndarray:
        half_deviance = np.empty(expected.mean.shape)
        for noise, at in self._runs:
            mean, settings = expected.mean[:, at], expected.settings(noise, at)
            half_deviance[:, at] = noise.half_deviance(y[..., at], mean, *settings)
        return half_deviance

    def draw(self, expected: Expectation, rng: np.random.Generator) -> np.ndarray:
        """New figures, for rows that are all solved."""
        figures = np.empty(expected.mean.shape)
        with np.errstate(over="ignore"):
            for noise, at in self._runs:
                figures[:, at] = noise.draw(
                    rng, expected.mean[:, at], *expected.settings(noise, at)
                )
        return figures
