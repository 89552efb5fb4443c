"""What a fit is given of a dataset."""

import hashlib
from dataclasses import dataclass
from functools import cached_property

import pandas as pd


@dataclass(frozen=True)
class Region:
    """One region's rows, indexed by their row in the file. An absent table is `None`.

    Covariates that all regions share have no column `region`.
    """

    name: str
    cases: pd.DataFrame
    population: pd.DataFrame | None = None
    surveys: pd.DataFrame | None = None
    covariates: pd.DataFrame | None = None

    @cached_property
    def digest(self) -> str:
        """A hash of its name and figures. Row numbers and sources play no part."""
        tables = [
            rows
            if rows is None
            else {x: rows[x].to_numpy().tolist() for x in rows if x != "source"}
            for rows in (self.cases, self.population, self.surveys, self.covariates)
        ]
        return hashlib.sha256(repr((self.name, tables)).encode()).hexdigest()
