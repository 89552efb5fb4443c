"""Questions about one model, which need no data.

Each function takes a model by its name under `models/`, or by its path. Its numbers are those of
the file, or with `dataset` those fitted to a `region`; then come a `scenario` of the file, and
last `values`, in which a compartment's name sets its size at time 0.
"""

import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from leptofit.analysis import summary
from leptofit.analysis.trajectory import tabulate, time_grid
from leptofit.errors import Finding, LeptofitError
from leptofit.model import Model, find_model, load_model, with_values
from leptofit.workspace.paths import AnyPath, Workspace

if TYPE_CHECKING:
    import pandas as pd

    from leptofit.analysis.control import OptimalControl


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
    from leptofit.analysis.control import optimal_control

    return optimal_control(prepare(model, scenario, values, dataset, region, workspace), use, until)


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
