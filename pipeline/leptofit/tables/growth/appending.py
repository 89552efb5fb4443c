"""New rows added to a dataset's table: equal ones are skipped, and revised ones replace the old."""

from dataclasses import replace

import numpy as np
import pandas as pd

from leptofit.errors import MOST_SHOWN, LeptofitError
from leptofit.tables.cells.vocabulary import counted, quoted
from leptofit.tables.growth import signs
from leptofit.tables.growth.partial import Reach, with_earlier_parts
from leptofit.tables.growth.periods import period_runs
from leptofit.tables.log import Log, Table, index_after
from leptofit.tables.options import Options, answer
from leptofit.tables.reading.names import warn_of_other_region
from leptofit.tables.request import Request
from leptofit.tables.series.joining import join, with_headings, with_names
from leptofit.tables.series.merging import in_order, key_columns
from leptofit.tables.tidy import measures_of


def appended(
    old: Table, new: Table, request: Request, reach: Reach | None, duplicates: str | None
) -> tuple[Table, Reach | None]:
    """An empty cell revises nothing. `duplicates` is the flag, if it is passed with this file."""
    log, before = new.log, old.frame
    if new.frame.empty and not log.faults:
        log.fault_no_rows()
    if log.faults or old.log.faults:
        raise LeptofitError(*old.log.faults, *log.faults)
    rows = _new_rows(old, new, request)

    keys = key_columns(before)
    measures = list(dict.fromkeys([*measures_of(before), *measures_of(rows)]))
    at = pd.MultiIndex.from_frame(before[keys]).get_indexer(pd.MultiIndex.from_frame(rows[keys]))
    is_new = at < 0
    was = before.reindex(columns=measures).reset_index(drop=True).reindex(at).set_axis(rows.index)
    now = rows.reindex(columns=measures)
    if "start" in rows and len(rows) and not request.options.cumulative:
        now, reach = with_earlier_parts(replace(new, frame=rows), now, was, reach, duplicates)
    now = now.fillna(was)
    differs = now.notna() & ~np.isclose(now, was, rtol=1e-12, atol=0)
    is_changed = differs.any(axis="columns").to_numpy() & ~is_new
    rows = rows.assign(**now)
    _describe(rows, is_new, is_changed, was, differs, before, log)
    _check_revised(rows[is_changed], new.kind, log)
    if request.options.cumulative and "start" in rows:
        lasts = rows[is_changed & (rows["end"] == rows["end"].max())]
        signs.warn_of_later_counts(before, lasts, log)

    taken = is_new | is_changed
    stay = np.setdiff1d(np.arange(len(before)), at[is_changed])
    kept = replace(old, frame=before.iloc[stay], is_line_list=new.is_line_list)
    grown = join([kept, replace(new, frame=rows[taken])], log.file, as_named=True)
    if old.unread is not None:
        origins = np.append(before.index, -1)[np.concatenate([stay, at[taken]])]
        grown.unread = old.unread.reindex(origins).set_axis(grown.frame.index)
    grown.log.notes, grown.log.obeyed = log.notes, log.obeyed
    grown.frame, grown.is_changed = in_order(grown.frame), bool(taken.any())
    return grown, reach


def _new_rows(old: Table, new: Table, request: Request) -> pd.DataFrame:
    """The file's rows, in the terms of the dataset's."""
    log, before, options = new.log, old.frame, request.options
    rows = with_headings(_with_its_regions(new, before), before)
    if key_columns(before) != key_columns(rows):
        message = f"and {old.log.file} must both have dates, or both a time column."
        raise log.stop(message, "Use the same in both.")
    if new.kind == "population":
        return signs.in_the_same_unit(before, rows, log)
    if new.kind == "covariates" and "start" in rows:
        signs.warn_of_unit(before, rows, log)
    if new.kind == "cases" and "start" in rows:
        rows = _observed(rows, options, request.known, log)
        if new.has_absent_zeros(options):
            rows = _with_silent_regions(rows, before, log)
        signs.warn_of_gap(before, rows, log)
    return rows


