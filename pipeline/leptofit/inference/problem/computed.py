"""The quantities that follow from a fit's parameters: R0, and those that the model derives."""

from functools import cached_property

import numpy as np

from leptofit.analysis.r0 import Reproduction
from leptofit.inference.problem.compiled import compiled
from leptofit.inference.problem.regional import RegionalModel
from leptofit.model import R0_SYMBOL
from leptofit.results.names import R0

_PRIOR_DRAWS = 500


class Computed:
    """Profiles and verdicts take each on a scale without limits.

    That is its log if the priors keep it above 0, and otherwise the arcsinh, which is like the
    log but for passing through 0.
    """

    def __init__(self, regional: RegionalModel) -> None:
        self._regional, self._compiled = regional, compiled(regional.model)
        # A fitted parameter of that name stands for R0.
        is_own = R0 not in regional.space.names
        self._has_r0 = is_own and not isinstance(self._compiled.generation, str)
        self._needs_r0 = self._has_r0 or any(
            x.has(R0_SYMBOL) for x in regional.model.derived.values()
        )
        self.names = [R0] * self._has_r0 + list(regional.model.derived)

    def reproduction(self, values: np.ndarray) -> Reproduction:
        generation = self._compiled.generation
        if isinstance(generation, str):
            return Reproduction(np.full(len(values), np.nan), np.full(len(values), generation))
        return generation.explained(values)

    def natural(self, z: np.ndarray) -> np.ndarray:
        """A column for each of `names`, with NaN where it has no value."""
        if not self.names:
            return np.empty((len(z), 0))
        values = self._regional.values_at_start(z)
        r0 = self.reproduction(values).r0[:, None] if self._needs_r0 else np.zeros((len(z), 1))
        if not self._regional.model.derived:
            return r0
        derived = self._compiled.derived(np.hstack([values, r0]))
        derived[np.isinf(derived)] = np.nan
        return np.hstack([r0, derived]) if self._has_r0 else derived

    @np.errstate(all="ignore")
    def scaled(self, z: np.ndarray) -> np.ndarray:
        is_positive, usual = self._scales
        relative = self.natural(z) / usual
        return np.where(is_positive, np.log(relative), np.arcsinh(relative))

    @np.errstate(over="ignore")
    def unscaled(self, index: int, x: np.ndarray) -> np.ndarray:
        is_positive, usual = self._scales
        return usual[index] * (np.exp(x) if is_positive[index] else np.sinh(x))

    @cached_property
    def _scales(self) -> tuple[np.ndarray, np.ndarray]:
        """Whether each is positive, and its usual size."""
        is_positive, usual = np.ones(len(self.names), bool), np.ones(len(self.names))
        if self._regional.model.derived:
            draws = self.natural(self._regional.space.draw(_PRIOR_DRAWS, np.random.default_rng(0)))
            for index in range(self._has_r0, len(self.names)):
                if len(known := draws[np.isfinite(draws[:, index]), index]):
                    is_positive[index], usual[index] = known.min() > 0, np.median(abs(known)) or 1
        return is_positive, usual
