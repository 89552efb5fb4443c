"""The year of a new file that names none, where the dataset's own rows show it."""

from collections.abc import Callable
from dataclasses import replace

import pandas as pd

from leptofit.errors import LeptofitError
from leptofit.tables.log import Table
from leptofit.tables.request import Request
from leptofit.tables.series.joining import with_names
from leptofit.tables.series.spans import middle_years
from leptofit.tables.tidy import measures_of

MOST_AGREE = 0.6
"""The share of figures that a later copy of the same table repeats."""


def read_in_its_year(read: Callable[[Request], Table], request: Request) -> Table:
    """The dataset's last year, if the file repeats that year's figures or follows on from them."""
    old = request.earlier
    try:
        return read(request)
    except LeptofitError as error:
        answers = error.findings[-1].answers
        asks_year = answers and answers[0].flags[0].name == "year"
        if not asks_year or old is None or "start" not in old or not request.known.year:
            raise
        refusal = error
    filled = old.dropna(subset=measures_of(old), how="all")
    year = int(middle_years(filled).max())
    table = read(replace(request, options=request.options.model_copy(update={"year": year})))
    if not (why := _evidence(filled, table.frame)):
        raise refusal
    table.log.notes.append(f"The year is {year}, as it names none and {why}.")
    return table


def _evidence(old: pd.DataFrame, new: pd.DataFrame) -> str:
    if new.empty:
        return ""
    if new["start"].min() - old["end"].max() == pd.Timedelta(days=1):
        return "follows on from the dataset's last period"
    if "region" in new and "region" in old:
        new = with_names(new, set(old["region"]))
    keys = [name for name in ("region", "start", "end") if name in old and name in new]
    both = old.merge(new, on=keys)
    measure = measures_of(old)[0]
    if f"{measure}_y" not in both:
        return ""
    before, now = both[f"{measure}_x"], both[f"{measure}_y"]
    agree = (before == now)[before > 0]
    is_copy = agree.sum() > 1 and agree.mean() >= MOST_AGREE
    return "repeats the dataset's figures for that year" if is_copy else ""
