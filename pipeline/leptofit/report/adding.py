"""Totals of several regions, and of the periods of a year."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

import numpy as np
import scipy  # which imports `special` on first use

from leptofit.report.series import DATA, REGULAR, TimeSeries, reported, span, with_role
from leptofit.results.intervals import ENDS, ROOT_DEVIANCE_AT_ENDS
from leptofit.results.records import Indicator, Moment, Prediction
from leptofit.results.statuses import Role

DAYS_OF_A_YEAR = range(364, 367)
_DAY = timedelta(1)


def interval_of_sum(means: Sequence[float], ends: Sequence[Sequence[Any]]) -> tuple[float, float]:
    """An approximate 95% interval of a sum of counts, from the 95% intervals of its terms.

    Chance is independent. All other variation is taken to move the terms together, as weather
    may, so the interval errs on the wide side. It is that of a gamma distribution.
    """
    variances = (np.ptp(np.array(ends, float), axis=1) / (2 * ROOT_DEVIANCE_AT_ENDS)) ** 2
    chance = np.minimum(np.clip(means, 0, None), variances)
    mean, variance = sum(means), chance.sum() + np.sqrt(variances - chance).sum() ** 2
    if mean <= 0 or variance == 0:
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
        ends = [(row.q025, row.q975) for row in rows]
        low, high = (None, None) if (None, None) in ends else interval_of_sum(means, ends)
        sums.append(
            replace(rows[0], observed=reported(rows), expected=sum(means), q025=low, q975=high)
        )
    data = with_role(sums, *DATA)
    return replace(series[0], data=data, curve=with_role(sums, *REGULAR)) if data else None


def by_year(
    series: TimeSeries, ahead: Indicator | None, apart: Collection[tuple[Moment, Moment]]
) -> TimeSeries:
    """Dated totals, with each whole year as one row, unless one of its periods is to stay `apart`.

    The curve ends with the year that is `ahead`. Any other has an interval only if it is a row of
    the data.
    """
    years: dict[int, list[Prediction]] = {}
    for row in series.data:
        years.setdefault(_day(row.end).year, []).append(row)
    data = []
    for rows in years.values():
        (start, end), length = span(rows), sum(row.length for row in rows)
        if round(length) in DAYS_OF_A_YEAR and not any((x.start, x.end) in apart for x in rows):
            rows = [replace(rows[-1], start=start, end=end, length=length, observed=reported(rows))]
        data += rows

    first, last = map(_day, span(series.curve))
    until = _day(ahead.start) - _DAY if ahead else last
    periods = [(datetime(x, 1, 1), datetime(x, 12, 31)) for x in range(first.year, until.year + 1)]
    periods = [(start, end) for start, end in periods if first <= start and end <= until]
    ends = {(x.start, x.end): (x.q025, x.q975) for x in series.data}
    if ahead:
        periods.append((_day(ahead.start), _day(ahead.end)))
        ends[periods[-1]] = ahead.low, ahead.high
    curve = [_over(series, *period, *ends.get(period, (None, None))) for period in periods]
    return replace(series, data=data, curve=curve)


def _over(
    series: TimeSeries, start: datetime, end: datetime, low: float | None, high: float | None
) -> Prediction:
    """What the curve expects in a period. A row that lies partly in it counts by its days."""
    days = [(min(_day(x.end), end) - max(_day(x.start), start)).days + 1 for x in series.curve]
    parts = [
        (x.expected or 0) * max(n, 0) / x.length for x, n in zip(series.curve, days, strict=True)
    ]
    return Prediction(
        measure=series.measure,
        role=Role.FORECAST if start > _day(series.fitted[-1].end) else Role.CURVE,
        start=start,
        end=end,
        length=(end - start).days + 1,
        expected=sum(parts),
        q025=low,
        q975=high,
    )


def _day(moment: Moment) -> datetime:
    assert isinstance(moment, datetime)
    return moment
