"""Regions whose problems differ only in their numbers, solved in one batch.

A region of a few yearly counts takes less time to solve than to ask for.
"""

import copy
import hashlib
from collections import Counter
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from leptofit.engine import SolverStatus
from leptofit.engine.compiler.kernel import LANES
from leptofit.inference.problem.likelihood import ObservedLikelihood, Weighed
from leptofit.inference.problem.points import COLUMNS
from leptofit.inference.problem.predictor import Predictor
from leptofit.inference.problem.problem import Problem
from leptofit.results.statuses import Role


class RegionNumbers(NamedTuple):
    form: bytes
    """A hash of all else. Regions that have the same can be stacked."""
    start_values: np.ndarray
    figures: dict[tuple, tuple[float, float]]
    """By measure, spans and how many such came before: what was observed, and out of how many."""

    @classmethod
    def of(cls, problem: Problem) -> "RegionNumbers":
        regional, timeline = problem.regional, problem.predict.timeline
        texts = regional.clock, problem.space.names, regional.variations, regional.unit_lengths
        arrays = [x.tobytes() for x in (timeline.times, *timeline.covariates)]
        form = hashlib.sha256(repr((texts, timeline.names, sorted(regional.idle), arrays)).encode())
        figures, seen = {}, Counter[Hashable]()
        points = zip(problem.fitted["measure"], problem.fitted["spans"], strict=True)
        for point, y, trials in zip(
            points, problem.observed.tolist(), problem.trials.tolist(), strict=True
        ):
            figures[*point, seen[point]] = y, trials
            seen[point] += 1
        return cls(form.digest(), regional.start_values, figures)


class RegionStack:
    """The `problem` is that of any of the regions. Positions are (regions, walkers, size).

    It has every point that some region has, and each region is weighed at its own.
    """

    def __init__(self, problem: Problem, regions: Sequence[RegionNumbers]) -> None:
        self.space, self.shapes_noise_only = problem.space, problem.shapes_noise_only
        measures = [*problem.model.observations]
        keys = {key for region in regions for key in region.figures}
        points = sorted(keys, key=lambda key: (measures.index(key[0]), key[1:]))
        rows = [(x, Role.FITTED, at[0][0], at[-1][1], at, np.nan, np.nan) for x, at, _ in points]
        self._predict = Predictor(problem.regional, pd.DataFrame(rows, columns=COLUMNS))
        self._start_values = np.array([region.start_values for region in regions])
        figures = np.array([[x.figures.get(key, (1, 1)) for key in points] for x in regions], float)
        self._y, self._trials = figures[..., 0], figures[..., 1]
        self._has = np.array([[key in region.figures for key in points] for region in regions])
        self._likelihood = ObservedLikelihood(self._predict.likelihood, self._y, self._trials)
        self._regions, self.cells = np.arange(len(regions)), self._has.size
        self.outcomes = np.zeros((len(regions), len(SolverStatus)), int)
        self.failed: dict[int, np.ndarray] = {}
        """For a region that has had one, the last position that could not be solved."""

    def __len__(self) -> int:
        return len(self._regions)

    def among(self, regions: np.ndarray) -> "RegionStack":
        """Of some of the regions. It counts its solutions with this one's."""
        other = copy.copy(self)
        for name in ("_start_values", "_y", "_trials", "_has", "_regions"):
            setattr(other, name, getattr(self, name)[regions])
        other._likelihood = ObservedLikelihood(self._predict.likelihood, other._y, other._trials)
        return other

    def log_likelihood(self, z: np.ndarray) -> np.ndarray:
        return self._own(self._weighed(z).log_density, z).sum(axis=2)

    def residuals(self, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """As a `Problem` has them."""
        weighed = self._weighed(z)
        return self._own(weighed.residuals, z), self._own(weighed.rest, z).sum(axis=2)

    def _weighed(self, z: np.ndarray) -> Weighed:
        regions, walkers, size = z.shape
        filled = (
            np.pad(z, ((0, 0), (0, -walkers % LANES), (0, 0)), "edge") if walkers % LANES else z
        )
        fixed = self._start_values.T.repeat(filled.shape[1], axis=1).T
        given = self._predict.timeline.given(filled.reshape(-1, size), fixed=fixed)
        expected, status = self._predict.solved(*given)
        self._count(z, status.reshape(regions, -1)[:, :walkers])
        trials = self._trials.T.repeat(filled.shape[1], axis=1).T
        return self._likelihood(expected._replace(mean=expected.mean * trials))

    def _own(self, terms: np.ndarray, z: np.ndarray) -> np.ndarray:
        """(regions, walkers, points), with 0 at a point that a region lacks."""
        terms = terms.reshape(len(z), -1, terms.shape[1])[:, : z.shape[1]]
        return terms if self._has.all() else np.where(self._has[:, None], terms, 0)

    def _count(self, z: np.ndarray, status: np.ndarray) -> None:
        self.outcomes[self._regions, SolverStatus.SOLVED] += z.shape[1]
        for region, walker in np.argwhere(status):
            own = self._regions[region]
            self.outcomes[own, SolverStatus.SOLVED] -= 1
            self.outcomes[own, status[region, walker]] += 1
            if status[region, walker] == SolverStatus.FAILED:
                self.failed[own] = z[region, walker].copy()
