"""Running totals, as counts for each period."""

import pandas as pd

from leptofit.tables.intervals import without_inner
from leptofit.tables.log import Log
from leptofit.tables.options import SKIP
from leptofit.tables.series.joining import with_names
from leptofit.tables.series.merging import in_order
from leptofit.tables.series.spans import middle_years
from leptofit.tables.sheets.grouping import region_codes


def from_running_totals(
    frame: pd.DataFrame, measures: list[str], earlier: pd.DataFrame | None, log: Log
) -> pd.DataFrame:
    """Each row less the one before. If any falls at a new year, all start again each year.

    The first row of a region goes on from its `earlier` counts.
    """
    frame = in_order(frame).copy()
    series, before = region_codes(frame), pd.DataFrame(0.0, frame.index, measures)
    if "start" in frame:
        years = middle_years(frame)
        falls = frame[measures].groupby(series).diff().lt(0).any(axis="columns")
        yearly = bool((falls & (years.diff() > 0)).any())
        ended = frame["end"].groupby(series).shift()
        if earlier is not None and "start" in earlier:
            yearly |= _carry_on(frame, before, ended, earlier, measures)
        if yearly:
            series = series * 10_000 + years.to_numpy()
            ended = ended.where(years.groupby(series).shift().notna() | before.any(axis=1))
            new_year = (years.to_numpy() - 1970).astype("datetime64[Y]").astype("datetime64[s]")
            first = frame["start"].where(frame["start"].dt.day_of_year % 359 < 8, new_year)
            ended = ended.fillna(first - pd.Timedelta(days=1))
        after = ended + pd.Timedelta(days=1)
        frame["start"] = after.where(after <= frame["end"], frame["start"]).astype("datetime64[s]")
        log.notes.append(f"Running totals start {'each year' if yearly else 'with the first row'}.")
    is_first = ~pd.Index(series).duplicated()
    before[~is_first] = frame[measures].groupby(series).shift()[~is_first]
    for measure in measures:
        for row in frame.index[frame[measure] < before[measure]]:
            message = f"the running total falls from {before.at[row, measure]:,.12g}."
            log.fault(message, "Correct it, or leave out --cumulative.", row, measure, [SKIP])
    frame[measures] = (frame[measures] - before).where(lambda change: change >= 0)
    return frame


def _carry_on(
    frame: pd.DataFrame,
    before: pd.DataFrame,
    ended: pd.Series,
    earlier: pd.DataFrame,
    measures: list[str],
) -> bool:
    """Set what stood before each region's first row. Returns whether totals start each year."""
    firsts = frame[ended.isna()]
    if "region" in firsts and "region" in earlier:
        firsts = with_names(firsts, set(earlier["region"]))
    else:  # then there is one region
        firsts, earlier = firsts.assign(region=""), earlier.assign(region="")
    stored = dict(iter(without_inner(earlier).groupby("region")))
    pasts = {
        row: past
        for row, name, start in zip(firsts.index, firsts["region"], firsts["start"], strict=True)
        if name in stored and len(past := stored[name][stored[name]["end"] < start])
    }
    main, years = measures[0], middle_years(firsts)
    yearly = any(
        firsts.at[row, main] < past[main].sum() and middle_years(past).min() < years[row]
        for row, past in pasts.items()
    )
    for row, past in pasts.items():
        if len(past := past[middle_years(past) == years[row]] if yearly else past):
            before.loc[row] = past.reindex(columns=measures).sum()
            ended[row] = past["end"].max()
    return yearly
