"""Signs that a new file does not go on with the dataset's series as it is read."""

import pandas as pd

from leptofit.tables.growth.periods import period_name
from leptofit.tables.log import Log
from leptofit.tables.reading.population import THOUSANDFOLD
from leptofit.tables.series.spans import usual_unit


def warn_of_gap(before: pd.DataFrame, rows: pd.DataFrame, log: Log) -> None:
    last, day = before["end"][before["cases"].notna()].max(), pd.Timedelta(days=1)
    if rows["start"].min() - last > 4 * day:
        gap = period_name(last + day, rows["start"].min() - day)
        remedy = "If there is a file for it, append that too."
        log.warn(f"leaves a gap, {gap}, which stays unknown.", remedy)


def warn_of_later_counts(before: pd.DataFrame, revised: pd.DataFrame, log: Log) -> None:
    """A revised running total moves cases to or from the period after the file's last."""
    if len(revised) and revised["end"].max() < before["end"].max():
        message = f"revises the running total at {revised['end'].max():%Y-%m-%d}, "
        message += "but the dataset's later counts stay as they were."
        log.warn(message, "Append the later running totals again.")


def warn_of_unit(before: pd.DataFrame, rows: pd.DataFrame, log: Log) -> None:
    """The rain of a month is some thirty times that of a day."""
    if len(before) and (old := usual_unit(before)) != (new := usual_unit(rows)) and old and new:
        message = f"has a figure for each {new}, and the dataset one for each {old}."
        log.warn(message, "Check that they are in one unit, such as mm a day.")


def in_the_same_unit(before: pd.DataFrame, rows: pd.DataFrame, log: Log) -> pd.DataFrame:
    """A later file of population may be in thousands where the earlier were not, or the reverse."""
    regions = [frame.get("region", pd.Series("", frame.index)) for frame in (before, rows)]
    earlier = regions[1].map(before["population"].groupby(regions[0]).last())
    ratio = (rows["population"] / earlier).median()
    for factor in (1000, 0.001):
        if THOUSANDFOLD[0] < 1000 / (ratio * factor) < THOUSANDFOLD[1]:
            message = f"its figures are multiplied by {factor}, to be in the dataset's unit."
            log.warn(message, "They differ a thousandfold. Check them against their source.")
            return rows.assign(population=(rows["population"] * factor).round())
    return rows
