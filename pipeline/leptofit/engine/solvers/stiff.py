"""The fallback for what the fast path gives up on: SciPy's LSODA, and failing that its Radau.

VODE would be quicker than Radau, but has reported success 0.3% off on Robertson's problem.
"""

import warnings
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.integrate import Radau, odeint

from leptofit.engine.equations import Equations, onset_tolerance
from leptofit.engine.grid import Grid
from leptofit.engine.solvers.row import RowEquations, RowKernels, Unsolved
from leptofit.engine.solvers.troughs import solve_in_logs

MAX_STEPS, MAX_RADAU_STEPS_WITH_JUMPS = 20_000, 300
"""For each time of the grid. Where a rate jumps with a state, more would only put off a failure."""
_TRICKLE, _LEAST, _GONE = 1e-250, 1e-280, 1e-230
"""The first flows into each compartment in the course of a solution. That keeps it from underflow
and above its absolute tolerance, the second, so that it is seen if it grows again. Below the
third it is given as 0."""
_REFILLED = 1e20
"""A compartment that is about to grow by this factor is in effect empty."""
_NOISE = 1e-15
"""Where the first method fails, what is empty is allowed an error of this share of its gain, in
case rounding in its rate was the cause."""
_RUNAWAY = 1e100


class Accuracy(NamedTuple):
    rtol: float
    atol: np.ndarray
    longest_step: float
    """Or 0, for any."""


Method = Callable[[RowEquations, np.ndarray, np.ndarray, Accuracy], np.ndarray | None]
"""From the states at the beginning of a leg to those at each of its times, if it can."""


class Stiff:
    def __init__(self, equations: Equations) -> None:
        self._kernels = RowKernels(equations)
        steps = MAX_RADAU_STEPS_WITH_JUMPS if equations.toggles.n_outputs else MAX_STEPS
        self._methods: list[Method] = [_lsoda, _lsoda_gently, partial(_radau, most_steps=steps)]

    def __call__(
        self, values: np.ndarray, grid: Grid, rtol: float, longest_step: float = 0
    ) -> np.ndarray:
        """The outputs of a grid of one row, at each of its times. Raises `Unsolved`."""
        row = RowEquations(self._kernels, values, grid)
        tight = max(rtol / 100, 1e-12)  # a multistep method's errors add up faster
        with warnings.catch_warnings(action="ignore"):
            try:
                ends = self._solve(row, tight, longest_step, grid.times[0, -1] - grid.start[0])
            except Unsolved:
                if not row.has_regrown:  # if it has, it may have come back too high
                    raise
            if row.has_regrown:
                row = RowEquations(self._kernels, values, grid)
                ends = solve_in_logs(row, tight)
        return row.outputs(ends)

    def _solve(
        self, row: RowEquations, rtol: float, longest_step: float, span: float
    ) -> np.ndarray:
        y, ends, methods = row.initial.copy(), [], list(self._methods)
        is_driver = np.isin(np.arange(len(y)), row.drivers)
        onset = onset_tolerance(max(100 * rtol, 1e-8))
        for leg in row.legs():
            y[row.n :] = 0
            path, length = np.tile(y, (len(leg.times), 1)), leg.times[-1]
            if length and len(y):
                if np.isnan(row.rates(0, y)).any():  # Radau would be long in giving up
                    raise Unsolved(row)
                gain = row.rates(length / 2, y) * length
                is_filled = is_driver & (y > 0) & (gain < _REFILLED * y)
                row.trickle[:] = is_filled * _TRICKLE / span
                accuracy = Accuracy(rtol, np.where(is_filled, _LEAST, onset), longest_step)
                looser = np.where(is_filled, _LEAST, np.fmax(onset, _NOISE * abs(gain)))
                path = _by_any(methods, row, y, leg.times, accuracy, looser)
            if leg.event is not None:
                path[-1] += row.changes(leg.event, path[-1])
            y = path[-1].copy()
            ends.append(np.where(abs(path) < _GONE, 0, path))
            if row.has_regrown:
                break
        return np.vstack(ends)


def _by_any(
    methods: list[Method],
    row: RowEquations,
    y: np.ndarray,
    times: np.ndarray,
    accuracy: Accuracy,
    looser: np.ndarray,
) -> np.ndarray:
    """One that has run out of steps is put last for the next leg; any other failure is quick."""
    for method in list(methods):
        calls = row.calls
        reached = method(row, y, times, accuracy)
        if reached is not None and np.isfinite(reached).all():
            return reached
        if row.has_regrown or abs(row.last).max() > _RUNAWAY:
            break
        if row.calls - calls > MAX_STEPS:
            methods.sort(key=lambda other: other is method)
        accuracy = accuracy._replace(atol=looser)
    raise Unsolved(row)


def _lsoda(
    row: RowEquations, y: np.ndarray, times: np.ndarray, accuracy: Accuracy, first_step: float = 0
) -> np.ndarray | None:
    path, report = odeint(
        row.rates,
        y,
        np.append(0, times),
        Dfun=row.jacobian,
        tfirst=True,
        full_output=True,
        rtol=accuracy.rtol,
        atol=accuracy.atol,
        tcrit=times[-1:],
        h0=first_step,
        hmax=accuracy.longest_step,
        mxstep=MAX_STEPS,
    )
    # Near an overflow, LSODA stops early and still reports success.
    has_arrived = "success" in report["message"] and (report["tcur"] >= times * (1 - 1e-12)).all()
    return path[1:] if has_arrived else None


def _lsoda_gently(
    row: RowEquations, y: np.ndarray, times: np.ndarray, accuracy: Accuracy
) -> np.ndarray | None:
    """LSODA always sets off as if the equations were not stiff, and can overstep at once."""
    fastest = abs(row.jacobian(0, y)).sum(axis=1).max()
    return _lsoda(row, y, times, accuracy, first_step=times[0] / (1 + 10 * fastest * times[0]))


def _radau(
    row: RowEquations, y: np.ndarray, times: np.ndarray, accuracy: Accuracy, most_steps: int
) -> np.ndarray | None:
    """It is slow, but steps back from a state at which a rate is no number."""
    path: list[np.ndarray] = []
    try:
        solver = Radau(
            lambda elapsed, x: row.rates(elapsed, x).copy(),
            0,
            y,
            times[-1],
            rtol=100 * accuracy.rtol,
            atol=accuracy.atol.clip(1e-100),
            max_step=accuracy.longest_step or np.inf,
            jac=row.jacobian,
        )
        for _ in range(most_steps):
            if solver.status != "running" or abs(solver.y).max() > _RUNAWAY:
                break
            if solver.step() is None:
                passed = times[len(path) : np.searchsorted(times, solver.t, "right")]
                path += [*solver.dense_output()(passed).T]
    except ValueError:  # its Jacobian is not finite
        return None
    return np.array(path) if solver.status == "finished" else None
