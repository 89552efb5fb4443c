"""A region's data as points to predict: one row for each figure, with every case counted once.

| column | holds |
|---|---|
| `measure` | the name under the model's `observe` |
| `role` | a `Role` |
| `low`, `high` | where it starts and ends on the table's axis |
| `spans` | the stretches that it covers: several where inner rows are taken out of it |
| `observed`, `trials` | the figure, and for a share the number that it is a part of |
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

from leptofit.inference.problem.clock import Clock, dates, days
from leptofit.model import Observation
from leptofit.results.statuses import Role
from leptofit.tables import Region, bounds, pieces

COLUMNS = ["measure", "role", "low", "high", "spans", "observed", "trials"]
SUB_YEARLY = 0.9
"""A row shorter than this share of a year says something of the season."""
MOST_PERIODS = 2_000
_MONTHS_IN = {1: 0, 7: 0, 30: 1, 91: 3, 365: 12}
"""The usual lengths of a period in days, and the calendar months that each stands for."""


def observed_points(region: Region, seen: Mapping[str, Observation], end: float) -> pd.DataFrame:
    """What the region has of each observation. Points that end after `end` are held out."""
    records = [
        (name, Role.FITTED if known <= end else Role.HELD_OUT, *rest)
        for name, observation in seen.items()
        for known, *rest in _records(region, name, observation)
    ]
    return pd.DataFrame(records, columns=COLUMNS)


def regular_points(
    points: pd.DataFrame, measures: list[str], clock: Clock, years_ahead: float
) -> pd.DataFrame:
    """Periods as short as the finest data, from the first row on into the future.

    The future is no longer than the fitted past, unless held-out rows lie further on.
    """
    records = []
    for measure in measures:
        own = points[points["measure"] == measure]
        fitted = own[(own["role"] == Role.FITTED) & (own["high"] > own["low"])]
        if fitted.empty:
            continue
        first, last = fitted["low"].min(), fitted["high"].max()
        horizon = max(last + min(years_ahead * clock.year, last - first), own["high"].max())
        step = np.quantile(fitted["high"] - fitted["low"], 0.1, method="lower")
        edges = _edges(first, last, horizon, max(step, (horizon - first) / MOST_PERIODS), clock)
        records += [
            (
                measure,
                Role.CURVE if high <= last else Role.FORECAST,
                low,
                high,
                ((low, high),),
                None,
                None,
            )
            for low, high in pairwise(edges)
        ]
    return pd.DataFrame(records, columns=COLUMNS).astype({"observed": float, "trials": float})


def periods(measure: str, spans: Iterable[Sequence[float]]) -> pd.DataFrame:
    """Points without data, each from a start to an end."""
    records = [(measure, Role.CURVE, *span, (tuple(span),), np.nan, np.nan) for span in spans]
    return pd.DataFrame(records, columns=COLUMNS)


def lengths(points: pd.DataFrame, clock: Clock) -> np.ndarray:
    """The model time that each point covers."""
    owner, spans = flat_spans(points)
    return np.bincount(owner, np.diff(clock(spans))[:, 0], len(points))


def flat_spans(points: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """Every span of every point, and the position of the point that it belongs to."""
    every = points["spans"].tolist()
    owner = np.repeat(np.arange(len(every)), [*map(len, every)])
    return owner, np.array([span for spans in every for span in spans]).reshape(-1, 2)


def _records(region: Region, name: str, observation: Observation) -> Iterator[tuple]:
    """For each figure: when it was known, and then the columns from `low` on."""
    if observation.is_survey:
        yield from _surveys(region.surveys, name)
        return
    rows, needed = region.cases, [name, observation.of or name]
    if not set(needed) <= set(rows):
        return
    labels = rows.index.tolist()
    figures, outs = (
        dict(zip(labels, rows[x].to_numpy(float).tolist(), strict=True)) for x in needed
    )
    spans = bounds(rows)
    lows, highs = spans.to_numpy(float).T
    is_known = ~np.isnan([figures[row] + outs[row] for row in spans.index.tolist()])
    if observation.kind == "level":
        for row, low, high in spans[is_known].sort_values("high").itertuples():
            yield high, low, high, ((low, high),), figures[row], np.nan
        return
    is_known &= highs > lows
    for piece in pieces(spans if is_known.all() else spans[is_known]):
        trials = piece.count(outs) if observation.of else np.nan
        if piece.spans and trials != 0:
            low, high = piece.spans[0][0], piece.spans[-1][1]
            yield piece.end, low, high, piece.spans, piece.count(figures), trials


def _surveys(rows: pd.DataFrame | None, name: str) -> Iterator[tuple]:
    if rows is None:
        return
    rows, dated = rows[rows["measure"] == name], "date" in rows
    instants = days(rows["date"]) if dated else rows["time"].to_numpy()
    for at, positive, tested in sorted(
        zip(instants, rows["positive"], rows["tested"], strict=True)
    ):
        yield at + dated, at, at, ((at, at),), positive, tested


def _edges(first: float, last: float, horizon: float, step: float, clock: Clock) -> np.ndarray:
    """Edges at a regular step, one of which is `last`."""
    if clock.dated:
        step = min(_MONTHS_IN, key=lambda length: abs(np.log(length / step)))
    counts = np.arange(-int((last - first) / step) - 2, int((horizon - last) / step * 1.02) + 3)
    edges = last + counts * step
    if clock.dated and (months := _MONTHS_IN[int(step)]):
        month = dates(last).astype("datetime64[M]")
        edges = days(month + counts * months) + (last - days(month))
    beyond = np.searchsorted(edges, horizon - step / 20)
    return edges[np.searchsorted(edges, first - step * 1e-6) : beyond + 1].clip(first)
