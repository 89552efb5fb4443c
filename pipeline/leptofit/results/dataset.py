"""A dataset's results, read once and then handed out region by region."""

import json
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from leptofit.csv_files import read_csv_file
from leptofit.results.description import MODELS_FILE, Description
from leptofit.results.frames import R, RowReader, from_frame, to_frame
from leptofit.results.names import (
    BACKTEST,
    COMPARED_METHODS,
    LSQ,
    MCMC,
    NAIVE,
    NAIVE_HOST,
    R0,
    VALIDATE,
)
from leptofit.results.records import (
    Alert,
    AlteredR0,
    BacktestScore,
    Citation,
    DataWarning,
    Estimate,
    Fit,
    ForecastQuantile,
    Indicator,
    LadderStep,
    MethodRecord,
    Moment,
    PointLoo,
    PooledEstimate,
    PopulationFigure,
    Prediction,
    R0Estimate,
    Record,
    RtPoint,
)
from leptofit.results.region import RegionResults
from leptofit.results.stages import redone_name, tables_of
from leptofit.results.statuses import Role, Side, Status

Frames = dict[type[Record], pd.DataFrame]

_FIT = ["region", "model", "method"]
_OPTIONAL = (RtPoint, AlteredR0, PooledEstimate, Indicator, Alert, ForecastQuantile)
"""The results of an earlier release lack these tables."""
_REGIONS_AT_A_TIME = 50
"""A column is read as quickly for so many as for one."""
_INPUTS = ("cases.csv", "population.csv", "surveys.csv", "covariates.csv")


class FittedMeasure(NamedTuple):
    measure: str
    points: int
    start: Moment
    end: Moment


@dataclass(frozen=True)
class DatasetResults:
    name: str
    models: Mapping[str, Description]
    frames: Frames
    """Each table, with the rows of all methods stacked."""
    covariates: Collection[str] = ()
    """The columns of that table."""

    @classmethod
    def read(cls, folder: Path, backtested: bool = False) -> "DatasetResults":
        by_method: dict[type[Record], dict[str, pd.DataFrame]] = {}
        for method in COMPARED_METHODS:
            for kind in tables_of(method):
                if kind is not PointLoo:  # the longest table but one, and no page shows it
                    by_method.setdefault(kind, {})[method] = latest_table(folder, method, kind)
        frames = {kind: stacked(kind, parts) for kind, parts in by_method.items()}
        frames[DataWarning] = read_csv_file(folder / VALIDATE / DataWarning.file_name)
        frames[Citation] = _citations(folder / VALIDATE)
        if (path := folder / VALIDATE / PopulationFigure.file_name).exists():
            frames[PopulationFigure] = read_csv_file(path)
        if backtested:
            scores = read_csv_file(folder / BACKTEST / BacktestScore.file_name)
            frames[BacktestScore] = scores.dropna(subset="wis")
        models = json.loads((folder / VALIDATE / MODELS_FILE).read_bytes())
        path = folder / VALIDATE / "covariates.csv"
        covariates = (
            [*read_csv_file(path).dropna(axis="columns", how="all")] if path.exists() else []
        )
        return replace(cls.of(folder.name, models, frames), covariates=covariates)

    @classmethod
    def of(cls, name: str, models: Mapping[str, Description], frames: Frames) -> "DatasetResults":
        """With the table of R0s, and without any number that is arbitrary."""
        frames = {**frames, Estimate: _without_arbitrary(frames[Estimate], ["estimate"])}
        frames[R0Estimate] = r0s = to_frame(R0Estimate, _r0_estimates(name, _hosts(models), frames))
        if LadderStep in frames:
            steps = _without_arbitrary(frames[LadderStep], ["r0", "r_start"])
            frames[LadderStep] = steps.merge(r0s[[*_FIT, "verdict"]], "left", _FIT)
        return cls(name, models, frames)

    def rows(self, kind: type[R], model: str | None = None) -> list[R]:
        frame = self.frames[kind]
        return from_frame(kind, frame[frame["model"] == model] if model else frame)

    def fitted_measures(self, model: str) -> list[FittedMeasure]:
        """What a model's posterior was fitted to, in all regions together."""
        rows = self.frames[Prediction]
        rows = rows[
            (rows["model"] == model) & (rows["method"] == MCMC) & (rows["role"] == Role.FITTED)
        ]
        return [
            FittedMeasure(str(measure), len(own), own["start"].min(), own["end"].max())
            for measure, own in rows.groupby("measure", sort=False)
        ]

    @cached_property
    def region_names(self) -> list[str]:
        return list(self.frames[R0Estimate]["region"].unique())

    def regions(
        self, names: Iterable[str], kinds: Collection[type[Record]] = ()
    ) -> Iterator[RegionResults]:
        """With only some `kinds` of rows, or else all that a page shows."""
        tables = [
            (kind, RowReader(kind, frame), frame.groupby("region").indices)
            for kind, frame in self.frames.items()
            if "region" in frame and (kind in kinds if kinds else kind is not ForecastQuantile)
        ]
        waiting = iter(names)
        while some := [*islice(waiting, _REGIONS_AT_A_TIME)]:
            found = [dict[type[Record], list[Record]]() for _ in some]
            for kind, read, at in tables:
                if places := [at[name] for name in some if name in at]:
                    rows = iter(read(np.concatenate(places)))
                    for name, records in zip(some, found, strict=True):
                        if name in at:
                            records[kind] = [*islice(rows, len(at[name]))]
            for name, records in zip(some, found, strict=True):
                yield RegionResults(name, self.models, records)


