"""The checks of a user's tables and cutoff that `add` and `fit` have in common."""

from collections.abc import Mapping
from datetime import date

from leptofit.errors import Finding, LeptofitError
from leptofit.tables import Needs, is_dated
from leptofit.tables.dataset import Dataset, check_dataset
from leptofit.tables.log import Table
from leptofit.workspace.settings import YEARS


def checked_dataset(name: str, tables: Mapping[str, Table], needs: Needs) -> Dataset:
    if needs.population and "population" not in tables:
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
