"""A dataset from the files that a user has, and its growth as new ones come."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from leptofit.api.change import DatasetChange
from leptofit.api.inputs import checked_cutoff, checked_dataset
from leptofit.csv_files import csv_bytes
from leptofit.errors import Finding, LeptofitError
from leptofit.tables import Needs, is_dated
from leptofit.tables.boundaries import features
from leptofit.tables.boundaries.adding import GivenBoundaries
from leptofit.tables.dataset import Dataset, check_dataset, is_of_regions, stored_tables
from leptofit.tables.gathering import Gathered, Gathering
from leptofit.tables.growth import recipe
from leptofit.tables.growth.periods import removed
from leptofit.tables.growth.storing import rows_to_store
from leptofit.tables.log import Table
from leptofit.tables.options import flags_of
from leptofit.tables.questions import Ask, Flags, Inquiry
from leptofit.tables.reading.reader import read_table
from leptofit.tables.request import Request
from leptofit.tables.sheets.grouping import region_codes
from leptofit.tables.summary import summary, table_text
from leptofit.workspace import history
from leptofit.workspace.checked_models import CheckedModels
from leptofit.workspace.needs import nothing_to_pool
from leptofit.workspace.paths import AnyPath, Workspace
from leptofit.workspace.register import checked_entry, register

ALL_MODELS = ("sir", "sir-clinical", "spillover")
MAIN_MODEL = "spillover"
MOST_REGIONS_FOR_SIR, MOST_ROWS_FOR_SIR = 5, 60
"""Up to these the SIR models are fitted too. They cannot follow a long seasonal series."""
LEAST_POOLED = 4
"""Fewer regions say too little of their spread to be pooled unasked."""

Files = AnyPath | Sequence[AnyPath]


@dataclass(frozen=True)
class Added:
    folder: Path
    models: list[str]
    notes: dict[str, list[str]]
    """For each table, and for any `boundaries`, what was understood and each assumption."""
    warnings: list[Finding]
    saved: int | None = None
    """If tables were changed, the number by which `restore` gets them back as they were."""
    pooled: bool = False
    """Whether the dataset's regions are to inform one another."""

    def path_of(self, kind: str) -> Path:
        """The file that a key of `notes` is about."""
        return self.folder / (features.FILE if kind == "boundaries" else f"{kind}.csv")


def add(
    name: str,
    *,
    cases: Files | None = None,
    population: Files | int | None = None,
    surveys: Files | None = None,
    covariates: Files | None = None,
    boundaries: AnyPath | None = None,
    models: Sequence[str] | str | None = None,
    fit_until: date | float | str | None = None,
    replace: bool = False,
    append: bool = False,
    restore: int | None = None,
    pool: bool | None = None,
    workspace: AnyPath = ".",
    **options: Any,
) -> Added:
    """Check a region's files, write them to `data/<name>/`, and register them in `params.yaml`.

    `options` are as for `read`. With `append`, the files' rows join the dataset's own. With
    `replace`, the tables that are given take the place of its own, and the others stay. `restore`
    puts back the tables as they were before either. A new dataset of four or more regions is
    pooled, unless `pool` says otherwise. `boundaries` is a GeoJSON or TopoJSON file of the regions,
    for the maps. If anything fails, the workspace is as it was.
    """
    given = {"cases": cases, "population": population, "surveys": surveys, "covariates": covariates}
    change = DatasetChange(
        name, given, models, fit_until, replace, append, restore, pool, boundaries
    )
    return make(change, Workspace.find(workspace), flags_of(options))


