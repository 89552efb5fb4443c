"""Where a region stands, by one model: its figures, its indicators and its alerts."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from leptofit.report.adding import DAYS_OF_A_YEAR, by_year
from leptofit.report.series import DEATHS, TimeSeries, is_after
from leptofit.report.soundness import flaw, sound_models
from leptofit.results.dataset import DatasetResults
from leptofit.results.names import LSQ, NAIVE
from leptofit.results.records import (
    Alert,
    Estimate,
    Fit,
    Indicator,
    LadderStep,
    ModelLoo,
    Moment,
    Prediction,
    R0Estimate,
)
from leptofit.results.region import RegionResults
from leptofit.results.statuses import Status, Summary

LEVEL = 0.05
"""A yearly change that is surely smaller is called steady."""
PROBABLE = 0.9
FASTEST_GROWTH = 5
"""A yearly rate beyond this, about 150-fold, is an outbreak and no trend."""
_QUARTER, _MOSTLY = 92, 0.75
_TO_CHOOSE = (Alert, Fit, LadderStep, ModelLoo, R0Estimate)
"""The tables by which the model is chosen."""


class Direction(StrEnum):
    RISING = "rising"
    PROBABLY_RISING = "probably_rising"
    STEADY = "steady"
    UNCLEAR = "unclear"
    PROBABLY_FALLING = "probably_falling"
    FALLING = "falling"

    @classmethod
    def of(cls, trend: Indicator) -> "Direction":
        low, high, chance = trend.low or 0, trend.high or 0, trend.chance
        if low > 0 or high < 0:
            return cls.RISING if low > 0 else cls.FALLING
        if max(-low, high) <= LEVEL:
            return cls.STEADY
        if chance is None or 1 - PROBABLE < chance < PROBABLE:
            return cls.UNCLEAR
        return cls.PROBABLY_RISING if chance >= PROBABLE else cls.PROBABLY_FALLING


@dataclass(frozen=True)
class Standing:
    region: str
    model: str
    fit: Fit
    series: Sequence[TimeSeries]
    """Without their curves, unless the fit is sound."""
    indicators: Sequence[Indicator]
    alerts: Sequence[Alert]
    unlike: Sequence[str]
    """The quantities in which it differs from the regions that it is pooled with."""
    has_sound_fit: bool
    """By any model."""

    @classmethod
    def of(cls, region: RegionResults, model: str | None = None) -> "Standing":
        model = model or _speaker(region)
        fit, rows = region.fit(model), region.predictions(model)
        if flaw(fit):
            rows = rows or region.predictions(model, LSQ) or region.predictions(NAIVE, NAIVE)
            rows = [row for row in rows if row.observed is not None]
        return cls(
            region=region.name,
            model=model,
            fit=fit,
            series=TimeSeries.all_of(region, model, rows),
            indicators=region.rows(Indicator, model),
            alerts=region.rows(Alert, model),
            unlike=[row.quantity for row in region.estimates(model) if row.differs],
            has_sound_fit=bool(sound_models(region)),
        )

    @property
    def main(self) -> TimeSeries | None:
        """The first total, or else level, or else share."""
        return min(
            self.series, key=lambda x: ["total", "level", "share"].index(x.kind), default=None
        )

    @property
    def deaths(self) -> TimeSeries | None:
        return next((x for x in self.series if x.measure == DEATHS and x.of), None)

    def indicator(self, quantity: Summary) -> Indicator | None:
        """The first of that kind, if it has a number."""
        row = next((row for row in self.indicators if row.quantity == quantity), None)
        return row if row and row.estimate is not None else None

    def sound(self, quantity: Summary) -> Indicator | None:
        row = self.indicator(quantity)
        return row if row and not flaw(row) else None

    def own(self, quantity: Summary) -> Indicator | None:
        """A sound one that the region's own data tell. No other is ranked or in a headline."""
        row = self._growth() if quantity == Summary.TREND and not self.indicators else None
        row = row or self.sound(quantity)
        return row if row and not row.borrowed else None

    @property
    def direction(self) -> Direction | None:
        return Direction.of(trend) if (trend := self.own(Summary.TREND)) else None

    @property
    def year_ahead(self) -> Indicator | None:
        """The forecast for the first year after the data, or else for the one that they end in."""
        if not (main := self.main) or main.kind != "total":
            return None
        stored = [self.sound(x) for x in (Summary.COMING_YEAR, Summary.NEXT_YEAR)]
        yearly = [_total(x) for x in main.forecast if main.is_dated and x.length in DAYS_OF_A_YEAR]
        years = [x for x in (*stored, *yearly) if x and x.estimate is not None]
        last = main.data[-1].end
        later = [x for x in years if is_after(x.end, last)]
        return min(later, key=lambda x: (is_after(last, x.start), x.end), default=None)

    @property
    def plotted(self) -> TimeSeries | None:
        """The main measure, by year if its rows are too long to show a season."""
        main = self.main
        if not (main and main.curve and main.is_dated and main.kind == "total"):
            return main
        long = sum(row.length for row in main.data if row.length > _QUARTER)
        is_coarse = long > _MOSTLY * sum(row.length for row in main.data)
        if is_coarse and main.curve[0].length <= _QUARTER and not self.sound(Summary.PEAK_MONTH):
            return by_year(main, self.year_ahead, self.unusual_periods)
        return main

    @property
    def alarms(self) -> list[Alert]:
        """Those of a fit that does not follow the data are among them, to be shown with a mark."""
        return [row for row in self.judged if row.alarm]

    @property
    def judged(self) -> list[Alert]:
        return [row for row in self.alerts if row.alarm is not None and row.status == Status.OK]

    @property
    def latest(self) -> Alert | None:
        """The last period of the main measure that was judged."""
        rows = (row for row in self.judged if self.main and row.measure == self.main.measure)
        return max(rows, key=lambda row: row.end, default=None)

    @property
    def unusual_periods(self) -> set[tuple[Moment, Moment]]:
        """Of the main measure."""
        return {
            (x.start, x.end) for x in self.alarms if self.main and x.measure == self.main.measure
        }

    def _growth(self) -> Indicator | None:
        """The results of an earlier release have no trend, but this. They do not say whether it
        repeats its prior, so it counts only where it is clearly a rise or a fall."""
        fit, main = self.fit, self.main
        if flaw(fit) or not (main and main.is_dated and len(rows := main.fitted) > 1):
            return None
        rates = [x for x in (fit.growth, fit.growth_low, fit.growth_high) if x is not None]
        if len(rates) < 3 or rates[1] * rates[2] <= 0 or max(map(abs, rates)) >= FASTEST_GROWTH:
            return None
        estimate, low, high = map(math.expm1, rates)
        return Indicator(
            measure=main.measure,
            quantity=Summary.TREND,
            start=rows[0].start,
            end=rows[-1].end,
            estimate=estimate,
            low=low,
            high=high,
            status=fit.status,
        )


def standings(results: DatasetResults) -> list[Standing]:
    """All by the model that speaks for most of them, so that they can be compared."""
    names = results.region_names
    ((model, _),) = Counter(map(_speaker, results.regions(names, _TO_CHOOSE))).most_common(1)
    regions = results.regions(names, (*_TO_CHOOSE, Estimate, Indicator, Prediction))
    return [Standing.of(region, model) for region in regions]


def _total(row: Prediction) -> Indicator:
    return Indicator(
        measure=row.measure,
        quantity=Summary.NEXT_YEAR,
        start=row.start,
        end=row.end,
        estimate=row.q50,
        low=row.q025,
        high=row.q975,
        status=Status.OK,
    )


def _speaker(region: RegionResults) -> str:
    """An outbreak may make every fit unsound but an alert's, which has not seen it."""
    judges = [row.model for row in region.rows(Alert) if row.alarm is not None and not flaw(row)]
    return [*sound_models(region), *reversed(judges), *region.models][0]
