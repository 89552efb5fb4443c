"""The fast path: the adaptive Dormand–Prince 5(4) method, over a whole batch in one call.

Each row of the batch has a lane, with its own time and step. The lanes of a group wait for one
another at each output time. Dormand and Prince (1980), J. Comput. Appl. Math. 6, 19–26.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from leptofit.engine.compiler.code import Array, Code, Index, Variables
from leptofit.engine.compiler.elementary import exp, log
from leptofit.engine.compiler.kernel import LANES, Kernel, from_lanes, in_every_lane, into_lanes
from leptofit.engine.compiler.lanes import Lanes, where
from leptofit.engine.equations import ATOL, Equations, SolverStatus

MAX_STEPS, MAX_STEPS_PER_TIME = 20_000, 50
"""Past these, the stiff solver is the quicker."""

_STAGES = [
    (1 / 5, [1 / 5]),
    (3 / 10, [3 / 40, 9 / 40]),
    (4 / 5, [44 / 45, -56 / 15, 32 / 9]),
    (8 / 9, [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729]),
    (1, [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656]),
    (1, [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84]),
]
_ERROR = [71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40]

Vector = list[Lanes]
Rates = Callable[[Lanes, Vector], Vector]


class DormandPrince:
    def __init__(self, equations: Equations) -> None:
        self._equations = equations
        ranks = {"values": 2, "inputs_before": 3, "inputs_after": 3, "times": 1}
        ranks |= {"rtol": 0, "first_step": 0, "most_steps": 0, "out": 3, "status": 1}
        self.kernel = Kernel(partial(_write, equations), **ranks)

    def __call__(
        self, values: np.ndarray, times: np.ndarray, rtol: float, inputs: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """The outputs and statuses, as `System.solve` describes them."""
        parameters, curves = into_lanes(values), into_lanes(inputs)
        most_steps = MAX_STEPS + MAX_STEPS_PER_TIME * len(times)
        status = np.empty((parameters.shape[1], LANES))
        out = np.empty((len(times), self._equations.n_outputs, *status.shape))
        shared = in_every_lane(times), *in_every_lane([rtol, 0.01 * times[-1], most_steps])
        self.kernel(parameters, curves[:-1], curves[1:], *shared, out, status)
        return from_lanes(out, len(values)), from_lanes(status, len(values)).astype(int)


def _write(
    equations: Equations,
    code: Code,
    values: Array,
    inputs_before: Array,
    inputs_after: Array,
    times: Array,
    rtol: Array,
    first_step: Array,
    most_steps: Array,
    out: Array,
    status: Array,
) -> None:
    n, zeros = equations.n_states, [0.0] * equations.n_totals

    def reach(index: Index, group: Index, now: Variables, constants: Vector) -> None:
        """Go on to the time at `index`, and store the outputs there."""
        begin, end = now.begin, times[index]
        before = [inputs_before[index, i, group] for i in range(equations.n_inputs)]
        after = [inputs_after[index, i, group] for i in range(equations.n_inputs)]
        per_time = where(begin < end, 1 / (end - begin), 0)
        slopes = [(b - a) * per_time for a, b in zip(before, after, strict=True)]

        def rates(t: Lanes, y: Vector) -> Vector:
            inputs = [x + slope * (t - begin) for x, slope in zip(before, slopes, strict=True)]
            return equations.rates(code, t, *y[:n], *inputs, *constants)

        now.y = now.y[:n] + zeros
        for _ in code.if_any(now.last_span.equals(0)):  # at the start, or after a jump
            now.k = rates(begin, now.y)
        for going in code.while_any(lambda: (now.t < end) & now.status.equals(SolverStatus.SOLVED)):
            _step(rates, now, end, rtol[()], going)
        now.begin, now.last_span = end, end - begin
        y = now.y
        for i, value in enumerate(y[n:] + equations.levels(code, end, *y[:n], *after, *constants)):
            out[index, i, group] = value

    for group in code.range(status.shape[0]):
        start = equations.start(code, 0, *(values[i, group] for i in range(equations.n_parameters)))
        y = [*start[:n], *zeros]
        first = {"h": first_step[()], "steps_left": most_steps[()], "status": SolverStatus.SOLVED}
        now = Variables(code, t=0, begin=0, last_span=0, y=y, k=y, **first)
        for x in start[:n]:
            now.status = where((x >= 0) & (x < math.inf), now.status, SolverStatus.IMPOSSIBLE)
        for index in code.range(times.shape[0]):
            reach(index, group, now, start[n:])
        status[group] = now.status


def _step(rates: Rates, now: Variables, end: Lanes, rtol: Lanes, going: Lanes) -> None:
    """Try one step in the lanes that are `going`, and choose the length of the next."""
    t, y, ks = now.t, now.y, [now.k]
    # Equal steps to the next time waste less than full steps and a sliver.
    steps = ((end - t) / now.h).ceil().at_least(1)
    h = (end - t) / steps
    for node, weights in _STAGES:
        z = [slope.times_plus(h, x) for x, slope in zip(y, _combine(weights, ks), strict=True)]
        ks.append(rates(t + node * h, z))

    square = h.listing.constant(1e-20)
    for old, new, slope in zip(y, z, _combine(_ERROR, ks), strict=True):
        error = h * slope / (ATOL + rtol * abs(old).at_least(abs(new)))
        square += error * error
    good = going & (square <= 1)
    now.t = where(good, where(steps > 1, t + h, end), t)
    now.y = [where(good, new, old) for old, new in zip(y, z, strict=True)]
    now.k = [where(good, new, old) for old, new in zip(ks[0], ks[-1], strict=True)]

    factor = 0.9 * exp(-0.1 * log(square))
    now.h = where(going, h * where(factor > 0.2, factor.at_most(10), 0.2), now.h)
    now.steps_left -= where(going, 1, 0)
    is_lost = (now.steps_left < 1) | (~good & (t + now.h).equals(t))
    now.status = where(going & is_lost, SolverStatus.FAILED, now.status)


def _combine(weights: Sequence[float], ks: Sequence[Vector]) -> Vector:
    total = [weights[0] * x for x in ks[0]]
    for weight, k in zip(weights[1:], ks[1:], strict=True):
        if weight:
            total = [x.times_plus(weight, before) for x, before in zip(k, total, strict=True)]
    return total
