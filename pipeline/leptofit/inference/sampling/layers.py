"""A posterior with variations, cut into layers that are each close to normal.

Where counts are few, a variation's size is uncertain and the posterior is a funnel, whose wide
end no single shape can cover. Given that size it is simple, so Laplace's approximation is made
at each of several sizes, as in Rue, Martino and Chopin (2009), J. R. Stat. Soc. B 71, 319–392.
"""

from typing import NamedTuple

import numpy as np

from leptofit.inference.problem.problem import Problem
from leptofit.inference.problem.space import VARIATION_DOF
from leptofit.inference.sampling.modes import NEGLIGIBLE, Mode, approximations
from leptofit.inference.sampling.ridges import straighten
from leptofit.inference.sampling.warp import Warp

SIZES = 1.5 ** np.arange(-2, 7)
"""As multiples of the size at the peak. Several variations share one size."""
_LEAST_SIZE = 0.7
"""Of the sd in the model file. With few cases, the peak is in the funnel's neck."""


class Layers(NamedTuple):
    modes: list[Mode]
    warp: Warp
    """It bends only parameters, as the layers follow the variations' skew."""


def find_layers(problem: Problem, modes: list[Mode]) -> Layers | None:
    """None unless there is one peak, and a variation."""
    space, first = problem.space, len(problem.space.names)
    if len(modes) > 1 or not space.blocks:
        return None
    power = VARIATION_DOF + space.size - first
    sizes = SIZES * max(np.sqrt(np.mean(modes[0].z[first:] ** 2)), _LEAST_SIZE)
    size_cost = power * np.log(sizes) + VARIATION_DOF / (2 * sizes**2)

    def terms(z: np.ndarray, layer: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        residuals, rest = problem.residuals(z)
        residuals = np.hstack([residuals, z[:, first:] / sizes[layer, None]])
        return residuals, rest - space.parameter_prior(z) + size_cost[layer]

    found = approximations(problem, terms, np.tile(modes[0].z, (len(SIZES), 1)))
    main = max(found, key=lambda layer: found[layer].log_mass)
    least = found[main].log_mass - NEGLIGIBLE

    warp = straighten(problem, lambda z: terms(z, np.full(len(z), main)), found[main])
    return Layers([layer for layer in found.values() if layer.log_mass > least], warp)