def _check_revised(rows: pd.DataFrame, kind: str, log: Log) -> None:
    """A figure that the file revises must still fit those of its row that it leaves."""
    if kind != "cases":
        return
    for row in rows[rows["deaths"] > rows["cases"]].itertuples():
        message = f"would leave {row.deaths:,.0f} deaths among {row.cases:,.0f} cases."
        log.fault(message, "Give the period both its cases and its deaths.", row.Index, "cases")


def _with_its_regions(new: Table, before: pd.DataFrame) -> pd.DataFrame:
    """Named as the dataset names them."""
    rows, log = new.frame, new.log
    if "region" in before and "region" in rows:
        return with_names(rows, set(before["region"]), log)
    names = before.get("region", rows.get("region", pd.Series())).unique()
    if len(names) > 1:
        if "region" in rows:
            raise log.stop(
                "has several regions, and the dataset's table none.",
                "Choose one with --where, or use --replace.",
            )
        choices = [answer(region=name) for name in names]
        raise log.ask(f"names no region, and the dataset has {len(names):,}.", choices)
    rows = rows.drop(columns="region", errors="ignore")
    if "region" in before and len(names):
        warn_of_other_region(new.title, names[0], log)
        rows.insert(0, "region", pd.Series(names[0], rows.index, "str"))
    return rows


def _observed(rows: pd.DataFrame, options: Options, known: Options, log: Log) -> pd.DataFrame:
    """A file that was once filled with 0 in advance is likely to be so again."""
    if options.observed_until or not known.observed_until:
        return rows
    last = rows["end"][rows["cases"] > 0].max()
    early = (rows["end"] > pd.Timestamp(known.observed_until)) & ~(rows["start"] <= last)
    if rows["cases"][early].notna().any():
        message = (
            f"every count from {rows['start'][early].min():%Y-%m-%d} on is 0, and is left out "
        )
        message += "as not yet observed, as in earlier files."
        log.warn(message, "If some were observed, pass --observed-until with the last such day.")
    return rows[~early]


def _with_silent_regions(rows: pd.DataFrame, before: pd.DataFrame, log: Log) -> pd.DataFrame:
    """Where a row is missing if there was no case, so may a whole region be."""
    if "region" not in rows or not rows["region"].isin(before["region"]).any():
        return rows
    silent = before["region"][~before["region"].isin(rows["region"])].drop_duplicates()
    periods = rows.loc[rows["start"] > before["end"].max(), ["start", "end"]].drop_duplicates()
    if not len(zeros := silent.to_frame().merge(periods, how="cross")):
        return rows
    log.notes.append(f"{quoted(silent)} had no row, and so no case, in the new periods.")
    zeros = zeros.assign(**{name: 0.0 for name in measures_of(rows) if rows[name].notna().any()})
    zeros.index = index_after(rows.index, len(zeros))
    return pd.concat([rows, zeros]).astype(rows.dtypes)


def _describe(
    rows: pd.DataFrame,
    is_new: np.ndarray,
    is_changed: np.ndarray,
    was: pd.DataFrame,
    differs: pd.DataFrame,
    before: pd.DataFrame,
    log: Log,
) -> None:
    new = f"Adds {counted(is_new.sum(), 'row')}"
    if is_new.any():
        new += f" ({period_runs(rows[is_new])})"
    equal = (~is_new & ~is_changed).sum()
    log.notes.append(
        f"{new}, revises {is_changed.sum():,}, and skips {equal:,} that the dataset has."
    )
    if "region" in rows and len(names := rows["region"][~rows["region"].isin(before["region"])]):
        log.notes.append(f"New regions: {quoted(names)}.")
    for index in rows.index[is_changed][:MOST_SHOWN]:
        row, changes = rows.loc[index], []
        for name in differs.columns[differs.loc[index]]:
            old = "unknown" if np.isnan(was.at[index, name]) else f"{was.at[index, name]:,.12g}"
            changes.append(f"{name} from {old} to {row[name]:,.12g}")
        where = ", ".join(filter(None, [row.get("region"), period_runs(rows.loc[[index]])]))
        log.notes.append(f"Revised: {where}: {', '.join(changes)}.")
    if is_changed.sum() > MOST_SHOWN:
        log.notes.append(f"Revised: {is_changed.sum() - MOST_SHOWN:,} more rows.")
