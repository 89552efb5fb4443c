"""One model fitted to one region, in memory."""

import re
import warnings
from collections.abc import Mapping
from dataclasses import replace
from datetime import date, datetime
from numbers import Real
from os import PathLike
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from leptofit.api.fit_result import FitResult
from leptofit.api.inputs import checked_cutoff, checked_dataset
from leptofit.document import Document, Place
from leptofit.errors import Finding, LeptofitError
from leptofit.inference.methods import fitting_stages
from leptofit.inference.runner import run_task, tasks
from leptofit.inference.settings import FitSettings
from leptofit.inference.task import Outcome
from leptofit.model import Model, describe, find_model, load_model
from leptofit.report.settings import ReportSettings
from leptofit.results.records import Estimate, Fit
from leptofit.results.statuses import Status
from leptofit.tables import Region
from leptofit.tables.cells.vocabulary import quoted
from leptofit.tables.dataset import Dataset
from leptofit.tables.gathering import gather
from leptofit.tables.reading.options import Options
from leptofit.tables.sheets.dataframe import NamedFrame, cell_text
from leptofit.tables.summary import summary
from leptofit.workspace.needs import needs_of
from leptofit.workspace.paths import AnyPath, Workspace
from leptofit.workspace.register import checked_entry
from leptofit.workspace.settings import FORMAT
from leptofit.workspace.study import RESERVED_MODELS

Data: TypeAlias = pd.DataFrame | pd.Series | AnyPath
UNNAMED = "unnamed"
"""The region of tables that name none."""


class _Settings(FitSettings):
    report: ReportSettings = ReportSettings()


def fit(
    model: AnyPath,
    cases: Data | None,
    population: Data | float | None = None,
    *,
    surveys: Data | None = None,
    covariates: Data | None = None,
    fit_until: date | float | str | None = None,
    seed: int | None = None,
    settings: Mapping[str, Any] | None = None,
    workspace: AnyPath = ".",
    **options: Any,
) -> FitResult:
    """Fit a model to one region by the naive method, least squares and MCMC. Nothing is written.

    `model` is a path, or a name under a workspace's `models/` or among the bundled ones. Each
    table is a DataFrame or a file, read with the `options` of `read`, and `population` may be a
    number. `settings` holds sections of `params.yaml`, as in `{"mcmc": {"min_ess": 4000}}`.
    Implausible data, and a fit that is not sound, give Python warnings.
    """
    chosen = _checked_settings(settings or {}, seed)
    loaded = _model(model, workspace)
    given = {"cases": cases, "population": population, "surveys": surveys, "covariates": covariates}
    try:
        dataset, notes = _dataset(given, loaded, Options.of(options))
        region, until = _only_region(dataset), _until(fit_until, dataset)
    except LeptofitError as error:
        raise LeptofitError(*map(_for_python, error.findings)) from None
    notes += _covariate_notes(loaded, region)
    for finding in [*dataset.warnings, *_missing_covariates(loaded, region)]:
        warnings.warn(str(_for_python(finding)), stacklevel=2)

    outcomes = _outcomes(region, loaded, until, chosen)
    for finding in _unsound(outcomes, loaded):
        warnings.warn(str(finding), stacklevel=2)
    return FitResult(describe(loaded), outcomes, notes, chosen.seed, chosen.report)


def _checked_settings(settings: Mapping[str, Any], seed: int | None) -> _Settings:
    if not isinstance(settings, Mapping):
        remedy = 'Pass sections of params.yaml, as in {"mcmc": {"min_ess": 4000}}.'
        raise LeptofitError(Finding(f"settings cannot be {settings!r:.40}.", remedy))
    data = dict(settings) if seed is None else {**settings, "seed": seed}
    return Document(data, {(): Place("settings")}).check(_Settings, FORMAT)


def _model(name: AnyPath, workspace: AnyPath) -> Model:
    path = find_model(str(name), Workspace.find_or_bundled(workspace).models)
    if path.stem.casefold() in RESERVED_MODELS:
        message = f"the results already have a model named '{path.stem}'."
        raise LeptofitError(Finding(message, "Rename its file.", str(path)))
    return load_model(path, calibrate=True)


def _dataset(given: Mapping[str, Any], model: Model, flags: Options) -> tuple[Dataset, list[str]]:
    """The checked tables, and what was understood and assumed of them."""
    sources = {kind: _source(kind, data) for kind, data in given.items() if data is not None}
    if not {"cases", "surveys"} & set(sources):
        raise LeptofitError(Finding("there is nothing to fit.", "Pass cases, or surveys."))
    needs = needs_of([model])
    tables = gather(UNNAMED, sources, {}, needs, flags)
    dataset = checked_dataset(UNNAMED, tables, needs)
    notes = [
        f"{kind}: {note}"
        for kind, table in tables.items()
        for note in [*dict.fromkeys(table.log.notes), summary(dataset.tables[kind])]
    ]
    return dataset, notes


