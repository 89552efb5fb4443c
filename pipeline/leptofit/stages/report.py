"""The stage that turns a dataset's stored results into pages, figures, tables and metrics."""

import hashlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import chain
from operator import methodcaller
from pathlib import Path
from typing import Any

from leptofit.csv_files import csv_text
from leptofit.errors import Finding, LeptofitError, check_regions
from leptofit.execution.local import kept_workers, run_locally
from leptofit.execution.progress import progress
from leptofit.report.figures.catalogue import Drawn
from leptofit.report.hubverse import model_output
from leptofit.report.metrics import metrics
from leptofit.report.region_pages import RegionPages
from leptofit.report.site import ReportJob, Site, model_stem
from leptofit.report.text.brief import Brief
from leptofit.report.text.cells import Cell
from leptofit.results import records
from leptofit.results.areas import read_areas
from leptofit.results.dataset import DatasetResults
from leptofit.results.frames import as_stored
from leptofit.results.names import (
    ANSWERS_FILE,
    BACKTEST,
    COMPARED_METHODS,
    MCMC,
    NAIVE,
    REPORT,
    VALIDATE,
)
from leptofit.workspace.atomic import replacing
from leptofit.workspace.paths import Workspace
from leptofit.workspace.provenance import PROVENANCE, json_text, store, verify

_SOURCES = (VALIDATE, *COMPARED_METHODS)
"""The stages whose results a report shows."""
_SHARED = ("inputs", "models", "fit_until")
_EXPORTED = (
    records.R0Estimate,
    records.Estimate,
    records.Fit,
    records.Prediction,
    records.LadderStep,
    records.AlteredR0,
    records.Score,
    records.ScenarioEffect,
    records.ModelLoo,
    records.DataWarning,
    records.Indicator,
    records.Alert,
    records.PooledEstimate,
)


def report(workspace: Workspace, dataset: str, regions: Sequence[str] = ()) -> None:
    """`regions` get their figures as files, besides the first `report.detailed_regions`."""
    folder, settings = workspace.results / dataset, workspace.settings.report
    provenance = _verified(folder)
    results = DatasetResults.read(folder, _is_backtested(folder, provenance))
    names = results.region_names
    check_regions(regions, names, str(folder))
    detailed = {*names[: settings.detailed_regions], *regions}
    site = Site(results, read_areas(folder / VALIDATE), provenance, settings, detailed)
    for_hub, answers = dict(model_output(results)), _answers(site)
    about = {"dataset": dataset, "settings": settings.model_dump(), "results": fingerprint(folder)}
    with kept_workers(), progress(f"{dataset}: {REPORT}", 0, site.job_count) as advance:
        pages = site.files(partial(_draw, workspace, advance), folder / MCMC, [*for_hub])
        files = chain(_tables(results), for_hub.items(), [(ANSWERS_FILE, answers)], pages)
        store(folder / REPORT, files, about)

    indexed = answers + _table(results, records.R0Estimate)
    digest = hashlib.sha256(indexed.encode()).hexdigest()[:8]
    with replacing(workspace.results / "metrics" / dataset) as draft:
        draft.mkdir()
        for model, values in metrics(site.r0s).items():
            text = json_text(values | {"fingerprint": digest})
            (draft / f"{model_stem(model)}.json").write_bytes(text.encode())


def stored_brief(stored: Mapping[str, Any], language: str) -> Brief:
    """From the content of `ANSWERS_FILE`. That of an earlier release has no figures."""
    headline, *sentences = stored["answers"][language]
    rows = stored.get("figures", {}).get(language, [])
    return Brief(
        headline, [{label: Cell(*x) for label, x in row.items()} for row in rows], sentences
    )


def _answers(site: Site) -> str:
    answers = {code: [each.headline, *each.sentences] for code, each in site.briefs.items()}
    figures = {code: each.figures for code, each in site.briefs.items()}
    is_long = len(site.links) > len(site.listed)
    links = {name: site.links[name] for name in site.listed} if is_long else site.links
    unlisted = {"unlisted": len(site.links) - len(links)} if is_long else {}
    return json_text({"answers": answers, "figures": figures, "links": links, **unlisted})


def _tables(results: DatasetResults) -> Iterator[tuple[str, str]]:
    kinds = {kind.file_name: kind for kind in _EXPORTED} | {"backtest.csv": records.BacktestScore}
    return ((name, _table(results, kind)) for name, kind in kinds.items() if kind in results.frames)


def _table(results: DatasetResults, kind: type[records.Record]) -> str:
    return csv_text(as_stored(kind, results.frames[kind], REPORT))


def fingerprint(folder: Path) -> str:
    """Of a dataset's stored results, by which a report is known to be up to date."""
    paths = [folder / stage / PROVENANCE for stage in _SOURCES]
    records = b"".join(path.read_bytes() for path in paths if path.is_file())
    return hashlib.sha256(records.replace(b"\r\n", b"\n")).hexdigest()


def _verified(folder: Path) -> Mapping[str, Any]:
    """The last stage's record, once all stages are known to be whole and of the same inputs."""
    remedy = f"Run 'leptofit run {folder.name}' or 'dvc repro'."
    first, *others = (verify(folder / stage, remedy) for stage in _SOURCES)
    for stage, record in zip(COMPARED_METHODS, others, strict=True):
        if any(record.get(key) != first.get(key) for key in _SHARED):
            message = f"was made from other data, models or dates than {folder / VALIDATE}."
            raise LeptofitError(Finding(message, remedy, str(folder / stage)))
        if _assumed(record) != _assumed(others[0]):
            message = f"was made with another seed or life expectancy than {folder / NAIVE}."
            raise LeptofitError(Finding(message, remedy, str(folder / stage)))
    return others[-1]


def _is_backtested(folder: Path, record: Mapping[str, Any]) -> bool:
    """Whether there is a whole backtest of the same data and models."""
    try:
        own = verify(folder / BACKTEST, "")
        return all(own.get(key) == record.get(key) for key in ("inputs", "pool"))
    except LeptofitError:
        return False


def _assumed(record: Mapping[str, Any]) -> tuple[object, object]:
    return record["seed"], record["settings"].get("naive")


def _draw(workspace: Workspace, advance: Callable[[], None], jobs: Sequence[ReportJob]) -> Drawn:
    settings, drawn = workspace.settings, Drawn()

    def finished(_: ReportJob, own: Drawn) -> None:
        drawn.add(own)
        advance()

    draw = methodcaller("draw", settings.report)
    run_locally(draw, jobs, finished, settings.workers, [RegionPages.__module__])
    return drawn
