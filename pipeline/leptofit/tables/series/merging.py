"""Rows that become one: the parts of a count, and the days of a longer period."""

import numpy as np
import pandas as pd

from leptofit.tables.cells.vocabulary import counted
from leptofit.tables.intervals import without_inner
from leptofit.tables.log import Log
from leptofit.tables.options import Options
from leptofit.tables.series.spans import enclosing
from leptofit.tables.sheets.grouping import region_codes
from leptofit.tables.tidy import KEYS, PART

COVERED = 0.85
"""Four weeks cover more than this of a month."""


def key_columns(frame: pd.DataFrame) -> list[str]:
    return [key for key in KEYS if key in frame and key != PART]


def in_order(frame: pd.DataFrame) -> pd.DataFrame:
    times = [frame[name] for name in ("end", "start", "time", "date", "year") if name in frame]
    return frame.iloc[np.lexsort([*times, region_codes(frame)])]


def add_parts(frame: pd.DataFrame, measures: list[str], once: list[str]) -> pd.DataFrame:
    """One row for each region and period. A measure in `once` may be repeated in its parts."""
    keys = key_columns(frame)
    merged = frame.drop_duplicates(keys).drop(columns=PART, errors="ignore")
    if len(merged) == len(frame):
        return merged
    groups = frame.groupby(keys, sort=False)
    for measure in measures:
        sums = groups[measure].sum(skipna=False)
        if measure in once:
            sums = sums.where(groups[measure].nunique() > 1, groups[measure].first())
        merged[measure] = sums.to_numpy()
    return merged


def mean_of_parts(frame: pd.DataFrame, measures: list[str], log: Log) -> pd.DataFrame:
    """Covariates are averaged, not added, so that a day without a reading does no harm."""
    keys = key_columns(frame)
    if measures and frame.duplicated(keys).any():
        log.notes.append("The rows of a period are averaged.")
        frame = frame.assign(**frame.groupby(keys)[measures].transform("mean"))
    return frame.drop_duplicates(keys).drop(columns=PART, errors="ignore")


def by_year(frame: pd.DataFrame, log: Log) -> pd.DataFrame:
    """A population that is given for every month or week becomes its mean in the year."""
    keys = [name for name in ("region", "year") if name in frame]
    within = (frame["end"] - frame["start"]).dt.days < 360
    frame = frame.drop(columns=["start", "end"])
    if not frame.duplicated(keys).any():
        return frame
    frame = frame.assign(population=frame.groupby(keys)["population"].transform("mean").round())
    frame.loc[within, ["births", "deaths"]] = np.nan
    log.notes.append("The population of a year is the mean of its rows.")
    return frame.drop_duplicates(keys)


def last_of_period(frame: pd.DataFrame, options: Options, log: Log) -> pd.DataFrame:
    """Of running totals, the last in each period that `--period` asks for."""
    later_first = in_order(frame)[::-1]
    lasts = by_period(later_first[[*key_columns(frame), "source"]], [], False, options, log)
    return later_first.loc[lasts.index].assign(start=lasts["start"], end=lasts["end"])


def by_period(
    frame: pd.DataFrame, measures: list[str], adds: bool, options: Options, log: Log
) -> pd.DataFrame:
    """Gather rows as `--period` asks. A week goes to the period that has its middle day."""
    assert options.period
    if adds:
        frame = without_inner(frame).sort_index()
    start, end = (frame[name].to_numpy("datetime64[D]") for name in ("start", "end"))
    first, last = enclosing(start + (end - start) // 2, options.period, options.weeks)
    lengths, room = (end - start).astype(int) + 1, (last - first).astype(int) + 1
    if (lengths > room).any():
        return frame
    log.obey("period")
    log.obeyed |= {("weeks",)} if options.period == "week" else set()
    if options.period == "week" and (lengths > 1).any():
        return frame
    if (lengths < room).any():
        log.days += [start.min().item(), end.max().item()]
    gathered = frame.assign(start=first.astype("datetime64[s]"), end=last.astype("datetime64[s]"))
    if not adds:
        return mean_of_parts(gathered, measures, log)
    keys = [gathered[key] for key in key_columns(gathered)]
    covered = pd.Series(lengths, frame.index).groupby(keys).transform("sum") / room
    is_series = (lengths > 1).any() or covered.median() >= COVERED
    if is_series and len(short := gathered[covered < COVERED].drop_duplicates(key_columns(frame))):
        message = f"its rows cover only a part of {counted(len(short), options.period)}, such as "
        message += f"that from {short['start'].iloc[0]:%Y-%m-%d}, which is counted as if whole."
        log.warn(message, "Add the other rows, or pass --observed-until or a shorter --period.")
    return add_parts(gathered, measures, [])
