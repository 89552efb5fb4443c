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

    def parts(self, y: np.ndarray, expected: Expectation) -> tuple[np.ndarray, np.ndarray]:
        """The saturated log density and the half deviance of each point."""
        mean, spread = expected
        saturated, half_deviance = np.empty(mean.shape), np.empty(mean.shape)
        with np.errstate(all="ignore"):
            for noise, at in self._runs:
                saturated[:, at] = noise.saturated(y[..., at], spread[:, at])
                half_deviance[:, at] = noise.half_deviance(y[..., at], mean[:, at], spread[:, at])
        return saturated, half_deviance

    def log_density(self, y: np.ndarray, expected: Expectation) -> np.ndarray:
        saturated, half_deviance = self.parts(y, expected)
        return saturated - half_deviance

    def residuals(self, y: np.ndarray, expected: Expectation) -> tuple[np.ndarray, np.ndarray]:
        """Deviance residuals, and what their half squares leave of each −log density."""
        saturated, half_deviance = self.parts(y, expected)
        residuals = np.copysign(np.sqrt(2 * half_deviance.clip(0)), y - expected.mean)
        return residuals, -saturated

    def draw(self, expected: Expectation, rng: np.random.Generator) -> np.ndarray:
        """New figures, for rows that are all solved."""
        figures = np.empty(expected.mean.shape)
        with np.errstate(over="ignore"):
            for noise, at in self._runs:
                figures[:, at] = noise.draw(rng, expected.mean[:, at], expected.spread[:, at])
        return figures
