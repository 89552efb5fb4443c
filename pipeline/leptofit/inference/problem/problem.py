"""One model and one region: what is fitted, to what, and how likely each position is."""

import copy
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from leptofit.engine import SolverStatus
from leptofit.engine.compiler.kernel import LANES
from leptofit.inference.errors import NoFit, NotApplicable
from leptofit.inference.problem.clock import cutoff
from leptofit.inference.problem.compiled import compiled
from leptofit.inference.problem.computed import Computed
from leptofit.inference.problem.likelihood import Expectation, ObservedLikelihood, Weighed
from leptofit.inference.problem.points import observed_points, regular_points
from leptofit.inference.problem.predictor import Predictor, Predicts
from leptofit.inference.problem.regional import RegionalModel
from leptofit.inference.problem.space import Borrowed
from leptofit.inference.settings import NaiveSettings
from leptofit.model import Model, symbol
from leptofit.model.noise import NOISES
from leptofit.model.stages import with_delays
from leptofit.results.statuses import Role
from leptofit.tables import Region, is_dated

_CELLS_AT_ONCE = 30_000
"""Of positions by points. So few stay in the processor's cache from one kernel to the next."""


class SolutionCounts(NamedTuple):
    solutions: int
    stiff: int
    unsolved: int


class Problem:
    """Rows after `until` are held out. Without `vary`, the model's variations stay at 0.

    `fixed` has other values for some parameters that are not fitted, and `borrowed` what other
    regions say of some that are.
    """

    def __init__(
        self,
        model: Model,
        region: Region,
        until: date | float | None = None,
        life_expectancy: float = NaiveSettings().life_expectancy,
        vary: bool = True,
        fixed: Mapping[str, float] | None = None,
        borrowed: Borrowed | None = None,
    ) -> None:
        self.region, self._settings = region, (until, life_expectancy, vary)
        self._borrowed = borrowed
        limit = cutoff(until, is_dated(region.cases))
        self.points = observed_points(region, model.observations, limit)
        self.fitted = self.points[self.points["role"] == Role.FITTED]
        _check_points(model, self.fitted, is_any_held_out=len(self.points) > len(self.fitted))
        self.observed = self.fitted["observed"].to_numpy(float)

        self.regional = RegionalModel.of(
            model, region, self.fitted, limit, life_expectancy, vary, fixed or {}, borrowed
        )
        self.model, self.clock, self.space = model, self.regional.clock, self.regional.space
        self.compiled = compiled(model)
        self.predict = Predictor(self.regional, self.fitted)
        self.trials = np.nan_to_num(self.fitted["trials"].to_numpy(float), nan=1)
        self._likelihood = ObservedLikelihood(
            self.predict.likelihood, self.observed[None], self.trials[None]
        )
        self.computed = Computed(self.regional)
        self.names = [*self.space.names, *self.computed.names]
        """Of all that is reported."""
        self._counted: slice | np.ndarray = slice(None)

    def quantities(self, z: np.ndarray) -> np.ndarray:
        """What is reported, on a scale without limits: one column for each of `names`."""
        return np.hstack([z[:, : len(self.space.names)], self.computed.scaled(z)])

    def natural(self, index: int, x: np.ndarray) -> np.ndarray:
        """A column of `quantities`, on its own scale."""
        if index >= len(self.space.axes):
            return self.computed.unscaled(index - len(self.space.axes), x)
        with np.errstate(over="ignore"):
            return self.space.axes[index].value(x)

    def named(self, z: np.ndarray) -> dict[str, np.ndarray]:
        """Each of the `quantities` on its own scale, by its name."""
        columns = np.hstack([self.space.values(z), self.computed.natural(z)]).T
        return dict(zip(self.names, columns, strict=True))

    def pointwise(self, z: np.ndarray) -> np.ndarray:
        """The log likelihood of each fitted point."""
        return np.vstack([part.log_density for part in self._weighed(z)])

    def at_fitted(
        self, z: np.ndarray, rng: np.random.Generator
    ) -> tuple[Expectation, np.ndarray, np.ndarray]:
        """What is expected of the fitted points, their log likelihood, and new figures for them."""
        expected = self.predict(z)
        pointwise = self._likelihood(expected).log_density
        return expected, pointwise, self.predict.likelihood.draw(expected, rng)

    def log_likelihood(self, z: np.ndarray) -> np.ndarray:
        parts = self._weighed(z)
        return np.concatenate([x.log_density[:, self._counted].sum(axis=1) for x in parts])

    def log_posterior(self, z: np.ndarray) -> np.ndarray:
        """Up to a constant, and −inf wherever the model is impossible."""
        with np.errstate(all="ignore"):
            total = self.log_likelihood(z) + self.space.log_prior(z)
        return np.where(np.isfinite(total), total, -np.inf)

    def residuals(self, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Deviance residuals, and what their half squares leave of the −log likelihood."""
        parts, at = [*self._weighed(z)], self._counted
        rest = np.concatenate([part.rest[:, at].sum(axis=1) for part in parts])
        return np.concatenate([part.residuals[:, at] for part in parts]), rest

    def _weighed(self, z: np.ndarray) -> Iterator[Weighed]:
        """In parts."""
        rows = LANES * max(_CELLS_AT_ONCE // (LANES * len(self.observed)), 1)
        if not len(z):
            yield Weighed(*np.empty((len(Weighed._fields), 0, len(self.observed))))
        for first in range(0, len(z), rows):
            yield self._likelihood(self.predict(z[first : first + rows]))

    def predictor(
        self,
        points: pd.DataFrame,
        changing: tuple[str, ...] = (),
        looks: Sequence[float] = (),
        given_data: bool = True,
    ) -> Predicts:
        """Of any points. Only a stochastic model has more to learn from the data than `z`."""
        return Predictor(self.regional, points, changing, looks)

    def deterministic(self) -> "Problem":
        return self

    def regular_points(self, years_ahead: float) -> pd.DataFrame:
        return regular_points(self.points, self.model.series, self.clock, years_ahead)

    def horizon(self, regular: pd.DataFrame) -> float:
        """Where the last of the data, or of the `regular_points`, ends."""
        return float(max([*self.points["high"], *regular["high"]]))

    def solution_counts(self) -> SolutionCounts:
        """At the fitted points, so far."""
        ended = self.predict.outcomes
        return SolutionCounts(ended.sum(), ended[SolverStatus.STIFF], ended[SolverStatus.FAILED])

    def failure(self) -> str:
        """Why the last position that could not be solved could not, and the remedy."""
        return self.predict.failure(self.predict.last_failed)

    def hasty(self, z: np.ndarray) -> "Problem":
        """For a look far afield, where a position that needs the fallback costs a thousand others.

        It leaves those unsolved, unless both `z` and the priors' centre are such.
        """
        other = copy.copy(self)
        other.predict = self.predict.hasty()
        is_solved = np.isfinite(other.predict(np.array([z, 0 * z])).mean).all(axis=1)
        return other if is_solved.any() else self

    def altered(self, region: Region, fixed: Mapping[str, float]) -> "Problem":
        return type(self)(self.model, region, *self._settings, fixed, self._borrowed)

    def without(self, point: int) -> "Problem":
        """The same problem, with one fitted point left out of the fit."""
        other = copy.copy(self)
        other._counted = np.arange(len(self.fitted)) != point
        return other

    @cached_property
    def shapes_noise_only(self) -> np.ndarray:
        """For each axis, whether it leaves every mean as it is."""
        model = with_delays(self.model)
        exprs = [*model.derivatives.values(), *model.initial.values(), model.start]
        exprs += [x for event in model.events.values() for x in (*event.times, event.amount)]
        exprs += [seen.mean for seen in model.observations.values()]
        used = set().union(*(expr.free_symbols for expr in exprs))
        only = [symbol(name) not in used for name in self.space.names]
        return np.pad(only, (0, self.space.size - len(only)))


def _check_points(model: Model, fitted: pd.DataFrame, is_any_held_out: bool) -> None:
    if not model.observations:
        raise NotApplicable("the model has no 'observe' section")
    if fitted.empty:
        wanted = " or ".join(model.observations)
        when = " before fit_until" if is_any_held_out else ""
        raise NotApplicable(f"the region has no figures for {wanted}{when}")
    for name in sorted(set(fitted["measure"].to_numpy()[fitted["observed"].to_numpy(float) <= 0])):
        if NOISES[noise := model.observations[name].noise].only_positive:
            raise NoFit(f"'{name}' has {noise} noise, which cannot give 0 or less")
