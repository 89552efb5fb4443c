"""A model's equations, compiled to give chosen outputs at chosen times."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import sympy

from leptofit.engine.breakpoints import MOST_BREAKPOINTS
from leptofit.engine.endemic import EndemicState
from leptofit.engine.equations import Equations, SolverStatus
from leptofit.engine.failures import cause_of, chatter
from leptofit.engine.grid import Grid
from leptofit.engine.schedule import Schedule
from leptofit.engine.solvers import rosenbrock
from leptofit.engine.solvers.dormand_prince import DORMAND_PRINCE
from leptofit.engine.solvers.row import Unsolved
from leptofit.engine.solvers.stepping import USUAL_RTOL, Stepper
from leptofit.model import Model

if TYPE_CHECKING:
    from leptofit.engine.solvers.stiff import Stiff

CHECK_RTOL, CHECK_STEPS = 1e-8, 500
"""Of a second solution, which takes at least this many steps in case the first missed something."""
_ROWS_AT_ONCE = 256
"""Of those with breakpoints, which can have a grid far longer than their outputs."""


class Solution(NamedTuple):
    outputs: np.ndarray
    """(batch, times, totals then levels); NaN in a row that has no solution."""
    status: np.ndarray
    """One `SolverStatus` a row."""


class System:
    """A total is an expression's integral since the time before; a level is its value.

    The parameters named as `inputs` follow given curves instead of staying constant. A level at
    the very time of an event is read after it, or else `before_events`.

    Parameters that are `idle` are always 0, and the terms that they switch off are left out.
    """

    def __init__(
        self,
        model: Model,
        totals: Sequence[sympy.Expr] = (),
        levels: Sequence[sympy.Expr] = (),
        inputs: Sequence[str] = (),
        before_events: bool = False,
        idle: Collection[str] = (),
    ) -> None:
        self._model, self._inputs = model, inputs
        self._equations = Equations(model, totals, levels, inputs, idle)
        self._schedule = Schedule(model, self._equations.exprs, inputs, before_events)
        self._endemic = EndemicState(model) if model.starts_endemic else None

    def solve(
        self,
        values: np.ndarray,
        times: np.ndarray,
        rtol: float = USUAL_RTOL,
        inputs: np.ndarray | None = None,
        retry: bool = True,
    ) -> Solution:
        """Solve from the model's start for each row of `values`. `times` must not decrease.

        `inputs` is (batch, time 0 and then `times`, inputs), joined by straight lines. A time
        that is given twice makes a jump. The initial state follows from `values` alone. Without
        `retry`, what the fast path gives up on has failed.
        """
        parts = []
        for rows, given, grid, is_laid in self._laid_out(values, times, inputs):
            outputs, status, chatter = self._fast(given, grid, rtol)
            status[~is_laid] = SolverStatus.FAILED
            for row in status.nonzero()[0]:
                if status[row] == SolverStatus.STIFF:
                    continue
                outputs[row] = np.nan
                has_hope = retry and is_laid[row] and np.isnan(chatter[row])
                if status[row] == SolverStatus.FAILED and has_hope:
                    with suppress(Unsolved):
                        outputs[row] = self._stiff(given[row], grid[row : row + 1], rtol)
                        status[row] = SolverStatus.STIFF
            parts.append((rows, grid.gather(outputs, self._equations.n_totals), status))
        if len(parts) == 1:
            return Solution(*parts[0][1:])
        rows, outputs, status = map(np.concatenate, zip(*parts, strict=True))
        return Solution(outputs[np.argsort(rows)], status[np.argsort(rows)])

    def solve_again(
        self, values: np.ndarray, times: np.ndarray, inputs: np.ndarray | None = None
    ) -> np.ndarray:
        """The outputs of `solve` by a multistep method, at a tighter tolerance. It is slow."""
        outputs = np.full((len(values), len(times), self._equations.n_outputs), np.nan)
        for rows, given, grid, is_laid in self._laid_out(values, times, inputs):
            for row in np.flatnonzero(is_laid):
                own = grid[row : row + 1]
                longest_step = max(times[-1] - own.start[0], 0) / CHECK_STEPS
                with suppress(Unsolved):
                    found = self._stiff(given[row], own, CHECK_RTOL, longest_step)
                    outputs[rows[row]] = own.gather(found[None], self._equations.n_totals)[0]
        return outputs

    def failure(
        self,
        values: np.ndarray,
        times: np.ndarray,
        rtol: float = USUAL_RTOL,
        inputs: np.ndarray | None = None,
    ) -> tuple[str, str]:
        """Why a batch of one row has no solution, and the remedy."""
        ((_, (given,), grid, (is_laid,)),) = self._laid_out(values, times, inputs)
        if self._endemic and np.isnan(given[values.size :]).any():
            return (
                "it has no endemic equilibrium",
                "Check that R0 is above 1, and that the susceptible are replenished.",
            )
        if not is_laid:
            cause = f"a time is not a number, or its rates switch over {MOST_BREAKPOINTS:,} times"
            return cause, "Check 'start', the events' times, and the length of each cycle."
        _, (status,), (chatters_at,) = self._fast(given[None], grid, rtol)
        if not np.isnan(chatters_at):
            return chatter(self._model, chatters_at)
        try:
            if status == SolverStatus.FAILED:
                self._stiff(given, grid, rtol)
        except Unsolved as stopped:
            return cause_of(stopped.row, self._model, self._equations, values[0], self._inputs)
        return "a compartment starts below 0, or an output is not a number", "Check the values."

    def _laid_out(
        self, values: np.ndarray, times: np.ndarray, inputs: np.ndarray | None
    ) -> Iterator[tuple[np.ndarray, np.ndarray, Grid, np.ndarray]]:
        """The batch in parts: their rows, what a solver is given, and whether each has a grid."""
        # Kernels trust their arrays' shapes, and reshaping is what checks them.
        given = values = values.reshape(len(values), len(self._model.parameters))
        grid, is_laid = self._schedule.grid(values, times, inputs)
        if self._endemic:
            given = np.hstack([values, self._endemic(values)])
        is_sharp = self._schedule.breakpoints.may_have(values, grid)
        if not is_sharp.any():
            yield np.arange(len(values)), given, grid, is_laid
            return
        if len(rows := np.flatnonzero(~is_sharp)):
            yield rows, given[rows], grid[rows], is_laid[rows]
        sharp = np.flatnonzero(is_sharp)
        for rows in np.split(sharp, range(_ROWS_AT_ONCE, len(sharp), _ROWS_AT_ONCE)):
            own, has_all = self._schedule.with_breakpoints(values[rows], grid[rows])
            yield rows, given[rows], own, is_laid[rows] & has_all

    def _fast(
        self, given: np.ndarray, grid: Grid, rtol: float
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """As a `Stepper` gives them. A row that is `STIFF` has been solved, as a stiff one."""
        found = self._explicit(given, grid, rtol, leaves_stiff=rosenbrock.suits(self._equations))
        outputs, status, _ = found
        if len(rows := (status == SolverStatus.STIFF).nonzero()[0]):
            outputs[rows], ended, _ = self._implicit(given[rows], grid[rows], rtol)
            if len(rows := rows[ended != SolverStatus.SOLVED]):
                outputs[rows], status[rows], _ = self._explicit(given[rows], grid[rows], rtol)
        return found

    @cached_property
    def _explicit(self) -> Stepper:
        return Stepper(self._equations, DORMAND_PRINCE)

    @cached_property
    def _implicit(self) -> Stepper:
        return Stepper(self._equations, rosenbrock.ROSENBROCK)

    @cached_property
    def _stiff(self) -> "Stiff":
        from leptofit.engine.solvers.stiff import Stiff

        return Stiff(self._equations)
