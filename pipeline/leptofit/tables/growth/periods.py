"""The periods of some rows in words, and those that a replacement removes."""

import pandas as pd

from leptofit.tables.cells.vocabulary import counted, quoted
from leptofit.tables.series.merging import key_columns
from leptofit.tables.tidy import measures_of

MOST_RUNS = 12


def period_name(start: pd.Timestamp, end: pd.Timestamp) -> str:
    """Such as `2021`, `2021-03 to 2021-05` or `2021-03-08 to 2021-03-14`."""
    form = "%Y-%m" if start.is_month_start and end.is_month_end else "%Y-%m-%d"
    form = "%Y" if start.is_year_start and end.is_year_end else form
    return " to ".join(dict.fromkeys([f"{start:{form}}", f"{end:{form}}"]))


def period_runs(rows: pd.DataFrame) -> str:
    """Periods that follow one another are named together."""
    if "start" in rows:
        spans = rows[["start", "end"]].drop_duplicates().sort_values("start")
        reach = spans["end"].cummax()
        runs = spans.groupby((spans["start"] > reach.shift() + pd.Timedelta(days=1)).cumsum())
        names = list(map(period_name, runs["start"].min(), runs["end"].max()))
    elif "date" in rows:
        names = [f"{day:%Y-%m-%d}" for day in sorted(set(rows["date"]))]
    else:
        names = [f"{at:g}" for at in sorted(set(rows["year" if "year" in rows else "time"]))]
    if len(names) > MOST_RUNS:
        names = [*names[: MOST_RUNS - 1], f"{len(names) - MOST_RUNS:,} more", names[-1]]
    return ", ".join(names)


def removed(old: pd.DataFrame, new: pd.DataFrame) -> str:
    """The rows with figures that the new table lacks, or "" if there are none."""
    old = old.dropna(subset=measures_of(old), how="all")
    filled = new.dropna(subset=measures_of(new), how="all")
    keys = [key for key in key_columns(old) if key in new]
    if set(keys) - {"region"}:
        old = old[~pd.MultiIndex.from_frame(old[keys]).isin(pd.MultiIndex.from_frame(filled[keys]))]
    if old.empty:
        return ""
    regions = f" of {quoted(old['region'])}" if "region" in old else ""
    return f"{counted(len(old), 'row')}{regions}: {period_runs(old)}"
