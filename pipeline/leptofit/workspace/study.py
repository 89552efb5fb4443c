"""One dataset of a workspace, with its models: loaded, checked, and ready to fit."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import Any

from leptofit.document import read_document
from leptofit.errors import Finding, LeptofitError
from leptofit.inference.methods import METHODS
from leptofit.model import Model, find_model, load_model
from leptofit.tables import Region, is_dated
from leptofit.tables.dataset import Dataset, load_dataset, table_paths
from leptofit.workspace.needs import can_pool, needs_of, nothing_to_pool
from leptofit.workspace.paths import Workspace
from leptofit.workspace.settings import fault_in_cutoff

RESERVED_MODELS = [name for name, method in METHODS.items() if not method.per_model]


@dataclass(frozen=True)
class Study:
    workspace: Workspace
    name: str
    dataset: Dataset
    models: list[Model]
    until: date | float | None
    steps: dict[str, str]
    """The ladder: each model's name, and the assumption that it changes."""
    extra_models: list[Model]
    """Those of the ladder that the dataset does not list."""
    inputs: dict[str, str]
    """The hash of each file as it was loaded, since a user may edit one during a run."""
    pool: bool
    """Whether the dataset asks for pooling, and some model has a parameter to pool."""

    @classmethod
    def load(cls, workspace: Workspace, name: str) -> "Study":
        entry, ladder = workspace.entry(name), workspace.settings.ladder
        models = _load_models(workspace, ("datasets", name, "models"), entry.models)
        dataset = load_dataset(name, table_paths(workspace.data / name), needs_of(models))
        cases = dataset.tables["cases"]
        if fault := fault_in_cutoff(entry.fit_until, is_dated(cases)):
            raise read_document(workspace.params).error(("datasets", name, "fit_until"), *fault)

        steps, extra = dict.fromkeys((model.name for model in models), ""), []
        has_counts = is_dated(cases) and cases["cases"].notna().any()
        pool = bool(entry.pool) and can_pool(models)
        # The ladder's own models are fitted region by region, which a pool's have too few cases
        # for. It stays where it must choose among the dataset's models.
        is_wanted = not pool or len(models) > 1
        suited = ladder if has_counts and "population" in dataset.tables and is_wanted else {}
        if steps.keys() & {_find(workspace, ("ladder", step), step).stem for step in suited}:
            ladder_models = _load_models(workspace, ("ladder",), ladder)
            extra = [model for model in ladder_models if model.name not in steps]
            steps = {
                model.name: text for model, text in zip(ladder_models, ladder.values(), strict=True)
            }
        files = [file for model in (*models, *extra) for file in model.files]
        inputs = workspace.hashes([*dataset.files.values(), *files])
        return cls(workspace, name, dataset, models, entry.fit_until, steps, extra, inputs, pool)

    @property
    def results(self) -> Path:
        return self.workspace.results / self.name

    @property
    def warnings(self) -> list[Finding]:
        """Of the settings."""
        is_in_vain = self.workspace.entry(self.name).pool and not self.pool
        return [nothing_to_pool(self.name, self.workspace)] if is_in_vain else []

    @cached_property
    def regions(self) -> list[Region]:
        return self.dataset.regions()

    @property
    def provenance(self) -> dict[str, Any]:
        """What every stage's results have in common."""
        until = self.until.isoformat() if isinstance(self.until, date) else self.until
        names = [model.name for model in self.models]
        about = {"dataset": self.name, "models": names, "fit_until": until, "inputs": self.inputs}
        return about | ({"pool": True} if self.pool else {})


def _find(workspace: Workspace, key: tuple[str, ...], name: str) -> Path:
    try:
        return find_model(name, workspace.models)
    except LeptofitError as error:
        message, remedy = (
            f"there is no model '{name}' in {workspace.models}.",
            error.findings[0].remedy,
        )
        raise read_document(workspace.params).error(key, message, remedy) from None


def _load_models(workspace: Workspace, key: tuple[str, ...], names: Iterable[str]) -> list[Model]:
    models: dict[str, Model] = {}
    for name in names:
        path = _find(workspace, key, name)
        if path.stem.casefold() in (*models, *RESERVED_MODELS):
            message = f"the results already have a model named '{path.stem}'."
            raise read_document(workspace.params).error(key, message, "Rename its file.")
        models[path.stem.casefold()] = load_model(path, calibrate=True)
    return list(models.values())
