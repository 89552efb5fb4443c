"""A model's compartments over time, solved tightly enough to be printed."""

import math
import warnings
from typing import TYPE_CHECKING

import numpy as np

from leptofit.engine import Function, SolverStatus, System
from leptofit.errors import Finding, LeptofitError
from leptofit.model import Model, symbol

if TYPE_CHECKING:
    import pandas as pd

SIMULATION_RTOL = 1e-10
MAX_TIMES = 1_000_000


def time_grid(until: float, step: float | None) -> np.ndarray:
    """Without a `step`, the power of ten that gives from 100 to 1,000 steps."""
    check_span("until", until)
    step = 10.0 ** (math.floor(math.log10(until)) - 2) if step is None else step
    check_span("step", step)
    if until / step > MAX_TIMES:
        message = f"a step of {step:g} makes more than {MAX_TIMES:,} rows."
        raise LeptofitError(Finding(message, "Give a longer --step."))
    count = math.ceil(until / step - 1e-9)
    return np.array([*(float(f"{k * step:.12g}") for k in range(max(count, 1))), until])


def tabulate(model: Model, times: np.ndarray) -> "pd.DataFrame":
    import pandas as pd

    states = trajectory(model, times)
    negative = states < -1e-9 * np.abs(states).max(axis=0)
    states[(states < 0) & ~negative] = 0.0  # rounding error
    for row, column in np.argwhere(negative)[:1]:
        message = f"'{[*model.compartments][column]}' is below 0 at time {times[row]:g}."
        remedy = "Check that every flow out of it stops when it is empty."
        warnings.warn(str(Finding(message, remedy, model.files[0])), stacklevel=3)
    return pd.DataFrame(np.column_stack([times, states]), columns=["time", *model.compartments])


def trajectory(model: Model, times: np.ndarray) -> np.ndarray:
    """(times, compartments)"""
    check_start(model)
    system = System(model, levels=[*map(symbol, model.compartments)])
    (states,), (status,) = system.solve(np.array([model.values]), times, SIMULATION_RTOL)
    if status == SolverStatus.FAILED:
        raise unsolvable(model, times[-1])
    return states


def check_start(model: Model) -> None:
    (start,) = Function(model, [*model.initial.values()])(np.array([model.values]))
    for name, size in zip(model.compartments, start, strict=True):
        if not 0 <= size < np.inf:
            message = f"'{name}' starts at {size:g} with these values."
            remedy = "Change the values or 'initial': no compartment can start below 0."
            raise LeptofitError(Finding(message, remedy, model.files[0]))


def unsolvable(model: Model, until: float) -> LeptofitError:
    message = f"cannot be solved up to {model.time_unit} {until:g} with these values."
    remedy = "Look for a division by 0 or for growth without limit, or try a shorter time."
    return LeptofitError(Finding(message, remedy, model.files[0]))


def check_span(name: str, value: float) -> None:
    if not 1e-100 < value < 1e100:
        remedy = "Give a time above 0, in the model's unit."
        raise LeptofitError(Finding(f"--{name} cannot be {value:g}.", remedy))
