"""A model's dates and covariates, laid on its own time outside a fit."""

import warnings
from collections.abc import Mapping
from datetime import date
from typing import Any

import numpy as np

from leptofit.analysis.simulation.trajectory import Curves
from leptofit.api.fit_data import table_sources
from leptofit.errors import Finding, LeptofitError, suggest
from leptofit.inference.problem.clock import Clock, days
from leptofit.inference.problem.curves import Lagged
from leptofit.inference.problem.problem import Problem
from leptofit.inference.problem.regional import RegionalModel
from leptofit.model import Model, with_values
from leptofit.tables import bounds, is_dated
from leptofit.tables.conflicts import covariate_faults
from leptofit.tables.gathering import Gathering
from leptofit.tables.log import Table
from leptofit.tables.plausibility import covariate_warnings
from leptofit.tables.questions import condensed, with_flags_of
from leptofit.units import DAYS_PER_YEAR, UNITS_PER_YEAR
from leptofit.workspace.fitted import Fitted
from leptofit.workspace.needs import needs_of
from leptofit.workspace.study import Study

MOST_YEARS = 5_000
_FLAGS = "Flags are those of 'leptofit read', which prints a table that needs none."


def on_calendar(
    model: Model, origin: date | None, covariates: Any, fitted: Fitted | None, until: float
) -> tuple[Model, Curves]:
    """Time 0 is the fit's, or else the `origin`, or else where the table of `covariates` begins."""
    table = None if covariates is None else _read(model, covariates)
    series: Mapping[str, Lagged] = {}
    if fitted:
        regional = _regional(model, fitted)
        clock, series = regional.clock, regional.covariates
    elif origin:
        clock = Clock(model.time_unit, True, float(days(origin)))
    else:
        dated = table is not None and is_dated(table.frame)
        first = bounds(table.frame)["low"].min() if table and dated else 0.0
        clock = Clock(model.time_unit, dated, first)
    if table:
        series = {**series, **_series(model, table, clock, series, until)}
    if series and until > MOST_YEARS * UNITS_PER_YEAR[model.time_unit]:
        message = f"covariates cannot be followed for over {MOST_YEARS:,} years."
        raise LeptofitError(Finding(message, "Give a shorter --until."))

    curves, end = {}, clock.beyond(max(until, 1))
    for name, curve in series.items():
        places = np.array([clock.origin, *curve.corners(end), end])
        curves[name] = clock(places), curve(places)
    times = {name: float(clock(days(day))) for name, day in model.dates.items() if clock.dated}
    return with_values(
        model, times | {name: curve.at_start() for name, curve in series.items()}
    ), curves


def _regional(model: Model, fitted: Fitted) -> RegionalModel:
    study = Study.load(fitted.workspace, fitted.dataset)
    (region,) = (each for each in study.regions if each.name == fitted.region)
    life = fitted.workspace.settings.naive.life_expectancy
    return Problem(model, region, study.until, life, vary=False).regional


def _read(model: Model, covariates: Any) -> Table:
    if not model.covariates:
        remedy = "Name the table's columns under 'covariates' in the model file."
        raise LeptofitError(Finding("has no covariates.", remedy, model.files[0]))
    source = {"covariates": table_sources("covariates", covariates)}
    try:
        table = Gathering("", source).gather(needs_of([model])).tables["covariates"]
    except LeptofitError as error:
        raise LeptofitError(*with_flags_of(condensed(error.findings), _FLAGS)) from None
    rows, log = table.frame, table.log
    rows = rows if "region" in rows else rows.assign(region="")
    if rows["region"].nunique() > 1:
        log.fault("has several regions.", "Keep the rows of one.")
    if faults := [*log.faults, *map(log.locate, covariate_faults(rows, log.file))]:
        raise LeptofitError(*with_flags_of(condensed(faults), _FLAGS))
    for finding in [*log.warnings, *map(log.locate, covariate_warnings(rows, log.file))]:
        warnings.warn(str(finding), stacklevel=5)
    return table


def _series(
    model: Model, table: Table, clock: Clock, of_fit: Mapping[str, Lagged], until: float
) -> dict[str, Lagged]:
    """Each is standardised as in the fit or, without one, over the table's own span."""
    rows, file = table.frame, table.log.file
    if is_dated(rows) != clock.dated:
        wanted = "dates" if clock.dated else "a time column"
        raise LeptofitError(
            Finding("is not on the same axis as time 0.", f"Give it {wanted}.", file)
        )
    present = [name for name in rows.select_dtypes("number") if rows[name].notna().any()]
    series = {}
    for name, covariate in model.covariates.items():
        if covariate.column not in present:
            continue
        spans = bounds(rows).join(rows[covariate.column]).dropna()
        series[name] = Lagged(covariate, rows, clock, max(spans["high"].max(), clock.origin + 1))
        if name in of_fit:
            series[name].standardise_as(of_fit[name])
        lag = covariate.lag_days[0] * UNITS_PER_YEAR[clock.unit] / DAYS_PER_YEAR
        needed = max(until - lag, 0)
        if np.diff(clock(spans[["low", "high"]]).clip(0, needed)).sum() < needed * (1 - 1e-9):
            message = f"'{covariate.column}' does not cover the whole run."
            remedy = "Where it has no figure, its mean for that time of year is used."
            warnings.warn(str(Finding(message, remedy, file)), stacklevel=5)
    if not series:
        column = next(iter(model.covariates.values())).column
        raise LeptofitError(
            Finding(f"has no figures under '{column}'.", suggest(column, present), file)
        )
    return series
