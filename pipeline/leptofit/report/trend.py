"""Which way a region's counts are going, in words that are no surer than the data."""

import math
from datetime import datetime, timedelta
from enum import StrEnum

from leptofit.report.series import TimeSeries, reported, span, within
from leptofit.results.records import Fit, Indicator
from leptofit.results.statuses import Summary

LEVEL = 0.05
"""A yearly change that is surely smaller is called steady."""
PROBABLE = 0.9
FASTEST_GROWTH = 5
"""A yearly rate beyond this, about 150-fold, is an outbreak and no trend."""
TURN, TURN_SDS = 1.5, 3
"""A trend has turned if the last years go against it by this factor, and by so many Poisson sds."""
_COVERED = 0.8
"""The least share of some years that their rows must cover."""


class Direction(StrEnum):
    RISING = "rising"
    PROBABLY_RISING = "probably_rising"
    ROSE_THEN_FELL = "rose_then_fell"
    STEADY = "steady"
    UNCLEAR = "unclear"
    FELL_THEN_ROSE = "fell_then_rose"
    PROBABLY_FALLING = "probably_falling"
    FALLING = "falling"

    @classmethod
    def of(cls, trend: Indicator, series: TimeSeries) -> "Direction":
        """The trend is a slope through the whole fitted period. The last years may belie it."""
        low, high, chance = trend.low or 0, trend.high or 0, trend.chance or 0.5
        is_clear = low > 0 or high < 0
        if not is_clear and max(-low, high) <= LEVEL:
            return cls.STEADY
        if not is_clear and 1 - PROBABLE < chance < PROBABLE:
            return cls.UNCLEAR
        if (trend.estimate or 0) > 0:
            rising = cls.RISING if is_clear else cls.PROBABLY_RISING
            return cls.ROSE_THEN_FELL if _lately(series) < 0 else rising
        falling = cls.FALLING if is_clear else cls.PROBABLY_FALLING
        return cls.FELL_THEN_ROSE if _lately(series) > 0 else falling


def of_earlier_release(fit: Fit, series: TimeSeries) -> Indicator | None:
    """Such results have no trend, but a growth rate. They do not say whether it repeats its prior,
    so it counts only where it is clearly a rise or a fall."""
    rates = [x for x in (fit.growth, fit.growth_low, fit.growth_high) if x is not None]
    if len(rates) < 3 or rates[1] * rates[2] <= 0 or max(map(abs, rates)) >= FASTEST_GROWTH:
        return None
    if not (series.is_dated and len(series.fitted) > 1):
        return None
    (start, end), (estimate, low, high) = span(series.fitted), map(math.expm1, rates)
    return Indicator(
        measure=series.measure,
        quantity=Summary.TREND,
        start=start,
        end=end,
        estimate=estimate,
        low=low,
        high=high,
        status=fit.status,
    )


def _lately(series: TimeSeries) -> int:
    """1, -1 or 0: the last third of all the data against the third before, in whole years."""
    first, last = span(series.data)
    if not (isinstance(first, datetime) and isinstance(last, datetime)):
        return 0
    days, leeway = timedelta(365.25 * max(round((last - first).days / 365.25 / 3), 1)), timedelta(3)
    ends = last - days, last
    blocks = [within(series.data, end - days - leeway, end + leeway) for end in ends]
    lengths = [sum(row.length for row in rows) for rows in blocks]
    if min(lengths) < _COVERED * days.days:
        return 0
    before, after = reported(blocks[0]) * lengths[1] / lengths[0], reported(blocks[1])
    is_large = max(before, after) > TURN * min(before, after)
    is_sure = abs(after - before) > TURN_SDS * math.sqrt(before + after)
    return (1 if after > before else -1) if is_large and is_sure else 0
