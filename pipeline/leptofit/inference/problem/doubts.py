"""A region without the figures that validation warns of as unlikely."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from leptofit.errors import Finding
from leptofit.tables import plausibility
from leptofit.tables.region import Region

_CHECKS: dict[str, Callable[[pd.DataFrame, str], Iterable[Finding]]] = {
    "cases": plausibility.case_warnings,
    "population": plausibility.population_warnings,
    "covariates": plausibility.covariate_warnings,
}


class Doubt(NamedTuple):
    table: str
    row: int
    column: str


def doubts_of(region: Region) -> list[Doubt]:
    """Where a population does not balance, its births and deaths are the likelier to be wrong."""
    doubts = []
    for table, check in _CHECKS.items():
        rows = getattr(region, table)
        for finding in () if rows is None else check(rows, table):
            is_of_balance = plausibility.UNBALANCED in finding.message
            columns = ("births", "deaths") if is_of_balance else (finding.column,)
            doubts += [Doubt(table, finding.row or 0, column) for column in columns]
    return [*dict.fromkeys(doubts)]


def without(region: Region, doubts: Iterable[Doubt]) -> Region:
    for table, row, column in doubts:
        rows = getattr(region, table).astype({column: float})
        rows.loc[row, column] = np.nan
        region = replace(region, **{table: rows})
    return region


def described(region: Region, doubts: Iterable[Doubt]) -> str:
    """By their periods, as the numbers of rows play no part in a fit."""

    def when(row: pd.Series) -> str:
        if "start" in row:
            return f"{row['start']:%Y-%m-%d} to {row['end']:%Y-%m-%d}"
        return f"{row['year']:.0f}" if "year" in row else f"time {row['time']:g}"

    return "; ".join(f"{x.column}, {when(getattr(region, x.table).loc[x.row])}" for x in doubts)