def make(change: DatasetChange, space: Workspace, flags: Flags, ask: Ask | None = None) -> Added:
    """With `ask`, what a flag would settle is put to the user."""
    name, folder = change.name, space.data / change.name
    entry = checked_entry(name, change.models, change.fit_until)
    change.check(space, flags)
    if change.pool is not None:
        entry["pool"] = change.pool
    before, registered = history.contents(folder), space.settings.datasets.get(name)
    names = entry.get("models") or (registered.models if registered else [])
    is_pooled = bool(entry.get("pool", registered and registered.pool))
    if change.restore is not None:
        version = dict.fromkeys(before) | history.version(space, name, change.restore)
        saved = register(space, name, version, entry, before)
        return Added(folder, list(names), {}, [], saved, is_pooled)

    stored = stored_tables(folder)
    recipes = _recipes(folder, change)
    gathering = Gathering(name, change.sources, stored, recipes if change.append else {})
    boundaries = None
    if change.boundaries is not None:
        boundaries = GivenBoundaries.read(Path(change.boundaries), flags, not change.sources)
        gathering.excused = boundaries.renames
    known = CheckedModels(space)
    attempt = partial(_checked, gathering, names, space, known)
    found, dataset, models = Inquiry(attempt, gathering.cache, change.command, ask).settle(flags)
    if not names:
        entry["models"] = models
    if "fit_until" in entry:
        entry["fit_until"] = checked_cutoff(entry["fit_until"], dataset)

    files, notes, warnings = dict[str, bytes | None](), {}, dataset.warnings
    if change.append or change.is_of_boundaries_alone:
        # Those of the dataset's own rows were given when they came.
        warnings = [warning for warning in warnings if Path(warning.file) not in stored.values()]
    for kind in found.new:
        table, checked = found.tables[kind], dataset.tables[kind]
        is_wanted = is_of_regions(checked, dataset.region_names)
        rows = rows_to_store(table, checked, is_wanted, stored.get(kind) if change.append else None)
        if table.is_changed:
            files[f"{kind}.csv"] = csv_bytes(table_text(rows))
        notes[kind] = [*dict.fromkeys(table.log.notes), summary(rows)]
        if change.replace and kind in stored:
            warnings += _removals(stored[kind], rows, known.needs(models))
    if boundaries:
        kept = boundaries.stored(name, list(dataset.region_names), found.new.values())
        files[features.FILE], notes["boundaries"] = kept.content, kept.notes
        warnings = [*warnings, *kept.warnings]
    files[recipe.FILE] = recipe.recipes_text(recipes | found.recipes).encode() or None
    can_pool = known.can_pool(models)
    is_many = len(dataset.region_names) >= LEAST_POOLED
    if change.pool is None and not registered and is_many and can_pool:
        entry["pool"] = is_pooled = True
    if change.pool and not can_pool:
        warnings = [*warnings, nothing_to_pool(name, space)]
    saved = register(space, name, files, entry, before)
    known.keep()
    return Added(folder, list(models), notes, warnings, saved, is_pooled and can_pool)


def _recipes(folder: Path, change: DatasetChange) -> dict[str, recipe.Recipe]:
    """A damaged file of them matters only where it would be followed."""
    try:
        return recipe.read_recipes(folder)
    except LeptofitError:
        if change.append:
            raise
        return {}


def _checked(
    gathering: Gathering, names: Sequence[str], space: Workspace, known: CheckedModels, flags: Flags
) -> tuple[Gathered, Dataset, Sequence[str]]:
    """The tables, checked for the models that are named, or else for those that suit them."""
    needs = known.needs(names) if names else Needs(measures=frozenset({"rat_carriage"}))
    found = gathering.gather(needs, flags)
    if not names:
        if not (names := _default_models(found.tables.get("cases"), space)):
            check_dataset(gathering.name, found.tables, needs)  # a fault may be the cause
            remedy = "Name the models that observe these data with --models; "
            remedy += f"they are in {space.models}."
            raise LeptofitError(Finding("no model suits these data by default.", remedy))
        needs = known.needs(names)
    return found, checked_dataset(gathering.name, found.tables, needs), names


def _removals(path: Path, new: pd.DataFrame, needs: Needs) -> Iterator[Finding]:
    try:
        lost = removed(read_table(path, Request(path.stem, needs, stored=True)).frame, new)
    except LeptofitError:
        lost = "all that it had, which could not be read"
    if lost:
        remedy = "To keep them, undo this with --restore, and then pass --append."
        yield Finding(f"--replace removes {lost}.", remedy, str(path))


def _default_models(cases: Table | None, space: Workspace) -> list[str]:
    if not cases or cases.frame.empty or not is_dated(cases.frame):
        return []
    rows = np.bincount(region_codes(cases.frame))
    is_small = len(rows) <= MOST_REGIONS_FOR_SIR and rows.max() <= MOST_ROWS_FOR_SIR
    names = ALL_MODELS if is_small else (MAIN_MODEL,)
    return [name for name in names if any(space.models.glob(f"{name}.y*ml"))]
