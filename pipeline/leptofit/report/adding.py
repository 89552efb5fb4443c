"""Totals of several regions, and of the periods of a year."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any

import numpy as np
import scipy  # which imports `special` on first use

from leptofit.report.series import DATA, REGULAR, TimeSeries, reported, span, with_role
from leptofit.results.intervals import ENDS, ROOT_DEVIANCE_AT_ENDS
from leptofit.results.records import Indicator, Moment, Prediction
from leptofit.results.statuses import Role

DAYS_OF_A_YEAR = range(364, 367)


def interval_of_sum(means: Sequence[float], ends: Sequence[Sequence[Any]]) -> tuple[float, float]:
    """An approximate 95% interval of a sum of counts, from the 95% intervals of its terms.

    Chance is independent. All other variation is taken to move the terms together, as weather
    may, so the interval errs on the wide side. It is that of a gamma distribution.
    """
    variances = (np.ptp(np.array(ends, float), axis=1) / (2 * ROOT_DEVIANCE_AT_ENDS)) ** 2
    chance = np.minimum(np.clip(means, 0, None), variances)
    mean, variance = sum(means), chance.sum() + np.sqrt(variances - chance).sum() ** 2
    if not (mean > 0 and variance > 0):
        return mean, mean
    low, high = scipy.special.gammaincinv(mean**2 / variance, ENDS) * variance / mean
    return float(low), float(high)


def added_up(series: Sequence[TimeSeries]) -> TimeSeries | None:
    """Of several regions, in the periods that all of them have."""
    periods: dict[tuple[Role, Moment, Moment], list[Prediction]] = {}
    for row in (row for each in series for row in (*each.data, *each.curve)):
        periods.setdefault((row.role, row.start, row.end), []).append(row)
    sums = []
    for rows in (rows for rows in periods.values() if len(rows) == len(series)):
        means = [row.expected or 0 for row in rows]
        low, high = interval_of_sum(means, [(row.q025, row.q975) for row in rows])
        sums.append(
            replace(rows[0], observed=reported(rows), expected=sum(means), q025=low, q975=high)
        )
    data = with_role(sums, *DATA)
    return replace(series[0], data=data, curve=with_role(sums, *REGULAR)) if data else None


def by_year(
    series: TimeSeries, ahead: Indicator | None, apart: Collection[tuple[Moment, Moment]]
) -> TimeSeries:
    """Dated totals, with each whole year as one row, unless one of its periods is to stay `apart`.

    A year has an interval only if it is a row of the data, or the one that is `ahead`.
    """
    ends = {(x.start, x.end): (x.q025, x.q975) for x in series.data}
    ends |= {(ahead.start, ahead.end): (ahead.low, ahead.high)} if ahead else {}

    def whole(rows: Sequence[Prediction]) -> Prediction:
        start, end = span(rows)
        low, high = ends.get((start, end), (None, None))
        return replace(
            rows[-1],
            start=start,
            end=end,
            length=sum(row.length for row in rows),
            observed=reported(rows),
            expected=sum(row.expected or 0 for row in rows),
            q025=low,
            q975=high,
        )

    data = []
    for rows in _years(series.data):
        stays = not _is_whole(rows) or any((row.start, row.end) in apart for row in rows)
        data += rows if stays else [whole(rows)]
    return replace(
        series, data=data, curve=[whole(x) for x in _years(series.curve) if _is_whole(x)]
    )


def _years(rows: Sequence[Prediction]) -> list[list[Prediction]]:
    years: dict[int, list[Prediction]] = {}
    for row in rows:
        years.setdefault(row.end.year if isinstance(row.end, datetime) else 0, []).append(row)
    return [*years.values()]


def _is_whole(rows: Sequence[Prediction]) -> bool:
    return round(sum(row.length for row in rows)) in DAYS_OF_A_YEAR
