"""A model's compartments over time, solved tightly enough to be printed."""

import math
import warnings
from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from leptofit.engine import Function, System
from leptofit.errors import Finding, LeptofitError
from leptofit.model import Model

if TYPE_CHECKING:
    import pandas as pd

SIMULATION_RTOL = 1e-10
MAX_TIMES = 1_000_000
ROUNDING = 1e-9
"""A compartment is negative only if it is below 0 by this share of its largest size."""
NOTHING = 1e-295
"""Less than this is printed as 0, as the solvers hold a compartment back from underflow."""
_LOOKS = 500
"""How often a solution is looked at for a negative compartment, whatever times are asked for."""

Curves = Mapping[str, tuple[np.ndarray, np.ndarray]]
"""Parameters that follow straight lines between given times and values."""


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


def tabulate(model: Model, times: np.ndarray, curves: Curves | None = None) -> "pd.DataFrame":
    """`time` and the file's compartments."""
    import pandas as pd

    names, curves = [*model.outline.compartments], curves or {}
    values, every, inputs = laid_out(model, times, curves)
    system = System(model, levels=[*map(model.size, names)], inputs=[*curves])
    (states,) = system.solve(values, every, SIMULATION_RTOL, inputs).outputs
    if not np.isfinite(states).all():
        raise unsolvable(model, times[-1], *system.failure(values, every, SIMULATION_RTOL, inputs))
    negative = states < -ROUNDING * np.abs(states).max(axis=0)
    states[(states < NOTHING) & ~negative] = 0.0
    for row, column in np.argwhere(negative)[:1]:
        message = (
            f"'{names[column]}' is below 0 at time {every[row]:g}, and falls to "
            f"{states[:, column].min():,.4g}."
        )
        remedy = "Check that every flow or event that takes from it stops when it is empty."
        warnings.warn(str(Finding(message, remedy, model.files[0])), stacklevel=3)
    rows = np.column_stack([times, states[np.searchsorted(every, times)]])
    return pd.DataFrame(rows, columns=["time", *names])


def laid_out(
    model: Model, times: np.ndarray, curves: Curves
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """What a solver is given: a batch of one row, the times to stop at, and the inputs."""
    check_start(model)
    values = np.array([model.values])
    every = np.concatenate([times, _looks(times), *(corners for corners, _ in curves.values())])
    every = np.unique(every[every <= times[-1]])
    inputs = np.zeros((1, len(every) + 1, len(curves)))
    for index, (name, curve) in enumerate(curves.items()):
        inputs[0, :, index] = np.interp(np.append(0, every), *curve)
        values[0, [*model.parameters].index(name)] = inputs[0, 0, index]
    for message in missed_events(model, values):
        remedy = "Change its time, or let the model begin earlier with 'start'."
        warnings.warn(str(Finding(f"{message}.", remedy, model.files[0])), stacklevel=4)
    return values, every, inputs


def _looks(times: np.ndarray) -> np.ndarray:
    """Further times, none so near to a given one that an event could be taken for being at it."""
    looks = np.linspace(0, times[-1], _LOOKS + 1)[1:-1]
    after = np.searchsorted(times, looks)
    gaps = np.minimum(times[after] - looks, abs(looks - times[after - 1]))
    return looks[gaps > times[-1] / (2 * _LOOKS)]


def missed_events(model: Model, values: np.ndarray) -> list[str]:
    """Those that come before the start in every row of `values`."""
    return [
        f"the event '{name}' comes before the start, so it does not happen then"
        for name, event in model.events.items()
        if (Function(model, [x - model.start for x in event.times])(values) < -1e-9).all(0).any()
    ]


def check_start(model: Model) -> None:
    for name in model.dates:
        if math.isnan(model.parameters[name].value):
            message = f"has {name}, but nothing says what day time 0 is."
            remedy = "Give that day, as in --origin 2026-01-01, or name a --dataset."
            raise LeptofitError(Finding(message, remedy, model.files[0]))
    (start,) = Function(model, [*model.initial.values()])(np.array([model.values]))
    for name, size in zip(model.compartments, start, strict=True):
        if not 0 <= size < np.inf:
            message = f"'{name}' starts at {size:g} with these values."
            remedy = "Change the values or 'initial': no compartment can start below 0."
            raise LeptofitError(Finding(message, remedy, model.files[0]))


def unsolvable(model: Model, until: float, cause: str, remedy: str) -> LeptofitError:
    message = f"cannot be solved up to {model.time_unit} {until:g} with these values: {cause}."
    return LeptofitError(Finding(message, remedy, model.files[0]))


def check_span(name: str, value: float) -> None:
    if not 1e-100 < value < 1e100:
        remedy = "Give a time above 0, in the model's unit."
        raise LeptofitError(Finding(f"--{name} cannot be {value:g}.", remedy))
