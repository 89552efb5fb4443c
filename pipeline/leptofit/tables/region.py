"""What a fit is given of a dataset."""

from dataclasses import dataclass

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
