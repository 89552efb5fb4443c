"""What a dataset's models ask of its tables, and whether they can pool its regions."""

from collections.abc import Collection
from typing import TYPE_CHECKING

from leptofit.errors import Finding
from leptofit.tables import Needs
from leptofit.workspace.paths import Workspace

if TYPE_CHECKING:
    from leptofit.model import Model


def needs_of(models: Collection["Model"]) -> Needs:
    observed = [item for model in models for item in model.observations.items()]
    columns = [(name, seen) for name, seen in observed if not seen.is_survey]
    trials = {seen.of for _, seen in columns if seen.of}
    links = {parameter.link for model in models for parameter in model.parameters.values()}
    return Needs(
        population=any(link and link.startswith(("population", "naive.")) for link in links),
        columns=frozenset({name for name, _ in columns} | trials),
        counts=frozenset({name for name, seen in columns if seen.is_count} | trials),
        totals=frozenset(name for name, seen in columns if seen.kind != "level"),
        measures=frozenset(name for name, seen in observed if seen.is_survey),
        covariates=frozenset(c.column for model in models for c in model.covariates.values()),
    )


def can_pool(models: Collection["Model"]) -> bool:
    return any(model.pooled and not model.is_stochastic for model in models)


def nothing_to_pool(dataset: str, workspace: Workspace) -> Finding:
    message = f"'{dataset}' is to be pooled, but no deterministic model of it has a 'pool'."
    remedy = 'Its regions are fitted one by one. Give a parameter pool: {spread: "normal(0, 1)"}.'
    return Finding(message, remedy, str(workspace.params))
