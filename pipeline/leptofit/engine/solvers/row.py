"""The equations of one row of a batch, as the plain functions that SciPy's solvers take."""

import math
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from leptofit.engine.compiler.code import Array, Code
from leptofit.engine.compiler.function import Batched
from leptofit.engine.compiler.kernel import Kernel
from leptofit.engine.compiler.lanes import Lanes, where
from leptofit.engine.equations import Equations
from leptofit.engine.grid import Grid

DEEP, REGROWN = 1e-200, 1e-180
_GIVEN = {"lines": 2, "clock": 1, "y": 1, "p": 1}


class Unsolved(Exception):
    """Its `row` knows how far the solver got."""

    def __init__(self, row: "RowEquations") -> None:
        self.row = row


class Leg(NamedTuple):
    """A stretch of the grid that a solver can take in one go."""

    times: np.ndarray
    """Since it began, of each of the grid's in it. There is just 0 where nothing moves."""
    event: int | None
    """The one that happens on arrival."""


class RowKernels:
    def __init__(self, equations: Equations) -> None:
        self.equations = equations
        self.start, self.levels = Batched(equations.start), Batched(equations.levels)
        self.events = [*map(Batched, equations.events)]
        self.rates = Kernel(
            self._write_rates, width=1, light=True, **_GIVEN, k=1, trickle=1, least=1, last=1
        )

    @cached_property
    def jacobian(self) -> Kernel:
        def write(code: Code, matrix: Array, **given: Array) -> None:
            places, slopes = self.equations.jacobian()
            for place, slope in zip(places, slopes(code, *self._arguments(**given)), strict=True):
                matrix[place] = where(abs(slope) < math.inf, slope, 0)

        return Kernel(write, width=1, light=True, **_GIVEN, matrix=2)

    def _arguments(self, lines: Array, clock: Array, y: Array, p: Array) -> list[Lanes]:
        equations, n = self.equations, self.equations.n_states
        elapsed, begin, earliest, latest = (clock[i] for i in range(4))
        return [
            (begin + elapsed).at_least(earliest).at_most(latest),
            *(y[i] for i in range(n)),
            *(lines[0, i] + lines[1, i] * elapsed for i in range(equations.n_inputs)),
            *(p[i] for i in range(equations.start.n_outputs - n)),
        ]

    def _write_rates(
        self, code: Code, k: Array, trickle: Array, least: Array, last: Array, **given: Array
    ) -> None:
        """It also keeps what `RowEquations` tells of the states that it has been asked about."""
        equations, n, arguments = self.equations, self.equations.n_states, self._arguments(**given)
        t, states = arguments[0], arguments[1 : n + 1]
        for i, rate in enumerate(equations.rates(code, *arguments)):
            k[i] = rate + trickle[i]
        is_finite = abs(t) < math.inf
        for x in states:
            is_finite &= abs(x) < math.inf
        for i, x in enumerate(arguments[: 1 + n + equations.n_inputs]):
            last[i] = where(is_finite, x, last[i])
        for i in equations.drivers:
            least[i] = where(trickle[i] > 0, least[i].at_most(abs(states[i])), least[i])
            least[n] = where((least[i] < DEEP) & (states[i] > REGROWN), 1, least[n])


class RowEquations:
    """Time is counted from the beginning of the present leg, so that a step can be very short."""

    def __init__(self, kernels: RowKernels, values: np.ndarray, grid: Grid) -> None:
        self._kernels, self._grid = kernels, grid
        equations = kernels.equations
        self.n, self.drivers = equations.n_states, equations.drivers
        states, self._constants = np.split(kernels.start(values[None])[0], [self.n])
        self.initial = np.append(states, np.zeros(equations.n_totals))
        self._lines, self._clock = np.zeros((2, equations.n_inputs)), np.zeros(4)
        self._y, self._k, self.trickle = np.zeros((3, len(self.initial)))
        self._least = np.append(np.full(self.n, np.inf), 0)
        self.last = np.concatenate([grid.start, states, grid.inputs[0, 0]])
        """The latest time, states and inputs at which the rates were asked for."""
        self._given = self._lines, self._clock, self._y, self._constants.copy()
        kept = self.trickle, self._least, self.last
        self._evaluate = kernels.rates.bind(*self._given, self._k, *kept)
        self._index, self.calls = 0, 0

    @property
    def has_regrown(self) -> bool:
        """Whether a state with a `trickle` has been `DEEP`, and has come back."""
        return bool(self._least[-1])

    def legs(self) -> Iterator[Leg]:
        (start,), (times,), (inputs,) = self._grid.start, self._grid.times, self._grid.inputs
        (margin,) = self._grid.margin
        equations, begins = self._kernels.equations, np.append(start, times[:-1])
        inset = 0 if equations.is_smooth else margin
        moves = (begins >= start) & (times - begins >= 2 * margin) & (times > begins)
        # An output time is no reason to stop, unless a total restarts or an input bends there.
        passes = np.isin(np.arange(len(times)), self._grid.outputs) & moves
        passes &= np.append(moves[1:], False) & (equations.n_totals + equations.n_inputs == 0)
        # The first after a stop is one, though: what was empty then has begun to fill.
        passes &= np.append(False, passes[:-1])
        lasts = np.flatnonzero(~passes).tolist()
        for first, self._index in zip([0, *(last + 1 for last in lasts[:-1])], lasts, strict=True):
            begin, own = begins[first], times[first : self._index + 1]
            if moves[first]:
                before, after = inputs[[first, self._index + 1]]
                self._lines[:] = before, (after - before) / (own[-1] - begin)
                self._clock[1:] = begin, begin + inset, own[-1] - inset
            number = int(self._grid.events[0, self._index])
            yield Leg(own - begin if moves[first] else np.zeros(1), number - 1 if number else None)

    def rates(self, elapsed: float, y: np.ndarray) -> np.ndarray:
        """The array is used again at the next call."""
        self._clock[0], self._y[:] = elapsed, y
        self._evaluate()
        self.calls += 1
        return self._k

    def jacobian(self, elapsed: float, y: np.ndarray) -> np.ndarray:
        """Exact, as SciPy's differences can be so far out that its methods go wrong unawares."""
        self._clock[0], self._y[:] = elapsed, y
        differentiate, matrix = self._differentiate
        differentiate()
        return matrix.copy()

    @cached_property
    def _differentiate(self) -> tuple[Callable[[], None], np.ndarray]:
        matrix = np.zeros((len(self._y), len(self._y)))
        return self._kernels.jacobian.bind(*self._given, matrix), matrix

    def changes(self, event: int, y: np.ndarray) -> np.ndarray:
        """What an event adds to `y`, at the end of the present leg."""
        arguments = self._arguments(y[None], slice(self._index, self._index + 1))
        (changes,) = self._kernels.events[event](arguments)
        if not np.isfinite(changes).all():
            self.last[:] = arguments[0, : len(self.last)]
            raise Unsolved(self)
        return np.pad(changes, (0, len(y) - self.n))

    def outputs(self, ends: np.ndarray) -> np.ndarray:
        """From the states and totals at each of the grid's times."""
        levels = self._kernels.levels(self._arguments(ends, slice(None)))
        return np.hstack([ends[:, self.n :], levels])

    def _arguments(self, y: np.ndarray, at: slice) -> np.ndarray:
        times, inputs = self._grid.times[0, at], self._grid.inputs[0, 1:][at]
        return np.column_stack(
            [times, y[:, : self.n], inputs, np.tile(self._constants, (len(y), 1))]
        )
