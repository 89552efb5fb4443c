"""Forecasts from a row of past dates, each made from what was known by then."""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

import pandas as pd

from leptofit.errors import Finding, LeptofitError, check_regions
from leptofit.execution.batch import Batch
from leptofit.inference.assess.comparison import scores
from leptofit.inference.problem.clock import cutoff, known_by
from leptofit.results.names import BACKTEST, NAIVE
from leptofit.results.records import BacktestScore, Fit, Prediction
from leptofit.results.statuses import Status
from leptofit.tables import Region, is_dated
from leptofit.units import DAYS_PER_YEAR
from leptofit.workspace.atomic import exclusive
from leptofit.workspace.study import Study

MIN_HISTORY = 2
"""In horizons."""


def run(
    study: Study, origins: int, horizon: float, chosen: Sequence[str], scheduler: str | None
) -> pd.DataFrame:
    """Store the forecasts of the `chosen` regions, or of them all, and return their scores."""
    if origins < 1 or not 0 < horizon < 1e6:
        remedy = "Ask for at least one origin, and a horizon above 0."
        raise LeptofitError(Finding("there is nothing to forecast.", remedy))
    regions, file = {region.name: region for region in study.regions}, study.dataset.files["cases"]
    check_regions(chosen, regions, file)
    batch, settings = Batch(study, BACKTEST), study.workspace.settings
    # Pooled regions share their origins, so that none learns the future from another.
    groups = (
        [study.regions] if study.pool else [[regions[x]] for x in dict.fromkeys(chosen or regions)]
    )
    for group in groups:
        for until, known in _rolling(group, origins, horizon):
            scored = [x.name for x in known if _has_later_rows(x, until) or not study.pool]
            if wanted := [name for name in scored if not chosen or name in chosen]:
                batch.add(known, until, wanted=wanted)
    shared = " that reach the origins which pooled regions share" if study.pool else ""
    if not batch.jobs:
        message = (
            f"no region has rows over {MIN_HISTORY + 1} horizons{shared}, as a backtest needs."
        )
        raise LeptofitError(Finding(message, "Shorten the horizon.", file))
    tested = {job.task.region.name for job in batch.jobs}
    if study.pool and (left := [name for name in chosen or regions if name not in tested]):
        message = f"{', '.join(left):.200} cannot be scored, for lack of rows{shared}."
        warnings.warn(str(Finding(message, "Ask for more origins.", file)), stacklevel=3)
    with exclusive(study.workspace.private, study.name):
        # Those of the other regions are kept, for a backtest of them all.
        spare = len(batch.jobs) * (len(regions) - len(tested)) // len(tested) if chosen else 0
        batch.finish(scheduler or settings.scheduler, spare)
        table = _with_unsound(scores(batch.frame(Prediction)), batch.frame(Fit))
        used = {"origins": origins, "horizon": horizon, "mcmc": settings.mcmc.model_dump()}
        batch.store(used, {BacktestScore: table})
    return table


def _with_unsound(scored: pd.DataFrame, fits: pd.DataFrame) -> pd.DataFrame:
    """A model that never gave a forecast gets a row too, but not naive rates that do not apply."""
    fits = fits.assign(unsound_fits=(fits["status"] != Status.OK) | fits["misfit"].notna())
    fits = fits[~(fits["unsound_fits"] & (fits["model"] == NAIVE))]
    counts = fits.groupby(["region", "model"], as_index=False)["unsound_fits"].sum()
    table = scored.merge(counts, "outer", ["region", "model"]).fillna({"unsound_fits": 0})
    return table.astype({"unsound_fits": int, "points": "Int64"})


def _has_later_rows(region: Region, until: date | float) -> bool:
    past = known_by(region, cutoff(until, is_dated(region.cases)))
    return len(past.cases) < len(region.cases)


def _rolling(
    regions: Sequence[Region], count: int, horizon: float
) -> Iterator[tuple[date | float, list[Region]]]:
    """Each origin, and the regions that have history enough by then.

    They have their rows up to a horizon later, and their covariates up to the origin.
    """
    regions = [region for region in regions if len(region.cases)]
    if not regions:
        return
    dated = is_dated(regions[0].cases)
    end = max(region.cases["end" if dated else "time"].max() for region in regions)

    def back(steps: int) -> date | float:
        if not dated:
            return float(end - steps * horizon)
        months, day = 12 * horizon, pd.Timedelta(days=1)
        whole = abs(months - round(months)) < 0.05 <= months
        step = (
            pd.DateOffset(months=steps * round(months))
            if whole
            else steps * horizon * DAYS_PER_YEAR * day
        )
        return (end + day - step - day).date()

    def most_origins(region: Region) -> int:
        span = (end - region.cases["start"].min()).days / DAYS_PER_YEAR if dated else end
        return int(span / horizon + 0.02) - MIN_HISTORY

    def known(region: Region, steps: int) -> Region:
        past, whole = (known_by(region, cutoff(back(n), dated)) for n in (steps, steps - 1))
        return replace(whole, covariates=past.covariates)

    for steps in range(min(count, max(map(most_origins, regions))), 0, -1):
        yield back(steps), [known(x, steps) for x in regions if most_origins(x) >= steps]
