"""What a method is given, and what it gives back."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Generic, TypeVar

import numpy as np

from leptofit.model import Model
from leptofit.results.draws import Draws
from leptofit.results.records import Estimate, Fit, ModelRecord
from leptofit.tables import Region

HEED = "Bear that in mind when you use its numbers."
"""The remedy for a fit's `caution`."""

Section = TypeVar("Section")
M = TypeVar("M", bound=ModelRecord)


@dataclass(frozen=True)
class Task(Generic[Section]):
    """All that a result depends on, and nothing else, so that it can be cached."""

    method: str
    name: str
    """What stands under `model` in its rows."""
    region: Region
    models: Sequence[Model]
    """The one to fit or, for a method that fits none, all of the dataset's."""
    until: date | float | None
    """Rows that end later are held out."""
    seed: int
    life_expectancy: float
    years_ahead: float
    settings: Section
    earlier: Sequence[Estimate] = ()
    earlier_fit: Fit | None = None
    """These two are of the same model and region, from the stage that the method comes `after`."""
    for_ladder: bool = False
    """Whether only the ladder lists the model, and so only its R0 is wanted."""
    wants_pool: bool = False
    """Whether the dataset is pooled, and the method and the model have anything to pool."""
    has_rival: bool = False
    """Whether the method cross-validates, and the dataset has another model to compare with."""

    @property
    def is_pooled(self) -> bool:
        return self.wants_pool and not self.model.is_stochastic

    @property
    def model(self) -> Model:
        (model,) = self.models
        return model

    def rng(self, purpose: str = "") -> np.random.Generator:
        """The same numbers wherever the task runs, and others for each `purpose`."""
        names = f"{self.method}{purpose}\0{self.region.name}\0{self.name}".encode()
        return np.random.default_rng([self.seed, *hashlib.sha256(names).digest()])


@dataclass(frozen=True)
class Outcome:
    records: Sequence[ModelRecord]
    """The rows of all its tables."""
    draws: Draws | None = None
    report: str = ""
    """An account of the fit by the library that made it."""
    redone: "Outcome | None" = None
    """Least squares again, if this method found a better maximum than it had."""
    incidence: np.ndarray | None = None
    """Draws, to rank the region by."""

    def rows(self, kind: type[M]) -> list[M]:
        return [row for row in self.records if type(row) is kind]


def joined(*notes: str) -> str:
    return "; ".join(filter(None, notes))
