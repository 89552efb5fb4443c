"""What a dataset's models ask of its tables."""

from collections.abc import Collection

from leptofit.model import Model
from leptofit.tables import Needs


def needs_of(models: Collection[Model]) -> Needs:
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
