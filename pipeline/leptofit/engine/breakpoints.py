"""The times at which rates jump, bend or change sharply, for each row of parameter values.

They are found by interval arithmetic, which proves a stretch of time free of them or else halves
it. So it does not matter how a switch is written, how narrow it is, or whether its time is fitted.
"""

import math
import operator
from collections.abc import Iterator, Sequence
from functools import cached_property, reduce

import numpy as np
import sympy

from leptofit.engine.compiler.code import Array, Code, Cursor, Index, Variables
from leptofit.engine.compiler.formulas import Formulas, hoist
from leptofit.engine.compiler.intervals import Bounds, Interval
from leptofit.engine.compiler.kernel import LANES, Kernel, from_lanes, into_lanes
from leptofit.engine.compiler.lanes import Lanes, where
from leptofit.engine.grid import Grid
from leptofit.engine.switches import GENTLE, Switch, find_switches
from leptofit.model import TIME, Model, symbol

MOST_BREAKPOINTS = 200_000
_PRECISION = 1 / 16
"""Of a breakpoint, as a share of the grid's margin."""
_NEAR_ENOUGH = 1
"""The breakpoint of a smooth function needs to be only within this much of its phase."""
_PATIENCE, _FIRST_SKIP = 2_000, 1e-6
"""Bounds stay too wide where terms cancel, as in max(a × t, b × t) with a = b. After this many
tries the search skips this share of the stretch, and four times as much each time after that."""
_GRID = {"values": 2, "limits": 2, "times": 2, "inputs_before": 3, "inputs_after": 3}


class Breakpoints:
    """Of `exprs`, in which the parameters named as `inputs` follow the curves of a grid."""

    def __init__(self, model: Model, exprs: Sequence[sympy.Expr], inputs: Sequence[str]) -> None:
        states = {*map(symbol, model.compartments)}
        self._inputs = {symbol(name): symbol(f"#speed of {name}") for name in inputs}
        hoisted, constants = hoist(exprs, {TIME, *states, *self._inputs})
        self._switches = find_switches(hoisted, {TIME: sympy.S.One, **self._inputs}, states)

        used = {name for x in self._switches for cell in x.cells for name in cell.free_symbols}
        used |= {
            name for x in self._switches if x.phase is not None for name in x.phase.free_symbols
        }
        parameters = [*map(symbol, model.parameters)]
        fixed = {x: x for x in parameters if x not in self._inputs} | constants
        self._names = [name for name in fixed if name in used]
        self._constants = Formulas([fixed[name] for name in self._names], parameters)
        behind = {x for name in self._names for x in fixed[name].free_symbols}
        self._columns = [i for i, name in enumerate(parameters) if name in behind]
        self._follows_inputs = not used.isdisjoint(self._inputs)
        self._last: tuple[bytes, np.ndarray] = b"", np.empty(0)

    def may_have(self, values: np.ndarray, grid: Grid) -> np.ndarray:
        """Whether each row needs the search. Most smooth models never do, and nor do those that
        switch only at the grid's own times."""
        if not self._switches:
            return np.zeros(len(values), bool)
        lanes = into_lanes(values)
        sharp = np.zeros((lanes.shape[1], LANES))
        self._screen(lanes, *grid.lanes, sharp)
        return from_lanes(sharp, len(values)) > 0

    def find(self, values: np.ndarray, grid: Grid) -> np.ndarray:
        """(rows, breakpoints) in order, filled up with infinity. NaN in a row that has too many."""
        given = np.column_stack([values[:, self._columns], grid.start, grid.times])
        if self._follows_inputs or not (given == given[0]).all():
            return self._find(values, grid)
        if (last := self._last)[0] != given[0].tobytes():
            self._last = last = given[0].tobytes(), self._find(values[:1], grid[:1])
        return last[1].repeat(len(values), axis=0)

    def _find(self, values: np.ndarray, grid: Grid) -> np.ndarray:
        lanes, room = into_lanes(values), 64
        while True:
            found = np.full((room, lanes.shape[1], LANES), np.inf)
            self._search(lanes, *grid.lanes, found)
            if np.isposinf(found[-1]).all():
                break
            room *= 8
        times = np.sort(from_lanes(found, len(values)), axis=1)
        with np.errstate(invalid="ignore"):
            times[:, 1:][np.diff(times) < grid.margin[:, None] / 2] = np.inf
        too_many = np.isnan(times[:, -1])
        times[too_many] = np.inf
        times = np.sort(times, axis=1)[:, : np.isfinite(times).sum(axis=1).max() + too_many.any()]
        times[too_many] = np.nan
        return times

    @cached_property
    def _screen(self) -> Kernel:
        def write(code: Code, sharp: Array, **grid: Array) -> None:
            for group in code.range(sharp.shape[0]):
                for stretch in self._stretches(code, group, **grid):
                    for switch in self._switches:
                        sharp[group] = where(stretch.may_switch(switch), 1, sharp[group])

        return Kernel(write, **_GRID, sharp=1)

    @cached_property
    def _search(self) -> Kernel:
        def write(code: Code, found: Array, **grid: Array) -> None:
            for group in code.range(found.shape[1]):
                kept = _Kept(code, found, group)
                for stretch in self._stretches(code, group, **grid):
                    for switch in self._switches:
                        _march(code, stretch, switch, kept)

        return Kernel(write, **_GRID, found=2)

    def _stretches(
        self,
        code: Code,
        group: Index,
        values: Array,
        limits: Array,
        times: Array,
        inputs_before: Array,
        inputs_after: Array,
    ) -> Iterator["_Stretch"]:
        """A loop over the stretches between the grid's times."""
        given = [values[i, group] for i in range(self._constants.n_arguments)]
        constants = dict(zip(self._names, self._constants(code, *given), strict=True))
        start, margin = limits.shared(0, group), limits.shared(1, group)
        now = Variables(code, begin=start)
        for index in code.range(times.shape[0]):
            begin, end = now.begin, times.shared(index, group).at_least(start)
            per_time = where(begin < end, 1 / (end - begin), 0)
            lines, speeds = {}, {}
            for i, (name, speed) in enumerate(self._inputs.items()):
                before, after = inputs_before[index, i, group], inputs_after[index, i, group]
                speeds[speed] = (after - before) * per_time
                lines[name] = before, speeds[speed]
            yield _Stretch(code, Interval(begin, end), margin, constants | speeds, lines)
            now.begin = end


