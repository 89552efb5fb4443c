"""Rows as intervals that may lie inside one another, and how to count each case once."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

Span = tuple[float, float]
_LIMITS = pd.Index(["low", "high"])


@dataclass(frozen=True)
class Piece:
    """What is left of a row once the rows directly inside it are taken out."""

    row: int
    inner: tuple[int, ...]
    spans: tuple[Span, ...]
    end: float
    """Where the whole row ends."""

    def count(self, column: pd.Series | Mapping[int, float]) -> float:
        return float(column[self.row] - sum(column[row] for row in self.inner))


def is_dated(frame: pd.DataFrame) -> bool:
    return "time" not in frame


def bounds(frame: pd.DataFrame) -> pd.DataFrame:
    """Each row of one region as a half-open interval from `low` to `high`.

    Dated rows are in days since 1970. With a `time` column a row runs from the one before.
    """
    if not is_dated(frame):
        high = frame["time"].sort_values()
        return pd.DataFrame({"low": high.shift(fill_value=0.0), "high": high})
    start, end = (frame[name].to_numpy("datetime64[D]").astype(float) for name in ("start", "end"))
    return pd.DataFrame(np.column_stack([start, end + 1]), frame.index, _LIMITS)


def nesting(intervals: pd.DataFrame) -> Iterator[tuple[int, int | None, bool]]:
    """Each row, the smallest row in which it starts, and whether it also ends in that one."""
    lows, highs = intervals.to_numpy(float).T
    order, around = np.lexsort((-highs, lows)), list[tuple[int, float]]()
    columns = (x[order].tolist() for x in (intervals.index.to_numpy(), lows, highs))
    for row, low, high in zip(*columns, strict=True):
        while around and around[-1][1] <= low:
            around.pop()
        outer, outer_end = around[-1] if around else (None, np.inf)
        yield row, outer, high <= outer_end
        if high <= outer_end:
            around.append((row, high))


def outermost(intervals: pd.DataFrame) -> list[int]:
    return [row for row, outer, _ in nesting(intervals) if outer is None]


def without_inner(frame: pd.DataFrame) -> pd.DataFrame:
    """The dated rows that lie inside no other of their region, in the order of time."""
    return frame.iloc[outer_rows(frame)[0]]


def outer_rows(frame: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """The places of those rows, and of the one before each in its region, or -1 for its first."""
    start, end = (
        frame[name].to_numpy("datetime64[s]").astype(np.int64) for name in ("start", "end")
    )
    regions = pd.factorize(frame["region"])[0] if "region" in frame else np.zeros(len(frame), int)
    by_region = np.lexsort((-end, start, regions))
    # Each region's ends lie beyond those of the one before, so one running maximum serves them all.
    ends = (regions * len(frame) + np.unique(end, return_inverse=True)[1])[by_region]
    outer = by_region[np.diff(np.maximum.accumulate(ends), prepend=-1) > 0]
    before = np.where(np.diff(regions[outer], prepend=-1) == 0, np.roll(outer, 1), -1)
    in_time = np.lexsort((outer, -end[outer], start[outer]))
    return outer[in_time], before[in_time]


def pieces(intervals: pd.DataFrame) -> list[Piece]:
    """One piece a row. A row that its inner rows fill has no spans."""
    limits = dict(zip(intervals.index.tolist(), intervals.to_numpy(float).tolist(), strict=True))
    inner: dict[int | None, list[int]] = defaultdict(list)
    rows = []
    for row, outer, inside in nesting(intervals):
        if inside:
            inner[outer].append(row)
            rows.append(row)

    def piece(row: int) -> Piece:
        low, high = limits[row]
        edges = [low, *(edge for held in inner[row] for edge in limits[held]), high]
        spans = tuple((a, b) for a, b in zip(edges[::2], edges[1::2], strict=True) if a < b)
        return Piece(row, tuple(inner[row]), spans, high)

    return [piece(row) for row in rows]
