"""Each region's rows as a series: parts added up, running totals undone, absent rows filled."""

import numpy as np
import pandas as pd

from leptofit.tables.cells.vocabulary import counted
from leptofit.tables.log import STRIDE, Log
from leptofit.tables.reading.options import Options
from leptofit.tables.reading.spans import MONTHS_IN, enclosing, usual_unit
from leptofit.tables.sheets.sheet import MAX_ROWS
from leptofit.tables.tidy import KEYS, PART

RISING_PERIODS = 10
"""A series that never falls in so many periods may be a running total."""
USUAL_CASES = 20
"""Where a period usually has so many cases, a last one with none is suspect."""


def region_codes(frame: pd.DataFrame) -> np.ndarray:
    return pd.factorize(frame["region"])[0] if "region" in frame else np.zeros(len(frame), int)


def _keys(frame: pd.DataFrame) -> list[str]:
    return [key for key in KEYS if key in frame and key != PART]


def in_order(frame: pd.DataFrame) -> pd.DataFrame:
    times = [frame[name] for name in ("end", "start", "time", "date", "year") if name in frame]
    return frame.iloc[np.lexsort([*times, region_codes(frame)])]


def add_parts(frame: pd.DataFrame, measures: list[str], once: list[str]) -> pd.DataFrame:
    """One row for each region and period. A measure in `once` may be repeated in its parts."""
    keys = _keys(frame)
    groups, merged = (
        frame.groupby(keys, sort=False),
        frame.drop_duplicates(keys).drop(columns=PART),
    )
    for measure in measures:
        sums = groups[measure].sum(skipna=False)
        if measure in once:
            sums = sums.where(groups[measure].nunique() > 1, groups[measure].first())
        merged[measure] = sums.to_numpy()
    return merged


def mean_of_parts(frame: pd.DataFrame, measures: list[str], log: Log) -> pd.DataFrame:
    """Covariates are averaged, not added, so that a day without a reading does no harm."""
    keys = _keys(frame)
    if frame.duplicated(keys).any():
        log.notes.append("The rows of a period are averaged.")
        frame = frame.assign(**frame.groupby(keys)[measures].transform("mean"))
    return frame.drop_duplicates(keys).drop(columns=PART)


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


def from_running_totals(frame: pd.DataFrame, measures: list[str], log: Log) -> pd.DataFrame:
    """Each row less the one before. If any falls at a new year, all start again each year."""
    frame = in_order(frame).copy()
    series = region_codes(frame)
    if "start" in frame:
        years = (frame["start"] + (frame["end"] - frame["start"]) / 2).dt.year
        falls = frame[measures].groupby(series).diff().lt(0).any(axis="columns")
        if yearly := (falls & (years.diff() > 0)).any():
            series = series * 10_000 + years.to_numpy()
        after = frame["end"].groupby(series).shift() + pd.Timedelta(days=1)
        if yearly:
            new_year = (years.to_numpy() - 1970).astype("datetime64[Y]").astype("datetime64[s]")
            after = after.fillna(
                frame["start"].where(frame["start"].dt.day_of_year % 359 < 8, new_year)
            )
        frame["start"] = after.where(after <= frame["end"], frame["start"]).astype("datetime64[s]")
        log.notes.append(f"Running totals start {'each year' if yearly else 'with the first row'}.")
    before = frame[measures].groupby(series).shift(fill_value=0)
    for measure in measures:
        for row in frame.index[frame[measure] < before[measure]]:
            message = f"the running total falls from {before.at[row, measure]:,.12g}."
            log.fault(message, "Correct it, or leave out --cumulative.", row, measure)
    frame[measures] = (frame[measures] - before).where(lambda change: change >= 0)
    return frame


def absent_rows(frame: pd.DataFrame, log: Log) -> pd.DataFrame:
    """The periods, from the table's first to its last, for which a region has no row."""
    if not (unit := usual_unit(frame)):
        return frame[:0]
    start, end = (frame[name].to_numpy("datetime64[D]") for name in ("start", "end"))
    days = np.arange(start.min(), end.max() + 1)
    if unit in MONTHS_IN:
        firsts, lasts = map(np.unique, enclosing(days, unit, Options()))
    else:
        step = 7 if unit == "week" else 1
        firsts = days[days.astype(int) % step == np.bincount(start.astype(int) % step).argmax()]
        lasts = firsts + step - 1
    codes = region_codes(frame)
    if (codes.max() + 1) * len(firsts) > MAX_ROWS:
        raise log.stop(f"would have over {MAX_ROWS:,} periods.", "Choose a longer --period.")
    region, period = np.divmod(np.arange((codes.max() + 1) * len(firsts)), len(firsts))

    def along(region: np.ndarray, day: np.ndarray) -> np.ndarray:
        return region * 10**7 + day.astype(int)

    order = np.argsort(along(codes, start))
    reach = np.append(np.maximum.accumulate(along(codes, end)[order]), -(10**9))
    last = np.searchsorted(along(codes, start)[order], along(region, lasts[period]), "right") - 1
    absent = reach[last] < along(region, firsts[period])
    rows = pd.DataFrame({"start": firsts[period[absent]], "end": lasts[period[absent]]})
    if "region" in frame:
        rows.insert(0, "region", frame["region"].unique()[region[absent]])
    return rows.set_axis((frame.index.max() // STRIDE + 1 + np.arange(len(rows))) * STRIDE)


def with_absent_as_zero(frame: pd.DataFrame, measures: list[str], log: Log) -> pd.DataFrame:
    rows = absent_rows(frame, log)
    if rows.empty:
        return frame
    log.notes.append(f"{counted(len(rows), 'period')} without a row had no case.")
    zeros = {measure: 0.0 for measure in measures if frame[measure].notna().any()}
    return pd.concat([frame, rows.assign(**zeros)]).astype(frame.dtypes)


def check_plausibility(frame: pd.DataFrame, options: Options, log: Log) -> None:
    """Warn where a flag may be needed, though the table can be read without it."""
    frame = in_order(frame)
    cases, codes = frame["cases"], region_codes(frame)
    small = (codes.max() + 1) * frame["start"].nunique() < MAX_ROWS / 10
    sparse = not options.absent and small and 0 < cases.min() <= 3 and len(frame) > 5
    if sparse and len(rows := absent_rows(frame, log)):
        message = f"no row has 0 cases, and {counted(len(rows), 'period')} without a row are read "
        message += "as unknown. If they had no case, that biases a fit upwards."
        log.warn(message, "Say which: --absent zero or --absent unknown.")
    sums = cases.groupby(frame["start"]).sum(min_count=1).dropna()
    if len(last := sums[(sums[::-1].cumsum() == 0)[::-1]]) and sums.median() >= USUAL_CASES:
        message = f"every count from {last.index[0]:%Y-%m-%d} on is 0, as if not yet observed."
        day = last.index[0] - pd.Timedelta(days=1)
        log.warn(message, f"If so, pass --observed-until {day:%Y-%m-%d}.")
    steps = cases.groupby(codes).diff().dropna()
    if not options.cumulative and (steps >= 0).all() and (steps > 0).sum() >= RISING_PERIODS:
        log.warn("the counts never fall.", "If they are running totals, pass --cumulative.")
