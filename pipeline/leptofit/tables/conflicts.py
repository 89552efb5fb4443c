"""Faults that only show when rows are compared with one another."""

from collections.abc import Collection, Iterator, Sequence

import pandas as pd

from leptofit.errors import Finding
from leptofit.tables.cells.vocabulary import listed
from leptofit.tables.intervals import Piece, bounds, is_dated, nesting, pieces
from leptofit.tables.log import Log, file_row
from leptofit.tables.tidy import KEYS


def merge_duplicates(frame: pd.DataFrame, log: Log, quiet: bool = False) -> pd.DataFrame:
    """Keep one row for each region and period. `quiet` expects rows that agree."""
    keys = [key for key in KEYS if key in frame]
    repeated = frame[frame.duplicated(keys, keep=False)]
    if repeated.empty:
        return frame
    merged, group = frame.drop_duplicates(keys).copy(), repeated.groupby(keys).ngroup()
    rows, copies, disagreeing = repeated.index.to_series(), {}, set[int]()
    heads = rows[~group.duplicated()].index
    for column in frame.columns.difference([*keys, "source"]):
        values = repeated[column]
        first = values.groupby(group).transform("first")
        first_row = rows.where(values.notna()).groupby(group).transform("first")
        merged.loc[heads, column] = first[heads]
        later = values.notna() & (rows != first_row)
        for row, value, other, at in zip(
            *(s[later] for s in (rows, values, first, first_row)), strict=True
        ):
            copies[row] = f"duplicates row {file_row(at)}"
            if value != other:
                message = f"but disagrees with it: {value:.12g} here, {other:.12g} there."
                log.fault(f"{copies[row]} {message}", "Keep the right one.", row, column)
                disagreeing.add(row)
    for row, copy in copies.items():
        if row not in disagreeing and not quiet:
            log.warn(f"{copy}, and is counted once.", "Delete one.", row)
    return merged


def interval_faults(frame: pd.DataFrame, totals: Collection[str], file: str) -> Iterator[Finding]:
    """A region's rows must be apart or nested, and nested totals must add up."""
    if not is_dated(frame):
        return
    frame = frame if "region" in frame else frame.assign(region="")
    ordered = frame.sort_values("start")
    overlaps = ordered["start"] <= ordered.groupby("region")["end"].shift()
    for _, rows in frame[frame["region"].isin(ordered["region"][overlaps])].groupby("region"):
        yield from _overlap_faults(rows, totals, file)


def covariate_faults(frame: pd.DataFrame, file: str) -> Iterator[Finding]:
    """A covariate has one value at a time."""
    if not is_dated(frame):
        return
    for column in frame.select_dtypes("number"):
        rows = frame.dropna(subset=column).sort_values("start")
        for row in rows.index[rows["start"] <= rows.groupby("region")["end"].shift()]:
            remedy = "Keep one figure for each day: the finer one, if you have both."
            yield Finding("overlaps an earlier period.", remedy, file, row, str(column))


def _overlap_faults(rows: pd.DataFrame, totals: Collection[str], file: str) -> Iterator[Finding]:
    intervals = bounds(rows)
    for row, outer, inside in nesting(intervals):
        if outer is not None and not inside:
            remedy = "Correct the dates (the end is inclusive): rows must be apart or nested."
            yield Finding(f"partly overlaps row {file_row(outer)}.", remedy, file, row, "start")
    for column in totals:
        for piece in pieces(intervals[rows[column].notna()]):
            if piece.inner:
                yield from _sum_faults(piece, rows[column], file)
    for piece in pieces(intervals[rows[["cases", "deaths"]].notna().all(axis="columns")]):
        if piece.inner and piece.spans:
            cases, deaths = piece.count(rows["cases"]), piece.count(rows["deaths"])
            if deaths > cases >= 0:
                message = (
                    f"outside {_listed(piece.inner)} this leaves more deaths ({deaths:,.0f}) "
                    f"than cases ({cases:,.0f})."
                )
                yield Finding(message, "Check these rows.", file, piece.row, "deaths")


def _sum_faults(piece: Piece, counts: pd.Series, file: str) -> Iterator[Finding]:
    total, left = counts[piece.row], piece.count(counts)
    rounding = 1e-12 * abs(total)
    if left < -rounding:
        fault = "more than"
    elif left > rounding and not piece.spans:
        fault = "and cover the whole period, but fall short of"
    else:
        return
    message = (
        f"the counts of the inner {_listed(piece.inner)} come to {total - left:,.12g}, "
        f"{fault} this row's {total:,.12g}."
    )
    remedy = "Correct the counts, or delete the rows that you trust less."
    yield Finding(message, remedy, file, piece.row, str(counts.name))


def _listed(rows: Sequence[int]) -> str:
    return listed("row", dict.fromkeys(map(file_row, rows)))
