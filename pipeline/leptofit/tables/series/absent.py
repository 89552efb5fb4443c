"""Periods that have no row, and the signs that a flag is needed."""

import numpy as np
import pandas as pd

from leptofit.tables.cells.vocabulary import counted
from leptofit.tables.log import Log, index_after
from leptofit.tables.options import Options
from leptofit.tables.series.merging import in_order
from leptofit.tables.series.spans import MONTHS_IN, enclosing, usual_unit
from leptofit.tables.sheets.grouping import region_codes
from leptofit.tables.sheets.sheet import MAX_ROWS

RISING_PERIODS = 10
"""A series that never falls in so many periods may be a running total."""
USUAL_CASES = 20
"""Last periods without a case are suspect, if they would usually have so many between them."""


def absent_rows(frame: pd.DataFrame, outline: pd.DataFrame, log: Log) -> pd.DataFrame:
    """The periods, from the table's first to its last, for which a region has no row."""
    if not (unit := usual_unit(frame)):
        return frame[:0]
    start, end = (frame[name].to_numpy("datetime64[D]") for name in ("start", "end"))
    limits = np.array(
        [start.min(), end.max(), outline["start"].min().date(), outline["end"].max().date()],
        "datetime64[D]",
    )
    days = np.arange(limits.min(), limits.max() + 1)
    if unit in MONTHS_IN:
        firsts, lasts = map(np.unique, enclosing(days, unit))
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
    return rows.set_axis(index_after(frame.index, len(rows)))


def with_absent_as_zero(
    frame: pd.DataFrame, measures: list[str], outline: pd.DataFrame, log: Log
) -> pd.DataFrame:
    """Of several files, a year that none of them touches stays unknown."""
    rows = absent_rows(frame, outline, log)
    if log.files:
        rows = rows[rows["start"].dt.year.isin(frame["start"].dt.year)]
    if rows.empty:
        return frame
    log.notes.append(f"{counted(len(rows), 'period')} without a row had no case.")
    zeros = {measure: 0.0 for measure in measures if outline[measure].notna().any()}
    return pd.concat([frame, rows.assign(**zeros)]).astype(frame.dtypes)


def warn_of_flags(frame: pd.DataFrame, options: Options, log: Log) -> None:
    """Warn where a flag may be needed, though the table can be read without it."""
    frame = in_order(frame)
    cases, codes = frame["cases"], region_codes(frame)
    small = (codes.max() + 1) * frame["start"].nunique() < MAX_ROWS / 10
    sparse = not options.absent and small and 0 < cases.min() <= 3 and len(frame) > 5
    if sparse and len(rows := absent_rows(frame, frame, log)):
        message = f"no row has 0 cases, and the {counted(len(rows), 'period')} without a row "
        message += "will be unknown. If they had no case, that biases a fit upwards."
        log.warn(message, "Say which: --absent zero or --absent unknown.")
    sums = cases.groupby(frame["start"]).sum(min_count=1).dropna()
    last = sums[(sums[::-1].cumsum() == 0)[::-1]]
    is_told = any("--observed-until" in warning.remedy for warning in log.warnings)
    if len(last) * sums.drop(last.index).median() >= USUAL_CASES and not is_told:
        message = f"every count from {last.index[0]:%Y-%m-%d} on is 0, as if not yet observed."
        day = last.index[0] - pd.Timedelta(days=1)
        log.warn(message, f"If so, pass --observed-until {day:%Y-%m-%d}.")
    steps = cases.groupby(codes).diff().dropna()
    if not options.cumulative and (steps > 0).sum() >= max(RISING_PERIODS, 30 * (steps < 0).sum()):
        log.warn(
            f"the counts {'hardly ever' if (steps < 0).any() else 'never'} fall.",
            "If they are running totals, pass --cumulative.",
        )