def latest_table(folder: Path, stage: str, kind: type[Record]) -> pd.DataFrame:
    """A stage's table, in which a least-squares fit that was made again replaces the first."""
    path, redone = folder / stage / kind.file_name, folder / MCMC / redone_name(kind)
    if kind in _OPTIONAL and not path.exists():
        return to_frame(kind, [])
    if stage != LSQ or not redone.exists():
        return read_csv_file(path)
    fits = read_csv_file(folder / MCMC / redone_name(Fit))
    return with_redone(read_csv_file(path), read_csv_file(redone), fits)


def with_redone(first: pd.DataFrame, redone: pd.DataFrame, fits: pd.DataFrame) -> pd.DataFrame:
    """`redone` has the rows that are to stand for these `fits`."""
    keys, replaced = (pd.MultiIndex.from_frame(x[["region", "model"]]) for x in (first, fits))
    parts = [part for part in (first[~keys.isin(replaced)], redone) if len(part)]
    return pd.concat(parts or [redone], ignore_index=True)


def stacked(kind: type[Record], by_method: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """One table from those of several methods. Where they share it, `method` tells them apart."""
    frames = [
        frame.assign(method=method) if issubclass(kind, MethodRecord) else frame
        for method, frame in by_method.items()
    ]
    return pd.concat([frame for frame in frames if len(frame)] or frames[:1], ignore_index=True)


def _hosts(models: Mapping[str, Description]) -> dict[str, str]:
    """Whose R0 each model's is, after that of the naive method."""
    return {NAIVE: NAIVE_HOST} | {name: model["r0"]["of"] for name, model in models.items()}


def _r0_estimates(dataset: str, hosts: Mapping[str, str], frames: Frames) -> list[R0Estimate]:
    """For the models in `hosts`, by region and then in their order."""
    fits = {(fit.region, fit.model, fit.method): fit for fit in from_frame(Fit, frames[Fit])}
    rows = from_frame(Estimate, frames[Estimate][frames[Estimate]["quantity"] == R0])
    regions = {name: rank for rank, name in enumerate(dict.fromkeys(row.region for row in rows))}
    rows = [row for row in rows if row.model in hosts and row.method in COMPARED_METHODS]
    rows.sort(key=lambda row: (regions[row.region], list(hosts).index(row.model)))
    r0s = [_r0(dataset, hosts[x.model], x, fits[x.region, x.model, x.method]) for x in rows]
    sound = [x for x in r0s if x.method == MCMC and x.status == Status.OK and not x.misfit]
    taken = {(row.region, row.r0_of, row.side) for row in sound}
    opposite: dict[Side | None, Side] = {Side.ABOVE: Side.BELOW, Side.BELOW: Side.ABOVE}
    # A side does not hold if another sound model of the same host takes the other.
    return [
        replace(row, side=Side.DEPENDS)
        if (row.region, row.r0_of, opposite.get(row.side)) in taken
        else row
        for row in r0s
    ]


def _r0(dataset: str, host: str, row: Estimate, fit: Fit) -> R0Estimate:
    """The fits of an earlier release have no `side`."""
    has_side = row.method == MCMC and row.estimate is not None
    return R0Estimate(
        dataset=dataset,
        region=row.region,
        model=row.model,
        method=row.method,
        r0=row.estimate,
        low=row.low,
        high=row.high,
        verdict=row.verdict,
        status=row.status,
        misfit=row.misfit,
        r0_of=host,
        p_above_1=fit.p_above_1,
        forced=fit.forced,
        note=row.note,
        side=fit.side or (Side.of(row.low, row.high) if has_side else None),
        r0_least=fit.r0_least,
        r0_most=fit.r0_most,
        rests_on=fit.rests_on,
        survey_only=fit.survey_only,
        most_infected=fit.most_infected,
    )


def _without_arbitrary(table: pd.DataFrame, values: list[str]) -> pd.DataFrame:
    """A least-squares value that the data leave open at both ends could be any other."""
    is_open = (table["method"] == LSQ) & table["low"].isna() & table["high"].isna()
    if "second_peak" in table:  # then it is one of two, and not any
        is_open &= table["second_peak"].isna()
    return table.assign(**{name: np.where(is_open, np.nan, table[name]) for name in values})


def _citations(folder: Path) -> pd.DataFrame:
    paths = [path for name in _INPUTS if (path := folder / name).is_file()]
    tables = pd.concat(read_csv_file(path).assign(file=path.name) for path in paths)
    cited = tables.reindex(columns=["region", "file", "source"]).drop_duplicates()
    of_all = cited[cited["region"].isna()].drop(columns="region")
    regions = cited[["region"]].dropna().drop_duplicates()
    return pd.concat([cited, regions.merge(of_all, how="cross")]).dropna()
