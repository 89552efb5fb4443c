"""Faults that only show when rows are compared with one another."""

from collections.abc import Collection, Iterator, Sequence

import numpy as np
import pandas as pd

from leptofit.errors import Answer, Finding
from leptofit.tables.cells.vocabulary import listed
from leptofit.tables.intervals import Piece, bounds, is_dated, nesting, pieces
from leptofit.tables.log import Log, file_row
from leptofit.tables.options import Options, answer
from leptofit.tables.tidy import KEYS


def merge_duplicates(
    frame: pd.DataFrame,
    options: Options | None,
    log: Log,
    unlike: Collection[int] = (),
    quiet: bool = False,
) -> pd.DataFrame:
    """Keep one row for each region and period. `quiet` expects rows that agree.

    A dataset's own table has no `options`. Rows that are `unlike` are no copies even if they agree.
    """
    keys = [key for key in KEYS if key in frame]
    repeated = frame[frame.duplicated(keys, keep=False)]
    if repeated.empty:
        return frame
    merged, group = frame.drop_duplicates(keys).copy(), repeated.groupby(keys).ngroup()
    rows, copies, disagreeing = repeated.index.to_series(), {}, set[int]()
    heads = rows[~group.duplicated()].index
    if options and options.duplicates in ("first", "last"):
        log.obey("duplicates")
        log.notes.append(
            f"Of rows for the same region and period, the {options.duplicates} is read."
        )
        figures = frame.columns.difference([*keys, "source"])
        merged.loc[heads, figures] = (
            repeated[figures].groupby(group).transform(options.duplicates).loc[heads]
        )
        return merged
    are_parts = len(repeated) > 0.2 * len(frame) or "cases" in frame
    remedy, choices = "Keep the right one.", _ways_with_duplicates(are_parts)
    if options and not quiet and _are_namesakes(repeated, frame):
        choices.insert(0, answer("if they are two places of one name", namesakes=""))
        remedy += " If they are two places of one name, pass --namesakes."
    if options:
        remedy += " Or pass --duplicates sum to add up such rows, or first or last to keep one."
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
            if log.file_of(at) != log.file_of(row):
                copies[row] += f" of {log.file_of(at)}"
            if value != other:
                message = f"but disagrees with it: {value:.12g} here, {other:.12g} there."
            elif options and value and file_row(row) in unlike:
                message = "in its region, period and figure, but may be of other cases."
            else:
                continue
            log.fault(f"{copies[row]} {message}", remedy, row, column, choices if options else ())
            disagreeing.add(row)
    for row, copy in copies.items():
        if row not in disagreeing and not quiet:
            log.warn(f"{copy}, and is counted once.", "Delete one.", row)
    return merged


def _are_namesakes(repeated: pd.DataFrame, frame: pd.DataFrame) -> bool:
    """A few regions repeat in all their rows, as a city and its regency do under one bare name."""
    if "region" not in frame:
        return False
    is_theirs = frame["region"].isin(repeated["region"])
    return bool(is_theirs.sum() == len(repeated) and len(repeated) < 0.75 * len(frame))


def _ways_with_duplicates(are_parts: bool) -> list[Answer]:
    """Rows of cases, and rows of which many repeat, are more often parts than corrections."""
    ways = [
        answer("keeps the last", duplicates="last"),
        answer("keeps the first", duplicates="first"),
    ]
    ways.insert(0 if are_parts else 2, answer("adds them up", duplicates="sum"))
    return ways


def overlaps(frame: pd.DataFrame) -> pd.Series:
    """Which rows start before an earlier one of their region has ended."""
    ordered = frame.sort_values("start")
    regions = ordered.get("region", np.zeros(len(frame)))
    reach = ordered["end"].groupby(regions).cummax().groupby(regions).shift()
    return (ordered["start"] <= reach).reindex(frame.index)


def interval_faults(frame: pd.DataFrame, totals: Collection[str], file: str) -> Iterator[Finding]:
    """A region's rows must be apart or nested, and nested totals must add up."""
    if not is_dated(frame):
        return
    frame = frame if "region" in frame else frame.assign(region="")
    for _, rows in frame[frame["region"].isin(frame["region"][overlaps(frame)])].groupby("region"):
        yield from _overlap_faults(rows, totals, file)


def covariate_faults(frame: pd.DataFrame, file: str) -> Iterator[Finding]:
    """A covariate has one value at a time."""
    if not is_dated(frame) or not overlaps(frame).any():
        return
    for column in frame.select_dtypes("number"):
        rows = frame.loc[
            frame[column].notna(), frame.columns.intersection(["region", "start", "end"])
        ]
        for row in rows.index[overlaps(rows)]:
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
