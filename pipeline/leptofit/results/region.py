"""One region's results, as records."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from leptofit.results.description import Description, ObservationDescription
from leptofit.results.names import MCMC
from leptofit.results.records import (
    Citation,
    Estimate,
    Fit,
    ModelRecord,
    PopulationFigure,
    Prediction,
    R0Estimate,
    Record,
)
from leptofit.results.statuses import Role

M = TypeVar("M", bound=ModelRecord)


@dataclass(frozen=True)
class RegionResults:
    name: str
    models: Mapping[str, Description]
    records: Mapping[type[Record], Sequence[Any]]
    """The rows of each table, with those of all methods stacked."""

    def rows(self, kind: type[M], model: str | None = None) -> list[M]:
        return [row for row in self.records.get(kind, ()) if model in (None, row.model)]

    def fit(self, model: str, method: str = MCMC) -> Fit:
        return next(row for row in self.rows(Fit, model) if row.method == method)

    def estimates(self, model: str, method: str = MCMC) -> list[Estimate]:
        return [row for row in self.rows(Estimate, model) if row.method == method]

    def predictions(
        self, model: str, method: str = MCMC, role: Role | None = None
    ) -> list[Prediction]:
        rows = self.rows(Prediction, model)
        return [row for row in rows if row.method == method and role in (None, row.role)]

    @property
    def r0s(self) -> Sequence[R0Estimate]:
        return self.records[R0Estimate]

    def r0(self, model: str, method: str = MCMC) -> R0Estimate:
        return next(row for row in self.r0s if (row.model, row.method) == (model, method))

    @property
    def citations(self) -> Sequence[Citation]:
        return self.records.get(Citation, ())

    def population(self, year: int) -> float | None:
        """That of the nearest year that has one."""
        rows = [row for row in self.records.get(PopulationFigure, ()) if row.population]
        return min(rows, key=lambda row: abs((row.year or 0) - year)).population if rows else None

    def observation(self, model: str, measure: str) -> ObservationDescription:
        return next(seen for seen in self.models[model]["observations"] if seen["name"] == measure)
