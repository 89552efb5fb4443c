"""What a model expects at a list of points, for a batch of positions in its space."""

import copy
from collections.abc import Mapping, Sequence
from typing import Protocol

import numpy as np
import pandas as pd

from leptofit.engine import SolverStatus
from leptofit.inference.problem.compiled import compiled
from leptofit.inference.problem.likelihood import Expectation, Likelihood
from leptofit.inference.problem.readings import Readings
from leptofit.inference.problem.regional import RegionalModel


class Predicts(Protocol):
    likelihood: Likelihood

    def __call__(
        self,
        z: np.ndarray,
        rng: np.random.Generator | None = None,
        changes: Mapping[str, np.ndarray] | None = None,
    ) -> Expectation: ...


class Predictor:
    """The parameters named in `changing` may take new values where the fitted data end.

    It also stops at each of the places `looks` on the table's axis.
    """

    def __init__(
        self,
        regional: RegionalModel,
        points: pd.DataFrame,
        changing: tuple[str, ...] = (),
        looks: Sequence[float] = (),
    ) -> None:
        self._compiled, self._dated = compiled(regional.model), regional.clock.dated
        seen = [regional.model.observations[name] for name in points["measure"]]
        self.likelihood = Likelihood([observation.noise for observation in seen])
        self.outcomes = np.zeros(len(SolverStatus), dtype=int)
        """How many solutions have ended with each `SolverStatus`."""
        self.last_failed, self._retry = np.empty(0), True

        self._readings = Readings(regional, points, self._compiled.columns, changing, looks)
        self.timeline = self._readings.timeline
        self._idle = regional.idle - {*changing}
        self._system = self._compiled.system(self.timeline.names, self._dated, self._idle)

    def __call__(
        self,
        z: np.ndarray,
        rng: np.random.Generator | None = None,
        changes: Mapping[str, np.ndarray] | None = None,
    ) -> Expectation:
        """With `rng`, variations go on at random past the fitted data; without, they fade."""
        expected, status = self.solved(*self.timeline.given(z, rng, changes))
        self.outcomes += (counts := np.bincount(status, minlength=len(self.outcomes)))
        if counts[SolverStatus.FAILED]:
            self.last_failed = z[status.argmax()]
        return expected

    def solved(self, values: np.ndarray, inputs: np.ndarray) -> tuple[Expectation, np.ndarray]:
        """For what the timeline has `given`, with each row's `SolverStatus`."""
        outputs, status = self._system.solve(
            values, self.timeline.times, inputs=inputs, retry=self._retry
        )
        return self._readings.expected(outputs), status

    def hasty(self) -> "Predictor":
        """One that leaves unsolved what needs the fallback, and keeps its own counts."""
        other = copy.copy(self)
        other.outcomes, other._retry = np.zeros_like(self.outcomes), False
        return other

    def again(self, z: np.ndarray) -> tuple[Expectation, np.ndarray]:
        """The same by another solver, and the compartments' sizes at the timeline's times."""
        values, inputs = self.timeline.given(z)
        system = self._compiled.system(
            self.timeline.names, self._dated, self._idle, with_sizes=True
        )
        outputs = system.solve_again(values, self.timeline.times, inputs)
        return self._readings.expected(outputs), outputs[..., self._compiled.width :]

    def failure(self, z: np.ndarray) -> str:
        """Why one position cannot be solved, and the remedy; or nothing if it can."""
        values, inputs = self.timeline.given(z[None])
        if np.isfinite(
            self._system.solve(values, self.timeline.times, inputs=inputs).outputs
        ).any():
            return ""
        cause, remedy = self._system.failure(values, self.timeline.times, inputs=inputs)
        return f"{cause}. {remedy.removesuffix('.')}"
