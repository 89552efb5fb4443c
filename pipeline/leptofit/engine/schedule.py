"""Where a solution must stop: at its outputs, its start, its events and its breakpoints."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
import sympy

from leptofit.engine.breakpoints import Breakpoints
from leptofit.engine.compiler.function import Function
from leptofit.engine.grid import Grid
from leptofit.model import Model

_SNAP = 1e-9
"""An event this close to an output time is at it, whatever the rounding of either."""


class Schedule:
    """Of a model whose rates are `exprs`. Each grid comes with whether each row's is sound."""

    def __init__(
        self, model: Model, exprs: Sequence[sympy.Expr], inputs: Sequence[str], before_events: bool
    ) -> None:
        self._model, self._n_inputs, self._before_events = model, len(inputs), before_events
        self.breakpoints = Breakpoints(model, exprs, inputs)

    def grid(
        self, values: np.ndarray, times: np.ndarray, inputs: np.ndarray | None
    ) -> tuple[Grid, np.ndarray]:
        """Without the breakpoints."""
        shape = len(values), len(times) + 1, self._n_inputs
        grid = Grid.of(times, np.reshape([] if inputs is None else inputs, shape))
        if not self._model.events and self._model.start == 0:
            return grid, np.ones(len(values), bool)

        schedule = self._times(values)
        is_laid = np.isfinite(schedule).all(axis=1)
        schedule = np.where(is_laid[:, None], schedule, times[-1])
        nearest = times[np.searchsorted((times[1:] + times[:-1]) / 2, schedule)]
        schedule = np.where(abs(schedule - nearest) <= _SNAP, nearest, schedule)
        start, at = schedule[:, :1], schedule[:, 1:]
        grid = replace(grid, start=start[:, 0], shared=None)
        grid = grid.with_times(np.hstack([start, np.maximum(start, 0)]), first=True)
        counts = [len(event.times) for event in self._model.events.values()]
        numbers = np.repeat(np.arange(len(counts)) + 1, counts)
        happens = (at >= start - _SNAP) & (at <= times[-1])
        at = np.maximum(at, start)
        return grid.with_times(at, numbers * happens, first=not self._before_events), is_laid

    def with_breakpoints(self, values: np.ndarray, grid: Grid) -> tuple[Grid, np.ndarray]:
        found = self.breakpoints.find(values, grid)
        return grid.with_times(np.fmin(found, np.inf)), ~np.isnan(found).any(axis=1)

    @cached_property
    def _times(self) -> Function:
        times = [time for event in self._model.events.values() for time in event.times]
        return Function(self._model, [self._model.start, *times])
