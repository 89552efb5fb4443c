"""The tables and the cutoff that `fit` is given, as one checked region."""

from collections.abc import Mapping
from datetime import date, datetime
from numbers import Real
from os import PathLike
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from leptofit.api.inputs import SOURCES, checked_cutoff, checked_dataset
from leptofit.errors import Finding, LeptofitError
from leptofit.model import Model
from leptofit.tables import Region
from leptofit.tables.cells.vocabulary import quoted
from leptofit.tables.dataset import Dataset
from leptofit.tables.gathering import Gathering
from leptofit.tables.options import flags_of
from leptofit.tables.questions import Flags, condensed, with_flags_of
from leptofit.tables.sheets.dataframe import NamedFrame, cell_text
from leptofit.tables.summary import summary
from leptofit.workspace.needs import needs_of
from leptofit.workspace.register import checked_entry

UNNAMED = "unnamed"
"""The region of tables that name none."""
_IN_PYTHON = "In Python a flag is a keyword: --date-order dmy is date_order='dmy'."


class FitData(NamedTuple):
    region: Region
    until: date | float | None
    notes: list[str]
    warnings: list[Finding]


def fit_data(
    model: Model, given: Mapping[str, Any], fit_until: Any, options: dict[str, Any]
) -> FitData:
    """`given` has each kind of table, or None."""
    try:
        dataset, notes = _dataset(given, model, flags_of(options))
        region, until = _only_region(dataset), _until(fit_until, dataset)
    except LeptofitError as error:
        raise LeptofitError(*with_flags_of(condensed(error.findings), _IN_PYTHON)) from None
    return FitData(region, until, notes, with_flags_of(dataset.warnings, _IN_PYTHON))


def _dataset(given: Mapping[str, Any], model: Model, flags: Flags) -> tuple[Dataset, list[str]]:
    """The checked tables, and what was understood and assumed of them."""
    sources = {kind: table_sources(kind, data) for kind, data in given.items() if data is not None}
    if not {"cases", "surveys"} & set(sources):
        raise LeptofitError(Finding("there is nothing to fit.", "Pass cases, or surveys."))
    needs = needs_of([model])
    tables = Gathering(UNNAMED, sources).gather(needs, flags).tables
    dataset = checked_dataset(UNNAMED, tables, needs)
    notes = [
        f"{kind}: {note}"
        for kind, table in tables.items()
        for note in [*dict.fromkeys(table.log.notes), summary(dataset.tables[kind])]
    ]
    return dataset, notes


def table_sources(kind: str, data: Any) -> list[Any]:
    """A list of files or DataFrames is one table."""
    is_list = (
        isinstance(data, list | tuple) and data and all(isinstance(each, SOURCES) for each in data)
    )
    if not is_list:
        return [_source(kind, data, f"the {kind} DataFrame")]
    return [_source(kind, each, f"{kind} DataFrame {n}") for n, each in enumerate(data, 1)]


def _source(kind: str, data: Any, name: str) -> Any:
    if isinstance(data, pd.DataFrame | pd.Series):
        return NamedFrame(name, data)
    if isinstance(data, str | PathLike):
        return data
    if kind == "population" and isinstance(data, Real) and float(data).is_integer():
        return cell_text(data)
    number = ", a whole number" if kind == "population" else ""
    remedy = f"Pass a DataFrame{number} or the path of a file."
    raise LeptofitError(Finding(f"{kind} cannot be {data!r:.40}.", remedy))


def _only_region(dataset: Dataset) -> Region:
    regions = dataset.regions()
    if len(regions) > 1:
        message = f"has {len(regions):,} regions: {quoted(region.name for region in regions)}."
        remedy = f'Choose one, as in region="{regions[0].name}". A workspace fits them all.'
        raise LeptofitError(Finding(message, remedy, dataset.files["cases"]))
    return regions[0]


def _until(fit_until: Any, dataset: Dataset) -> date | float | None:
    if isinstance(fit_until, np.datetime64):
        fit_until = pd.Period(str(fit_until))
    if isinstance(fit_until, pd.Period):
        fit_until = fit_until.end_time
    day = fit_until.date() if isinstance(fit_until, datetime) else fit_until
    entry = checked_entry(UNNAMED, None, day)
    return checked_cutoff(entry["fit_until"], dataset) if entry else None
