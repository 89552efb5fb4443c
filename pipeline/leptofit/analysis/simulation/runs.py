"""Random runs of a stochastic model, and how often its infection dies out."""

from collections.abc import Iterator
from dataclasses import replace
from numbers import Integral
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import sympy

from leptofit.analysis.simulation.trajectory import Curves, laid_out, tabulate, unsolvable
from leptofit.engine import SolverStatus
from leptofit.engine.compiler.kernel import LANES
from leptofit.engine.stochastic.advancing import LARGEST
from leptofit.engine.stochastic.system import UNFOLLOWED, StochasticSystem
from leptofit.errors import Finding, LeptofitError
from leptofit.model import Model, symbol
from leptofit.model.reactions import Network, Tally

if TYPE_CHECKING:
    import pandas as pd

TOLERANCE = 0.5
MOST_ROWS = 20_000_000
MINOR, MAJOR, FEW_BETWEEN, LEAST_OUTBREAK = 0.1, 0.3, 0.02, 50
"""Runs fall into two kinds if few have between these shares of the most infections in any."""
_INFECTIONS = "infections"


class Runs(NamedTuple):
    table: "pd.DataFrame"
    remarks: list[str]
    """On the chance of dying out."""


def simulated(
    model: Model, times: np.ndarray, curves: Curves, runs: int | None = None, seed: int = 1
) -> Runs:
    """By the model's own dynamics. With a number of `runs`, the table's first column is `run`."""
    _check(model, runs, len(times), seed)
    if not model.is_stochastic:
        return Runs(tabulate(model, times, curves), [])
    import pandas as pd

    names, count = [*model.outline.compartments], runs or 1
    sizes, infections = _sizes(model, times, curves, count, seed)
    table = pd.DataFrame(sizes.reshape(-1, len(names)).astype(np.int64), columns=names)
    table.insert(0, "time", np.tile(times, count), allow_duplicates=True)
    if runs is None:
        return Runs(table, ["This is one random run. For more, pass --runs."])
    table.insert(0, "run", np.arange(1, runs + 1).repeat(len(times)), allow_duplicates=True)
    if not model.infected:
        return Runs(table, [])
    is_over = sizes[:, -1, np.isin(names, model.outline.infected)].sum(axis=1) == 0
    table.attrs["died_out"] = float(is_over.mean())
    return Runs(table, [*_remarks(model, times[-1], is_over, infections)])


def _check(model: Model, runs: int | None, times: int, seed: int) -> None:
    if not (isinstance(seed, Integral) and 0 <= seed < 2**53):
        raise LeptofitError(Finding(f"--seed cannot be {seed!r}.", "Give a whole number from 0."))
    if runs is None:
        return
    if not model.is_stochastic:
        remedy = "Add 'dynamics: stochastic' to it, or leave out --runs."
        raise LeptofitError(
            Finding("is deterministic, so all runs are alike.", remedy, model.files[0])
        )
    if not (isinstance(runs, Integral) and runs is not True and runs >= 1):
        raise LeptofitError(Finding(f"--runs cannot be {runs!r}.", "Give a whole number from 1."))
    if runs * times > MOST_ROWS:
        message = f"{runs:,} runs of {times:,} times make more than {MOST_ROWS:,} rows."
        raise LeptofitError(Finding(message, "Give a longer --step, or fewer --runs."))


def _sizes(
    model: Model, times: np.ndarray, curves: Curves, runs: int, seed: int
) -> tuple[np.ndarray, np.ndarray]:
    """(runs, times, compartments), and each run's new infections."""
    values, every, inputs = laid_out(model, times, curves)
    network = Network.of(replace(model, observations={}))
    new = {name: sympy.S.One for name, flow in model.flows.items() if flow.new_infection}
    network = replace(network, tallies={_INFECTIONS: Tally(new, sympy.S.Zero)})
    levels = [*map(model.size, model.outline.compartments)]
    system = StochasticSystem(network, [_INFECTIONS], levels, [*curves])
    lanes = -(-runs // LANES) * LANES  # so that more runs leave the first ones as they were
    particles = system.particles(values, every, inputs, np.array([seed]), lanes, TOLERANCE)
    sizes, infections, wanted = [], np.zeros(runs), set(times.tolist())
    for time in every.tolist():
        arrival = particles.advance()
        if (status := arrival.status[0, :runs]).any():
            runaway = f"a compartment passes {LARGEST:.0e}, or has no size to start from"
            too_many = runaway, "Check the flows into it, or stop before then"
            cause, remedy = UNFOLLOWED if (status == SolverStatus.FAILED).any() else too_many
            raise unsolvable(model, time, cause, f"{remedy}.")
        infections += arrival.outputs[0, 0, :runs]
        if time in wanted:
            sizes.append(arrival.outputs[1:, 0, :runs])
    return np.transpose(sizes, (2, 0, 1)), infections


def _remarks(
    model: Model, until: float, is_over: np.ndarray, infections: np.ndarray
) -> Iterator[str]:
    when = f"{model.time_unit} {until:g}"
    no_one = dict.fromkeys(map(symbol, model.infected), sympy.S.Zero)
    values = {symbol(name): sympy.Float(each.value) for name, each in model.parameters.items()}
    inflows = [model.derivatives[name] for name in model.infected]
    for changes in map(model.changes, model.events.values()):
        inflows += [changes[name] for name in model.infected if name in changes]
    if any(not inflow.xreplace(no_one).xreplace(values).is_zero for inflow in inflows):
        yield f"No one is infected at {when} in {_share(is_over)}."
        yield "Infection also comes in from outside, so it need not have died out for good."
        return
    yield f"The infection has died out by {when} in {_share(is_over)}."
    most = infections.max()
    is_minor = is_over & (infections < MINOR * most)
    between = np.mean(is_over & ~is_minor & (infections < MAJOR * most))
    if most >= LEAST_OUTBREAK and between < FEW_BETWEEN and is_minor.sum() < is_over.sum():
        yield f"It died out early, before an outbreak, in {_share(is_minor)}."


def _share(of_runs: np.ndarray) -> str:
    """With Wilson's interval."""
    n, k, z = len(of_runs), of_runs.sum(), 1.96
    middle, half = (k + z**2 / 2) / (n + z**2), z * np.sqrt(k * (n - k) / n + z**2 / 4) / (n + z**2)
    ends = f"{max(middle - half, 0):.1%} to {min(middle + half, 1):.1%}"
    return f"{k:,} of {n:,} runs: a chance of {k / n:.1%} (95% interval {ends})"
