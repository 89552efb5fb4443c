"""A family of noise, compiled to weigh a batch of solutions against fixed figures."""

import math
from functools import cache, partial
from typing import Any

import numpy as np

from leptofit.engine.compiler.code import Array, Code
from leptofit.engine.compiler.kernel import Kernel, in_every_lane
from leptofit.engine.compiler.tracing import Trace
from leptofit.model.noise import Noise


class Densities:
    """Of the figures `y`, which are out of so many `trials` if the noise takes those."""

    def __init__(self, noise: Noise, y: np.ndarray, trials: np.ndarray) -> None:
        self._kernel, self._figures = _kernel(noise), in_every_lane(np.column_stack([y, trials]))

    def __call__(
        self, mean: np.ndarray, spread: np.ndarray, shape: np.ndarray, out: np.ndarray
    ) -> None:
        """Each is (points, groups, lanes). `out` has a second axis, for the three of `_terms`."""
        self._kernel(self._figures, mean, spread, shape, out)


def _terms(noise: Noise, y: Any, trials: Any, mean: Any, spread: Any, shape: Any) -> list[Any]:
    """The log density, the deviance residual, and what its half square leaves of the cost."""
    settings = [spread if noise.spread_key else trials, *[shape] * bool(noise.shape_key)]
    saturated = noise.saturated(y, *settings)
    half_deviance = noise.half_deviance(y, mean, *settings)
    size = np.sqrt(2 * np.maximum(half_deviance, 0))
    surplus = np.where(half_deviance < 0, -half_deviance, 0)
    return [saturated - half_deviance, np.where(y < mean, -size, size), -saturated - surplus]


@cache
def _kernel(noise: Noise) -> Kernel:
    terms = Trace(partial(_terms, noise), n_arguments=5, n_outputs=3)

    def write(code: Code, figures: Array, out: Array, **expected: Array) -> None:
        for point in code.range(figures.shape[0]):
            known = figures[point, 0], figures[point, 1]
            # What follows from those alone is thereby worked out here, once. The rest is dropped.
            terms(code, *known, *[math.nan] * len(expected))
            for group in code.range(out.shape[2]):
                given = [array[point, group] for array in expected.values()]
                for i, term in enumerate(terms(code, *known, *given)):
                    out[point, i, group] = term

    return Kernel(write, figures=2, mean=2, spread=2, shape=2, out=3)
