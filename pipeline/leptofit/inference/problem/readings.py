"""Where each of a list of points is read among a solution's outputs."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from leptofit.inference.problem.likelihood import Expectation
from leptofit.inference.problem.points import flat_spans, lengths
from leptofit.inference.problem.regional import RegionalModel
from leptofit.inference.problem.timeline import Timeline


class Columns(NamedTuple):
    """Where a system's outputs have the parts of a measure. Without a shape, that is its spread."""

    mean: int
    spread: int
    shape: int


class Readings:
    """A total is the sum of the steps within its spans. Anything else is one reading, at its end.

    The timeline also has the places `looks`, and the parameters `changing`.
    """

    def __init__(
        self,
        regional: RegionalModel,
        points: pd.DataFrame,
        columns: Callable[[str], Columns],
        changing: tuple[str, ...] = (),
        looks: Sequence[float] = (),
    ) -> None:
        measures = points["measure"].tolist()
        seen = [regional.model.observations[name] for name in measures]
        is_total = np.array([observation.kind == "total" for observation in seen])
        owner, spans = flat_spans(points)
        owner, spans = owner[is_total[owner]], spans[is_total[owner]]
        ends = points["high"].to_numpy()
        self.timeline = Timeline(regional, np.concatenate([spans.ravel(), ends, looks]), changing)

        self.last = self.timeline.index(ends)
        """The step at which each point ends."""
        summed: dict[int, list[int]] = {}
        for point, (start, end) in zip(owner, self.timeline.index(spans), strict=True):
            summed.setdefault(point, []).extend(range(start + 1, max(start + 1, end) + 1))
        self.steps = [summed.get(point, [step]) for point, step in enumerate(self.last.tolist())]
        """Those that add up to each point's mean."""
        of_measure = {name: columns(name) for name in set(measures)}
        self.columns = [of_measure[name] for name in measures]

        self.mean_factor = np.nan_to_num(points["trials"].to_numpy(float), nan=1)
        per = np.array([regional.unit_lengths.get(name, np.nan) for name in measures])
        scaled = lengths(points, regional.clock) / per
        self.spread_factor = np.where(np.isnan(per), self.mean_factor, scaled)

        counts = [*map(len, self.steps)]
        means, self._spreads, self._shapes = np.transpose(self.columns)
        self._terms = np.concatenate(self.steps), np.repeat(means, counts)
        self._first_terms = np.cumsum([0, *counts[:-1]])
        self._has_shapes = any(observation.shape is not None for observation in seen)

    @np.errstate(all="ignore")
    def expected(self, outputs: np.ndarray) -> Expectation:
        """From (batch, the timeline's times, columns)."""
        by_time = outputs.transpose(1, 2, 0)  # as a kernel leaves them, and as the next wants them
        mean = by_time[self._terms]
        if len(mean) > len(self.last):
            mean = np.add.reduceat(mean, self._first_terms)
        spread = by_time[self.last, self._spreads] * self.spread_factor[:, None]
        shape = by_time[self.last, self._shapes].T if self._has_shapes else None
        return Expectation((mean * self.mean_factor[:, None]).T, spread.T, shape)
