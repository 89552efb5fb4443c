"""The fast path: adaptive steps by a one-step method, over a whole batch in one call.

Each row of the batch has a lane, with its own time and step. The lanes of a group wait for one
another at each time of the grid.
"""

import math
import operator
from collections.abc import Callable, Sequence
from functools import cache, partial, reduce
from typing import NamedTuple

import numpy as np

from leptofit.engine.compiler.code import Array, Code, Index, Variables
from leptofit.engine.compiler.elementary import rough_power
from leptofit.engine.compiler.kernel import LANES, Kernel, from_lanes, in_every_lane, into_lanes
from leptofit.engine.compiler.lanes import Lanes, Vector, where
from leptofit.engine.equations import Equations, SolverStatus, onset_tolerance
from leptofit.engine.grid import Grid

USUAL_RTOL, MAX_STEPS_PER_TIME = 1e-6, 50
_STIFF_STEPS, _MANY_STEPS_LEFT = 20, 1_500
"""A row is stiff once stability has held back so many steps, each with so many like it to go."""
_HOPELESS = 30
"""Rounding can hide stiffness. So it is also taken for granted after this many times as many steps,
each with this many times as many to go."""
_HELD_BACK = 2
"""The step times the fastest rate, of which an explicit method bears about 3."""
_CHATTER = 0.25
"""A row that runs out of steps chatters if its switches flipped this often for each."""
_LEAST, _DEEP, _REGROWN = 1e-300, 1e-290, 1e-250
"""A falling compartment is held at the first, short of underflow. If it comes back from the second
to the third, how far it really fell matters, and the row is left to the fallback."""

Matrix = dict[tuple[int, int], Lanes]
"""The entries that are not always 0."""


class Derivatives(NamedTuple):
    """Of the states and totals, at a time and a state."""

    rates: Callable[[Lanes, Vector], Vector]
    jacobian: Callable[[Lanes, Vector], Matrix]


class Attempt(NamedTuple):
    """At the end of a step."""

    y: Vector
    rates: Vector
    errors: Vector
    beside: tuple[Vector, Vector] | None = None
    """Another state at that time, and its rates, by which an explicit method sees stiffness."""


class StepMethod(NamedTuple):
    attempt: Callable[[Code, Derivatives, Lanes, Vector, Vector, Lanes], Attempt]
    """From the time, the state, its rates, and the length of the step."""
    order: int
    most_steps: int
    """Past these, and `MAX_STEPS_PER_TIME`, the fallback is the quicker. A tighter tolerance is
    allowed more."""