class _Stretch:
    """The time between two of a grid's. Each input is a line: its value at first, and its slope."""

    def __init__(
        self,
        code: Code,
        span: Interval,
        margin: Lanes,
        constants: dict[sympy.Symbol, Lanes],
        lines: dict[sympy.Symbol, tuple[Lanes, Lanes]],
    ) -> None:
        self.span, self.precision = span, _PRECISION * margin
        self._code, self._constants, self._lines = code, constants, lines

    def bounds(self, during: Interval, whole_waves: bool = False) -> Bounds:
        names = {name: Interval(x, x) for name, x in self._constants.items()} | {TIME: during}
        for name, (first, slope) in self._lines.items():
            names[name] = Interval.around(*(first + slope * (t - self.span.low) for t in during))
        return Bounds(self._code, names, whole_waves)

    def may_switch(self, switch: Switch) -> Lanes:
        """A rough and quick test. The solver keeps a margin from each end of a stretch anyway."""
        if switch.phase is not None:
            return self.needs_search(switch, whole_waves=True)
        inside = Interval(self.span.low + self.precision, self.span.high - self.precision)
        cells = map(self.bounds(inside, whole_waves=True), switch.cells)
        return (inside.low < inside.high) & reduce(operator.or_, (a < b for a, b in cells))

    def needs_search(self, switch: Switch, whole_waves: bool = False) -> Lanes:
        lasts = self.span.low < self.span.high
        if switch.phase is None:
            return lasts
        low, high = self.bounds(self.span, whole_waves)(switch.phase)
        return lasts & (high - low > GENTLE)


class _Kept:
    """The breakpoints of one group of lanes. Each that any lane finds takes a place in them all."""

    def __init__(self, code: Code, found: Array, group: Index) -> None:
        self._found, self._group = found, group
        self._cursor, self._so_far = Cursor(code, found.shape[0]), Variables(code, count=0)

    def has_room(self) -> Lanes:
        return self._so_far.count <= MOST_BREAKPOINTS

    def add(self, is_found: Lanes, time: Lanes) -> None:
        self._so_far.count += where(is_found, 1, 0)
        time = where(self.has_room(), time, math.nan)
        self._found[self._cursor.take(), self._group] = where(is_found, time, math.inf)


def _march(code: Code, stretch: _Stretch, switch: Switch, kept: _Kept) -> None:
    """Go through a stretch in steps that double where no cell can change, and else halve."""
    begin, end = stretch.span
    first = where(stretch.needs_search(switch), begin, end)
    skip = _FIRST_SKIP * (end - begin)
    now = Variables(code, t=first, step=end - begin, tries=0, skip=skip, latest=-math.inf)
    for going in code.while_any(lambda: (now.t < end) & kept.has_room()):
        t, reached = now.t, (now.t + now.step).at_most(end)
        bounds = stretch.bounds(Interval(t, reached))
        may_change = going & reduce(operator.or_, (a < b for a, b in map(bounds, switch.cells)))
        is_narrow = reached - t <= stretch.precision
        if switch.phase is not None:
            is_narrow |= bounds(switch.phase).high - bounds(switch.phase).low < _NEAR_ENOUGH
        is_found = may_change & is_narrow
        is_new = is_found & (reached - now.latest > 8 * stretch.precision)
        for _ in code.if_any(is_new):
            kept.add(is_new, reached)
        now.latest = where(is_found, reached, now.latest)

        is_stuck = now.tries > _PATIENCE
        now.tries = where(is_new | is_stuck, 0, now.tries + 1)
        now.t = where(is_stuck, t + now.skip, where(may_change & ~is_found, t, reached))
        now.skip = where(is_stuck, 4 * now.skip, now.skip)
        now.step = (reached - t) * where(may_change & ~is_found, 0.5, 2)
        if switch.phase is None:
            now.step = where(is_found, end - t, now.step)
