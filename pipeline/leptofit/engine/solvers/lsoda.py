"""The fallback for what the fast path gives up on: LSODA, through SciPy."""

import warnings
from collections.abc import Callable

import numpy as np
from scipy.integrate import ODEintWarning, odeint

from leptofit.engine.compiler.code import Array, Code
from leptofit.engine.compiler.function import Batched
from leptofit.engine.compiler.kernel import Kernel
from leptofit.engine.equations import ATOL, Equations

MAX_STIFF_STEPS_PER_TIME = 20_000


class Lsoda:
    def __init__(self, equations: Equations) -> None:
        self._equations = equations
        self._start, self._levels = Batched(equations.start), Batched(equations.levels)
        self._rates = Kernel(self._write, width=1, t=1, y=1, p=1, lines=2, k=1)

    def __call__(
        self, values: np.ndarray, times: np.ndarray, rtol: float, inputs: np.ndarray
    ) -> np.ndarray | None:
        """The outputs of one row, if it has a solution."""
        n = self._equations.n_states
        states, constants = np.split(self._start(np.append(0, values)[None])[0], [n])
        t, y, k = np.zeros(1), *np.zeros((2, n + self._equations.n_totals))
        lines = np.zeros((2, self._equations.n_inputs))
        evaluate = self._rates.bind(t, y, constants.copy(), lines, k)

        def rates(state: np.ndarray, time: float) -> np.ndarray:
            t[0], y[:] = time, state
            evaluate()
            return k

        ends, start = np.zeros((len(times), len(y))), np.zeros(len(y))
        start[:n] = states
        for index, (begin, end) in enumerate(zip([0, *times], times, strict=False)):
            if end > begin:
                lines[1] = (inputs[index + 1] - inputs[index]) / (end - begin)
                lines[0] = inputs[index] - lines[1] * begin
                if (reached := _reach(rates, start, begin, end, rtol)) is None:
                    return None
                ends[index], start[:n] = reached, reached[:n]
            else:
                ends[index] = start
        arguments = [times, ends[:, :n], inputs[1:], np.tile(constants, (len(times), 1))]
        return np.hstack([ends[:, n:], self._levels(np.column_stack(arguments))])

    def _write(self, code: Code, t: Array, y: Array, p: Array, lines: Array, k: Array) -> None:
        equations = self._equations
        states = [y[i] for i in range(equations.n_states)]
        inputs = [lines[0, i] + lines[1, i] * t[0] for i in range(equations.n_inputs)]
        constants = [p[i] for i in range(equations.start.n_outputs - equations.n_states)]
        for i, rate in enumerate(equations.rates(code, t[0], *states, *inputs, *constants)):
            k[i] = rate


def _reach(
    rates: Callable[..., np.ndarray], y: np.ndarray, begin: float, end: float, rtol: float
) -> np.ndarray | None:
    with warnings.catch_warnings(action="ignore", category=ODEintWarning):
        path, report = odeint(
            rates,
            y,
            [begin, end],
            full_output=True,
            rtol=max(rtol / 100, 1e-12),  # a multistep method's errors add up faster
            atol=ATOL,
            tcrit=[end],
            mxstep=MAX_STIFF_STEPS_PER_TIME,
        )
    # Near an overflow, LSODA stops early and still reports success.
    has_arrived = report["tcur"][-1] >= end * (1 - 1e-12) and "success" in report["message"]
    if not (has_arrived and np.isfinite(path[-1]).all()):
        return None
    return np.where(abs(path[-1]) < 1e-200, 0.0, path[-1])  # it fails near an underflow
