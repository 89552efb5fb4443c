"""The checks of a user's tables and cutoff that `add` and `fit` have in common."""

import os
from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any

import pandas as pd

from leptofit.errors import Finding, LeptofitError
from leptofit.tables import Needs, is_dated
from leptofit.tables.dataset import Dataset, check_dataset
from leptofit.tables.log import Table
from leptofit.workspace.settings import YEARS

SOURCES = (str, os.PathLike, pd.DataFrame, pd.Series)


def listed_files(given: Any) -> list[Any]:
    """One source, or several, such as `Path.glob` gives."""
    is_one = isinstance(given, SOURCES)
    return [given] if is_one or not isinstance(given, Iterable) else list(given)


def checked_dataset(name: str, tables: Mapping[str, Table], needs: Needs) -> Dataset:
    if (
        needs.population
        and "population" not in tables
        and not any(t.log.faults for t in tables.values())
    ):
        remedy = "Pass --population with a file, or for one region with a number."
        raise LeptofitError(Finding("the models need a population.", remedy))
    return check_dataset(name, tables, needs)


def checked_cutoff(cutoff: date | float, dataset: Dataset) -> date | float:
    """For dated rows, a year stands for its last day."""
    cases = dataset.tables["cases"]
    if is_dated(cases) and isinstance(cutoff, float) and cutoff in YEARS:
        cutoff = date(int(cutoff), 12, 31)
    if len(cases):
        first = cases["end"].min().date() if is_dated(cases) else cases["time"].min()
        if isinstance(cutoff, date) != is_dated(cases) or cutoff < first:
            remedy = f"The first row ends at {first}: give that or later, written in the same way."
            raise LeptofitError(Finding(f"--fit-until {cutoff} leaves no row to fit.", remedy))
    return cutoff
