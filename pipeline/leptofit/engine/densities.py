"""A family of noise, compiled to weigh a batch of solutions against fixed figures."""

import math
from functools import cache, partial
from typing import Any

import numpy as np

from leptofit.engine.compiler.code import Array, Code
from leptofit.engine.compiler.kernel import Kernel
from leptofit.engine.compiler.tracing import Trace
from leptofit.model.noise import Noise


def weigh(noise: Noise, figures: np.ndarray, expected: list[np.ndarray], out: np.ndarray) -> None:
    """The last two axes of each array are groups of lanes, and the lanes.

    `figures` is (points, regions), with one group for what was observed and one for its trials.
    `expected` has the mean, the spread and the shape, each (points, regions). `out` is (points,
    the three of `_terms`, regions).
    """
    _kernel(noise)(figures, *expected, out)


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
            for region in code.range(figures.shape[1]):
                known = figures[point, region, 0], figures[point, region, 1]
                # What follows from those alone is thus worked out here, once. The rest is dropped.
                terms(code, *known, *[math.nan] * len(expected))
                for group in code.range(out.shape[3]):
                    given = [array[point, region, group] for array in expected.values()]
                    for i, term in enumerate(terms(code, *known, *given)):
                        out[point, i, region, group] = term

    return Kernel(write, figures=3, mean=3, spread=3, shape=3, out=4)
