"""Questions about one model, which need no data.

Each function takes a model by its name under `models/`, or by its path. Its numbers are those of
the file, or with `dataset` those fitted to a `region`; then come a `scenario` of the file, and
last `values`, in which a compartment's name sets its size at the start. Without a dataset, `origin`
is the day of time 0, for a model that has dates.
"""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import TYPE_CHECKING

from leptofit.analysis import summary
from leptofit.analysis.simulation.trajectory import time_grid
from leptofit.api.preparation import prepare, warn_of_deterministic_form
from leptofit.workspace.paths import AnyPath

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
    origin: date | str | None = None,
) -> summary.Analysis:
    """R0 and its elasticities, and the feasible equilibria with their stability."""
    prepared = prepare(model, scenario, values, dataset, region, workspace, origin)
    return summary.analyse(prepared.model)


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
    origin: date | str | None = None,
    covariates: "pd.DataFrame | AnyPath | None" = None,
    runs: int | None = None,
    seed: int = 1,
) -> "pd.DataFrame":
    """`time` and the compartments, every `step` from 0 to `until`, in the model's unit of time.

    The model's covariates follow the table `covariates`, or else the dataset's. A stochastic model
    gives one random run, or so many `runs` under a first column `run`; `attrs["died_out"]` is then
    the share of them in which no one is infected at the end.
    """
    from leptofit.analysis.simulation.runs import simulated

    times = time_grid(until, step)
    prepared = prepare(
        model, scenario, values, dataset, region, workspace, origin, covariates, until
    )
    return simulated(prepared.model, times, prepared.curves, runs, seed).table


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
    origin: date | str | None = None,
) -> "OptimalControl":
    """The schedule of the controls in `use`, or of them all, that has the least cost."""
    from leptofit.analysis.control import optimal_control

    prepared = prepare(model, scenario, values, dataset, region, workspace, origin)
    warn_of_deterministic_form(prepared.model, "the optimal control")
    return optimal_control(prepared.model, use, until, prepared.curves)