def _source(kind: str, data: Any) -> Any:
    if isinstance(data, pd.DataFrame | pd.Series):
        return NamedFrame(f"the {kind} DataFrame", data)
    if isinstance(data, str | PathLike):
        return data
    if kind == "population" and isinstance(data, Real) and float(data).is_integer():
        return cell_text(data)
    number = ", a whole number" if kind == "population" else ""
    remedy = f"Pass a DataFrame{number} or the path of a file."
    raise LeptofitError(Finding(f"{kind} cannot be {data!r:.40}.", remedy))


def _only_region(dataset: Dataset) -> Region:
    regions = dataset.regions()
    if len(regions) > 1:
        message = f"has {len(regions):,} regions: {quoted(region.name for region in regions)}."
        remedy = f'Choose one, as in region="{regions[0].name}". A workspace fits them all.'
        raise LeptofitError(Finding(message, remedy, dataset.files["cases"]))
    return regions[0]


def _until(fit_until: date | float | str | None, dataset: Dataset) -> date | float | None:
    if isinstance(fit_until, np.datetime64):
        fit_until = pd.Period(str(fit_until))
    if isinstance(fit_until, pd.Period):
        fit_until = fit_until.end_time
    day = fit_until.date() if isinstance(fit_until, datetime) else fit_until
    entry = checked_entry(UNNAMED, None, day)
    return checked_cutoff(entry["fit_until"], dataset) if entry else None


def _varies(region: Region, column: str) -> bool:
    rows = region.covariates
    return rows is not None and column in rows and rows[column].nunique() > 1


def _covariate_notes(model: Model, region: Region) -> list[str]:
    return [
        f"covariates: Where '{column}' has no figure, its mean for that time of year is used."
        if _varies(region, column)
        else f"covariates: There is no '{column}' that varies, so the model takes it as 0."
        for column in dict.fromkeys(each.column for each in model.covariates.values())
    ]


def _missing_covariates(model: Model, region: Region) -> list[Finding]:
    """A covariate that some parameter has as its `fit_if` is one that the model can do without."""
    optional = {parameter.fit_if for parameter in model.parameters.values()}
    return [
        Finding(
            f"the data have no '{covariate.column}' that varies, so '{name}' is taken as 0.",
            "Pass covariates with a column of that name.",
            model.files[0],
        )
        for name, covariate in model.covariates.items()
        if name not in optional and not _varies(region, covariate.column)
    ]


def _for_python(finding: Finding) -> Finding:
    """The reader's remedies name the flags of the command line."""
    if not re.search(r"--[a-z]", finding.message + finding.remedy):
        return finding
    hint = "In Python a flag is a keyword: --date-order dmy is date_order='dmy'."
    return replace(finding, remedy=f"{finding.remedy} ({hint})")


def _outcomes(
    region: Region, model: Model, until: date | float | None, settings: FitSettings
) -> dict[str, Outcome]:
    """Of each stage that a workspace would run, with the rows of all the stage's methods."""
    outcomes, earlier = dict[str, Outcome](), list[Estimate]()
    for stage in fitting_stages():
        done = [run_task(task) for task in tasks(stage, region, [model], until, settings, earlier)]
        if done:
            rows = [row for outcome in done for row in outcome.records]
            outcomes[stage] = replace(done[0], records=rows)
            earlier += [replace(row, method=stage) for row in outcomes[stage].rows(Estimate)]
    return outcomes


def _unsound(outcomes: Mapping[str, Outcome], model: Model) -> list[Finding]:
    """A warning for each fit that is not to be trusted, or an error if none gave numbers."""
    fits = {
        method: row
        for method, outcome in outcomes.items()
        for row in outcome.rows(Fit)
        if row.model == model.name
    }
    if all(row.status in (Status.FAILED, Status.NOT_APPLICABLE) for row in fits.values()):
        reasons = dict.fromkeys(f"cannot be fitted: {row.note}." for row in fits.values())
        remedy = "Check the model file against the data."
        raise LeptofitError(*(Finding(reason, remedy, model.files[0]) for reason in reasons))
    return [
        Finding(f"{row.note}.", _remedy(row), f"{row.region}, {row.model}, {method}")
        for method, row in fits.items()
        if row.status != Status.OK or row.misfit
    ]


def _remedy(row: Fit) -> str:
    if row.status == Status.NOT_CONVERGED:
        return "Do not use its numbers. Raise mcmc.max_steps or lsq.starts in settings."
    return "Do not use its numbers. Check the model file against the data."
