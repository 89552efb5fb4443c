"""The likelihood of a list of points, each with its own family of noise."""

from typing import NamedTuple

import numpy as np

from leptofit.model.noise import NOISES


class Expectation(NamedTuple):
    """Each is (batch, points), and NaN in a row that has no solution."""

    mean: np.ndarray
    spread: np.ndarray


class Likelihood:
    """The noise of a list of points. `y` is one row of figures, or a batch of them."""

    def __init__(self, families: list[str]) -> None:
        starts = [i for i, name in enumerate(families) if i == 0 or name != families[i - 1]]
        ends = [*starts[1:], len(families)]
        self._runs = [
            (NOISES[families[a]], slice(a, b)) for a, b in zip(starts, ends, strict=False)
        ]

    def log_density(self, y: np.ndarray, expected: Expectation) -> np.ndarray:
        return self.saturated(y, expected) - self._half_deviance(y, expected)

    def residuals(self, y: np.ndarray, expected: Expectation) -> np.ndarray:
        """Deviance residuals: half of each square is what a point lacks of being `saturated`."""
        size = np.sqrt(2 * self._half_deviance(y, expected).clip(0))
        return np.copysign(size, y - expected.mean)

    @np.errstate(all="ignore")
    def saturated(self, y: np.ndarray, expected: Expectation) -> np.ndarray:
        """The log density of each point if its mean were the figure itself."""
        saturated = np.empty(expected.mean.shape)
        for noise, at in self._runs:
            spread = expected.spread[:, at]
            is_shared = (spread == spread[:1]).all()  # as trials are, which saves most of the work
            saturated[:, at] = noise.saturated(y[..., at], spread[:1] if is_shared else spread)
        return saturated

    @np.errstate(all="ignore")
    def _half_deviance(self, y: np.ndarray, expected: Expectation) -> np.ndarray:
        mean, spread = expected
        half_deviance = np.empty(mean.shape)
        for noise, at in self._runs:
            half_deviance[:, at] = noise.half_deviance(y[..., at], mean[:, at], spread[:, at])
        return half_deviance

    def draw(self, expected: Expectation, rng: np.random.Generator) -> np.ndarray:
        """New figures, for rows that are all solved."""
        figures = np.empty(expected.mean.shape)
        with np.errstate(over="ignore"):
            for noise, at in self._runs:
                figures[:, at] = noise.draw(rng, expected.mean[:, at], expected.spread[:, at])
        return figures
