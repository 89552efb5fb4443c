"""The stage that turns a dataset's stored results into pages, figures, tables and metrics."""

import hashlib
from collections.abc import Mapping, Sequence
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

from leptofit.csv_files import csv_text
from leptofit.errors import Finding, LeptofitError, suggest
from leptofit.execution.local import run_locally
from leptofit.execution.progress import progress
from leptofit.report.figures import catalogue as figures
from leptofit.report.metrics import metrics
from leptofit.report.pages import Pages
from leptofit.report.results import METHODS, Results
from leptofit.report.site import Site, model_stem
from leptofit.report.text.language import Language
from leptofit.version import __version__
from leptofit.workspace.atomic import replacing
from leptofit.workspace.paths import Workspace
from leptofit.workspace.provenance import RECORD, json_text, store, verify

_SOURCES = ("validate", *METHODS)
"""The stages whose results a report shows."""
ANSWERS = "answers.json"
_SHARED = ("inputs", "models", "fit_until")
_EXPORTED = "r0 estimates fits predictions ladder scores scenarios loo warnings backtest"


def report(workspace: Workspace, dataset: str, regions: Sequence[str] = ()) -> None:
    """`regions` get their figures, besides the first `report.detailed_regions`."""
    folder, settings = workspace.results / dataset, workspace.settings.report
    record = _verified(folder)
    results = Results.read(folder, _is_backtested(folder, record))
    names, language = results.region_names, Language(settings.language)
    if unknown := [name for name in regions if name not in names]:
        message = f"has no region '{unknown[0]}'."
        raise LeptofitError(Finding(message, suggest(unknown[0], names), str(folder)))
    site = Site(results, list(dict.fromkeys([*names[: settings.detailed_regions], *regions])))
    drawn = _draw(workspace, f"{dataset}: report", site.drawings(folder / "mcmc"), language)
    pages = site.pages(Pages(language, drawn, settings.formats, __version__), record)
    tables = {
        f"{name}.csv": csv_text(results.tables[name])
        for name in _EXPORTED.split()
        if name in results.tables
    }
    tables[ANSWERS] = json_text({"answers": site.answers, "links": site.links})
    about = {"dataset": dataset, "settings": settings.model_dump(), "results": fingerprint(folder)}
    store(folder / "report", chain(tables.items(), sorted(drawn.items()), pages), about)

    indexed = hashlib.sha256((tables[ANSWERS] + tables["r0.csv"]).encode()).hexdigest()
    with replacing(workspace.results / "metrics" / dataset) as draft:
        draft.mkdir()
        for model, values in metrics(site.r0s).items():
            text = json_text(values | {"fingerprint": indexed[:8]})
            (draft / f"{model_stem(model)}.json").write_bytes(text.encode())


def fingerprint(folder: Path) -> str:
    """Of a dataset's stored results, by which a report is known to be up to date."""
    paths = [folder / stage / RECORD for stage in _SOURCES]
    records = b"".join(path.read_bytes() for path in paths if path.is_file())
    return hashlib.sha256(records.replace(b"\r\n", b"\n")).hexdigest()


def _verified(folder: Path) -> Mapping[str, Any]:
    """The last stage's record, once all stages are known to be whole and of the same inputs."""
    remedy = f"Run 'leptofit run {folder.name}' or 'dvc repro'."
    first, *others = (verify(folder / stage, remedy) for stage in _SOURCES)
    for stage, record in zip(METHODS, others, strict=True):
        if any(record.get(key) != first.get(key) for key in _SHARED):
            message = f"was made from other data, models or dates than {folder / _SOURCES[0]}."
            raise LeptofitError(Finding(message, remedy, str(folder / stage)))
        if _assumed(record) != _assumed(others[0]):
            message = f"was made with another seed or life expectancy than {folder / METHODS[0]}."
            raise LeptofitError(Finding(message, remedy, str(folder / stage)))
    return others[-1]


def _is_backtested(folder: Path, record: Mapping[str, Any]) -> bool:
    """Whether there is a whole backtest of the same data and models."""
    try:
        return verify(folder / "backtest", "")["inputs"] == record["inputs"]
    except LeptofitError:
        return False


def _assumed(record: Mapping[str, Any]) -> tuple[object, object]:
    return record["seed"], record["settings"].get("naive")


def _draw(
    workspace: Workspace, title: str, drawings: Sequence[figures.Drawing], language: Language
) -> dict[str, bytes]:
    settings, drawn = workspace.settings, {}
    options: dict[str, Any] = settings.report.model_dump(include={"formats", "dpi"})
    with progress(title, 0, len(drawings)) as advance:

        def finished(_: figures.Drawing, files: dict[str, bytes]) -> None:
            drawn.update(files)
            advance()

        draw = partial(figures.Drawing.files, language=language, **options)
        run_locally(draw, drawings, finished, settings.workers, [figures.__name__])
    return drawn
