"""A posterior with variations, cut into layers that are each close to normal.

Where counts are few, a variation's size is uncertain and the posterior is a funnel, whose wide
end no single shape can cover. Given that size it is simple, so Laplace's approximation is made
at each of several sizes, as in Rue, Martino and Chopin (2009), J. R. Stat. Soc. B 71, 319–392.
"""

from typing import NamedTuple

import numpy as np

from leptofit.inference.problem.problem import Problem
from leptofit.inference.problem.space import VARIATION_DOF
from leptofit.inference.sampling.modes import NEGLIGIBLE, Mode
from leptofit.inference.sampling.ridges import Ridges, straighten
from leptofit.inference.sampling.sizes import OverSizes, given_sizes

_SPACING = 1.5
"""Of the layers, in the sds that the log of a size has, given the innovations."""
_FIRST_SIZE = 0.7
"""At the least, of the sd in the model file. With few cases, the peak is in the funnel's neck."""
_MINOR = 6
"""A peak whose log mass is this far below the largest is left to a proposal's wide part."""
_MOST_TRIES, _NEAR_ENOUGH = 4, 0.15


class Layers(NamedTuple):
    modes: list[Mode]
    warp: Ridges


def find_layers(problem: Problem, modes: list[Mode]) -> Layers | None:
    """About the peak with most mass. None unless there is a variation, and one main peak."""
    space, first = problem.space, len(problem.space.names)
    *others, main = sorted(modes, key=lambda mode: mode.log_mass)
    if not space.blocks or any(x.log_mass > main.log_mass - _MINOR for x in others):
        return None
    z = main.z
    size = max(np.sqrt(np.mean(z[first:] ** 2)), _FIRST_SIZE)
    for _ in range(_MOST_TRIES):
        (peak,) = given_sizes(problem, z[None], np.array([size]))
        over, before = OverSizes(peak, size, first), size
        z, size = peak.z, over.likeliest
        if abs(np.log(size / before)) < _NEAR_ENOUGH:
            break

    logs, matters = np.log(over.sizes), over.log_masses > over.log_masses.max() - NEGLIGIBLE
    step = _SPACING / np.sqrt(2 * (VARIATION_DOF + space.size - first))
    wanted = np.arange(logs[matters][0] + step / 2, logs[matters][-1] + step, step)
    chosen = np.searchsorted(logs, wanted).clip(max=len(logs) - 1)
    layers = given_sizes(problem, over.means[chosen], over.sizes[chosen])
    least = max(layer.log_mass for layer in layers) - NEGLIGIBLE
    if not (layers := [layer for layer in layers if layer.log_mass > least]):
        return None
    return Layers(layers, straighten(problem.hasty(z), over.together(), size))
