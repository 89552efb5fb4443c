"""A new dataset, from the files that a user has."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

from leptofit.api.inputs import checked_cutoff, checked_dataset
from leptofit.errors import Finding, LeptofitError
from leptofit.model import find_model, load_model
from leptofit.tables import Needs, is_dated
from leptofit.tables.dataset import Dataset, check_dataset, table_paths
from leptofit.tables.gathering import gather
from leptofit.tables.reading.options import Options
from leptofit.tables.summary import summary, table_text
from leptofit.workspace.needs import needs_of
from leptofit.workspace.paths import AnyPath, Workspace
from leptofit.workspace.register import check_free, checked_entry, register

ALL_MODELS = ("sir", "sir-clinical", "spillover")
MAIN_MODEL = "spillover"
MOST_REGIONS_FOR_SIR, MOST_ROWS_FOR_SIR = 5, 60
"""Up to these the SIR models are fitted too. They cannot follow a long seasonal series."""


@dataclass(frozen=True)
class Added:
    folder: Path
    models: list[str]
    notes: dict[str, list[str]]
    """For each table, what was understood and each assumption."""
    warnings: list[Finding]


def add(
    name: str,
    *,
    cases: AnyPath | None = None,
    population: AnyPath | int | None = None,
    surveys: AnyPath | None = None,
    covariates: AnyPath | None = None,
    models: Sequence[str] | str | None = None,
    fit_until: date | float | str | None = None,
    replace: bool = False,
    workspace: AnyPath = ".",
    **options: Any,
) -> Added:
    """Check a region's files, write them to `data/<name>/`, and register them in `params.yaml`.

    `options` are as for `read`. With `replace`, the tables that are given take the place of the
    dataset's own, and the others stay. If anything fails, the workspace is as it was.
    """
    space, flags = Workspace.find(workspace), Options.of(options)
    entry = checked_entry(name, models, fit_until)
    check_free(space, name, replace)
    given = {"cases": cases, "population": population, "surveys": surveys, "covariates": covariates}
    sources = {table: source for table, source in given.items() if source is not None}
    kept = {t: path for t, path in table_paths(space.data / name).items() if path.exists()}
    kept = {table: path for table, path in kept.items() if table not in sources}
    if not {"cases", "surveys"} & {*sources, *kept}:
        raise LeptofitError(Finding("there is nothing to add.", "Pass --cases FILE."))

    before = space.settings.datasets.get(name)
    names = entry.get("models") or (before.models if before else [])
    needs = _needs(space, names) if names else Needs(measures=frozenset({"rat_carriage"}))
    tables = gather(name, sources, kept, needs, flags)
    if not names:
        names = _default_models(check_dataset(name, tables, needs), space)
        needs, entry["models"] = _needs(space, names), names
    dataset = checked_dataset(name, tables, needs)
    if "fit_until" in entry:
        entry["fit_until"] = checked_cutoff(entry["fit_until"], dataset)

    regions = [region.name for region in dataset.regions()]
    texts, notes = {}, {}
    for kind, table in tables.items():
        if kind not in kept:
            frame = dataset.tables[kind][dataset.tables[kind]["region"].isin(regions)]
            texts[f"{kind}.csv"] = table_text(frame.fillna({"source": Path(table.log.file).name}))
            notes[kind] = [*dict.fromkeys(table.log.notes), summary(frame)]
    register(space, name, texts, entry, replace)
    return Added(space.data / name, list(names), notes, dataset.warnings)


def _needs(space: Workspace, names: Sequence[str]) -> Needs:
    return needs_of([load_model(find_model(name, space.models), calibrate=True) for name in names])


def _default_models(dataset: Dataset, space: Workspace) -> list[str]:
    cases = dataset.tables["cases"]
    rows = cases.groupby("region").size()
    names = (
        ALL_MODELS
        if len(rows) <= MOST_REGIONS_FOR_SIR and rows.max() <= MOST_ROWS_FOR_SIR
        else (MAIN_MODEL,)
    )
    present = [name for name in names if any(space.models.glob(f"{name}.y*ml"))]
    if cases.empty or not is_dated(cases) or not present:
        remedy = (
            f"Name the models that observe these data with --models; they are in {space.models}."
        )
        raise LeptofitError(Finding("no model suits these data by default.", remedy))
    return present
