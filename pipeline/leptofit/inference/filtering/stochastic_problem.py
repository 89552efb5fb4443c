"""A problem whose likelihood is a particle filter's."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from leptofit.engine import SolverStatus
from leptofit.engine.stochastic.system import UNFOLLOWED
from leptofit.inference.filtering.particle_filter import Filtered, FilterSettings, ParticleFilter
from leptofit.inference.filtering.paths import Paths
from leptofit.inference.problem.likelihood import Expectation
from leptofit.inference.problem.problem import Problem, SolutionCounts
from leptofit.model import Model
from leptofit.tables import Region


class StochasticProblem(Problem):
    """`predict` and `residuals` remain those of the deterministic form, which guides searches."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.outcomes = np.zeros(len(SolverStatus), dtype=int)
        self.use(FilterSettings())

    def use(self, settings: FilterSettings) -> None:
        self.filter = ParticleFilter(self.regional, self.fitted, settings)
        self._kept: dict[bytes, tuple[np.ndarray, np.ndarray]] = {}

    def deterministic(self) -> Problem:
        other = Problem.__new__(Problem)
        vars(other).update(vars(self))
        return other

    def altered(self, region: Region, fixed: Mapping[str, float]) -> "StochasticProblem":
        other = StochasticProblem(self.model, region, *self._settings, fixed)
        if other.space.names == self.space.names:
            other.use(self.filter.settings)
        return other

    def log_likelihood(self, z: np.ndarray) -> np.ndarray:
        return self._filtered(z).terms.sum(axis=1)

    def pointwise(self, z: np.ndarray) -> np.ndarray:
        """Of each fitted point, given those before it."""
        return self._remembered(z)[0]

    def at_fitted(
        self, z: np.ndarray, rng: np.random.Generator
    ) -> tuple[Expectation, np.ndarray, np.ndarray]:
        """A path that runs away before the next point is replaced by one that does not."""
        predict = self.predictor(self.fitted)
        expected = predict(z, rng)
        is_followed = np.isfinite(expected.mean).all(axis=1)
        stand_in = is_followed.argmax()
        expected = expected.of_rows(np.where(is_followed, np.arange(len(z)), stand_in))
        return expected, self.pointwise(z), predict.likelihood.draw(expected, rng)

    def predictor(
        self,
        points: pd.DataFrame,
        changing: tuple[str, ...] = (),
        looks: Sequence[float] = (),
        given_data: bool = True,
    ) -> Paths:
        if not given_data:
            return Paths(self.regional, points, None, changing, looks)

        def known(z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            return self.filter.times, self._remembered(z)[1]

        ends = self.fitted["high"].tolist()
        return Paths(self.regional, points, known, changing, [*looks, *ends])

    def solution_counts(self) -> SolutionCounts:
        return SolutionCounts(self.outcomes.sum(), 0, self.outcomes[SolverStatus.FAILED])

    def failure(self) -> str:
        return ". ".join(UNFOLLOWED)

    def _filtered(self, z: np.ndarray) -> Filtered:
        filtered = self.filter(z)
        self.outcomes += np.bincount(filtered.status, minlength=len(SolverStatus))
        return filtered

    def _remembered(self, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The terms and the states. A posterior's draws repeat, and are asked about many times."""
        keys = [row.tobytes() for row in z]
        if new := {key: row for key, row in zip(keys, z, strict=True) if key not in self._kept}:
            terms, states, _ = self.filter(np.array([*new.values()]))
            self._kept |= zip(new, zip(terms, states, strict=True), strict=True)
        terms, states = zip(*(self._kept[key] for key in keys), strict=True)
        return np.array(terms), np.array(states)


def problem_of(model: Model, *arguments: Any) -> Problem:
    """With the likelihood of the model's own dynamics. The `arguments` are those of `Problem`."""
    return (StochasticProblem if model.is_stochastic else Problem)(model, *arguments)