class Stepper:
    def __init__(self, equations: Equations, method: StepMethod) -> None:
        self._equations = equations
        ranks = {"values": 2, "limits": 2, "times": 2, "inputs_before": 3, "inputs_after": 3}
        ranks |= {"events": 2, "settings": 1, "out": 3, "status": 1, "chatter": 1}
        self.kernel = Kernel(partial(_write, equations, method), **ranks)

    def __call__(
        self, values: np.ndarray, grid: Grid, rtol: float, leaves_stiff: bool = False
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The outputs at each of the grid's times, the statuses, and when a row was held up by a
        switch that chatters, which no other method would get past either; or else NaN.

        If it `leaves_stiff` rows, they are unsolved, and have that status.
        """
        parameters = into_lanes(values)
        status, chatter = np.empty((2, parameters.shape[1], LANES))
        out = np.empty((grid.times.shape[1], self._equations.n_outputs, *status.shape))
        events = into_lanes(grid.events) if self._equations.events else status[None]
        self.kernel(
            parameters, *grid.lanes, events, _settings(rtol, leaves_stiff), out, status, chatter
        )
        out, status, chatter = (from_lanes(x, len(values)) for x in (out, status, chatter))
        return out, status.astype(int), chatter


@cache
def _settings(rtol: float, leaves_stiff: bool) -> np.ndarray:
    allowance = max(1, (USUAL_RTOL / rtol) ** 0.2)
    many = _MANY_STEPS_LEFT * allowance if leaves_stiff else math.inf
    return in_every_lane([rtol, onset_tolerance(rtol), allowance, many])


def _write(
    equations: Equations,
    method: StepMethod,
    code: Code,
    values: Array,
    limits: Array,
    times: Array,
    inputs_before: Array,
    inputs_after: Array,
    events: Array,
    settings: Array,
    out: Array,
    status: Array,
    chatter: Array,
) -> None:
    n, zeros = equations.n_states, [0.0] * equations.n_totals
    rtol, onset, allowance, many = (settings[i] for i in range(4))

    def reach(index: Index, group: Index, now: Variables, constants: Vector) -> None:
        """Go on to the time at `index`, apply any event there, and store the outputs."""
        begin, end, margin = now.begin, times.shared(index, group), limits.shared(1, group)
        before = [inputs_before[index, i, group] for i in range(equations.n_inputs)]
        after = [inputs_after[index, i, group] for i in range(equations.n_inputs)]
        per_time = where(begin < end, 1 / (end - begin), 0)
        slopes = [(b - a) * per_time for a, b in zip(before, after, strict=True)]

        def arguments_at(t: Lanes, y: Vector) -> Vector:
            if not equations.is_smooth:
                t = t.at_least(begin + margin).at_most(end - margin)
            inputs = [x + slope * (t - begin) for x, slope in zip(before, slopes, strict=True)]
            return [t, *y[:n], *inputs, *constants]

        def jacobian(t: Lanes, y: Vector) -> Matrix:
            places, entries = equations.jacobian()
            return dict(zip(places, entries(code, *arguments_at(t, y)), strict=True))

        def rates(t: Lanes, y: Vector) -> Vector:
            arguments = arguments_at(t, y)
            if toggles := equations.toggles(code, *arguments):
                # Each switch has a weight of its own, so the sum changes if any does.
                setting = sum((x * math.pi**i for i, x in enumerate(toggles[1:], 1)), toggles[0])
                is_flip = ~setting.equals(now.setting) & (now.t < end) & (now.steps_left >= 1)
                now.flips += where(is_flip, 1, 0)
                now.setting = setting
            return equations.rates(code, *arguments)

        now.y = now.y[:n] + zeros
        now.t = where(end - now.t < 2 * margin, now.t.at_least(end), now.t)
        has_to_go = (now.t < end) & now.status.equals(SolverStatus.SOLVED)
        now.steps_left += where(has_to_go, MAX_STEPS_PER_TIME * allowance, 0)
        if not equations.is_smooth:
            now.largest = reduce(Lanes.at_least, now.y, now.largest)
            now.k = rates(begin, now.y)
        else:
            is_fresh = now.last_span.equals(0)  # at the start, or after a jump of an input
            for _ in code.if_any(is_fresh):
                now.k = _either(is_fresh, rates(begin, now.y), now.k)
        for going in code.while_any(lambda: (now.t < end) & now.status.equals(SolverStatus.SOLVED)):
            tolerances = rtol, onset, margin
            _step(
                code, equations, method, Derivatives(rates, jacobian), now, end, tolerances, going
            )
        now.begin, now.last_span = end, end - begin

        for number, event in enumerate(equations.events, 1):
            for _ in code.if_any(is_due := events[index, group].equals(number)):
                y = now.y
                changes = event(code, end, *y[:n], *after, *constants)
                now.y = _either(is_due, [*map(operator.add, y, changes)], y[:n]) + y[n:]
                for x in now.y[:n]:
                    now.status = where(
                        is_due & ~(abs(x) < math.inf), SolverStatus.FAILED, now.status
                    )
        y = now.y
        for i, value in enumerate(y[n:] + equations.levels(code, end, *y[:n], *after, *constants)):
            out[index, i, group] = value

    for group in code.range(status.shape[0]):
        given = [values[i, group] for i in range(equations.start.n_arguments)]
        initial, start = equations.start(code, *given), limits.shared(0, group)
        y = [*initial[:n], *zeros]
        last = times.shared(code.pure(f"sub i64 {times.shape[0]}, 1"), group)
        now = Variables(
            code,
            t=start,
            begin=0,
            last_span=0,
            y=y,
            k=y,
            h=0.01 * (last - start),
            last=last,
            many=many,
            held_back=0,
            steps_left=method.most_steps * allowance,
            status=SolverStatus.SOLVED,
            atol=[where(initial[i] > 0, _LEAST, onset) for i in equations.drivers],
            was_deep=0,
            largest=0,
            flips=0,
            setting=0,
        )
        for x in initial[:n]:
            now.status = where((x >= 0) & (x < math.inf), now.status, SolverStatus.IMPOSSIBLE)
        for index in code.range(times.shape[0]):
            reach(index, group, now, initial[n:])
        status[group] = now.status
        chatters = (now.steps_left < 1) & (now.flips > _CHATTER * method.most_steps * allowance)
        chatter[group] = where(chatters, now.t, math.nan)


def _step(
    code: Code,
    equations: Equations,
    method: StepMethod,
    slopes: Derivatives,
    now: Variables,
    end: Lanes,
    tolerances: tuple[Lanes, Lanes, Lanes],
    going: Lanes,
) -> None:
    """Try one step in the lanes that are `going`, and choose the length of the next."""
    (rtol, onset, margin), t, y, k = tolerances, now.t, now.y, now.k
    # Equal steps to the next time waste less than full steps and a sliver.
    steps = ((end - t) / now.h).ceil().at_least(1)
    h = (end - t) / steps
    tried = method.attempt(code, slopes, t, y, k, h)

    allowed = [rtol * abs(old).at_least(abs(new)) for old, new in zip(y, tried.y, strict=True)]
    atols = dict(zip(equations.drivers, now.atol, strict=True))
    square, weights = code.constant(1e-20), []
    for i, error in enumerate(tried.errors):
        tolerance = atols.get(i, onset) + allowed[i]
        if not equations.is_smooth:
            tolerance += _leeway(k[i], tried.rates[i], margin, rtol * now.largest)
        weights.append(1 / tolerance)
        square += (error * weights[-1]) * (error * weights[-1])
    good = going & (square <= 1)
    now.t = where(good, where(steps > 1, t + h, end), t)
    now.y, now.k = _either(good, tried.y, y), _either(good, tried.rates, k)
    now.atol = [where(good & (allowed[i] > atol), _LEAST, atol) for i, atol in atols.items()]

    factor = where(square < 1e100, 0.87 * rough_power(square, -0.5 / method.order), 0)
    following = where(factor < 10, h * factor.at_least(0.2), (10 * h).at_least(now.h))
    now.h = where(going, where(factor > 0, following, 0.2 * h), now.h)
    now.steps_left -= where(going, 1, 0)
    is_lost = (now.steps_left < 1) | (~good & (t + now.h).equals(t))
    lost_as = where(now.held_back < 1, SolverStatus.FAILED, SolverStatus.STIFF)
    now.status = where(going & is_lost, lost_as, now.status)
    if equations.drivers:
        _watch_troughs(code, equations.drivers, now, y)
    if equations.drivers and tried.beside:
        for _ in code.if_any(is_slow := good & (steps > 2) & (now.last - t > now.many * h)):
            moved, changed = (
                reduce(Lanes.at_least, (abs(a[i] - b[i]) * weights[i] for i in equations.drivers))
                for a, b in zip((tried.y, tried.rates), tried.beside, strict=True)
            )
            is_hopeless = is_slow & (now.last - t > _HOPELESS * now.many * h)
            is_held_back = is_slow & (h * changed > _HELD_BACK * moved)
            now.held_back += where(is_held_back, 1, where(is_hopeless, 1 / _HOPELESS, 0))
            is_stiff = (now.held_back > _STIFF_STEPS) & now.status.equals(SolverStatus.SOLVED)
            now.status = where(is_stiff, SolverStatus.STIFF, now.status)


def _leeway(first: Lanes, last: Lanes, margin: Lanes, negligible: Lanes) -> Lanes:
    """The error of moving a change of rate by the grid's margin, unless it is a violent drop.

    Without it no step could cross a jump that comes with a state, or fill a compartment from next
    to nothing: however short it was, its error would be as large a share of the result.
    """
    return (margin * abs(last - first)).at_most(margin * abs(last) + negligible)


def _watch_troughs(code: Code, drivers: Sequence[int], now: Variables, before: Vector) -> None:
    for _ in code.if_any(reduce(Lanes.at_most, (abs(before[i]) for i in drivers)) < _REGROWN):
        y = now.y
        for i in drivers:
            is_low = (before[i] >= _LEAST) & (before[i] < _REGROWN)
            is_back = is_low & (y[i] >= _REGROWN) & (now.was_deep > 0)
            now.status = where(is_back, SolverStatus.FAILED, now.status)
            now.was_deep = where(is_low & (y[i] < before[i].at_most(_DEEP)), 1, now.was_deep)
            y[i] = where(is_low & (y[i] < _LEAST), _LEAST, y[i])
        now.y = y


def _either(condition: Lanes, if_true: Vector, if_false: Vector) -> Vector:
    return [where(condition, a, b) for a, b in zip(if_true, if_false, strict=True)]


def combined(weights: Sequence[float], ks: Sequence[Vector]) -> Vector:
    total = [weights[0] * x for x in ks[0]]
    for weight, k in zip(weights[1:], ks[1:], strict=True):
        if weight:
            total = [x.times_plus(weight, before) for x, before in zip(k, total, strict=True)]
    return total
