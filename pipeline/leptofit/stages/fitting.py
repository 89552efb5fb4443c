"""The stages that check a dataset and fit it."""

from dataclasses import asdict, fields
from datetime import date

import pandas as pd

from leptofit.csv_files import csv_text, read_csv_file
from leptofit.errors import Finding
from leptofit.execution.batch import Batch
from leptofit.inference.assess.comparison import NAIVE, cross_validation, ladder, scores
from leptofit.inference.errors import FAILED, NOT_APPLICABLE, NOT_CONVERGED
from leptofit.inference.settings import SamplerSettings
from leptofit.model import describe
from leptofit.tables import Region
from leptofit.workspace.provenance import json_text, store
from leptofit.workspace.study import Study

_REMEDIES = {
    NOT_CONVERGED: "Do not use its numbers. Raise mcmc.max_steps or lsq.starts in params.yaml.",
    FAILED: "Check the model file against the data.",
    NOT_APPLICABLE: "Add the data that it needs, or take the model off the dataset's list.",
}


def validate(study: Study) -> None:
    tables = dict(study.dataset.tables)
    warnings = [asdict(finding) for finding in study.dataset.warnings]
    columns = [field.name for field in fields(Finding) if field.name not in ("line", "excerpt")]
    tables["warnings"] = pd.DataFrame(warnings, columns=columns).astype({"row": "Int64"})
    tables["warnings"]["file"] = [
        study.workspace.relative(file) for file in tables["warnings"]["file"]
    ]
    files = {f"{name}.csv": csv_text(rows) for name, rows in tables.items()}
    files["models.json"] = json_text({model.name: describe(model) for model in study.models})
    store(study.results / "validate", files.items(), study.provenance)


def naive(study: Study) -> None:
    _naive(study).store(_settings(study, "naive", "forecast"))


def lsq(study: Study, scheduler: str | None) -> None:
    settings = _settings(study, "naive", "lsq", "forecast")
    _lsq(study, scheduler).store(settings, without=study.extra_models)


def mcmc(study: Study, scheduler: str | None) -> None:
    """The earlier fits come from the shelf, and are made here if their stages have not run."""
    settings = study.workspace.settings
    batches = {"naive": _naive(study), "lsq": _lsq(study, scheduler), "mcmc": Batch(study, "mcmc")}
    closed = batches["lsq"].table("estimates").dropna(subset=["low", "high"])
    bounded = closed.groupby(["region", "model"])["quantity"].agg(list).to_dict()
    batch, effort = batches["mcmc"], SamplerSettings(**dict(settings.mcmc))
    for region in study.regions:
        for model in study.models:
            options = {"effort": effort, "bounded": bounded.get((region.name, model.name), [])}
            batch.add("mcmc", region, model, study.until, **options, **_ahead(study))
    batch.finish(scheduler)

    def stacked(table: str, *methods: str) -> pd.DataFrame:
        frames = [batches[method].table(table).assign(method=method) for method in methods]
        return pd.concat([frame for frame in frames if len(frame)] or frames[:1])

    derived = {
        "loo": cross_validation(batch.table("pointwise")),
        "scores": scores(stacked("predictions", "naive", "mcmc")),
        "ladder": ladder(study.steps, stacked("fits", *batches), stacked("estimates", *batches)),
    }
    hosts = {model.name: model.r0_of for model in (*study.models, *study.extra_models)}
    derived["ladder"]["r0_of"] = derived["ladder"]["model"].map(hosts | {NAIVE: "people"})
    batch.store(_settings(study, "naive", "lsq", "mcmc", "forecast"), derived)


def unsound_fits(study: Study, stage: str) -> list[Finding]:
    fits = read_csv_file(study.results / stage / "fits.csv").query("status != 'ok'")
    return [
        Finding(f"{x.status}: {x.note}.", _REMEDIES[x.status], f"{x.region}, {x.model}, {stage}")
        for x in fits.itertuples()
    ]


def add_yardsticks(batch: Batch, region: Region, until: date | float | None) -> None:
    """The two forecasts that the models are judged against."""
    study = batch.study
    batch.add("naive", region, None, until, **_ahead(study))
    observed = [item for model in reversed(study.models) for item in model.observations.items()]
    series = {name: seen for name, seen in observed if seen.kind != "share"}
    if until is not None:
        batch.add("baseline", region, None, until, series=series, unit=study.models[0].time_unit)


def _naive(study: Study) -> Batch:
    batch = Batch(study, "naive")
    for region in study.regions:
        add_yardsticks(batch, region, study.until)
    return batch.finish()


def _lsq(study: Study, scheduler: str | None) -> Batch:
    batch, starts = Batch(study, "lsq"), study.workspace.settings.lsq.starts
    for region in study.regions:
        for model in (*study.models, *study.extra_models):
            batch.add("lsq", region, model, study.until, starts=starts, **_ahead(study))
    return batch.finish(scheduler)


def _ahead(study: Study) -> dict[str, float]:
    return {"years_ahead": study.workspace.settings.forecast.years}


def _settings(study: Study, *sections: str) -> dict[str, object]:
    return study.workspace.settings.model_dump(include=set(sections))
