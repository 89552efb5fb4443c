"""Rows of longer periods that only add up the rows inside them, as a quarter's subtotal does."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from leptofit.tables.conflicts import overlaps
from leptofit.tables.intervals import bounds, pieces
from leptofit.tables.sheets.grouping import region_codes
from leptofit.tables.tidy import measures_of


def subtotal_rows(frame: pd.DataFrame) -> list[int]:
    """Those that equal their inner rows, and add no day within the span of the table."""
    figures = frame[measures_of(frame)].dropna(axis="columns", how="all")
    codes, found = region_codes(frame), list[int]()
    is_nested = np.isin(codes, codes[overlaps(frame).to_numpy(bool)])
    for _, rows in frame[is_nested].groupby(codes[is_nested]):
        intervals, own = bounds(rows), figures.loc[rows.index]
        is_known = own.notna().any(axis="columns")
        of_nothing = [  # a formula gives 0 for months that are still empty
            piece.row
            for piece in pieces(intervals)
            if piece.inner
            and not is_known[list(piece.inner)].any()
            and not own.loc[piece.row].any()
        ]
        found += of_nothing
        found += _equal_to_inner(intervals[is_known].drop(of_nothing, errors="ignore"), own)
    return found


def _equal_to_inner(intervals: pd.DataFrame, figures: pd.DataFrame) -> Iterator[int]:
    all_pieces = pieces(intervals)
    leaves = intervals.loc[[piece.row for piece in all_pieces if not piece.inner]]
    first, last = leaves["low"].min(), leaves["high"].max()
    for piece in all_pieces:
        if piece.inner and all(low >= last or high <= first for low, high in piece.spans):
            given = figures.loc[piece.row].dropna().index
            if np.allclose([piece.count(figures[name]) for name in given], 0):
                yield piece.row
