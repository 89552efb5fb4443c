"""The kernel that takes particles through some times of a grid, one particle in each lane."""

import math
from collections.abc import Callable
from functools import partial, reduce

from leptofit.engine.compiler.code import Array, Code, Index, Variables
from leptofit.engine.compiler.kernel import Kernel
from leptofit.engine.compiler.lanes import Lanes, Vector, where
from leptofit.engine.compiler.random import Stream
from leptofit.engine.equations import SolverStatus
from leptofit.engine.stochastic.firing import Round
from leptofit.engine.stochastic.propensities import Propensities

CHANGE = 0.2
"""Times the tolerance, the share by which a rate may change with time within a cell. A cell is a
length of time through which each such part of a rate is held at its mean."""
MOST_CELLS, MOST_ROUNDS = 256, 200_000
"""Between two times of the grid."""
LARGEST = 1e15
"""A count beyond this can no longer be kept whole."""

CONTROLS = ("begin", "margin", "tolerance", "left", "due", "lead", "seed", "particle", "step")
"""The rows of the kernel's `controls`. The last three name a stream of random numbers."""


def advancing_kernel(rules: Propensities) -> Kernel:
    """It overwrites `state`: the compartments, and then the length of a cell.

    `out` gets the totals, the levels, the log of the weight, and the status.
    """
    ranks = {"constants": 2, "controls": 2, "times": 2, "inputs": 3, "events": 2}
    return Kernel(partial(_write, rules), **ranks, state=2, out=2)


def _write(
    rules: Propensities,
    code: Code,
    constants: Array,
    controls: Array,
    times: Array,
    inputs: Array,
    events: Array,
    state: Array,
    out: Array,
) -> None:
    """`inputs` has those before each time, and then those at it."""
    n, m = len(rules.names), rules.n_inputs

    def reach(index: Index, group: Index, now: Variables) -> None:
        """Go on to the time at `index`, and apply any event there."""
        begin, end = now.t, times[index, group].at_least(now.t)
        before, after = ([inputs[index, i + at, group] for i in range(m)] for at in (0, m))
        per_time = where(begin < end, 1 / (end - begin), 0)
        slopes = [(b - a) * per_time for a, b in zip(before, after, strict=True)]

        def timed(t: Lanes) -> Vector:
            t = t.at_least(begin + margin).at_most(end - margin)
            lines = [x + slope * (t - begin) for x, slope in zip(before, slopes, strict=True)]
            return rules.timed(code, t, *lines, *fixed)

        now.rounds = 0
        for _ in code.while_any(partial(_must_go_on, now, end)):
            stop, parts = end, list[Lanes]()
            if rules.timed.n_outputs:
                stop, parts = _cell(now, timed, end, (end - begin) / MOST_CELLS, tolerance)
            for going in code.while_any(partial(_must_go_on, now, stop)):
                Round(code, rules, now, stream, parts + fixed).take(stop, going, tolerance)
                now.rounds += where(going, 1, 0)
                now.largest = reduce(Lanes.at_least, now.x)
        now.faults += where(now.rounds < MOST_ROUNDS, 0, 1)

        now.inputs = after
        for number, event in enumerate(rules.events, 1):
            for _ in code.if_any(is_due := events[index, group].equals(number)):
                changes = _whole(event(code, end, *after, *now.x, *fixed), stream.uniforms()[0])
                moved = [(x + y).at_least(0) for x, y in zip(now.x, changes, strict=True)]
                now.x = [where(is_due, new, x) for new, x in zip(moved, now.x, strict=True)]
                now.faults += where(is_due & ~(sum(moved[1:], moved[0]) < math.inf), 1, 0)

    for group in code.range(out.shape[1]):
        fixed = [constants[i, group] for i in range(rules.start.n_outputs - n)]
        begin, margin, tolerance, left, due, lead, *keys = (
            controls[i, group] for i in range(len(CONTROLS))
        )
        stream, x = Stream(code, keys), [state[i, group] for i in range(n)]
        now = Variables(
            code,
            t=begin,
            x=x,
            cell=state[n, group],
            totals=[0.0] * rules.n_totals,
            inputs=[0.0] * m,
            left=left,
            due=due,
            lead=lead,
            log_weight=0,
            largest=sum(x[1:], x[0]),
            rounds=0,
            faults=0,
        )
        for index in code.range(times.shape[0]):
            reach(index, group, now)
        is_possible = now.largest < LARGEST
        status = where(is_possible, SolverStatus.SOLVED, SolverStatus.IMPOSSIBLE)
        status = where(is_possible & (now.faults > 0), SolverStatus.FAILED, status)
        levels = rules.levels(code, now.t, *now.inputs, *now.x, *fixed)
        for i, value in enumerate([*now.totals, *levels, now.log_weight]):
            out[i, group] = where(status > 0, math.nan, value)
        out[rules.n_totals + rules.n_levels + 1, group] = status
        for i, value in enumerate([*now.x, now.cell]):
            state[i, group] = where(status > 0, math.nan, value)


def _must_go_on(now: Variables, end: Lanes) -> Lanes:
    is_sound = now.faults.equals(0) & (now.rounds < MOST_ROUNDS) & (now.largest < LARGEST)
    return is_sound & (now.t < end)


def _cell(
    now: Variables, timed: Callable[[Lanes], Vector], end: Lanes, least: Lanes, tolerance: Lanes
) -> tuple[Lanes, Vector]:
    """Where the next cell ends, and each timed part's mean in it, by Simpson's rule.

    If a part changes too much, the cell ends where it begins, and a shorter one is tried next.
    """
    t, wanted = now.t, now.cell.at_least(least)
    cells = ((end - t) / wanted).ceil().at_least(1)
    length = (end - t) / cells
    change, means = t.listing.constant(1e-30), []
    for values in zip(timed(t), timed(t + length / 2), timed(t + length), strict=True):
        low, high = reduce(Lanes.at_most, values), reduce(Lanes.at_least, values)
        change = change.at_least((high - low) / abs(high).at_least(abs(low)))
        means.append(where(low < high, (values[0] + 4 * values[1] + values[2]) / 6, values[1]))
    allowed = CHANGE * tolerance
    is_too_long = (change > allowed) & (wanted > least)
    following = (0.8 * length * allowed / change).at_most((2 * length).at_least(wanted))
    now.cell = where(t < end, following, now.cell)
    return where(is_too_long, t, where(cells > 1, t + length, end)), means


def _whole(amounts: Vector, uniform: Lanes) -> Vector:
    """Rounded up or down by chance, so that each keeps its mean, and a whole sum stays as it is."""
    so_far, before, rounded = uniform, uniform.floor(), []
    for amount in amounts:
        so_far += amount - amount.floor()
        rounded.append(amount.floor() + so_far.floor() - before)
        before = so_far.floor()
    return rounded
