"""Questions about one model, which need no data.

Each function takes a model by its name under `models/`, or by its path. Its numbers are those of
the file, or with `dataset` those fitted to a `region`; then come a `scenario` of the file, and
last `values`, in which a compartment's name sets its size at time 0.
"""

import math
import os
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from leptofit.analysis import summary
from leptofit.analysis.trajectory import trajectory
from leptofit.errors import Finding, LeptofitError
from leptofit.model import Model, find_model, load_model, with_values
from leptofit.workspace.paths import AnyPath, Workspace

if TYPE_CHECKING:
    import pandas as pd

    from leptofit.analysis.control import OptimalControl

MAX_ROWS = 1_000_000


def analyse(
    model: AnyPath,
    *,
    scenario: str | None = None,
    values: Mapping[str, float] | None = None,
    dataset: str | None = None,
    region: str | None = None,
    workspace: AnyPath = ".",
) -> summary.Analysis:
    """R0 and its elasticities, and the feasible equilibria with their stability."""
    return summary.analyse(prepare(model, scenario, values, dataset, region, workspace))


def simulate(
    model: AnyPath,
    until: float,
    *,
    step: float | None = None,
    scenario: str | None = None,
    values: Mapping[str, float] | None = None,
    dataset: str | None = None,
    region: str | None = None,
    workspace: AnyPath = ".",
) -> "pd.DataFrame":
    """`time` and the compartments, every `step` from 0 to `until`, in the model's unit of time."""
    prepared = prepare(model, scenario, values, dataset, region, workspace)
    return tabulate(prepared, time_grid(until, step))


def control(
    model: AnyPath,
    *,
    use: Sequence[str] | None = None,
    until: float | None = None,
    scenario: str | None = None,
    values: Mapping[str, float] | None = None,
    dataset: str | None = None,
    region: str | None = None,
    workspace: AnyPath = ".",
) -> "OptimalControl":
    """The schedule of the controls in `use`, or of them all, that has the least cost."""
    return steer(prepare(model, scenario, values, dataset, region, workspace), use, until)


def prepare(
    name: AnyPath,
    scenario: str | None,
    values: Mapping[str, float] | None,
    dataset: str | None,
    region: str | None,
    folder: AnyPath = ".",
) -> Model:
    workspace = Workspace.find(folder) if dataset else Workspace.find_or_bundled(folder)
    model = load_model(find_model(os.fspath(name), workspace.models), calibrate=bool(dataset))
    if dataset:
        from leptofit.workspace.fitted import fitted_values

        model = with_values(model, fitted_values(workspace, model, dataset, region))
    elif region is not None:
        raise LeptofitError(Finding("a region needs its dataset.", "Name it with --dataset."))
    return with_values(model, values, scenario)


def time_grid(until: float, step: float | None) -> np.ndarray:
    """Without a `step`, the power of ten that gives from 100 to 1,000 steps."""
    _check_span("until", until)
    step = 10.0 ** (math.floor(math.log10(until)) - 2) if step is None else step
    _check_span("step", step)
    if until / step > MAX_ROWS:
        message = f"a step of {step:g} makes more than {MAX_ROWS:,} rows."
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


def steer(model: Model, use: Sequence[str] | None, until: float | None) -> "OptimalControl":
    from leptofit.analysis.control import optimise

    if until is not None and model.control:
        _check_span("until", until)
        model = replace(model, control=replace(model.control, until=until))
    result = optimise(model, [use] if isinstance(use, str) else use)
    if not result.converged:
        message = (
            f"the controls miss Pontryagin's minimum condition by {result.pontryagin_gap:.2%} "
            "of the cost, so a cheaper schedule may exist."
        )
        remedy = "Try a shorter time, or add a cost that grows with the square of each control."
        warnings.warn(str(Finding(message, remedy, model.files[0])), stacklevel=3)
    return result


def _check_span(name: str, value: float) -> None:
    if not 1e-100 < value < 1e100:
        remedy = "Give a time above 0, in the model's unit."
        raise LeptofitError(Finding(f"--{name} cannot be {value:g}.", remedy))
