"""A model's reactions, compiled to carry particles from one output time to the next."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import sympy
from numpy.typing import ArrayLike

from leptofit.engine.compiler.function import Batched
from leptofit.engine.compiler.kernel import LANES
from leptofit.engine.compiler.random import hashed
from leptofit.engine.endemic import EndemicState
from leptofit.engine.grid import Grid
from leptofit.engine.schedule import Schedule
from leptofit.engine.stochastic.advancing import CONTROLS, advancing_kernel
from leptofit.engine.stochastic.propensities import Propensities
from leptofit.model.reactions import Network

UNFOLLOWED = (
    "a rate is not a number, or a small compartment fills and empties too fast to be followed",
    "Look for a division by an empty compartment, a chance outside 0 to 1, or a very short stay",
)
"""Why a particle has the status `FAILED`, and the remedy."""


class Arrival(NamedTuple):
    """Each is (rows, particles), and NaN for a particle that could not be followed."""

    outputs: np.ndarray
    """With a first axis: the totals since the time before, and then the levels."""
    log_weight: np.ndarray
    """0 unless they were guided."""
    status: np.ndarray


class StochasticSystem:
    """As `System`, on whole individuals. `totals` name some of the network's tallies."""

    def __init__(
        self,
        network: Network,
        totals: Sequence[str] = (),
        levels: Sequence[sympy.Expr] = (),
        inputs: Sequence[str] = (),
        before_events: bool = False,
        guided: str | None = None,
    ) -> None:
        model = network.model
        self.rules = Propensities(network, totals, levels, inputs, guided)
        self.kernel, self._start = advancing_kernel(self.rules), Batched(self.rules.start)
        self._schedule = Schedule(model, self.rules.exprs, inputs, before_events)
        self._endemic = EndemicState(model) if model.starts_endemic else None

    def particles(
        self,
        values: np.ndarray,
        times: np.ndarray,
        inputs: np.ndarray | None,
        seeds: np.ndarray,
        count: int = 1,
        tolerance: float = 1,
    ) -> "Particles":
        """`count` of them at the start, for each row of `values` and its seed.

        If that is a multiple of `LANES`, no row's result depends on the other rows. `tolerance`
        scales every limit on the errors of leaps and cells.
        """
        grid, is_laid = self._schedule.grid(values, times, inputs)
        if self._schedule.breakpoints.may_have(values, grid).any():
            grid, has_all = self._schedule.with_breakpoints(values, grid)
            is_laid &= has_all
        given = np.hstack([values, self._endemic(values)]) if self._endemic else values
        initial, constants = np.split(self._start(given).T, [len(self.rules.names)])
        is_possible = is_laid & (initial >= 0).all(axis=0)
        state = _whole(np.where(is_possible, initial, np.nan), seeds, count)
        return Particles(self, grid, constants, state, seeds, tolerance)


class Particles:
    def __init__(
        self,
        system: StochasticSystem,
        grid: Grid,
        constants: np.ndarray,
        sizes: np.ndarray,
        seeds: np.ndarray,
        tolerance: float,
    ) -> None:
        self._system, self._grid, self._count = system, grid, sizes.shape[2]
        self.state = np.concatenate([sizes, np.zeros_like(sizes[:1])])
        """(the compartments and then the solver's own, rows, particles). It may be replaced."""
        self._constants, self._step = self._spread(constants), 0
        controls: dict[str, ArrayLike] = {
            "margin": grid.margin,
            "tolerance": tolerance,
            "seed": seeds,
        }
        rows = [np.broadcast_to(controls.get(name, 0.0), len(seeds)) for name in CONTROLS]
        self._controls = self._spread(np.array(rows))
        flat = self._control("particle")
        flat[:] = np.arange(len(flat)) % self._count

    def advance(
        self, left: np.ndarray | float = np.inf, due: float = 0, lead: float = 0
    ) -> Arrival:
        """To the next output time.

        For the `lead` before the time `due`, the guided total is steered to `left` more by then.
        """
        grid, step, rules = self._grid, self._step, self._system.rules
        rows, last = np.arange(len(grid.start))[:, None], grid.outputs[:, step : step + 1]
        first = grid.outputs[:, step - 1 : step] + 1 if step else np.zeros_like(last)
        places = first + np.arange((last - first).max() + 1)
        events = np.where(places > last, 0, grid.events[rows, np.minimum(places, last)])
        places = np.minimum(places, last)
        begin = np.maximum(grid.times[rows, first - 1][:, 0], grid.start) if step else grid.start
        inputs = np.concatenate([grid.inputs[rows, places], grid.inputs[rows, places + 1]], axis=2)

        shape = self.state.shape[1:]
        self._control("begin")[:] = self._spread(begin).ravel()
        self._control("left")[:] = _padded(np.broadcast_to(left, shape).ravel()).ravel()
        for name, value in {"due": due, "lead": lead, "step": step}.items():
            self._control(name)[:] = value
        state = _padded(self.state.reshape(len(self.state), -1))
        out = np.empty((rules.n_totals + rules.n_levels + 2, *state.shape[1:]))
        laid = grid.times[rows, places].T, np.moveaxis(inputs, 0, -1), events.T
        self._system.kernel(self._constants, self._controls, *map(self._spread, laid), state, out)
        self.state, out = (
            x.reshape(len(x), -1)[:, : np.prod(shape)].reshape(-1, *shape) for x in (state, out)
        )
        self._step += 1
        return Arrival(out[:-2], out[-2], out[-1].astype(int))

    def _spread(self, of_rows: np.ndarray) -> np.ndarray:
        """(…, rows) -> (…, groups, lanes), with a lane for each particle."""
        return _padded(np.repeat(of_rows, self._count, axis=-1))

    def _control(self, name: str) -> np.ndarray:
        return self._controls[CONTROLS.index(name)].reshape(-1)


def _padded(x: np.ndarray) -> np.ndarray:
    """(…, particles) -> (…, groups, lanes). Copies of the last fill the last group."""
    if spare := -x.shape[-1] % LANES:
        x = np.concatenate([x, x[..., -1:].repeat(spare, axis=-1)], axis=-1)
    return np.ascontiguousarray(x, float).reshape(*x.shape[:-1], x.shape[-1] // LANES, LANES)


@np.errstate(invalid="ignore")
def _whole(sizes: np.ndarray, seeds: np.ndarray, count: int) -> np.ndarray:
    """(compartments, rows) -> (compartments, rows, particles), rounded as an event's amounts."""
    whole = np.floor(sizes)[..., None]
    fractions = np.cumsum(sizes[..., None] - whole, axis=0)
    carried = np.floor(fractions + hashed(seeds[:, None], np.arange(count), -1))
    return whole + np.diff(carried, axis=0, prepend=0)
