"""Forecasts from a row of past dates, each made from what was known by then."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import pandas as pd

from leptofit.errors import Finding, LeptofitError, suggest
from leptofit.execution.batch import Batch
from leptofit.inference.assess.comparison import NAIVE, scores
from leptofit.inference.problem.clock import Clock, cutoff, known_by
from leptofit.inference.settings import SamplerSettings
from leptofit.stages.fitting import add_yardsticks
from leptofit.tables import Region
from leptofit.units import DAYS_PER_YEAR
from leptofit.workspace.atomic import exclusive
from leptofit.workspace.paths import AnyPath, Workspace
from leptofit.workspace.study import Study

MIN_HISTORY = 2
"""In horizons."""


def backtest(
    dataset: str,
    *,
    origins: int = 5,
    horizon: float = 1,
    region: str | Sequence[str] = (),
    scheduler: str | None = None,
    workspace: AnyPath = ".",
) -> pd.DataFrame:
    """Score each model, the naive rates and a baseline on the last `origins` stretches of data.

    `horizon` is the length of a stretch: years for a dated table, or else the table's own time.
    `fit_until` plays no part. The scores are also stored, with every forecast, under `backtest/`.
    """
    home = Workspace.find(workspace)
    study = Study.load(home, dataset)
    if origins < 1 or not 0 < horizon < 1e6:
        remedy = "Ask for at least one origin, and a horizon above 0."
        raise LeptofitError(Finding("there is nothing to forecast.", remedy))
    batch, effort = Batch(study, "backtest"), SamplerSettings(**dict(home.settings.mcmc))
    for whole in _chosen(study, [region] if isinstance(region, str) else region):
        for until, known in _rolling(whole, origins, horizon):
            add_yardsticks(batch, known, until)
            for model in study.models:
                batch.add("forecast", known, model, until, effort=effort)
    if not batch.jobs:
        message = f"no region has rows over {MIN_HISTORY + 1} horizons, as a backtest needs."
        raise LeptofitError(Finding(message, "Shorten the horizon.", study.dataset.files["cases"]))
    with exclusive(home.private, dataset):
        batch.finish(scheduler or home.settings.scheduler, tidy=not region)
        predictions = batch.table("predictions").query("role == 'held-out'")
        fits = batch.table("fits")
        fits = fits[(fits["model"] != NAIVE) | (fits["status"] == "ok")]
        unsound = (fits["status"] != "ok").groupby([fits["region"], fits["model"]]).sum()
        table = scores(predictions).merge(unsound.reset_index(), "outer", ["region", "model"])
        table = table.rename(columns={"status": "unsound_fits"}).fillna({"unsound_fits": 0})
        table = table.astype({"unsound_fits": int, "points": "Int64"})
        settings = {"origins": origins, "horizon": horizon, "mcmc": effort._asdict()}
        batch.store(settings, {"scores": table, "predictions": predictions})
    return table


def _chosen(study: Study, names: Sequence[str]) -> list[Region]:
    regions = {region.name: region for region in study.regions}
    for name in names:
        if name not in regions:
            file = study.dataset.files["cases"]
            raise LeptofitError(Finding(f"has no region '{name}'.", suggest(name, regions), file))
    return [regions[name] for name in dict.fromkeys(names or regions)]


def _rolling(region: Region, count: int, horizon: float) -> list[tuple[date | float, Region]]:
    """Each origin, with the rows up to a horizon later and the covariates up to the origin."""
    dated, rows = Clock.of(region, "year").dated, region.cases
    if rows.empty:
        return []

    def back(steps: int) -> date | float:
        if not dated:
            return float(rows["time"].max() - steps * horizon)
        months, day = 12 * horizon, pd.Timedelta(days=1)
        whole = abs(months - round(months)) < 0.05 <= months
        step = (
            pd.DateOffset(months=steps * round(months))
            if whole
            else steps * horizon * DAYS_PER_YEAR * day
        )
        return (rows["end"].max() + day - step - day).date()

    span = (
        (rows["end"].max() - rows["start"].min()).days / DAYS_PER_YEAR
        if dated
        else rows["time"].max()
    )
    rolling = []
    for steps in range(min(count, int(span / horizon + 0.02) - MIN_HISTORY), 0, -1):
        past, whole = (known_by(region, cutoff(back(n), dated)) for n in (steps, steps - 1))
        rolling.append((back(steps), replace(whole, covariates=past.covariates)))
    return rolling
