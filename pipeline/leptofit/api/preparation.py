"""A model with the numbers, the calendar and the covariate series that a command asks for."""

import os
import warnings
from collections.abc import Mapping
from datetime import date, datetime
from typing import TYPE_CHECKING, Any, NamedTuple

from leptofit.analysis.simulation.trajectory import Curves
from leptofit.errors import Finding, LeptofitError
from leptofit.model import Model, find_model, load_model, with_values
from leptofit.workspace.paths import AnyPath, Workspace

if TYPE_CHECKING:
    from leptofit.workspace.fitted import Fitted


class Prepared(NamedTuple):
    model: Model
    """Each covariate that has a curve has its value at time 0."""
    curves: Curves


def prepare(
    name: AnyPath,
    scenario: str | None,
    values: Mapping[str, float] | None,
    dataset: str | None,
    region: str | None,
    folder: AnyPath = ".",
    origin: date | str | None = None,
    covariates: Any = None,
    until: float = 0,
) -> Prepared:
    """The curves run `until` that time. A covariate that is given a value has none."""
    workspace = Workspace.find(folder) if dataset else Workspace.find_or_bundled(folder)
    model = load_model(find_model(os.fspath(name), workspace.models), calibrate=bool(dataset))
    fitted: Fitted | None = None
    if dataset:
        from leptofit.workspace.fitted import fitted_values

        if origin is not None:
            raise LeptofitError(Finding("a dataset has its own time 0.", "Leave out --origin."))
        fitted = fitted_values(workspace, model, dataset, region)
        model = with_values(model, fitted.values)
    elif region is not None:
        raise LeptofitError(Finding("a region needs its dataset.", "Name it with --dataset."))

    curves: Curves = {}
    has_own = (
        fitted
        and model.covariates
        and (workspace.data / fitted.dataset / "covariates.csv").exists()
    )
    if origin is not None or covariates is not None or has_own:
        from leptofit.api.calendar import on_calendar

        model, curves = on_calendar(model, _day(origin), covariates, fitted, until)
    model = with_values(model, values, scenario)
    given = {*(values or ()), *(model.scenarios[scenario].changes if scenario else ())}
    for each in model.needed_covariates:
        if each not in curves and each not in given:
            message = f"there is no series for the covariate '{each}', so it is taken as 0."
            remedy = (
                f"Give it a value with --set {each}=1, or 'simulate' a table with --covariates."
            )
            warnings.warn(str(Finding(message, remedy, model.files[0])), stacklevel=3)
    return Prepared(model, {each: curve for each, curve in curves.items() if each not in given})


def warn_of_deterministic_form(model: Model, what: str) -> None:
    if model.is_stochastic:
        message = f"{what} is that of the model's deterministic form."
        remedy = "Where few are infected, chance can make a run differ widely from it."
        warnings.warn(str(Finding(message, remedy, model.files[0])), stacklevel=3)


def _day(origin: date | str | None) -> date | None:
    if origin is None or isinstance(origin, date):
        return origin.date() if isinstance(origin, datetime) else origin
    try:
        return date.fromisoformat(origin)
    except (TypeError, ValueError):
        remedy = "Write the year, the month and the day, as in 2026-01-31."
        raise LeptofitError(Finding(f"cannot read --origin {origin!r:.40}.", remedy)) from None
